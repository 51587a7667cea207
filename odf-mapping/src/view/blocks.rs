//! Typed faces over the tree's elements.

use lychgate_core::{Child, ElementRef, Kind};

use super::{Handle, Object, ParagraphFormat, TextFormat, paths};
use crate::model::table::{Layout, Merging};
use crate::model::{shown_blocks, shown_inline};

/// What stands in the body or in a container.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Block<'a> {
    /// A paragraph or a heading, in a list or not.
    Paragraph(Paragraph<'a>),
    /// A table.
    Table(Table<'a>),
    /// Anything else that holds paragraphs: a section, an index, a frame, a note, a cell.
    Container(Container<'a>),
}

impl<'a> Block<'a> {
    pub(super) fn of(element: ElementRef<'a>) -> Self {
        match element.kind() {
            Kind::Paragraph => Self::Paragraph(Paragraph(element)),
            Kind::Grid => Self::Table(Table(element)),
            _ => Self::Container(Container(element)),
        }
    }
}

pub(super) fn blocks(container: ElementRef<'_>) -> Vec<Block<'_>> {
    shown_blocks(container)
        .filter(|block| block.kind() != Kind::Mark || block.inner_steps() > 0)
        .map(Block::of)
        .collect()
}

/// A paragraph or a heading.
#[derive(Clone, Copy, Debug)]
pub struct Paragraph<'a>(pub(super) ElementRef<'a>);

/// What a paragraph holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Inline<'a> {
    /// Characters of one format. A line break is U+2028.
    Text(String, TextFormat),
    /// An image, a field or a note, which takes one step, and the paragraphs that it holds.
    Object(Object, Container<'a>),
    /// What takes no step of its own: a bookmark, a comment, a frame that floats.
    Anchored(Container<'a>),
}

pub(super) fn shown_char(c: char) -> char {
    if c == '\n' { '\u{2028}' } else { c }
}

impl<'a> Paragraph<'a> {
    /// Its handle.
    pub fn handle(&self) -> Handle {
        Handle(self.0.id())
    }

    /// Its first step.
    pub fn position(&self) -> u32 {
        self.0.content_start().unwrap_or(1) - 1
    }

    /// Its component path. Only a paragraph in a tracked deletion has none.
    pub fn path(&self) -> Option<String> {
        paths::of_element(self.0)
    }

    /// Its style, and its place in a list.
    pub fn format(&self) -> ParagraphFormat {
        ParagraphFormat::of(self.0)
    }

    /// Its own text. A line break is U+2028, and an object that takes a step is U+FFFC.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for child in shown_inline(self.0) {
            match child {
                Child::Text(run) => text.extend(run.chars().map(shown_char)),
                Child::Element(element) => text.extend((element.kind() == Kind::Object).then_some('\u{fffc}')),
            }
        }
        text
    }

    /// Its content, in the longest runs of one format.
    pub fn runs(&self) -> Vec<Inline<'a>> {
        let mut runs = Vec::new();
        for child in shown_inline(self.0) {
            match child {
                Child::Text(run) => {
                    let (chars, format) = (run.chars().map(shown_char), TextFormat::of(run.attributes));
                    match runs.last_mut() {
                        Some(Inline::Text(text, last)) if *last == format => text.extend(chars),
                        _ => runs.push(Inline::Text(chars.collect(), format)),
                    }
                }
                Child::Element(x) if x.kind() == Kind::Object => runs.push(Inline::Object(Object::of(x), Container(x))),
                Child::Element(x) => runs.push(Inline::Anchored(Container(x))),
            }
        }
        runs
    }

    /// The units that make up its own text.
    pub(super) fn own_units(&self) -> impl Iterator<Item = std::ops::Range<u32>> {
        let mut end = self.position() + 1;
        self.0.segments().flat_map(ElementRef::children).map(move |slot| {
            end += slot.steps;
            let own = slot.element().map_or(slot.steps, |x| u32::from(x.kind() == Kind::Object && x.is_shown()));
            end - own..end
        })
    }
}

/// An element that is neither a paragraph nor a table.
#[derive(Clone, Copy, Debug)]
pub struct Container<'a>(ElementRef<'a>);

impl<'a> Container<'a> {
    /// Its handle.
    pub fn handle(&self) -> Handle {
        Handle(self.0.id())
    }

    /// Its XML name, such as `text:section`.
    pub fn name(&self) -> &'a str {
        if self.0.kind() == Kind::Cell { crate::model::table::CELL } else { self.0.name() }
    }

    /// One of its XML attributes.
    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        crate::model::keys::xml_attributes(self.0.attributes()).find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    /// The blocks that it holds.
    pub fn blocks(&self) -> Vec<Block<'a>> {
        blocks(self.0)
    }
}

/// A table. It is always rectangular.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a>(pub(super) ElementRef<'a>);

/// One place in a table's grid. [`Document::block`](super::Document::block) gives its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TableCell {
    handle: Handle,
    span: Option<(u32, u32)>,
}

impl Table<'_> {
    /// Its handle.
    pub fn handle(&self) -> Handle {
        Handle(self.0.id())
    }

    /// Its cells, by row and then by column.
    pub fn cells(&self) -> Vec<Vec<TableCell>> {
        let cell = |cell: &crate::model::table::Cell<'_>| TableCell {
            handle: Handle(cell.element.id()),
            span: match cell.merging {
                Merging::Spans(rows, columns) => Some((rows as u32, columns as u32)),
                _ => (!cell.is_covered()).then_some((1, 1)),
            },
        };
        Layout::of(self.0).cells.iter().map(|row| row.iter().map(cell).collect()).collect()
    }
}

impl TableCell {
    /// Its handle.
    pub fn handle(&self) -> Handle {
        self.handle
    }

    /// How many rows and columns it spans; `None` if another cell covers it.
    pub fn span(&self) -> Option<(u32, u32)> {
        self.span
    }
}
