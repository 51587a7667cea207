//! How much one key press removes.

use lychgate_core::{Caret, Child, Kind};
use unicode_segmentation::UnicodeSegmentation;

use crate::edit::lower::selection::is_blank;
use crate::view::selection::Span;
use crate::view::selection::flow::{backwards, onwards};

/// Far more than any real grapheme has, and even, so that a long row of flags keeps its pairs.
const CONTEXT_CHARS: usize = 256;

/// How many steps Backspace takes: a grapheme, an object, or at a paragraph's start the break.
pub(crate) fn steps_before(caret: &Caret<'_>) -> u32 {
    let mut chars: Vec<char> = Vec::new();
    for slot in backwards(caret.parent, caret.path.offset()).filter(|slot| slot.steps > 0) {
        match slot.child {
            Child::Text(text) if chars.len() < CONTEXT_CHARS => {
                let units = &text.units[text.units.len().saturating_sub(2 * CONTEXT_CHARS)..];
                chars.extend(String::from_utf16_lossy(units).chars().rev());
            }
            Child::Element(_) if chars.is_empty() => return slot.steps,
            _ => break,
        }
    }
    if chars.first().is_some_and(|last| is_typed_alone(*last)) {
        return 1;
    }
    let text: String = chars.iter().rev().collect();
    text.graphemes(true).next_back().map_or(1, |grapheme| grapheme.encode_utf16().count() as u32)
}

/// In these scripts each sign of a syllable has a key of its own, so Backspace takes back one: from Hebrew and Arabic
/// through the scripts of India to Thai, Lao, Tibetan and Myanmar, and Khmer.
fn is_typed_alone(c: char) -> bool {
    matches!(c, '\u{590}'..='\u{109f}' | '\u{1780}'..='\u{17ff}')
}

/// What Delete takes at the caret of `step`: a grapheme, an object or the paragraph's break. It passes over comments
/// and floating frames.
pub(crate) fn after(caret: &Caret<'_>, step: u32) -> Option<Span> {
    let (mut start, mut text) = (step, String::new());
    for slot in onwards(caret).filter(|slot| slot.steps > 0) {
        match slot.child {
            Child::Text(run) if text.len() < 4 * CONTEXT_CHARS => text.extend(run.chars().take(CONTEXT_CHARS)),
            Child::Element(element) if text.is_empty() && element.kind() == Kind::Object => {
                return Some(Span { start, end: start + slot.steps });
            }
            Child::Element(_) if text.is_empty() => start += slot.steps,
            _ => break,
        }
    }
    if let Some(grapheme) = text.graphemes(true).next() {
        return Some(Span { start, end: start + grapheme.encode_utf16().count() as u32 });
    }
    let paragraph = caret.parent.head();
    let is_block =
        |x: &lychgate_core::ElementRef<'_>| x.is_shown() && (x.kind() == Kind::Paragraph || x.inner_steps() > 0);
    let next = paragraph.unhidden_siblings(true).find(is_block)?;
    (next.kind() == Kind::Paragraph || is_blank(paragraph)).then_some(Span { start, end: start + 1 })
}
