//! Seeded offline edits for two members, over one text, and what their merge must hold.

use fastrand::Rng;

use crate::edit::{Edit, Model};

pub struct Divergence {
    pub edits: [Vec<Edit>; 2],
    /// Sorted, since engines may order concurrent insertions at one place differently.
    merged_chars: Vec<char>,
    /// How many edits remove a whole line. Lychgate keeps its break if the other member has typed in it.
    removed_lines: usize,
}

/// Where the edits fall.
#[derive(Clone, Copy, PartialEq)]
pub enum Spread {
    /// Each at a random place.
    Scattered,
    /// Both members type on from the middle of the text, with backspaces and new paragraphs.
    FromOnePlace,
}

#[derive(Clone, Copy)]
enum Source {
    /// The index of a character in the common text.
    Common(usize),
    Typed(char),
}

impl Divergence {
    pub fn new(text: &str, edits_a_side: usize, spread: Spread) -> Self {
        let common: Vec<char> = text.chars().collect();
        let mut sides_keeping = vec![0; common.len()];
        let (mut merged_chars, mut removed_lines) = (Vec::new(), 0);
        let edits = [1, 2].map(|seed| {
            let (edits, survivors) = scatter(text, edits_a_side, spread, Rng::with_seed(seed), &mut removed_lines);
            for source in survivors {
                match source {
                    Source::Common(index) => sides_keeping[index] += 1,
                    Source::Typed(character) => merged_chars.push(character),
                }
            }
            edits
        });
        merged_chars.extend(common.iter().zip(sides_keeping).filter(|&(_, sides)| sides == 2).map(|(kept, _)| kept));
        merged_chars.sort_unstable();
        Self { edits, merged_chars, removed_lines }
    }

    /// An engine that `keeps_breaks` may have one more for each line that was removed whole.
    pub fn verify(&self, merged: &str, keeps_breaks: bool) -> Result<(), String> {
        let allowed = if keeps_breaks { self.removed_lines } else { 0 };
        let mut chars: Vec<char> = merged.chars().collect();
        chars.sort_unstable();
        let (found, expected) = (chars.len(), self.merged_chars.len());
        let breaks = chars.partition_point(|c| *c < '\n')..chars.partition_point(|c| *c <= '\n');
        chars.drain(breaks.start..breaks.start + found.saturating_sub(expected).min(allowed).min(breaks.len()));
        if chars == self.merged_chars {
            Ok(())
        } else {
            Err(format!("the {found} merged characters are not the {expected} expected"))
        }
    }
}

/// One side's edits, and the source of every character that they leave.
fn scatter(
    text: &str,
    count: usize,
    spread: Spread,
    mut rng: Rng,
    removed_lines: &mut usize,
) -> (Vec<Edit>, Vec<Source>) {
    let mut model = Model::new(text);
    let common: Vec<char> = text.chars().collect();
    let is_break = |source: &Source| match *source {
        Source::Common(index) => common[index] == '\n',
        Source::Typed(character) => character == '\n',
    };
    let mut sources: Vec<Source> = (0..common.len()).map(Source::Common).collect();
    let mut caret = Some(sources.len() / 2).filter(|_| spread == Spread::FromOnePlace);
    let mut next_edit = || {
        if caret.unwrap_or(sources.len()) == 0 || rng.u32(..10) < 7 {
            let position = caret.unwrap_or_else(|| rng.usize(..=sources.len()));
            caret = caret.map(|caret| caret + 1);
            let typed = if rng.u32(..50) == 0 { '\n' } else { rng.lowercase() };
            sources.insert(position, Source::Typed(typed));
            model.patch(position, 0, &typed.to_string())
        } else {
            let removed = if caret.is_some() { 1 } else { rng.usize(1..=3).min(sources.len()) };
            caret = caret.map(|caret| caret - 1);
            let position = caret.unwrap_or_else(|| rng.usize(..=sources.len() - removed));
            let around = &sources[position.saturating_sub(1)..position + removed];
            *removed_lines +=
                (around.iter().filter(|x| is_break(x)).count() + usize::from(position == 0)).saturating_sub(1);
            sources.drain(position..position + removed);
            model.patch(position, removed, "")
        }
    };
    let edits = (0..count).map(|_| next_edit().expect("positions are drawn inside the text")).collect();
    (edits, sources)
}
