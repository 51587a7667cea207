//! Removing a selection.

mod plan;

use lychgate_core::{Child, NodeId, OUTLIVES, Range, Tree};
use lychgate_ops::{Move, Step, Transaction};
pub(crate) use plan::Removal;
use smallvec::{SmallVec, smallvec};

use super::blank::ensure_paragraph;
use super::paragraphs;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::only;
use crate::edit::operations::RemoveText;
use crate::model::anchors::step_before;
use crate::view::selection::{Selection, Span};

#[inline]
pub(crate) fn remove_text(transaction: &mut Transaction<'_>, operation: &RemoveText) -> Lowered {
    remove_steps(transaction, operation.position.step(transaction.tree())?, operation.length)
}

pub(crate) fn remove_steps(transaction: &mut Transaction<'_>, step: u32, length: u32) -> Lowered {
    match plain_text(transaction.tree(), step, length) {
        Some(ranges) => {
            ranges.into_iter().try_for_each(|range| transaction.push(Step::remove(range)))?;
            ensure_paragraph(transaction)
        }
        None => remove_selection(transaction, Span { start: step, end: step.saturating_add(length) }).map(drop),
    }
}

/// The keystroke: the ranges of `length` steps, if those are characters of one unit each in one paragraph, with
/// nothing but scars between them.
#[inline]
fn plain_text(tree: &Tree, step: u32, length: u32) -> Option<SmallVec<[Range; 2]>> {
    let first = tree.caret(step.checked_add(1)?).ok().filter(|first| first.follows_narrow_character && length > 0)?;
    let start = first.path.with_offset(first.path.offset() - 1);
    if length == 1 {
        return Some(smallvec![Range::new(start, 1)]);
    }
    let (mut ranges, mut rest) = (SmallVec::<[Range; 2]>::new(), length);
    for slot in first.parent.children_from(start.offset()) {
        let len = match slot.child {
            Child::Text(text) if text.buried => continue,
            Child::Text(_) if slot.steps == slot.len => slot.len.min(rest),
            _ => return None,
        };
        match ranges.last_mut().filter(|last| last.end() == slot.offset) {
            Some(last) => last.len += len,
            None => ranges.push(Range::new(start.with_offset(slot.offset), len)),
        }
        rest -= len;
        if rest == 0 {
            return Some(ranges);
        }
    }
    None
}

/// Removes what is selected between two steps: text in one flow, or the content of a rectangle of cells. Returns the
/// step where the selection was, which is before its start if a comment there went with it.
pub(crate) fn remove_selection(transaction: &mut Transaction<'_>, given: Span) -> Lowered<u32> {
    let selection = Selection::between(transaction.tree(), given.start, given.end)?;
    let span = selection.span();
    let Some(cells) = selection.cells() else { return remove_span(transaction, span) };
    let cells: Vec<NodeId> = cells.elements.iter().map(|cell| cell.id()).collect();
    let first = selection.start().parent.ancestors().map(|above| above.id()).find(|id| cells.contains(id));
    let inside = |tree: &Tree, cell: NodeId| Span::inside(tree.element_by_id(cell)?);
    for cell in cells.iter().rev() {
        if let Some(content) = inside(transaction.tree(), *cell) {
            remove_span(transaction, content)?;
        }
    }
    let caret = first.into_iter().chain(cells).find_map(|cell| inside(transaction.tree(), cell));
    Ok(caret.map_or(span.start, |content| content.start))
}

/// Removes all steps of a span in reading order, whatever cells and flows they pass.
pub(crate) fn remove(transaction: &mut Transaction<'_>, span: Span) -> Lowered {
    remove_span(transaction, span).map(drop)
}

fn remove_span(transaction: &mut Transaction<'_>, span: Span) -> Lowered<u32> {
    if span.is_empty() {
        return Ok(span.start);
    }
    let found = Removal::of(transaction.tree().body(), span);
    for (mark, side) in found.survivors {
        transaction.write(Range::new(mark, 1), OUTLIVES, Some(side.value()))?;
    }
    found.ranges.into_iter().try_for_each(|range| transaction.push(Step::remove(range)))?;
    transaction.settle_places();
    let start = remove_threads(transaction, &found.threads, span.start)?;
    bury_whole(transaction, &found.whole)?;
    for (paragraph, is_emptied) in found.breaks {
        // If all before it in the selection is gone, it takes that place, with its own style and its own list.
        if transaction.tree().step_of(paragraph) > Some(start) {
            paragraphs::merge_or_drop(transaction, paragraph, is_emptied)?;
        }
    }
    // A paragraph that stayed only for its text goes with that, and it may have been the last.
    ensure_paragraph(transaction)?;
    Ok(start)
}

/// Removes the parts of threads that are still there, and returns what has become of `step`.
fn remove_threads(transaction: &mut Transaction<'_>, parts: &[NodeId], mut step: u32) -> Lowered<u32> {
    for part in parts {
        let Some(part) = transaction.tree().element_by_id(*part).filter(|part| !part.is_hidden()) else { continue };
        if part.is_in_sight() {
            step -= part.inner_steps().min(step.saturating_sub(step_before(part)));
        }
        let range = only(part);
        transaction.push(Step::remove(range))?;
    }
    Ok(step)
}

fn bury_whole(transaction: &mut Transaction<'_>, paragraphs: &[NodeId]) -> Lowered {
    let mut ranges: Vec<Range> = Vec::new();
    for paragraph in paragraphs {
        let path = transaction.path_of(*paragraph)?;
        plan::extend(&mut ranges, &path.parent().into(), path.offset(), 1);
    }
    ranges.into_iter().try_for_each(|range| Ok(transaction.push(Step::Move(Move::BuryWhole(range)))?))
}
