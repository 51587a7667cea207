//! The body as a flat sequence of units, in owned pieces: what events carry.

use std::ops::Range;

use lychgate_core::{Child, ElementRef, Kind, Node};

use super::blocks::shown_char;
use super::{Handle, ParagraphFormat, TextFormat};
use crate::model::opaque;
use lychgate_xml::Writer;

/// One or more units of the body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    kind: PieceKind,
    depth: u32,
}

/// What a [`Piece`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PieceKind {
    /// The start of a paragraph: one unit.
    #[non_exhaustive]
    Paragraph {
        /// Its handle.
        handle: Handle,
        /// Its formatting.
        format: ParagraphFormat,
        /// The tables, cells, sections, frames and notes around it, the outermost first, up to the paragraph that
        /// holds them, if one does.
        containers: Vec<Handle>,
    },
    /// Characters of one format: one unit for each UTF-16 unit. A line break is U+2028.
    Text(String, TextFormat),
    /// An object: one unit, after those of the paragraphs that it holds.
    Object(Object),
}

impl Piece {
    /// What it is.
    pub fn kind(&self) -> &PieceKind {
        &self.kind
    }

    /// How deep its paragraph lies in frames and notes of other paragraphs. Text and objects belong to the last
    /// paragraph before them that has the same depth.
    pub fn depth(&self) -> u32 {
        self.depth
    }
}

/// An image, a field or a note.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    handle: Handle,
    format: TextFormat,
    xml: String,
}

impl Object {
    pub(super) fn of(element: ElementRef<'_>) -> Self {
        let mut writer = Writer::fragment();
        writer.children(&[opaque::to_xml(&without_blocks(element))]);
        Self { handle: Handle(element.id()), format: TextFormat::of(element.attributes()), xml: writer.finish() }
    }

    /// Its handle.
    pub fn handle(&self) -> Handle {
        self.handle
    }

    /// The formatting around it.
    pub fn format(&self) -> &TextFormat {
        &self.format
    }

    /// Its XML, without the paragraphs and tables that it holds.
    pub fn xml(&self) -> &str {
        &self.xml
    }
}

fn without_blocks(element: ElementRef<'_>) -> Node {
    let is_fixed = |child: ElementRef<'_>| {
        child.kind() == Kind::Mark && !element.name().ends_with("-body") && !element.name().ends_with("-box")
    };
    let children = element.children().filter_map(|slot| match slot.child {
        Child::Text(text) => (!text.buried).then(|| Node::text(&text.to_string(), Default::default())),
        Child::Element(child) => (child.is_shown()
            && (is_fixed(child) || child.kind() == Kind::Block && element.kind() == Kind::Object))
            .then(|| without_blocks(child)),
    });
    Node::element(element.kind(), element.name().clone(), element.attributes().clone(), children.collect())
}

pub(super) fn of(body: ElementRef<'_>, range: Range<u32>) -> Vec<Piece> {
    let mut pieces = Vec::new();
    collect(body, 0, 0, &range, &mut pieces);
    pieces
}

/// `start` is the first unit of the parent's content, and `depth` counts the paragraphs around that content.
fn collect(parent: ElementRef<'_>, start: u32, depth: u32, range: &Range<u32>, pieces: &mut Vec<Piece>) {
    let Some((offset, before)) = parent.offset_of_unit(range.start.saturating_sub(start)) else { return };
    let mut end = start + before;
    for slot in parent.children_from(offset) {
        let first = end;
        end += slot.steps;
        if first >= range.end {
            return;
        }
        match slot.child {
            _ if slot.steps == 0 => {}
            Child::Text(text) => {
                let units = &text.units[..(end.min(range.end) - first) as usize];
                let chars = lychgate_core::TextRef { units, ..text }.chars().map(shown_char);
                let (format, depth) = (TextFormat::of(text.attributes), depth - 1);
                match pieces.last_mut() {
                    Some(Piece { kind: PieceKind::Text(last, like), depth: own })
                        if *like == format && *own == depth =>
                    {
                        last.extend(chars)
                    }
                    _ => pieces.push(Piece { kind: PieceKind::Text(chars.collect(), format), depth }),
                }
            }
            Child::Element(element) => {
                if element.own_start() == 1 && range.contains(&first) {
                    pieces.push(Piece { kind: paragraph_start(element), depth });
                }
                let deeper = depth + u32::from(element.kind() == Kind::Paragraph);
                collect(element, first + element.own_start(), deeper, range, pieces);
                if element.kind() == Kind::Object && range.contains(&(end - 1)) {
                    pieces.push(Piece { kind: PieceKind::Object(Object::of(element)), depth: depth - 1 });
                }
            }
        }
    }
}

fn paragraph_start(paragraph: ElementRef<'_>) -> PieceKind {
    let around = paragraph.ancestors().skip(1).take_while(|x| x.kind() != Kind::Paragraph && x.parent().is_some());
    let mut containers: Vec<Handle> = around.filter(|x| x.kind() != Kind::Row).map(|x| Handle(x.id())).collect();
    containers.reverse();
    PieceKind::Paragraph { handle: Handle(paragraph.id()), format: ParagraphFormat::of(paragraph), containers }
}
