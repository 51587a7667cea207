//! Typing, at a caret and over a selection.

use lychgate_core::ElementRef;
use lychgate_ops::{Subject, Transaction, exclusively};

use super::blank::ensure_paragraph;
use super::inherited::{NewText, typing_at, typing_over};
use super::insertion::{insert_as, insert_at};
use super::removal::{remove_selection, remove_steps};
use crate::edit::lower::Lowered;
use crate::edit::lower::selection::is_blank;
use crate::edit::operations::{ReplaceText, Type};
use crate::model::anchors::{COMMENT, COMMENT_END, COMMENT_NAME, is, step_before};
use crate::view::Position;
use crate::view::selection::flow::{InFlow, onwards};
use crate::view::selection::{Selection, Span};

pub(crate) fn replace(transaction: &mut Transaction<'_>, operation: &ReplaceText) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    if operation.length == 0 {
        let step = operation.position.step(transaction.tree())?;
        return insert_at(transaction, step, &operation.text);
    }
    let replace = |transaction: &mut Transaction<'_>| {
        type_over(transaction, &operation.position, operation.length.into(), &operation.text)
    };
    let tree = transaction.tree();
    let span = Selection::of(tree, &operation.position, i64::from(operation.length))?.span();
    if operation.text.is_empty() || span.is_empty() {
        return replace(transaction);
    }
    // The first character may take two steps.
    let first = tree.caret(span.start + 1).or_else(|_| tree.caret(span.start + 2))?;
    let ends = [first.anchor, tree.caret(span.end)?.anchor];
    exclusively(transaction, Subject::Replaced(ends), replace)
}

#[inline]
pub(crate) fn type_text(transaction: &mut Transaction<'_>, operation: &Type) -> Lowered<u32> {
    ensure_paragraph(transaction)?;
    let (tree, length) = (transaction.tree(), operation.length.unwrap_or(0));
    if length != 0 {
        return type_over(transaction, &operation.position, length.into(), &operation.text);
    }
    let step = operation.position.step(tree)?;
    let typing = typing_at(tree.caret(step)?);
    insert_as(transaction, step, typing, &operation.text)
}

/// Puts text in place of a selection, and returns the step after it.
fn type_over(transaction: &mut Transaction<'_>, position: &Position, length: i64, text: &str) -> Lowered<u32> {
    let selection = without_its_comments(Selection::of(transaction.tree(), position, length)?)?;
    let (span, given, flow) = (selection.span(), selection.given(), selection.flow().id());
    if text.is_empty() {
        let step = remove_selection(transaction, given)?;
        return InFlow { flow, step }.cursor(transaction.tree());
    }
    if let Some(cells) = selection.cells() {
        let own = selection.start().parent.ancestors().find(|above| cells.elements.contains(above));
        let first = own.and_then(Span::inside).unwrap_or(span);
        let typing = typing_over(&Selection::between(transaction.tree(), first.start, first.end)?);
        let step = remove_selection(transaction, given)?;
        let at = InFlow { flow, step }.caret(transaction.tree())?.path;
        return insert_as(transaction, step, NewText { at, ..typing }, text);
    }
    let (first, typing) = (selection.start().parent.head(), typing_over(&selection));
    if selection.end().parent.head() != first && selection.start().before.is_none() {
        // The first paragraph may go whole, and the text is not to keep it. It starts what is left of the last.
        let (segment, was_empty) = (selection.start().parent.id(), is_blank(first));
        let step = remove_selection(transaction, given)?;
        let caret = InFlow { flow, step }.caret(transaction.tree())?;
        let typing = match caret.parent.id() == segment {
            _ if was_empty => typing_at(caret),
            true => typing,
            false => NewText { at: caret.path, ..typing },
        };
        return insert_as(transaction, step, typing, text);
    }
    // The new text goes in first, so a bookmark or a comment on the old text is never left empty.
    let end = insert_as(transaction, span.start, typing, text)?;
    remove_steps(transaction, end, span.end - span.start)?;
    Ok(end)
}

/// Leaves out the comments at a selection's start that are about all of it. They stand before the text that they are
/// about, so one step names that text's start with them and another without, and a writer sees no difference.
fn without_its_comments<'a>(selection: Selection<'a>) -> Lowered<Selection<'a>> {
    let (Span { start, end }, paragraph) = (selection.span(), selection.start().parent);
    let mut slots = onwards(selection.start()).skip_while(|slot| slot.steps == 0);
    let comment = slots.next().and_then(|slot| slot.element()).filter(|element| is(*element, COMMENT));
    let Some((comment, name)) = comment.and_then(|comment| Some((comment, comment.attribute(COMMENT_NAME)?))) else {
        return Ok(selection);
    };
    let is_end = |x: &ElementRef<'_>| x.is_shown() && is(*x, COMMENT_END) && x.attribute(COMMENT_NAME) == Some(name);
    let reach = match slots.filter_map(|slot| slot.element()).find(is_end) {
        Some(mark) => step_before(mark),
        None => Span::inside(paragraph.head()).map_or(start, |inside| inside.end),
    };
    let after = start + comment.inner_steps();
    if selection.cells().is_some() || end <= after || reach < end {
        return Ok(selection);
    }
    without_its_comments(Selection::between(paragraph.tree(), after, end)?)
}
