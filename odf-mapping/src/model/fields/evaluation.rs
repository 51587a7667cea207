//! Working out one value, and noting what it depends on.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::FixedState;
use lychgate_core::{Child, ElementRef, Kind, NodeId, Tree};
use smallvec::SmallVec;

use super::{NAME, SEQUENCE, Tally, Value, is_field, is_reference, is_worked_out, user};
use crate::model::anchors::NOTE;
use crate::model::shown_inline;

/// Each reference repeats its target's text, so a huge one would multiply.
const MAX_QUOTED_BYTES: usize = 8192;
/// How many paragraphs one value may quote. Quoted text can hold references, even to itself.
const MAX_QUOTES: u8 = 6;

/// Something that a value was worked out from. The value stays as it is until one of its sources changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Source {
    /// An element: its attributes, its place, its label, and whether it is in sight.
    Element(NodeId),
    /// The content of a paragraph.
    Text(NodeId),
    /// Which heading comes next after this one. The body stands for the start of the document.
    Chapter(NodeId),
    /// Which elements bear a name, by its hash.
    Name(u64),
    /// The numbers of notes and captions.
    Counts,
    /// Any element at all.
    Structure,
}

pub(crate) type Sources = SmallVec<[Source; 4]>;

impl Source {
    pub(crate) fn name(name: &str) -> Self {
        Self::Name(FixedState::default().hash_one(name))
    }
}

pub(super) struct Evaluation<'a, 't> {
    pub(super) tree: &'a Tree,
    pub(super) tally: &'t mut Tally,
    pub(super) sources: Sources,
    quotes: u8,
}

impl<'a, 't> Evaluation<'a, 't> {
    pub(super) fn new(tree: &'a Tree, tally: &'t mut Tally) -> Self {
        Self { tree, tally, sources: Sources::new(), quotes: 0 }
    }

    pub(super) fn value(&mut self, object: ElementRef<'a>) -> Value {
        let text = match &**object.name() {
            name if is_reference(name) => return self.reference(object),
            NOTE | SEQUENCE => {
                self.sources.push(Source::Counts);
                self.tally.numbers(self.tree).get(&object.id()).cloned()
            }
            _ => self.user_field(object),
        };
        text.map_or(Value::Saved, Value::Text)
    }

    pub(super) fn text(&mut self, object: ElementRef<'a>) -> String {
        if is_worked_out(object) { self.value(object) } else { Value::Saved }.into_text(object)
    }

    fn user_field(&mut self, field: ElementRef<'a>) -> Option<String> {
        if field.attribute("text:display").is_some_and(|display| display != "value") {
            return None;
        }
        let name = field.attribute(NAME)?;
        self.sources.push(Source::name(name));
        user::value(self.tree, name).map(String::from)
    }

    /// The text of a paragraph between two steps, on one line and without its notes.
    pub(super) fn quote(&mut self, paragraph: ElementRef<'a>, steps: Range<u32>) -> String {
        self.sources.extend([Source::Text(paragraph.id()), Source::Element(paragraph.id())]);
        if self.quotes == MAX_QUOTES {
            return String::new();
        }
        self.quotes += 1;
        let (mut text, mut step) = (String::new(), paragraph.content_start().unwrap_or(1) - 1);
        for child in shown_inline(paragraph) {
            if step >= steps.end || text.len() > MAX_QUOTED_BYTES {
                break;
            }
            match child {
                Child::Text(run) => {
                    for c in run.chars() {
                        if steps.contains(&step) {
                            text.extend(quoted_char(c));
                        }
                        step += c.len_utf16() as u32;
                    }
                }
                Child::Element(element) => {
                    if is_field(element) && steps.contains(&step) {
                        text += &self.text(element);
                    }
                    step += element.inner_steps() + u32::from(element.kind() == Kind::Object);
                }
            }
        }
        text.truncate(text.floor_char_boundary(MAX_QUOTED_BYTES));
        text
    }
}

fn quoted_char(c: char) -> Option<char> {
    match c {
        '\u{ad}' => None,
        '\u{2011}' => Some('-'),
        _ => Some(c.max(' ')),
    }
}
