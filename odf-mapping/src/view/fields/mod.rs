//! What a document's fields, headings and sections are as a whole.

mod watch;

use std::collections::BTreeMap;
use std::ops::Range;

use lychgate_core::{Child, Effects, ElementRef, Kind, Tree};
use serde::Serialize;
pub use watch::FieldWatch;

use super::{Document, Handle};
use crate::model::anchors::{self, is};
use crate::model::fields::{self, headings, user};
use crate::model::opaque::is_drawing;
use crate::model::protection::{self, SECTION, SECTION_NAME};
use crate::model::tab_stops;
pub use crate::model::tab_stops::{TabAlign, TabStop};
use crate::model::{shown_blocks, shown_inline};

/// A heading of the outline.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Heading {
    /// Its handle.
    pub handle: Handle,
    /// Its first step.
    pub position: u32,
    /// Its outline level, from 1.
    pub level: u32,
    /// Its number, if it has one.
    pub label: Option<String>,
    /// Its text on one line, with that of its fields and without its notes.
    pub text: String,
}

/// A named stretch of blocks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Section {
    /// Its handle.
    pub handle: Handle,
    /// Its name.
    pub name: String,
    /// The units of its content. The first is also its first step.
    pub units: Range<u32>,
    /// Whether it, or a section or cell around it, refuses edits.
    pub is_protected: bool,
    /// Whether it, or a section around it, is hidden from readers.
    pub is_hidden: bool,
}

/// The headings of the body's own text, in order. Those in notes, frames and indexes are none.
pub(crate) fn outline_of(tree: &Tree) -> Vec<(ElementRef<'_>, Heading)> {
    fn collect<'a>(container: ElementRef<'a>, found: &mut Vec<(ElementRef<'a>, u32)>) {
        for block in shown_blocks(container) {
            if block.kind() == Kind::Paragraph {
                found.extend(headings::level_of(block).map(|level| (block, level)));
            } else if !is_drawing(block.name()) && !is(block, "text:index-body") {
                collect(block, found);
            }
        }
    }
    let (mut found, labels) = (Vec::new(), super::document(tree).labels());
    collect(tree.body(), &mut found);
    let heading = |block: ElementRef<'_>, level| {
        let (handle, position) = (Handle(block.id()), block.content_start().unwrap_or(1) - 1);
        Heading { handle, position, level, label: labels.get(handle).map(String::from), text: line_of(block) }
    };
    found.into_iter().map(|(block, level)| (block, heading(block, level))).collect()
}

fn line_of(paragraph: ElementRef<'_>) -> String {
    let mut line = String::new();
    for child in shown_inline(paragraph).filter(|child| !protection::is_hidden_text(paragraph, child.attributes())) {
        match child {
            Child::Text(text) => line.extend(text.chars().map(|c| c.max(' '))),
            Child::Element(field) if fields::is_field(field) => line += &fields::text_of(field),
            Child::Element(_) => {}
        }
    }
    line
}

impl Document<'_> {
    /// The headings in document order. It takes one pass over the document.
    pub fn outline(self) -> Vec<Heading> {
        outline_of(self.tree).into_iter().map(|(_, heading)| heading).collect()
    }

    /// Every section in document order. It takes one pass over the document.
    pub fn sections(self) -> Vec<Section> {
        let describe = |section: ElementRef<'_>| Section {
            handle: Handle(section.id()),
            name: section.attribute(SECTION_NAME).unwrap_or_default().into(),
            units: super::Container(section).units(),
            is_protected: protection::lock_around(section).is_some(),
            is_hidden: protection::is_in_hidden_section(section),
        };
        let sections = anchors::all(self.tree.body(), |x| is(x, SECTION) && x.kind() == Kind::Block);
        sections.into_iter().map(describe).collect()
    }

    /// The value of each user field, by its name.
    pub fn user_fields(self) -> BTreeMap<String, String> {
        user::all_values(self.tree).into_iter().map(|(name, value)| (name.into(), value.into())).collect()
    }

    /// The tab stops that a paragraph has, by itself or by its style.
    pub fn tab_stops(self, paragraph: Handle) -> Vec<TabStop> {
        self.tree.element_by_id(paragraph.0).map(tab_stops::of).unwrap_or_default()
    }
}

/// Whether a change has set an attribute of a section, such as whether it is protected or hidden.
#[doc(hidden)]
pub fn changes_sections(tree: &Tree, effects: &Effects) -> bool {
    let is_section = |id| tree.element_by_id(id).is_some_and(|element| is(element, SECTION));
    effects.restyled_containers && effects.elements.iter().copied().any(is_section)
}
