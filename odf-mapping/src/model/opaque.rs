//! XML that the tree holds without understanding it.

use lychgate_core::{Attributes, Kind, Node};

use super::keys::xml_attributes;
use super::packed::PackedElement;
use lychgate_xml::{Child, Element};

pub(crate) const TRACKED_CHANGES: &str = "text:tracked-changes";
pub(crate) const RUBY: &str = "text:ruby";

/// An element around text that is neither a span nor a link: one record of [`WRAPPERS`](super::keys::WRAPPERS).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct InlineWrapper<'a> {
    pub(crate) name: &'a str,
    /// How many spans, links and wrappers stand around it.
    pub(crate) depth: usize,
    pub(crate) record: PackedElement<'a>,
}

impl<'a> InlineWrapper<'a> {
    pub(crate) fn is_one(name: &str) -> bool {
        matches!(name, "loext:content-control" | "text:meta" | "text:meta-field" | RUBY)
    }

    pub(crate) fn head(name: &str, depth: usize) -> String {
        format!("{name} {depth}")
    }

    pub(crate) fn of(record: PackedElement<'a>) -> Option<Self> {
        let (name, depth) = record.head().split_once(' ').filter(|(name, _)| Self::is_one(name))?;
        Some(Self { name, depth: depth.parse().ok()?, record })
    }
}

pub(crate) fn to_nodes(children: &[Child]) -> Vec<Node> {
    let node = |child: &Child| match child {
        Child::Text(text) => Node::text(text, Attributes::default()),
        Child::Element(element) => Node::element(
            Kind::Mark,
            element.name.clone(),
            attributes_of(element).collect(),
            to_nodes(&element.children),
        ),
    };
    children.iter().map(node).collect()
}

pub(crate) fn attributes_of(element: &Element) -> impl Iterator<Item = (&str, &str)> {
    element.attributes.iter().map(|(name, value)| (&**name, value.as_str()))
}

pub(crate) fn to_xml(node: &Node) -> Child {
    match node {
        Node::Text(text, _) => Child::Text(text.to_string()),
        Node::Element(element) => Child::Element(Element {
            name: element.name.clone(),
            attributes: xml_attributes(&element.attributes).map(|(name, value)| (name.into(), value.into())).collect(),
            children: element.children.iter().map(to_xml).collect(),
        }),
    }
}

/// Whether a name is in none of ODF's namespaces.
pub(crate) fn is_foreign(name: &str) -> bool {
    !matches!(name.split_once(':'), Some(("text" | "table" | "draw" | "dr3d" | "office" | "svg" | "form" | "dc", _)))
}

/// Whether an element in a paragraph is a picture or a drawing.
pub(crate) fn is_drawing(name: &str) -> bool {
    name.starts_with("draw:") || name.starts_with("dr3d:")
}

/// Whether an element in a paragraph only marks a place, and shows nothing.
pub(crate) fn is_marker(name: &str) -> bool {
    let Some(local) = name.strip_prefix("text:") else { return false };
    local.starts_with("bookmark") && local != "bookmark-ref"
        || local.starts_with("change")
        || local.as_bytes().windows(5).any(|part| part == b"-mark") && local != "bibliography-mark"
        || matches!(local, "soft-page-break" | "number" | "span" | "a")
}

/// What ODF lets a container of paragraphs hold beside them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Capacity {
    Paragraphs,
    Lists,
    Everything,
}

pub(crate) fn capacity(container: &str) -> Capacity {
    match container {
        "office:change-info" => Capacity::Paragraphs,
        "office:annotation" => Capacity::Lists,
        _ if is_drawing(container) && container != "draw:text-box" => Capacity::Lists,
        _ => Capacity::Everything,
    }
}
