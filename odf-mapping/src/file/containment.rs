//! What may stand where. LibreOffice refuses a file that breaks these rules, or loses what breaks them.

use crate::model::opaque::is_drawing;

pub(super) const NUMBERED_PARAGRAPH: &str = "text:numbered-paragraph";
pub(super) const CITATION: &str = "text:note-citation";
pub(super) const LISTENERS: &str = "office:event-listeners";
const NOTE: &str = "text:note";
const COMMENT: &str = "office:annotation";

/// Whether an element limits what its paragraphs may hold.
pub(super) fn is_enclosure(name: &str) -> bool {
    name == NOTE || name == COMMENT || is_drawing(name)
}

/// Whether the text of an element is apart from the text around it, so that no field can reach in or out.
pub(super) fn starts_flow(name: &str) -> bool {
    is_enclosure(name) || name.ends_with("table-cell")
}

/// Whether the innermost enclosure around an element rules it out.
pub(super) fn excludes(enclosure: &str, name: &str) -> bool {
    match name {
        NOTE => true,
        "text:h" => enclosure != NOTE && enclosure != "draw:text-box",
        _ => enclosure == COMMENT && (name.starts_with(COMMENT) || is_drawing(name)),
    }
}

/// Whether an attribute is valid on a heading and not on a paragraph.
pub(super) fn is_for_headings(attribute: &str) -> bool {
    matches!(attribute, "text:outline-level" | "text:is-list-header" | "text:restart-numbering" | "text:start-value")
}
