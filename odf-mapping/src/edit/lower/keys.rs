//! What Enter and Backspace do.

use lychgate_core::{Child, Range, Tree};
use lychgate_ops::Transaction;
use unicode_segmentation::UnicodeSegmentation;

use super::drafting::draft;
use super::paragraphs::split_at;
use super::selection::{Span, is_blank};
use super::text::ensure_paragraph;
use super::{Lowered, list_commands, removal};
use crate::edit::operations::{Backspace, Enter, EnterInItem};
use crate::model::keys::ROLE;
use crate::model::lists::{Member, Role};
use crate::view::Position;

fn remove_selection(transaction: &mut Transaction<'_>, position: &Position, length: Option<i32>) -> Lowered<Span> {
    ensure_paragraph(transaction)?;
    let span = Span::of(transaction.tree(), position, length.unwrap_or(0))?;
    removal::remove(transaction, span).map(|()| span)
}

/// Makes an empty item at the caret a plain paragraph, and tells whether there was one.
fn leave_list(transaction: &mut Transaction<'_>, step: u32) -> Lowered<bool> {
    draft(transaction, |tree, draft| {
        let item =
            Member::of(tree.caret(step)?.parent.head()).filter(|item| is_blank(item.block) && !item.is_further());
        Ok(item.inspect(|item| list_commands::unlist(draft, &[*item])).is_some())
    })
}

pub(crate) fn enter(transaction: &mut Transaction<'_>, operation: &Enter) -> Lowered<u32> {
    let span = remove_selection(transaction, &operation.position, operation.length)?;
    if span.is_empty() && leave_list(transaction, span.start)? {
        return Ok(span.start);
    }
    split_at(transaction, span.start).map(|_| span.start + 1)
}

pub(crate) fn enter_in_item(transaction: &mut Transaction<'_>, operation: &EnterInItem) -> Lowered<u32> {
    let span = remove_selection(transaction, &operation.position, operation.length)?;
    let second = split_at(transaction, span.start)?;
    if Member::of(transaction.tree().element(&second)?).is_some() {
        transaction.write(Range::new(second, 1), ROLE, Role::Further.value())?;
    }
    Ok(span.start + 1)
}

pub(crate) fn backspace(transaction: &mut Transaction<'_>, operation: &Backspace) -> Lowered<u32> {
    let span = remove_selection(transaction, &operation.position, operation.length)?;
    if !span.is_empty() || leave_list(transaction, span.start)? {
        return Ok(span.start);
    }
    let before = transaction.tree().body().inner_steps();
    let start = span.end.saturating_sub(steps_of_grapheme(transaction.tree(), span.end)?);
    removal::remove(transaction, Span { start, ..span })?;
    Ok(span.end - (before - transaction.tree().body().inner_steps()))
}

/// How many steps the grapheme or object before a step takes. At a paragraph's start it is the break.
fn steps_of_grapheme(tree: &Tree, step: u32) -> Lowered<u32> {
    // Far more than any real grapheme has, and even, so that a long row of flags keeps its pairs.
    const CONTEXT_CHARS: usize = 256;
    let caret = tree.caret(step)?;
    let earlier = caret.parent.siblings(false).take(if caret.parent.is_shown() { 0 } else { usize::MAX });
    let head = caret.parent.head();
    let mut done = false;
    let segments = earlier
        .take_while(|block| !std::mem::replace(&mut done, *block == head))
        .filter(|x| !x.is_hidden() && x.kind() == head.kind());
    let slots =
        caret.parent.children_before(caret.path.offset()).chain(segments.flat_map(|x| x.children_before(x.len())));
    let mut chars: Vec<char> = Vec::new();
    for slot in slots.filter(|slot| slot.steps > 0) {
        match slot.child {
            Child::Text(text) if chars.len() < CONTEXT_CHARS => {
                let units = &text.units[text.units.len().saturating_sub(2 * CONTEXT_CHARS)..];
                chars.extend(String::from_utf16_lossy(units).chars().rev());
            }
            Child::Element(_) if chars.is_empty() => return Ok(slot.steps),
            _ => break,
        }
    }
    let text: String = chars.iter().rev().collect();
    Ok(text.graphemes(true).next_back().map_or(1, |grapheme| grapheme.encode_utf16().count() as u32))
}
