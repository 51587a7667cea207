//! Inserting text.

use std::borrow::Cow;

use lychgate_core::{Attributes, Caret, Kind, Node, Path, Root};
use lychgate_ops::{Split, Step, Transaction};

use super::selection::{Span, next_unit};
use super::{Lowered, Outcome, removal};
use crate::EditError;
use crate::limits::{MAX_PASTE_BYTES, MAX_PASTE_PARAGRAPHS};
use crate::model::keys::{self, LINK};
use crate::operations::{InsertText, ReplaceText};
use crate::xml::is_xml_char;

#[inline]
pub(crate) fn insert(transaction: &mut Transaction<'_>, operation: &InsertText) -> Lowered<Outcome> {
    let step = operation.position.step(transaction.tree())?;
    Ok(Outcome::caret_if(operation.move_cursor, insert_at(transaction, step, &operation.text)?))
}

pub(crate) fn replace(transaction: &mut Transaction<'_>, operation: &ReplaceText) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    let span = Span::of(transaction.tree(), &operation.position, operation.length)?;
    removal::remove(transaction, span)?;
    insert_at(transaction, span.start, &operation.text)
}

/// Gives a body without any paragraph one, so that position 0 exists.
#[inline]
pub(super) fn ensure_paragraph(transaction: &mut Transaction<'_>) -> Lowered {
    let body = transaction.tree().body();
    if body.inner_steps() == 0 {
        transaction.push(Step::insert(Path::new(Root::BODY, &[body.len()]), blank_paragraph()))?;
    }
    Ok(())
}

pub(super) fn blank_paragraph() -> Node {
    Node::element(Kind::Paragraph, "", Attributes::default(), Vec::new())
}

/// Returns the step after the text.
#[inline]
pub(super) fn insert_at(transaction: &mut Transaction<'_>, step: u32, text: &str) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    let caret = transaction.tree().caret(step)?;
    let format = format_at(&caret);
    // No control character, none near U+2028 or U+FFFF, and none of two UTF-16 units.
    let is_plain = |byte: u8| matches!(byte, b' '..0xef) && byte != 0xe2;
    if !text.is_empty() && text.len() <= MAX_PASTE_BYTES && text.bytes().all(is_plain) {
        let at = caret.path;
        transaction.push(Step::insert(at, Node::text(text, format)))?;
        return Ok(step + text.bytes().filter(|byte| !matches!(byte, 0x80..0xc0)).count() as u32);
    }
    let (at, before) = (caret.path, transaction.tree().body().inner_steps());
    insert_lines(transaction, &at, text, &format)?;
    Ok(step + transaction.tree().body().inner_steps() - before)
}

/// Inserts text whose line ends split the paragraph.
pub(super) fn insert_lines(transaction: &mut Transaction<'_>, at: &Path, text: &str, format: &Attributes) -> Lowered {
    EditError::check_limit("bytes of text", text.len(), MAX_PASTE_BYTES)?;
    ensure_xml(text)?;
    let text = if text.contains('\r') { Cow::Owned(text.replace("\r\n", "\n")) } else { Cow::Borrowed(text) };
    let lines = text.split(['\n', '\r', '\u{2029}']);
    EditError::check_limit("paragraphs", lines.clone().count(), MAX_PASTE_PARAGRAPHS)?;
    let lengths: Vec<u32> = lines.clone().map(|line| line.chars().count() as u32).collect();
    let joined = lines.collect::<String>().replace('\u{2028}', "\n");
    insert_paragraphs(transaction, at, vec![Node::text(&joined, format.clone())], &lengths)
}

/// Inserts the content of several paragraphs, which take `lengths` offsets each, and splits between them.
///
/// The new paragraphs are split off, not inserted, so that they share the fate of their list and style. Going from
/// the end, each split moves only one line.
pub(super) fn insert_paragraphs(
    transaction: &mut Transaction<'_>,
    at: &Path,
    content: Vec<Node>,
    lengths: &[u32],
) -> Lowered {
    let mut end = at.offset() + lengths.iter().sum::<u32>();
    if end > at.offset() {
        transaction.push(Step::insert(at.clone(), content))?;
    }
    if lengths.len() > 1 {
        let like = transaction.tree().element(at.parent())?.head().path();
        for length in lengths[1..].iter().rev() {
            end -= length;
            transaction.push(Step::Split(Split { at: at.with_offset(end), like: like.clone() }))?;
        }
    }
    Ok(())
}

pub(super) fn ensure_xml(text: &str) -> Lowered {
    text.chars().find(|c| !is_xml_char(*c)).map_or(Ok(()), |c| Err(EditError::ForbiddenCharacter(c)))
}

/// New text is formatted like the character before it or, at a paragraph's start, like the one after. It is part of a
/// link only inside one.
#[inline]
pub(super) fn format_at(caret: &Caret<'_>) -> Attributes {
    if caret.before.is_some_and(Attributes::is_empty) {
        return Attributes::default();
    }
    let after = || next_unit(caret.parent, caret.path.offset()).map(|slot| slot.child.attributes());
    let link = caret.before.and_then(|before| before.get(LINK));
    let is_inside_link = link.is_some() && after().and_then(|after| after.get(LINK)) == link;
    let model = caret.before.or_else(after);
    model.map(|model| model.plain(|key| keys::is_format(key) && (key != LINK || is_inside_link))).unwrap_or_default()
}
