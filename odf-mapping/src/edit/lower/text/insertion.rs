//! Inserting text.

use std::borrow::Cow;

use compact_str::CompactString;
use lychgate_core::{Attributes, Content, Node, Path};
use lychgate_ops::{Follows, Step, Transaction};
use smallvec::SmallVec;

use super::blank::ensure_paragraph;
use super::characters::ensure_xml;
use super::inherited::{NewText, inherited_at};
use super::splitting;
use crate::edit::lower::{Lowered, Outcome};
use crate::edit::operations::InsertText;
use crate::model::EditError;
use crate::model::limits::{MAX_PASTE_BYTES, MAX_PASTE_PARAGRAPHS};

#[inline]
pub(crate) fn insert(transaction: &mut Transaction<'_>, operation: &InsertText) -> Lowered<Outcome> {
    let step = operation.position.step(transaction.tree())?;
    Ok(Outcome::caret_if(operation.move_cursor, insert_at(transaction, step, &operation.text)?))
}

/// Returns the step after the text.
#[inline]
pub(crate) fn insert_at(transaction: &mut Transaction<'_>, step: u32, text: &str) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    let caret = transaction.tree().caret(step)?;
    let text_at = NewText { format: inherited_at(&caret), at: caret.path, follows: Follows::Nothing };
    insert_as(transaction, step, text_at, text)
}

#[inline]
pub(super) fn insert_as(transaction: &mut Transaction<'_>, step: u32, new: NewText, text: &str) -> Lowered<u32> {
    // No control character, none near U+2028 or U+FFFF, and none of two UTF-16 units.
    let is_plain = |byte: u8| matches!(byte, b' '..0xef) & (byte != 0xe2);
    if !text.is_empty() && text.len() <= MAX_PASTE_BYTES && text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        let content = Content::from(Node::text(text, Attributes::default()));
        let end = step + content.len();
        transaction.push(Step::insert_like(new.at, content, new.format, new.follows))?;
        return Ok(end);
    }
    let before = transaction.tree().body().inner_steps();
    insert_any(transaction, new, text)?;
    Ok(step + transaction.tree().body().inner_steps() - before)
}

/// Inserts text whose line ends split the paragraph.
pub(crate) fn insert_lines(transaction: &mut Transaction<'_>, at: &Path, text: &str, format: &Attributes) -> Lowered {
    insert_any(transaction, NewText { at: at.clone(), format: format.clone(), follows: Follows::Nothing }, text)
}

pub(super) fn insert_any(transaction: &mut Transaction<'_>, new: NewText, text: &str) -> Lowered {
    EditError::check_limit("bytes of text", text.len(), MAX_PASTE_BYTES)?;
    ensure_xml(text)?;
    let has_odd_ends = memchr::memchr2(b'\r', 0xe2, text.as_bytes()).is_some();
    let text = if has_odd_ends {
        text.replace("\r\n", "\n").replace(['\r', '\u{2029}'], "\n").into()
    } else {
        Cow::Borrowed(text)
    };
    let (mut joined, mut lengths) = (CompactString::with_capacity(text.len()), SmallVec::<[u32; 4]>::new());
    for line in text.split('\n') {
        EditError::check_limit("paragraphs", lengths.len() + 1, MAX_PASTE_PARAGRAPHS)?;
        lengths.push(line.chars().count() as u32);
        if line.is_ascii() { joined.push_str(line) } else { joined.push_str(&line.replace('\u{2028}', "\n")) }
    }
    if !joined.is_empty() {
        let text = Node::Text(joined, Attributes::default());
        transaction.push(Step::insert_like(new.at.clone(), text, new.format, new.follows))?;
    }
    split_lines(transaction, &new.at, &lengths)
}

/// Inserts the content of several paragraphs, which take `lengths` offsets each, and splits between them.
pub(crate) fn insert_paragraphs(
    transaction: &mut Transaction<'_>,
    at: &Path,
    content: impl Into<Content>,
    lengths: &[u32],
) -> Lowered {
    if lengths.iter().any(|length| *length > 0) {
        transaction.push(Step::insert(at.clone(), content))?;
    }
    split_lines(transaction, at, lengths)
}

/// The new paragraphs are split off, not inserted, so that they share the fate of their list and style.
fn split_lines(transaction: &mut Transaction<'_>, at: &Path, lengths: &[u32]) -> Lowered {
    let mut end = at.offset() + lengths.iter().sum::<u32>();
    if lengths.len() > 1 {
        let starts = lengths[1..].iter().rev().map(|length| {
            end -= length;
            end
        });
        splitting::split_at_each(transaction, at, starts)?;
    }
    Ok(())
}
