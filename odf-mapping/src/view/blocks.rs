//! Typed faces over the tree's elements.

use lychgate_core::{Child, ElementRef, Kind};

use serde::Serialize;

use super::{Handle, Object, ParagraphFormat, Table, TextFormat, paths};
use crate::model::anchors::{COMMENT, NOTE};
use crate::model::opaque::is_drawing;
use crate::model::{protection, shown_blocks, shown_inline};

/// What stands in the body or in a container.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "super::serialized::Block<'static>"))]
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
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "super::serialized::Paragraph<'static>"))]
pub struct Paragraph<'a>(pub(super) ElementRef<'a>);

/// What a paragraph holds.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "super::serialized::Inline<'static>"))]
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

    /// Whether it lies in a protected section or cell, and so refuses edits.
    pub fn is_protected(&self) -> bool {
        protection::lock_around(self.0).is_some()
    }

    /// Whether characters of this format in it are hidden from readers, by a property or by a section.
    pub fn hides(&self, format: &TextFormat) -> bool {
        protection::is_in_hidden_section(self.0) || protection::is_hidden_text(self.0, &format.0)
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
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "super::serialized::Container<'static>"))]
pub struct Container<'a>(pub(super) ElementRef<'a>);

impl<'a> Container<'a> {
    /// Its handle.
    pub fn handle(&self) -> Handle {
        Handle(self.0.id())
    }

    /// What it is.
    pub fn kind(&self) -> ContainerKind {
        ContainerKind::of(self.0)
    }

    /// The units of its content. In an empty cell or frame there are none.
    pub fn units(&self) -> std::ops::Range<u32> {
        let start = self.0.content_start().unwrap_or(0);
        start..start + self.0.inner_steps()
    }

    /// Its component path, if it is a component. As a position it reaches a cell that has no paragraph.
    pub fn path(&self) -> Option<String> {
        paths::of_element(self.0)
    }

    /// Its XML name, such as `text:section`.
    pub fn name(&self) -> &'a str {
        if self.0.kind() == Kind::Cell { crate::model::table::CELL } else { self.0.name() }
    }

    /// One of its XML attributes.
    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        crate::model::keys::xml_attributes(self.0.attributes()).find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    /// Whether it is or lies in a protected section or cell, and so refuses edits.
    pub fn is_protected(&self) -> bool {
        protection::lock_around(self.0).is_some()
    }

    /// Whether it is or lies in a section that is hidden from readers.
    pub fn is_hidden(&self) -> bool {
        protection::is_in_hidden_section(self.0)
    }

    /// The blocks that it holds.
    pub fn blocks(&self) -> Vec<Block<'a>> {
        blocks(self.0)
    }
}

/// What a container is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ContainerKind {
    /// A table.
    Table,
    /// A cell.
    Cell,
    /// A section.
    Section,
    /// A frame or a shape.
    Frame,
    /// A footnote or an endnote.
    Note,
    /// A comment.
    Comment,
    /// Anything else, such as an index, the body of a note or the text box of a frame.
    Other,
}

impl ContainerKind {
    pub(super) fn of(element: ElementRef<'_>) -> Self {
        match (element.kind(), &**element.name()) {
            (Kind::Grid, _) => Self::Table,
            (Kind::Cell, _) => Self::Cell,
            (_, "text:section") => Self::Section,
            (_, NOTE) => Self::Note,
            (_, COMMENT) => Self::Comment,
            (_, name) if is_drawing(name) && !matches!(name, "draw:text-box" | "draw:image" | "draw:a") => Self::Frame,
            _ => Self::Other,
        }
    }
}
