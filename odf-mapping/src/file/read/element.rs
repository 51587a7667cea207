//! Every element but paragraphs, lists and what only wraps text: which kind of node it becomes.

use lychgate_core::{Attributes, Element, Kind, Node, NodeId};
use lychgate_xml::{Name, Reader};

use super::{Loader, attribute, attributes};
use crate::file::containment::{CITATION, LISTENERS, NUMBERED_PARAGRAPH, excludes, is_enclosure, starts_flow};
use crate::file::keys::{AS_READ, COPY, IMPLIED};
use crate::file::names::{Bearer, Family};
use crate::file::{cell_value, parts};
use crate::model::FileError;
use crate::model::keys::{LINK, XML_ID, xml_attributes};
use crate::model::opaque::{TRACKED_CHANGES, is_drawing, is_foreign, is_marker};
use crate::model::table::{CELL, COVERED_CELL};

/// What stands around the element that is being read.
#[derive(Clone, Default)]
pub(super) struct Surroundings {
    /// The innermost note, comment or drawing.
    enclosure: Option<Name>,
    flow: usize,
    /// In the record of tracked changes all is kept as it is spelled, and nothing takes a step.
    pub(super) is_opaque: bool,
}

impl Loader {
    /// Reads any element but a paragraph or a list. In a paragraph, `format` is that of the text around it.
    pub(super) fn other(
        &mut self,
        reader: &mut Reader<'_>,
        name: Name,
        format: Option<&Attributes>,
        mixed: bool,
    ) -> Result<Node, FileError> {
        self.count_node()?;
        self.note_names(reader, &name);
        let mut attributes = self.interner.extend(format.unwrap_or(&Attributes::default()), attributes(reader));
        if let Some(enclosure) = format.and_then(|_| self.misplaced_in(&name)) {
            attributes = attributes.with(AS_READ, &enclosure);
        }
        let is_text = name.starts_with("text:") && &*name != "text:note";
        let (paragraphs, outer) = (self.paragraphs, self.enter(&name));
        let children = self.children(reader, if format.is_some() { is_text || is_foreign(&name) } else { mixed })?;
        let is_opaque = self.around.is_opaque;
        outer.into_iter().for_each(|outer| self.around = outer);

        let mut element = Element { kind: Kind::Mark, name, attributes, children };
        element.kind = match &*element.name {
            _ if is_opaque => Kind::Mark,
            "table:table" => return self.table(element),
            CELL | COVERED_CELL => self.cell(&mut element, self.paragraphs > paragraphs),
            _ if format.is_some() && takes_step(&element) => Kind::Object,
            "text:section" | "draw:text-box" if format.is_none() => Kind::Block,
            NUMBERED_PARAGRAPH if self.is_file && element.children.iter().filter(|x| !is_mark(x)).count() > 1 => {
                element.attributes = element.attributes.with(AS_READ, "");
                Kind::Block
            }
            _ if self.is_file && would_be_mended(&element, format) => {
                element.attributes = element.attributes.with(AS_READ, "");
                Kind::Mark
            }
            _ if self.paragraphs > paragraphs => Kind::Block,
            _ => Kind::Mark,
        };
        self.reads_anew |= is_opaque && matches!(&*element.name, "text:p" | "text:h");
        Ok(Node::Element(Box::new(element)))
    }

    /// Returns the surroundings to go back to, if the element changes them.
    fn enter(&mut self, name: &Name) -> Option<Surroundings> {
        let outer = (starts_flow(name) || &**name == TRACKED_CHANGES).then(|| self.around.clone())?;
        self.around.flow = self.nodes;
        self.around.is_opaque |= &**name == TRACKED_CHANGES;
        if is_enclosure(name) {
            self.around.enclosure = Some(name.clone());
        }
        Some(outer)
    }

    /// The enclosure in which the file has an element that does not belong there.
    pub(super) fn misplaced_in(&self, name: &str) -> Option<Name> {
        self.around.enclosure.clone().filter(|enclosure| self.is_file && excludes(enclosure, name))
    }

    fn note_names(&mut self, reader: &Reader<'_>, element: &str) {
        if let Some((family, role, name)) = Family::of(element, |key| attribute(reader, key)) {
            self.census.add(family, name, Bearer { role, node: NodeId(0), copy: None, flow: self.around.flow });
        } else if is_drawing(element) {
            self.embedded.extend(attribute(reader, "xlink:href").into_iter().flat_map(parts::paths_of));
        }
    }

    /// Gives an empty cell a paragraph to type into.
    fn cell(&mut self, cell: &mut Element, has_paragraph: bool) -> Kind {
        let needs_paragraph = &*cell.name == CELL && !has_paragraph;
        if needs_paragraph {
            cell.children.retain(|child| !matches!(child, Node::Text(text, _) if text.trim_ascii().is_empty()));
            let attributes = self.interner.extend(&Attributes::default(), std::iter::once((IMPLIED, "")));
            cell.children.push(Node::element(Kind::Paragraph, self.nameless.clone(), attributes, Vec::new()));
            self.paragraphs += 1;
            self.reads_anew = true;
        }
        cell_value::tie_to_text(cell);
        if has_paragraph || needs_paragraph { Kind::Block } else { Kind::Mark }
    }
}

/// The writer numbers an empty citation, and leaves out listeners that stand in no link.
fn would_be_mended(element: &Element, format: Option<&Attributes>) -> bool {
    match &*element.name {
        CITATION => element.children.is_empty(),
        LISTENERS => format.is_some_and(|format| format.get(LINK).is_none()),
        _ => false,
    }
}

fn is_mark(node: &Node) -> bool {
    node.kind().is_none_or(|kind| kind == Kind::Mark)
}

/// Fields, notes and drawings that stand like a character take a step.
fn takes_step(element: &Element) -> bool {
    let is_as_char = |attributes: &Attributes| attributes.get("text:anchor-type") == Some("as-char");
    match &*element.name {
        "draw:a" => element.children.iter().any(|shape| is_as_char(shape.attributes())),
        name if is_drawing(name) => is_as_char(&element.attributes),
        name => name.starts_with("text:") && !is_marker(name),
    }
}

/// Tags all that has a name or an id, so that saving can tell it from the original.
pub(super) fn tag_as_copies(nodes: &mut [Node], paste: &str) {
    for node in nodes {
        let Node::Element(element) = node else { continue };
        let attribute = |name: &str| xml_attributes(&element.attributes).find(|x| x.0 == name).map(|x| x.1);
        if attribute(XML_ID).is_some() || Family::of(&element.name, attribute).is_some() {
            element.attributes = element.attributes.with(COPY, paste);
        }
        tag_as_copies(&mut element.children, paste);
    }
}
