//! Inserting rows and columns. The tree keeps a table rectangular.

use lychgate_core::{Kind, Node, NodeId};
use lychgate_ops::{Step, Transaction};

use super::cells::copy_look;
use super::grid::{Axis, cell_at, grid_of};
use super::widths::{declare_columns, divided_width, keeping_width};
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, draft, only};
use crate::edit::lower::lists::in_tables::number_like;
use crate::edit::operations::{InsertColumn, InsertRow};
use crate::model::keys::{AREA, GROUPS, OUTLINE_LEVEL, STYLE_NAME, TAG, is_property};
use crate::model::table::widths::{SCALED_WIDTH, direct_width_key};
use crate::model::table::{Cell, Grid, Merging, TABLE_STYLE_NAME, is_header};
use crate::model::{EditError, shown_blocks};
use crate::view::Position;

pub(crate) fn insert_row(transaction: &mut Transaction<'_>, operation: &InsertRow) -> Lowered {
    insert_beside(transaction, &operation.position, Axis::Rows, operation.after == Some(true))
}

pub(crate) fn insert_column(transaction: &mut Transaction<'_>, operation: &InsertColumn) -> Lowered {
    insert_beside(transaction, &operation.position, Axis::Columns, operation.after == Some(true))
}

fn insert_beside(transaction: &mut Transaction<'_>, position: &Position, axis: Axis, after: bool) -> Lowered {
    let tree = transaction.tree();
    let (table, place) = cell_at(tree, position.step(tree)?)?;
    // After a merged cell means after all of it.
    let span = match Grid::of(table).merging(place) {
        Merging::Spans(rows, columns) if after => axis.orient((rows, columns)).0,
        _ => 1,
    };
    insert_lines(transaction, table.id(), axis, axis.orient(place).0 + span - 1, after, 1).map(drop)
}

/// Inserts rows or columns that look like line `model`, beside it. Returns the number of the first.
pub(crate) fn insert_lines(
    transaction: &mut Transaction<'_>,
    table: NodeId,
    axis: Axis,
    model: usize,
    after: bool,
    count: usize,
) -> Lowered<usize> {
    let insert = |transaction: &mut Transaction<'_>| {
        draft(transaction, |tree, draft| insert_bare(draft, &grid_of(tree, table)?, axis, model, after, count))
    };
    match axis {
        Axis::Rows => insert(transaction)?,
        Axis::Columns => keeping_width(transaction, table, insert)?,
    }
    let (first, model) = if after { (model + 1, model) } else { (model, model + count) };
    draft(transaction, |tree, draft| {
        let grid = grid_of(tree, table)?;
        for line in first..first + count {
            for (cell, model) in axis.cells(&grid, line).zip(axis.cells(&grid, model)) {
                dress(draft, &grid, axis, cell, model);
            }
        }
        Ok(first)
    })
}

/// Inserts the lines, whose cells have no look yet.
fn insert_bare(draft: &mut Draft, grid: &Grid<'_>, axis: Axis, model: usize, after: bool, count: usize) -> Lowered {
    declare_columns(draft, grid.element);
    let (model, next) = (axis.line(grid, model).ok_or(EditError::NotInTable)?, axis.line(grid, model + 1));
    let is_look = |key: &str| {
        matches!(key, TABLE_STYLE_NAME | SCALED_WIDTH | "table:default-cell-style-name") || is_property(key)
    };
    let mut attributes = model.attributes().plain(is_look);
    // What follows the header is no part of it, or it would repeat on every page.
    let grouped_like = if after && is_header(model) { next } else { Some(model) };
    if let Some(groups) = grouped_like.and_then(|line| line.attribute(GROUPS)) {
        attributes = attributes.with(GROUPS, groups);
    }
    if axis == Axis::Columns
        && let Some(width) = divided_width(model, grid.element, count)
    {
        draft.write(only(model), direct_width_key(), Some(&width));
        attributes = attributes.with(&direct_width_key(), &width);
    }
    let at = model.path().with_offset(model.offset() + u32::from(after));
    draft.push(Step::insert(at, vec![Node::element(model.kind(), "", attributes, Vec::new()); count]));
    Ok(())
}

/// Gives a new cell the look of the one beside it, and the format of that one's first paragraph. A new cell inside a
/// merged area becomes part of that.
fn dress<'a>(draft: &mut Draft, grid: &Grid<'a>, axis: Axis, cell: Cell<'a>, model: Cell<'a>) {
    let Some(paragraph) = cell.element.child(0) else { return };
    if let Some(cover) = grid.cover_of(cell) {
        draft.ensure(cell.element, AREA, cover.attribute(AREA));
        return draft.remove(paragraph);
    }
    let model = grid.cover_of(model).unwrap_or(model.element);
    copy_look(draft, cell.element, model);
    let Some(first) = shown_blocks(model).find(|block| block.kind() == Kind::Paragraph) else { return };
    let is_format = |key: &str| matches!(key, STYLE_NAME | TAG | OUTLINE_LEVEL) || is_property(key);
    draft.imitate(paragraph, first.attributes(), is_format);
    // Numbers run down a column. In a new column they would alternate with those of its neighbour.
    if axis == Axis::Rows {
        number_like(draft, paragraph, model);
    }
}
