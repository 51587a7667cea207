//! The attribute keys that only reading and writing know. Like [all keys](crate::model::keys), they never change.

/// On an element that is saved as the file had it, though the writer would mend it. If its fault is where it stands,
/// the value is the name of what held it.
pub(super) const AS_READ: &str = "~as-read";
/// On a heading that came without a level, or a paragraph that came with a heading's attributes: its XML name then.
pub(super) const ODD_HEADING: &str = "~odd-heading";
/// On a pasted element that has a name or an id. Those of one paste have one value.
pub(crate) const COPY: &str = "!~copy";
/// On a cell with a stored value: the fingerprint of the text that showed that value.
pub(super) const VALUE_TEXT: &str = "~value-text";
/// On the paragraph of a cell that came without one.
pub(super) const IMPLIED: &str = "!~implied";
/// On a marker: the file had white space after it, which ODF ignores and some readers do not.
pub(super) const IGNORED_SPACE: &str = "~ignored-space";
/// On a note about a name that the file misused: the roles of the elements that had it.
pub(super) const ROLES: &str = "~roles";

/// Among the packed attributes of a span or a wrapper: keeps it apart from a neighbour that is otherwise equal.
pub(super) const SERIAL: &str = "~serial";
/// Among those of a ruby: the XML of its annotation.
pub(super) const RUBY_TEXT: &str = "~ruby-text";
