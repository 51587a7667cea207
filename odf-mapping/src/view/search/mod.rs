//! Finding text.

mod folding;

use std::ops::Range;

use lychgate_core::{Attributes, Child, ElementRef, Kind, Offset, Tree};
use serde::Deserialize;
use unicode_segmentation::UnicodeSegmentation;

use self::folding::Folding;
use super::Document;
use super::blocks::shown_char;
use crate::model::anchors::{self, COMMENT, is};
use crate::model::{fields, protection, shown_inline};

/// What to find. It is plain text, in which a line break is U+2028.
///
/// An accented letter matches whether it is one character or two. Soft hyphens are passed over, unless the search has
/// one. Where case does not matter, `STRASSE` finds `Straße`.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Search {
    text: String,
    match_case: Option<bool>,
    whole_words: Option<bool>,
}

/// Neighbouring characters in one element.
#[derive(Clone, Copy)]
pub(crate) struct Characters<'a> {
    pub(crate) parent: ElementRef<'a>,
    pub(crate) offset: Offset,
    pub(crate) len: Offset,
}

pub(crate) struct Match<'a> {
    steps: Range<u32>,
    /// Never empty. Marks and comments between them are no part of the match.
    pub(crate) runs: Vec<Characters<'a>>,
    /// Whether some of it is the text of a field.
    has_field: bool,
    /// That of its first character.
    pub(crate) format: &'a Attributes,
}

/// A character of a paragraph, and where it is.
struct Letter<'a> {
    /// Where it starts in the text that is searched.
    byte: usize,
    steps: Range<u32>,
    place: Characters<'a>,
    format: &'a Attributes,
    is_of_field: bool,
}

/// Stands for an object that shows no text. No search holds it, since no document can.
const OBJECT: char = '\0';

impl Search {
    /// A search that takes capitals and small letters alike, and also finds parts of words.
    pub fn new(text: &str) -> Self {
        Self { text: text.into(), match_case: None, whole_words: None }
    }

    /// Whether capitals and small letters differ.
    #[must_use]
    pub fn match_case(self, is_on: bool) -> Self {
        Self { match_case: Some(is_on), ..self }
    }

    /// Whether a match must neither start nor end inside a word, by Unicode's rules for words.
    #[must_use]
    pub fn whole_words(self, is_on: bool) -> Self {
        Self { whole_words: Some(is_on), ..self }
    }

    /// The matches that can be replaced: those that touch no field and are not protected.
    pub(crate) fn matches<'a>(&self, tree: &'a Tree) -> Vec<Match<'a>> {
        let mut found = self.all_matches(tree);
        found.retain(|found| !found.has_field && protection::lock_around(found.runs[0].parent).is_none());
        found
    }

    /// The matches in document order. They overlap only in a field, which is one step.
    fn all_matches<'a>(&self, tree: &'a Tree) -> Vec<Match<'a>> {
        let folding = Folding::for_needle(&self.text, self.match_case != Some(true));
        let [mut needle, mut text, mut folded] = [const { String::new() }; 3];
        folding.fold(&self.text, &mut needle);
        if needle.is_empty() || needle.contains(OBJECT) {
            return Vec::new();
        }
        let is_searched = |x: ElementRef<'_>| x.kind() == Kind::Paragraph && !x.ancestors().any(|x| is(x, COMMENT));
        let mut found = Vec::new();
        for paragraph in anchors::all(tree.body(), is_searched) {
            read_text(paragraph, &mut text);
            folding.fold(&text, &mut folded);
            if !folded.contains(&needle) {
                continue;
            }
            let letters = letters_of(paragraph);
            let letter_at = |byte| letters.partition_point(|letter| letter.byte < byte);
            let places = self.places(folding, (&text, &folded), &needle);
            found.extend(places.into_iter().map(|at| Match::of(&letters[letter_at(at.start)..letter_at(at.end)])));
        }
        // Those in notes and frames lie between those of the paragraph that holds them.
        found.sort_by_key(|found| found.steps.start);
        found
    }

    /// The bytes of `text` that each match covers.
    fn places(&self, folding: Folding, (text, folded): (&str, &str), needle: &str) -> Vec<Range<usize>> {
        let units = folding.units(text);
        let words: Vec<Range<usize>> = match self.whole_words {
            Some(true) => text.unicode_word_indices().map(|(start, word)| start..start + word.len()).collect(),
            _ => Vec::new(),
        };
        let is_in_word = |at: usize| {
            let word = words.get(words.partition_point(|word| word.end <= at));
            // A word can end in a soft hyphen.
            word.is_some_and(|word| word.start < at && !text[at..word.end].trim_start_matches('\u{ad}').is_empty())
        };
        let place_at = |start: usize| {
            let first = units.binary_search_by_key(&start, |unit| unit.folded.start).ok()?;
            let last = units.binary_search_by_key(&(start + needle.len()), |unit| unit.folded.end).ok()?;
            Some(units[first].source.start..units[last].source.end)
        };
        let (mut places, mut from) = (Vec::new(), 0);
        while let Some(start) = folded[from..].find(needle).map(|at| from + at) {
            match place_at(start) {
                Some(place) if !is_in_word(place.start) && !is_in_word(place.end) => {
                    places.push(place);
                    from = start + needle.len();
                }
                _ => from = folded.ceil_char_boundary(start + 1),
            }
        }
        places
    }
}

