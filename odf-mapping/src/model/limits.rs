//! Bounds on input, set well above real use. Past one, reading stops with
//! [`FileError::Limit`](crate::model::FileError::Limit).
//!
//! Entities need no bound: a DOCTYPE that declares any is refused.

pub use lychgate_xml::limits::{MAX_ATTRIBUTES, MAX_DOM_NODES, MAX_NAME_BYTES, MAX_NAMES, MAX_XML_DEPTH};

/// Unpacked bytes of one part of a package, or of a flat file. They are counted as they unpack.
pub const MAX_PART_BYTES: usize = 256 << 20;

/// Unpacked bytes of a whole package.
pub const MAX_PACKAGE_BYTES: usize = 1 << 30;

/// Files and folders in a package.
pub const MAX_PARTS: usize = 50_000;

/// Documents embedded in one another, when they are inlined into a flat file.
pub const MAX_EMBEDDING_DEPTH: usize = 4;

/// The count of one `text:s`, and the repeat count of one row, column or cell.
pub const MAX_REPEAT: usize = 65_536;

/// Paragraphs, spans and other elements in a body: over twenty times those of the ODF specification.
pub const MAX_BODY_ELEMENTS: usize = 2_000_000;

/// Spaces, and cells with their content, that repeat counts and padding add to one document.
pub const MAX_EXPANSION: usize = 1_000_000;

/// Attributes on an element that an edit makes, and properties that edits set on one style, paragraph or character.
/// Each may need a namespace declaration beside it.
pub const MAX_NEW_ATTRIBUTES: usize = MAX_ATTRIBUTES / 2;

/// Cells in a table that is inserted or pasted.
pub const MAX_NEW_CELLS: usize = 100_000;

/// Bytes of one pasted or inserted text or fragment.
pub const MAX_PASTE_BYTES: usize = 24 << 20;

/// Paragraphs in one pasted or inserted text or fragment.
pub const MAX_PASTE_PARAGRAPHS: usize = 200_000;

/// Bytes of one embedded picture.
pub const MAX_PICTURE_BYTES: usize = 20 << 20;

/// Bytes of attributes on the spans around a span, or on the lists around a list.
pub const MAX_WRAPPER_BYTES: usize = 8 << 10;
