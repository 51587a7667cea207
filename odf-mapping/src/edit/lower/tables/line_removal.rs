//! Removing rows and columns.

use std::ops::RangeInclusive;

use lychgate_core::{ElementRef, NodeId};
use lychgate_ops::{Step, Transaction};

use super::cells::{Content, copy_look, selected};
use super::grid::{Axis, layout_of};
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, draft};
use crate::edit::lower::text::blank::blank_paragraph;
use crate::edit::operations::{RemoveColumn, RemoveRow};
use crate::model::keys::AREA;
use crate::model::table::{Layout, Merging};
use crate::view::Position;

/// How many cells of a merged area are made ready to take over its content.
const MAX_HEIRS: usize = 64;

pub(crate) fn remove_row(transaction: &mut Transaction<'_>, operation: &RemoveRow) -> Lowered {
    remove_selected(transaction, &operation.position, operation.length, Axis::Rows)
}

pub(crate) fn remove_column(transaction: &mut Transaction<'_>, operation: &RemoveColumn) -> Lowered {
    remove_selected(transaction, &operation.position, operation.length, Axis::Columns)
}

fn remove_selected(transaction: &mut Transaction<'_>, position: &Position, length: Option<i32>, axis: Axis) -> Lowered {
    let (grid, ends) = selected(transaction.tree(), position, length)?;
    let lines = axis.orient((ends.top..=ends.bottom, ends.left..=ends.right)).0;
    remove_lines(transaction, grid.id(), axis, lines)
}

/// A merged cell that reaches beyond the lines shrinks, and keeps its content.
///
/// Another member may remove the cell that is then its first. So the content is moved through all the cells that are
/// left, the first last: blocks stand at the newest of their places that is in sight.
pub(crate) fn remove_lines(
    transaction: &mut Transaction<'_>,
    grid: NodeId,
    axis: Axis,
    lines: RangeInclusive<usize>,
) -> Lowered {
    let (moves, doomed) = draft(transaction, |tree, draft| {
        let layout = layout_of(tree, grid)?;
        let doomed: Vec<NodeId> = axis.lines(&layout)[lines.clone()].iter().map(|line| line.id()).collect();
        Ok((bequeath(draft, &layout, axis, &lines), doomed))
    })?;
    // A line whose insertion is undone goes out of sight with its content, so the lines are now found by their ids.
    moves.into_iter().try_for_each(|(content, heir)| content.move_to(transaction, heir))?;
    draft(transaction, |tree, draft| {
        let element = |id: NodeId| tree.element_by_id(id);
        doomed.iter().filter_map(|line| element(*line)).for_each(|line| draft.remove(line));
        let is_emptied =
            |table: &ElementRef<'_>| axis.lines(&Layout::of(*table)).iter().all(|line| doomed.contains(&line.id()));
        element(grid).filter(is_emptied).inspect(|table| leave_paragraph(draft, *table));
        Ok(())
    })
}

/// The moves that save the content of merged cells from the lines.
fn bequeath(
    draft: &mut Draft,
    layout: &Layout<'_>,
    axis: Axis,
    lines: &RangeInclusive<usize>,
) -> Vec<(Content, NodeId)> {
    let mut moves = Vec::new();
    for line in lines.clone() {
        for (across, cell) in axis.cells(layout, line).enumerate() {
            let is_shown = matches!(cell.merging, Merging::Spans(..)) || layout.shown_in(cell).is_some();
            let Some(content) = Content::of(cell.element).filter(|_| is_shown) else { continue };
            let left =
                layout.area_at(axis.orient((line, across))).places().filter(|x| !lines.contains(&axis.orient(*x).0));
            let heirs: Vec<_> = left.take(MAX_HEIRS).map(|(row, column)| layout.cells[row][column].element).collect();
            moves.extend(heirs.iter().rev().map(|heir| (content, heir.id())));
            for heir in heirs.into_iter().filter(|_| matches!(cell.merging, Merging::Spans(..))) {
                draft.ensure(heir, AREA, cell.element.attribute(AREA));
                copy_look(draft, heir, cell.element);
            }
        }
    }
    moves
}

/// A cell, section or frame that is left without a paragraph could never be typed in again.
fn leave_paragraph(draft: &mut Draft, table: ElementRef<'_>) {
    if table.parent().is_some_and(|around| around.parent().is_some() && around.inner_steps() == table.inner_steps()) {
        draft.push(Step::insert(table.path().with_offset(table.offset() + 1), blank_paragraph()));
    }
}
