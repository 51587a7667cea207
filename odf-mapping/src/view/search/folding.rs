//! The form in which text is compared: composed, without soft hyphens, and if asked with its case folded.

use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

const SOFT_HYPHEN: char = '\u{ad}';
const ACCENTS: std::ops::RangeInclusive<char> = '\u{300}'..='\u{36f}';

#[derive(Clone, Copy)]
pub(super) struct Folding {
    folds_case: bool,
    skips_soft_hyphens: bool,
}

/// Some characters of a text that are compared as one, and their folded form. Both are ranges of bytes.
pub(super) struct Unit {
    pub(super) source: std::ops::Range<usize>,
    pub(super) folded: std::ops::Range<usize>,
}

impl Folding {
    /// Someone who searches for a soft hyphen means it.
    pub(super) fn for_needle(needle: &str, folds_case: bool) -> Self {
        Self { folds_case, skips_soft_hyphens: !needle.contains(SOFT_HYPHEN) }
    }

    /// Replaces `out` with the folded text.
    pub(super) fn fold(self, text: &str, out: &mut String) {
        out.clear();
        if !text.is_ascii() {
            return clusters(text).for_each(|(_, cluster)| self.push_cluster(cluster, out));
        }
        out.push_str(text);
        if self.folds_case {
            out.make_ascii_lowercase();
        }
    }

    /// The units of a text, which lead from the folded text back to it. A match starts and ends between units, so `s`
    /// does not find half of `ß`.
    pub(super) fn units(self, text: &str) -> Vec<Unit> {
        let (mut units, mut whole, mut apart) = (Vec::new(), String::new(), String::new());
        let mut folded = 0;
        for (start, cluster) in clusters(text) {
            let first = units.len();
            whole.clear();
            apart.clear();
            self.push_cluster(cluster, &mut whole);
            for (at, c) in cluster.char_indices() {
                let before = apart.len();
                self.chars_for(c, |c| apart.push(c));
                let source = start + at..start + at + c.len_utf8();
                if apart.len() > before {
                    units.push(Unit { source, folded: folded + before..folded + apart.len() });
                }
            }
            // Characters that were composed or reordered cannot be told apart, and an accent stays with its letter.
            if apart != whole || cluster.contains(|c| ACCENTS.contains(&c)) {
                units.truncate(first);
                units.push(Unit { source: start..start + cluster.len(), folded: folded..folded + whole.len() });
            }
            folded += whole.len();
        }
        units
    }

    fn push_cluster(self, cluster: &str, out: &mut String) {
        if let [byte] = cluster.as_bytes() {
            return self.chars_for(char::from(*byte), |c| out.push(c));
        }
        let start = out.len();
        if is_composed(cluster) {
            cluster.chars().for_each(|c| self.chars_for(c, |c| out.push(c)));
        } else {
            cluster.nfc().for_each(|c| self.chars_for(c, |c| out.push(c)));
        }
        if !is_composed(&out[start..]) {
            let folded = out.split_off(start);
            out.extend(folded.nfc());
        }
    }

    fn chars_for(self, c: char, mut push: impl FnMut(char)) {
        match c {
            SOFT_HYPHEN if self.skips_soft_hyphens => {}
            _ if !self.folds_case => push(c),
            _ if c.is_ascii() => push(c.to_ascii_lowercase()),
            // Turkish has a dotless i, which is a letter of its own, and a capital with a dot.
            'ı' => push(c),
            'İ' => push('i'),
            // The way over the capitals makes ß and ss alike, and ς and σ.
            _ => c.to_lowercase().flat_map(char::to_uppercase).flat_map(char::to_lowercase).for_each(push),
        }
    }
}

fn is_composed(text: &str) -> bool {
    is_nfc_quick(text.chars()) == IsNormalized::Yes
}

/// The text in pieces that normalize independently of each other, each with its first byte.
fn clusters(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let starts_one = |c: char| {
        c < '\u{300}' || (canonical_combining_class(c) == 0 && is_nfc_quick([c].into_iter()) != IsNormalized::Maybe)
    };
    let ends = text.char_indices().skip(1).filter(move |(_, c)| starts_one(*c)).map(|(at, _)| at).chain([text.len()]);
    ends.scan(0, |start, end| Some((*start, &text[std::mem::replace(start, end)..end])))
}
