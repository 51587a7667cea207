//! Paragraphs and the elements that hold them.

use lychgate_core::{Child, ElementRef, Kind};

use super::Scribe;
use crate::file::containment::{NUMBERED_PARAGRAPH, excludes, is_enclosure, is_for_headings, starts_flow};
use crate::file::keys::{AS_READ, ODD_HEADING};
use crate::model::keys::{self, STYLE_NAME, TAG};
use crate::model::lists::ListBlock;
use crate::model::nesting::{Nested, nest};
use crate::model::{fields, styles};

const CONDITIONAL_STYLE: &str = "text:cond-style-name";

/// What stands around the element that is being written.
#[derive(Clone, Copy, Default)]
pub(super) struct Surroundings<'a> {
    /// The innermost note, comment or drawing.
    enclosure: Option<&'a str>,
    pub(super) flow: usize,
}

impl<'a> Scribe<'a> {
    pub(super) fn blocks(&mut self, container: ElementRef<'a>) {
        let outer = self.around;
        if container.kind() == Kind::Cell || starts_flow(container.name()) {
            self.around.flow = container.id().0 as usize;
            self.around.enclosure = Some(&**container.name()).filter(|name| is_enclosure(name)).or(outer.enclosure);
        }
        if container.children().any(|slot| matches!(slot.child, Child::Text(text) if !text.buried)) {
            self.mixed(container);
        } else if !container.is_empty() {
            nest(container).into_iter().for_each(|tag| self.nested(tag));
        }
        self.around = outer;
    }

    /// Text among elements: the data of something opaque.
    fn mixed(&mut self, container: ElementRef<'a>) {
        let mut tags = nest(container).into_iter().peekable();
        for slot in container.children() {
            match slot.child {
                Child::Text(text) if !text.buried => self.xml.text(&text.to_string()),
                Child::Element(element) if element.is_shown() => {
                    // All up to and including this element, and then whatever closes after it.
                    let is_due =
                        |tag: &Nested<'_>| !matches!(tag, Nested::Block(block) if block.offset() > slot.offset);
                    while let Some(tag) = tags.next_if(is_due) {
                        self.nested(tag);
                    }
                }
                _ => {}
            }
        }
        tags.for_each(|tag| self.nested(tag));
    }

    pub(super) fn element(&mut self, element: ElementRef<'a>) {
        match element.kind() {
            Kind::Paragraph if super::table::is_unused_paragraph(element) => {}
            Kind::Paragraph => self.paragraph(element),
            Kind::Grid => self.table(element),
            Kind::Block if &**element.name() == NUMBERED_PARAGRAPH && element.attribute(AS_READ).is_none() => {
                self.numbered_paragraphs(element);
            }
            _ if self.is_omitted(element) => {}
            _ => {
                self.xml.start(element.name());
                self.named_attributes(element);
                match (element.attribute(keys::DESCRIPTION), fields::shown_in(element)) {
                    (Some(description), _) => self.described(element, description),
                    (_, Some(object)) => self.worked_out(object, element),
                    _ => self.blocks(element),
                }
                self.xml.end();
                self.close_if_collapsed(element);
            }
        }
    }

    /// Whether an edit has brought an element into a note, a comment or a drawing that cannot hold it.
    pub(super) fn is_misplaced(&self, element: ElementRef<'_>, name: &str) -> bool {
        let is_excluded = |enclosure| excludes(enclosure, name) && element.attribute(AS_READ) != Some(enclosure);
        self.around.enclosure.is_some_and(is_excluded)
    }

    fn paragraph(&mut self, paragraph: ElementRef<'a>) {
        let is_heading = paragraph.attribute(TAG).is_some() && !self.is_misplaced(paragraph, "text:h");
        let name = if is_heading { "text:h" } else { "text:p" };
        self.xml.start(name);
        let is_current = |conditional: &&str| {
            styles::leads_to(self.tree, conditional, paragraph.attribute(STYLE_NAME).unwrap_or_default())
        };
        let conditional = paragraph.attribute(CONDITIONAL_STYLE).filter(is_current);
        if keys::properties(paragraph.attributes()).next().is_some() {
            let style = self.derived_style("paragraph", paragraph.attribute(STYLE_NAME), paragraph.attributes());
            self.xml.attribute(STYLE_NAME, &style);
            if conditional.is_some() {
                let style = styles::derive(self.tree, "paragraph", conditional, paragraph.attributes());
                self.xml.attribute(CONDITIONAL_STYLE, styles::name_of(&style));
                self.need_style(style);
            }
        }
        // Concurrent edits can leave a heading's attributes without the heading, or the other way round.
        let is_as_read = paragraph.attribute(ODD_HEADING) == Some(name);
        let is_valid = |(name, _): &(&str, &str)| match *name {
            CONDITIONAL_STYLE => conditional.is_some(),
            _ => is_heading || is_as_read || !is_for_headings(name),
        };
        self.attributes_of(paragraph, keys::xml_attributes(paragraph.attributes()).filter(is_valid));
        if is_heading && !is_as_read {
            self.xml.attribute(keys::OUTLINE_LEVEL, "1");
        }
        self.inline(paragraph, is_heading);
        self.xml.end();
    }

    /// The element holds exactly one paragraph. So each paragraph in it gets one, and all else stands between those.
    fn numbered_paragraphs(&mut self, numbered: ElementRef<'a>) {
        let tags = nest(numbered);
        let is_own = |block: &ElementRef<'_>| block.kind() == Kind::Paragraph && ListBlock::of(*block).is_none();
        let is_rider = |block: &ElementRef<'_>| block.kind() == Kind::Mark && ListBlock::of(*block).is_none();
        let mut is_first = true;
        for tag in tags {
            match tag {
                Nested::Block(paragraph) if is_own(&paragraph) && std::mem::take(&mut is_first) => {
                    self.xml.start(NUMBERED_PARAGRAPH);
                    self.named_attributes(numbered);
                    let own = crate::model::shown_blocks(numbered).filter(|x| is_rider(x) || *x == paragraph);
                    let (label, rest): (Vec<_>, Vec<_>) = own.partition(|x| &**x.name() == "text:number");
                    label.into_iter().chain(rest).for_each(|block| self.element(block));
                    self.xml.end();
                }
                Nested::Block(paragraph) if is_own(&paragraph) => {
                    let is_shared = |name: &str| matches!(name, "text:list-id" | "text:level" | STYLE_NAME);
                    self.xml.start(NUMBERED_PARAGRAPH);
                    self.attributes(keys::xml_attributes(numbered.attributes()).filter(|(name, _)| is_shared(name)));
                    self.paragraph(paragraph);
                    self.xml.end();
                }
                Nested::Block(mark) if is_rider(&mark) => {}
                tag => self.nested(tag),
            }
        }
    }
}
