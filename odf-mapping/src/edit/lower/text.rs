//! Inserting text.

use std::borrow::Cow;

use compact_str::CompactString;
use lychgate_core::{Attributes, Caret, ChangeId, Content, Kind, Node, Path, Root};
use lychgate_ops::{Client, Split, Step, Transaction};
use smallvec::SmallVec;

use super::selection::{Span, next_unit};
use super::{Lowered, Outcome, removal};
use crate::edit::operations::{InsertText, ReplaceText, Type};
use crate::model::EditError;
use crate::model::keys::{self, LINK};
use crate::model::limits::{MAX_PASTE_BYTES, MAX_PASTE_PARAGRAPHS};
use lychgate_xml::is_xml_char;

#[inline]
pub(crate) fn insert(transaction: &mut Transaction<'_>, operation: &InsertText) -> Lowered<Outcome> {
    let step = operation.position.step(transaction.tree())?;
    Ok(Outcome::caret_if(operation.move_cursor, insert_at(transaction, step, &operation.text)?))
}

/// Declines all but one ordinary character that carries on the last keystroke.
#[inline]
pub(super) fn type_on(client: &mut Client, operation: &InsertText) -> Option<(ChangeId, Outcome)> {
    let (step, mut chars) = (operation.position.as_step()?, operation.text.chars());
    let character =
        chars.next().filter(|c| matches!(c, ' '..'\u{2028}' | '\u{202a}'..'\u{fffe}') && chars.as_str().is_empty())?;
    Some((client.type_on(step, character)?, Outcome::caret_if(operation.move_cursor, step + 1)))
}

pub(crate) fn replace(transaction: &mut Transaction<'_>, operation: &ReplaceText) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    let step = operation.position.step(transaction.tree())?;
    removal::remove_steps(transaction, step, operation.length)?;
    insert_at(transaction, step, &operation.text)
}

pub(crate) fn type_text(transaction: &mut Transaction<'_>, operation: &Type) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    let span = Span::of(transaction.tree(), &operation.position, operation.length.unwrap_or(0))?;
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
    let is_plain = |byte: u8| matches!(byte, b' '..0xef) & (byte != 0xe2);
    if !text.is_empty() && text.len() <= MAX_PASTE_BYTES && text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        let at = caret.path;
        transaction.push(Step::insert(at, Node::text(text, format)))?;
        return Ok(step + text.chars().count() as u32);
    }
    let (at, before) = (caret.path, transaction.tree().body().inner_steps());
    insert_lines(transaction, &at, text, &format)?;
    Ok(step + transaction.tree().body().inner_steps() - before)
}

/// Inserts text whose line ends split the paragraph.
pub(super) fn insert_lines(transaction: &mut Transaction<'_>, at: &Path, text: &str, format: &Attributes) -> Lowered {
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
    insert_paragraphs(transaction, at, Node::Text(joined, format.clone()), &lengths)
}

/// Inserts the content of several paragraphs, which take `lengths` offsets each, and splits between them.
///
/// The new paragraphs are split off, not inserted, so that they share the fate of their list and style. Going from
/// the end, each split moves only one line.
pub(super) fn insert_paragraphs(
    transaction: &mut Transaction<'_>,
    at: &Path,
    content: impl Into<Content>,
    lengths: &[u32],
) -> Lowered {
    let mut end = at.offset() + lengths.iter().sum::<u32>();
    if end > at.offset() {
        transaction.push(Step::insert(at.clone(), content))?;
    }
    if lengths.len() > 1 {
        let paragraph = transaction.tree().element(at.parent())?;
        let like = if paragraph.head() == paragraph { at.parent().into() } else { paragraph.head().path() };
        for length in lengths[1..].iter().rev() {
            end -= length;
            transaction.push(Step::Split(Split { at: at.with_offset(end), like: like.clone() }))?;
        }
    }
    Ok(())
}

pub(super) fn ensure_xml(text: &str) -> Lowered {
    // Only a control character, U+FFFE or U+FFFF can be at fault, and this looks at many bytes at once.
    let is_suspect = text.bytes().fold(false, |found, byte| found | ((byte < b' ') & (byte != b'\n')) | (byte == 0xef));
    is_suspect
        .then(|| text.chars().find(|c| !is_xml_char(*c)))
        .flatten()
        .map_or(Ok(()), |c| Err(EditError::ForbiddenCharacter(c)))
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
