//! What Enter, Backspace and Delete do.

use lychgate_core::{Caret, ElementRef, Kind, Path, Range};
use lychgate_ops::{Step, Transaction};

use super::Lowered;
use super::drafting::draft;
use super::format::headings;
use super::lists::leaving;
use super::selection::is_blank;
use super::tables::cells;
use super::text::blank::{blank_paragraph, ensure_paragraph};
use super::text::graphemes::{after, steps_before};
use super::text::{paragraphs, removal, splitting};
use crate::edit::operations::{Backspace, Delete, Enter, EnterInItem};
use crate::model::anchors::step_before;
use crate::model::keys::ROLE;
use crate::model::lists::{ListBlock, Role};
use crate::view::Position;
use crate::view::selection::flow::{self, InFlow};
use crate::view::selection::{Selection, Span};

/// Where a key acts once its selection is gone.
#[derive(Clone, Copy)]
struct Pressed {
    at: InFlow,
    had_selection: bool,
}

fn remove_selection(transaction: &mut Transaction<'_>, position: &Position, length: Option<i32>) -> Lowered<Pressed> {
    ensure_paragraph(transaction)?;
    cells::ensure_paragraph_at(transaction, position)?;
    let selection = Selection::of(transaction.tree(), position, length.unwrap_or(0))?;
    let (given, flow, had_selection) = (selection.given(), selection.flow().id(), !selection.is_caret());
    let step = if had_selection { removal::remove_selection(transaction, given)? } else { given.start };
    Ok(Pressed { at: InFlow { flow, step }, had_selection })
}

/// Makes the item that starts at the caret a plain paragraph if it is empty or `is_meant`, and tells whether it did.
fn leave_list(transaction: &mut Transaction<'_>, step: u32, is_meant: fn(ListBlock<'_>) -> bool) -> Lowered<bool> {
    draft(transaction, |tree, draft| {
        let caret = tree.caret(step)?;
        let item = ListBlock::of(caret.parent.head()).filter(|item| caret.before.is_none() && !item.is_further());
        let leaving = item.filter(|item| is_blank(item.block) || is_meant(*item));
        Ok(leaving.inspect(|item| leaving::unlist(draft, &[*item])).is_some())
    })
}

pub(crate) fn enter(transaction: &mut Transaction<'_>, operation: &Enter) -> Lowered<u32> {
    let Pressed { at, had_selection } = remove_selection(transaction, &operation.position, operation.length)?;
    if !had_selection && (leave_list(transaction, at.step, |_| false)? || get_above_table(transaction, at.step)?) {
        return Ok(at.step);
    }
    let path = past_what_stays(at.caret(transaction.tree())?);
    if let Some(next) = headings::start_text_after_heading(transaction, &path)? {
        return Ok(step_before(transaction.tree().element(&next)?) + 1);
    }
    let second = splitting::split(transaction, &path)?;
    draft(transaction, |tree, draft| {
        let second = tree.element(&second)?;
        // A numbered heading is an item, and the text after it is none.
        if is_blank(second) && headings::follow_next_style(draft, second) {
            ListBlock::of(second).inspect(|item| leaving::unlist(draft, &[*item]));
        }
        Ok(step_before(second) + 1)
    })
}

pub(crate) fn enter_in_item(transaction: &mut Transaction<'_>, operation: &EnterInItem) -> Lowered<u32> {
    let pressed = remove_selection(transaction, &operation.position, operation.length)?;
    let path = past_what_stays(pressed.at.caret(transaction.tree())?);
    let second = splitting::split(transaction, &path)?;
    if ListBlock::of(transaction.tree().element(&second)?).is_some() {
        transaction.write(Range::new(second.clone(), 1), ROLE, Role::Further.value())?;
    }
    Ok(step_before(transaction.tree().element(&second)?) + 1)
}

/// At the first step of a document that starts with a table, puts a paragraph before the table. No caret can get there
/// in another way.
fn get_above_table(transaction: &mut Transaction<'_>, step: u32) -> Lowered<bool> {
    let paragraph = transaction.tree().caret(step)?.parent;
    let table = paragraph.ancestors().filter(|above| step == 0 && above.kind() == Kind::Grid).last();
    let Some(at) = table.map(ElementRef::path) else { return Ok(false) };
    transaction.push(Step::insert(at, blank_paragraph()))?;
    Ok(true)
}

/// The position after the marks at a caret that belong to the text before it: the ends of ranges and, at a paragraph's
/// end, also comments, bookmarks and floating frames.
fn past_what_stays(caret: Caret<'_>) -> Path {
    let mut marks = Vec::new();
    let mut is_at_end = true;
    for slot in flow::onwards(&caret) {
        match slot.element() {
            Some(mark) if mark.kind() != Kind::Object => marks.extend(mark.is_shown().then_some(mark)),
            _ if slot.steps == 0 => {}
            _ => {
                is_at_end = false;
                break;
            }
        }
    }
    let stays =
        |mark: &ElementRef<'_>| mark.name().ends_with("-end") || (is_at_end && !mark.name().ends_with("-start"));
    marks.into_iter().rfind(stays).map_or(caret.path, |mark| mark.path().with_offset(mark.offset() + 1))
}

pub(crate) fn backspace(transaction: &mut Transaction<'_>, operation: &Backspace) -> Lowered<u32> {
    let Pressed { at, had_selection } = remove_selection(transaction, &operation.position, operation.length)?;
    if had_selection || leave_list(transaction, at.step, |item| item.others(false).next().is_none())? {
        return at.cursor(transaction.tree());
    }
    let tree = transaction.tree();
    let (caret, before) = (tree.caret(at.step)?, tree.body().inner_steps());
    let paragraph = caret.parent.head();
    let start = at.step.saturating_sub(steps_before(&caret));
    // Of two empty paragraphs the one with the caret goes. A removal would take the first.
    let are_both_empty = is_blank(paragraph) && tree.caret(start)?.before.is_none();
    if !are_both_empty || paragraphs::merge_into_previous(transaction, paragraph.id())?.is_none() {
        removal::remove(transaction, Span { start, end: at.step })?;
    }
    let tree = transaction.tree();
    InFlow { step: at.step.saturating_sub(before - tree.body().inner_steps()), ..at }.cursor(tree)
}

pub(crate) fn delete(transaction: &mut Transaction<'_>, operation: &Delete) -> Lowered<u32> {
    let Pressed { at, had_selection } = remove_selection(transaction, &operation.position, operation.length)?;
    if had_selection {
        return at.cursor(transaction.tree());
    }
    if let Some(next) = after(&transaction.tree().caret(at.step)?, at.step) {
        removal::remove(transaction, next)?;
    }
    Ok(at.step)
}
