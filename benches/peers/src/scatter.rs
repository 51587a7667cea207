//! Seeded offline edits for two members, over one text, and what their merge must hold.

use fastrand::Rng;

use crate::edit::{Edit, Model};

pub struct Divergence {
    pub edits: [Vec<Edit>; 2],
    /// Sorted, since engines may order concurrent insertions at one place differently.
    pub merged_chars: Vec<char>,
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
        let mut merged_chars = Vec::new();
        let edits = [1, 2].map(|seed| {
            let (edits, survivors) = scatter(text, edits_a_side, spread, Rng::with_seed(seed));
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
        Self { edits, merged_chars }
    }
}

/// One side's edits, and the source of every character that they leave.
fn scatter(text: &str, count: usize, spread: Spread, mut rng: Rng) -> (Vec<Edit>, Vec<Source>) {
    let mut model = Model::new(text);
    let mut sources: Vec<Source> = (0..text.chars().count()).map(Source::Common).collect();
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
            sources.drain(position..position + removed);
            model.patch(position, removed, "")
        }
    };
    let edits = (0..count).map(|_| next_edit().expect("positions are drawn inside the text")).collect();
    (edits, sources)
}
