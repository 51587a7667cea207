//! What a reference shows of its target.

use lychgate_core::{ElementRef, Kind};

use super::evaluation::{Evaluation, Source};
use super::{
    BOOKMARK_REFERENCE, CAPTION_REFERENCE, NAME, NOTE_ID, NOTE_REFERENCE, REFERENCE_FORMAT, REFERENCE_NAME, SEQUENCE,
    Value, headings,
};
use crate::model::anchors::{self, BOOKMARK, NOTE, step_before};

impl<'a> Evaluation<'a, '_> {
    pub(super) fn reference(&mut self, field: ElementRef<'a>) -> Value {
        let name = field.attribute(REFERENCE_NAME).unwrap_or_default();
        self.sources.push(Source::name(name));
        let (key, tag) = match &**field.name() {
            NOTE_REFERENCE => (NOTE_ID, NOTE),
            CAPTION_REFERENCE => (REFERENCE_NAME, SEQUENCE),
            BOOKMARK_REFERENCE => (NAME, BOOKMARK),
            _ => (NAME, "text:reference-mark"),
        };
        let is_bearer = |x: ElementRef<'_>| matches!(x.name().strip_prefix(tag), Some("" | "-start" | "-end"));
        let bearers = anchors::named(self.tree, key, name, is_bearer);
        self.sources.extend(bearers.iter().map(|bearer| Source::Element(bearer.id())));
        let is_end = |mark: &ElementRef<'_>| mark.name().ends_with("-end");
        let Some(target) = bearers.iter().copied().find(|bearer| !is_end(bearer)) else { return Value::Broken };
        let Some(paragraph) = self.paragraph_of(target) else { return Value::Saved };
        Value::Text(match (field.attribute(REFERENCE_FORMAT).unwrap_or("text"), tag) {
            ("chapter", _) => self.chapter(paragraph),
            (format @ ("number" | "number-no-superior" | "number-all-superior"), _) => {
                self.number(field, paragraph, format)
            }
            ("text", NOTE) | ("value", SEQUENCE) => self.text(target),
            (format @ ("text" | "category-and-value" | "caption"), SEQUENCE) => self.caption(target, paragraph, format),
            ("text", _) => self.marked_text(target, bearers.iter().copied().find(is_end), paragraph),
            // Pages, and whether the target is above or below, need a layout.
            _ => return Value::Saved,
        })
    }

    /// The paragraph in which a mark or an object is read.
    fn paragraph_of(&mut self, target: ElementRef<'a>) -> Option<ElementRef<'a>> {
        if let Some(parent) = target.parent().filter(|x| x.kind() == Kind::Paragraph && x.is_in_sight()) {
            return Some(parent.head());
        }
        self.sources.push(Source::Structure);
        Some(self.tree.caret(anchors::step_of(target)).ok()?.parent.head())
    }

    /// The number of the heading that a paragraph is or stands under.
    fn chapter(&mut self, paragraph: ElementRef<'a>) -> String {
        let heading = headings::above(paragraph, u32::MAX).unwrap_or(self.tree.body());
        self.sources.push(Source::Element(heading.id()));
        if heading != paragraph {
            self.sources.extend([Source::Element(paragraph.id()), Source::Chapter(heading.id())]);
        }
        self.tally.counter(self.tree).bare_number(heading.id()).unwrap_or_default()
    }

    /// The number of a list item or a heading.
    fn number(&mut self, field: ElementRef<'a>, paragraph: ElementRef<'a>, format: &str) -> String {
        let (counter, item) = (self.tally.counter(self.tree), paragraph.id());
        self.sources.push(Source::Element(item));
        // The numbers of the levels above can change while the item's own label stays.
        if counter.count_at(item).is_some_and(|(style, numbers)| style.levels_in_label(numbers.len()) < numbers.len()) {
            self.sources.push(Source::Structure);
        }
        let known_levels = match (format, field.parent()) {
            ("number-no-superior", _) => usize::MAX,
            ("number", Some(reader)) => counter.levels_shared(item, reader.head()),
            _ => 0,
        };
        counter.cite(item, known_levels).unwrap_or_default()
    }

    fn caption(&mut self, number: ElementRef<'a>, paragraph: ElementRef<'a>, format: &str) -> String {
        let step = step_before(number);
        match format {
            "category-and-value" => {
                let before = self.quote(paragraph, 0..step);
                let category = number.attribute(NAME).and_then(|category| before.find(category));
                before[category.unwrap_or(before.len())..].to_owned() + &self.text(number)
            }
            "caption" => {
                self.quote(paragraph, step + 1..u32::MAX).trim_start_matches(|c: char| !c.is_alphanumeric()).into()
            }
            _ => self.quote(paragraph, 0..u32::MAX),
        }
    }

    /// The text of a bookmark or a reference mark, as far as it lies in the paragraph where it starts.
    fn marked_text(&mut self, start: ElementRef<'a>, end: Option<ElementRef<'a>>, paragraph: ElementRef<'a>) -> String {
        let (Some(end), true) = (end, start.name().ends_with("-start")) else {
            // LibreOffice lets a point with such a name, at a paragraph's start, stand for all of that.
            let is_so_named = |name: &str| name.starts_with("__RefHeading__") || name.starts_with("__RefNumPara__");
            if !start.name().starts_with(BOOKMARK) || !start.attribute(NAME).is_some_and(is_so_named) {
                return String::new();
            }
            let is_first = paragraph.content_start() == Some(anchors::step_of(start) + 1);
            return self.quote(paragraph, 0..if is_first { u32::MAX } else { 0 });
        };
        if !end.is_in_sight() {
            self.sources.push(Source::Structure);
        }
        self.quote(paragraph, anchors::step_of(start)..anchors::step_of(end))
    }
}
