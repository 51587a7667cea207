//! Removing rows and columns.

use std::ops::RangeInclusive;

use lychgate_core::{ElementRef, NodeId};
use lychgate_ops::{Step, Transaction};

use super::cells::{Content, copy_look};
use super::grid::{Axis, grid_of, selected};
use super::widths::keeping_width;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, blocks, draft};
use crate::edit::lower::text::blank::blank_paragraph;
use crate::edit::operations::{RemoveColumn, RemoveRow};
use crate::model::keys::AREA;
use crate::model::table::{Grid, Merging};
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
    remove_lines(transaction, grid.element.id(), axis, lines)
}

/// A merged cell that reaches beyond the lines shrinks, and keeps its content.
pub(crate) fn remove_lines(
    transaction: &mut Transaction<'_>,
    table: NodeId,
    axis: Axis,
    lines: RangeInclusive<usize>,
) -> Lowered {
    match axis {
        Axis::Rows => bury_lines(transaction, table, axis, lines),
        Axis::Columns => keeping_width(transaction, table, |transaction| bury_lines(transaction, table, axis, lines)),
    }
}

fn bury_lines(transaction: &mut Transaction<'_>, table: NodeId, axis: Axis, lines: RangeInclusive<usize>) -> Lowered {
    let (moves, doomed) = draft(transaction, |tree, draft| {
        let grid = grid_of(tree, table)?;
        let doomed: Vec<NodeId> = lines.clone().filter_map(|line| axis.line(&grid, line)).map(ElementRef::id).collect();
        Ok((bequeath(draft, &grid, axis, &lines), doomed))
    })?;
    // A line whose insertion is undone goes out of sight with its content, so the lines are now found by their ids.
    moves.into_iter().try_for_each(|(content, heir)| content.move_to(transaction, heir))?;
    draft(transaction, |tree, draft| {
        let doomed: Vec<_> = doomed.iter().filter_map(|line| tree.element_by_id(*line)).collect();
        for neighbours in doomed.chunk_by(|a, b| a.offset() + 1 == b.offset()) {
            draft.push(Step::remove(blocks(neighbours[0], neighbours[neighbours.len() - 1])));
        }
        let grid = grid_of(tree, table)?;
        if doomed.iter().filter(|line| line.is_shown()).count() == axis.count(&grid) {
            leave_paragraph(draft, grid.element);
        }
        Ok(())
    })
}

/// The moves that save the content of merged cells from the lines.
///
/// Another member may remove the cell that is then the first. So the content is moved through all the cells that are
/// left, the first last: blocks stand at the newest of their places that is in sight.
fn bequeath(draft: &mut Draft, grid: &Grid<'_>, axis: Axis, lines: &RangeInclusive<usize>) -> Vec<(Content, NodeId)> {
    let mut moves = Vec::new();
    for line in lines.clone() {
        for (across, cell) in axis.cells(grid, line).enumerate() {
            let is_first = matches!(cell.merging, Merging::Spans(..));
            if !is_first && grid.shown_in(cell).is_none() {
                continue;
            }
            let Some(content) = Content::of(cell.element) else { continue };
            let area = grid.area_at(axis.orient((line, across)));
            let left = area.places().filter(|place| !lines.contains(&axis.orient(*place).0));
            let heirs: Vec<_> = left.take(MAX_HEIRS).filter_map(|place| Some(grid.cell(place)?.element)).collect();
            moves.extend(heirs.iter().rev().map(|heir| (content, heir.id())));
            if is_first {
                for heir in heirs {
                    draft.ensure(heir, AREA, cell.element.attribute(AREA));
                    copy_look(draft, heir, cell.element);
                }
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
