//! Bounds on XML, set well above real use.

/// Elements open at once. It also bounds all recursion over elements.
pub const MAX_XML_DEPTH: usize = 200;

/// Attributes on one element, namespace declarations included.
pub const MAX_ATTRIBUTES: usize = 512;

/// Distinct element and attribute names in one XML text.
pub const MAX_NAMES: usize = 20_000;

/// Bytes in one name, and in one namespace URI.
pub const MAX_NAME_BYTES: usize = 1024;

/// Elements and attributes of one XML text that are read into [`Element`](crate::Element)s, not streamed.
pub const MAX_DOM_NODES: usize = 4_000_000;