fn is_object(element: ElementRef<'_>) -> bool {
    element.kind() == Kind::Object && element.is_shown()
}

fn text_of_object(object: ElementRef<'_>) -> String {
    let text = if fields::is_field(object) { fields::text_of(object) } else { String::new() };
    if text.is_empty() { OBJECT.into() } else { text }
}

/// Replaces `text` with that of a paragraph.
fn read_text(paragraph: ElementRef<'_>, text: &mut String) {
    text.clear();
    for child in shown_inline(paragraph) {
        match child {
            Child::Text(run) => text.extend(run.chars().map(shown_char)),
            Child::Element(element) if is_object(element) => text.push_str(&text_of_object(element)),
            Child::Element(_) => {}
        }
    }
}

/// The characters of what [`read_text`] gives.
fn letters_of(paragraph: ElementRef<'_>) -> Vec<Letter<'_>> {
    let (mut byte, mut letters) = (0, Vec::new());
    let mut step = paragraph.content_start().unwrap_or(1) - 1;
    for (parent, slot) in paragraph.segments().flat_map(|parent| parent.children().map(move |slot| (parent, slot))) {
        match slot.child {
            Child::Text(run) if !run.buried => {
                for (c, offset) in run.chars().zip(slot.offset..) {
                    let (steps, place) = (step..step + c.len_utf16() as u32, Characters { parent, offset, len: 1 });
                    step = steps.end;
                    letters.push(Letter { byte, steps, place, format: run.attributes, is_of_field: false });
                    byte += shown_char(c).len_utf8();
                }
            }
            Child::Element(element) => {
                step += slot.steps;
                if !is_object(element) {
                    continue;
                }
                let (place, format) = (Characters { parent, offset: slot.offset, len: 1 }, element.attributes());
                for c in text_of_object(element).chars() {
                    letters.push(Letter { byte, steps: step - 1..step, place, format, is_of_field: true });
                    byte += c.len_utf8();
                }
            }
            Child::Text(_) => {}
        }
    }
    letters
}

impl<'a> Match<'a> {
    fn of(letters: &[Letter<'a>]) -> Self {
        let are_neighbours =
            |a: &Letter<'_>, b: &Letter<'_>| a.place.parent == b.place.parent && a.place.offset + 1 == b.place.offset;
        let runs = letters.chunk_by(are_neighbours).map(|run| Characters { len: run.len() as u32, ..run[0].place });
        let steps = letters[0].steps.start..letters[letters.len() - 1].steps.end;
        let has_field = letters.iter().any(|letter| letter.is_of_field);
        Self { steps, runs: runs.collect(), has_field, format: letters[0].format }
    }
}

impl Document<'_> {
    /// The steps of each match, in document order. A match lies in one paragraph, whatever its formatting. Notes and
    /// frames are searched, and comments are not. A match in the text of a field covers that field's step. It takes one
    /// pass over the document.
    pub fn find(self, search: &Search) -> Vec<Range<u32>> {
        let mut found: Vec<_> = search.all_matches(self.tree).into_iter().map(|found| found.steps).collect();
        found.dedup();
        found
    }
}
