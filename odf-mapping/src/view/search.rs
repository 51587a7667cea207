//! Finding text.

use std::ops::Range;

use lychgate_core::{Attributes, Child, ElementRef, Kind, Offset, Tree};
use serde::Deserialize;

use super::Document;
use super::blocks::shown_char;
use crate::model::anchors::{self, COMMENT, is};

/// What to find. It is plain text, in which a line break is U+2028.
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
}

/// Stands for an object. No search holds it, since no document can.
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

    /// Whether a match must neither start nor end inside a word.
    #[must_use]
    pub fn whole_words(self, is_on: bool) -> Self {
        Self { whole_words: Some(is_on), ..self }
    }

    /// One character for one, so that a match maps back to the document.
    fn fold(&self, c: char) -> char {
        match c {
            _ if self.match_case == Some(true) => c,
            'ς' => 'σ',
            _ => c.to_lowercase().next().unwrap_or(c),
        }
    }

    /// The matches in document order. They do not overlap.
    pub(crate) fn matches<'a>(&self, tree: &'a Tree) -> Vec<Match<'a>> {
        let needle: String = self.text.chars().map(|c| self.fold(c)).collect();
        if needle.is_empty() || needle.contains(OBJECT) {
            return Vec::new();
        }
        let is_searched = |x: ElementRef<'_>| x.kind() == Kind::Paragraph && !x.ancestors().any(|x| is(x, COMMENT));
        let mut found = Vec::new();
        for paragraph in anchors::all(tree.body(), is_searched) {
            let (text, letters) = self.read(paragraph);
            let letter_at = |byte| letters.partition_point(|letter| letter.byte < byte);
            let places = self.places(&text, &needle);
            found.extend(places.into_iter().map(|at| Match::of(&letters[letter_at(at.start)..letter_at(at.end)])));
        }
        // Those in notes and frames lie between those of the paragraph that holds them.
        found.sort_by_key(|found| found.steps.start);
        found
    }

    fn read<'a>(&self, paragraph: ElementRef<'a>) -> (String, Vec<Letter<'a>>) {
        let (mut text, mut letters) = (String::new(), Vec::new());
        let mut step = paragraph.content_start().unwrap_or(1) - 1;
        for (parent, slot) in paragraph.segments().flat_map(|parent| parent.children().map(move |slot| (parent, slot)))
        {
            match slot.child {
                Child::Text(run) if !run.buried => {
                    for (c, offset) in run.chars().zip(slot.offset..) {
                        let (steps, place) = (step..step + c.len_utf16() as u32, Characters { parent, offset, len: 1 });
                        step = steps.end;
                        letters.push(Letter { byte: text.len(), steps, place, format: run.attributes });
                        text.push(self.fold(shown_char(c)));
                    }
                }
                Child::Element(element) => {
                    text.extend((element.kind() == Kind::Object && element.is_shown()).then_some(OBJECT));
                    step += slot.steps;
                }
                Child::Text(_) => {}
            }
        }
        (text, letters)
    }

    fn places(&self, text: &str, needle: &str) -> Vec<Range<usize>> {
        let is_letter =
            |c: Option<char>| c.is_some_and(|c| c.is_alphanumeric() || ('\u{300}'..='\u{36f}').contains(&c));
        let is_in_word = |at: usize| is_letter(text[..at].chars().next_back()) && is_letter(text[at..].chars().next());
        let (mut places, mut from) = (Vec::new(), 0);
        while let Some(start) = text[from..].find(needle).map(|at| from + at) {
            let end = start + needle.len();
            if self.whole_words == Some(true) && (is_in_word(start) || is_in_word(end)) {
                from = text.ceil_char_boundary(start + 1);
            } else {
                places.push(start..end);
                from = end;
            }
        }
        places
    }
}

impl<'a> Match<'a> {
    fn of(letters: &[Letter<'a>]) -> Self {
        let are_neighbours =
            |a: &Letter<'_>, b: &Letter<'_>| a.place.parent == b.place.parent && a.place.offset + 1 == b.place.offset;
        let runs = letters.chunk_by(are_neighbours).map(|run| Characters { len: run.len() as u32, ..run[0].place });
        let steps = letters[0].steps.start..letters[letters.len() - 1].steps.end;
        Self { steps, runs: runs.collect(), format: letters[0].format }
    }
}

impl Document<'_> {
    /// The steps of each match, in document order. A match lies in one paragraph, whatever its formatting. Notes and
    /// frames are searched, and comments are not. It takes one pass over the document.
    pub fn find(self, search: &Search) -> Vec<Range<u32>> {
        search.matches(self.tree).into_iter().map(|found| found.steps).collect()
    }
}
