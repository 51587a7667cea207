//! A cell's stored value holds only while the cell has the text that it came with.

use lychgate_core::{Element, ElementRef, Node};

use super::keys::VALUE_TEXT;
use crate::model::fingerprint;
use crate::model::keys::xml_attributes;

/// LibreOffice shows these in place of the text.
fn is_value(name: &str) -> bool {
    let typed = ["value", "string-value", "date-value", "time-value", "boolean-value", "currency"];
    name == "table:formula" || name.strip_prefix("office:").is_some_and(|local| typed.contains(&local))
}

fn text_fingerprint(content: &[Node]) -> String {
    fn collect(nodes: &[Node], text: &mut String) {
        for node in nodes {
            match node {
                Node::Text(piece, _) => text.push_str(piece),
                Node::Element(element) if element.name.starts_with("office:annotation") => {}
                Node::Element(element) => {
                    text.extend((element.kind == lychgate_core::Kind::Paragraph).then_some('\n'));
                    collect(&element.children, text);
                }
            }
        }
    }
    let mut text = String::new();
    collect(content, &mut text);
    fingerprint(text.as_bytes())
}

/// Ties the value of a cell that has just been read to its text.
pub(super) fn tie_to_text(cell: &mut Element) {
    if cell.attributes.iter().any(|(name, _)| is_value(name)) {
        cell.attributes = cell.attributes.with(VALUE_TEXT, &text_fingerprint(&cell.children));
    }
}

/// The XML attributes of an element. A cell whose text has changed is a cell of plain text.
pub(super) fn current_attributes(element: ElementRef<'_>) -> impl Iterator<Item = (&str, &str)> {
    let is_stale = element.attribute(VALUE_TEXT).is_some_and(|known| match element.to_node() {
        Node::Element(cell) => text_fingerprint(&cell.children) != known,
        Node::Text(..) => false,
    });
    xml_attributes(element.attributes()).filter(move |(name, _)| !(is_stale && is_value(name))).map(
        move |(name, value)| if is_stale && name.ends_with(":value-type") { (name, "string") } else { (name, value) },
    )
}
