//! Inserting tables, rows and columns. The tree keeps them rectangular.

use lychgate_core::{Attributes, ElementRef, Kind, Node, NodeId, Path};
use lychgate_ops::{Step, Transaction};

use super::cells::copy_look;
use super::grid::{Axis, cell_at, layout_of};
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, blocks, draft};
use crate::edit::lower::lists::records::note_scattering;
use crate::edit::lower::selection::next_unit;
use crate::edit::lower::text::blank::{blank_paragraph, ensure_paragraph};
use crate::edit::lower::text::paragraphs::split_at;
use crate::edit::operations::{InsertColumn, InsertRow, InsertTable};
use crate::model::EditError;
use crate::model::keys::{ABSENT, AREA, GROUPS, STYLE_NAME, TAG, is_property};
use crate::model::limits::MAX_NEW_CELLS;
use crate::model::opaque::{Capacity, capacity};
use crate::model::shown_blocks;
use crate::model::styles::CELL_STYLE;
use crate::model::table::{CELL, Cell, Layout, Merging, TABLE_STYLE_NAME, is_header};
use crate::view::Position;

pub(crate) fn insert_table(transaction: &mut Transaction<'_>, operation: &InsertTable) -> Lowered<u32> {
    let (rows, columns) = (operation.initial_rows as usize, operation.initial_columns as usize);
    if rows == 0 || columns == 0 {
        return Err(EditError::InvalidValue("a table needs at least one row and one column".into()));
    }
    EditError::check_limit("cells in a table", rows.saturating_mul(columns), MAX_NEW_CELLS)?;
    ensure_paragraph(transaction)?;
    let plain = |kind, name: &str, children| Node::element(kind, name, Attributes::default(), children);
    let cell = Node::element(
        Kind::Cell,
        CELL,
        [(TABLE_STYLE_NAME, CELL_STYLE)].into_iter().collect(),
        vec![blank_paragraph()],
    );
    let mut children = vec![plain(Kind::Columns, "", vec![plain(Kind::Column, "", Vec::new()); columns])];
    children.resize(rows + 1, plain(Kind::Row, "", vec![cell; columns]));

    let step = operation.position.step(transaction.tree())?;
    let at = make_room(transaction, step)?;
    transaction.push(Step::insert(at.clone(), plain(Kind::Grid, "table:table", children)))?;
    Ok(transaction.tree().element(&at)?.content_start().unwrap_or(step))
}

/// The position between blocks where one goes that is inserted at a step. A paragraph always follows it.
fn make_room(transaction: &mut Transaction<'_>, step: u32) -> Lowered<Path> {
    let at = draft(transaction, |tree, draft| {
        let caret = tree.caret(step)?;
        let paragraph = caret.parent.head();
        ensure_tables_allowed(paragraph)?;
        note_scattering(draft, std::iter::once(paragraph));
        let is_followed = paragraph
            .siblings(true)
            .find(|x| x.is_shown() && x.kind() != Kind::Mark)
            .is_some_and(|x| x.kind() == Kind::Paragraph);
        let range = blocks(paragraph, paragraph);
        Ok(match (caret.before, next_unit(caret.parent, caret.path.offset())) {
            (None, _) => Some(range.start),
            (_, None) if is_followed => Some(range.start.with_offset(range.end())),
            _ => None,
        })
    })?;
    at.map_or_else(|| split_at(transaction, step), Ok)
}

pub(crate) fn ensure_tables_allowed(paragraph: ElementRef<'_>) -> Lowered {
    let is_allowed = paragraph.parent().is_some_and(|parent| capacity(parent.name()) == Capacity::Everything);
    if is_allowed { Ok(()) } else { Err(EditError::NotAllowedHere("table")) }
}

pub(crate) fn insert_row(transaction: &mut Transaction<'_>, operation: &InsertRow) -> Lowered {
    insert_beside(transaction, &operation.position, Axis::Rows, operation.after == Some(true))
}

pub(crate) fn insert_column(transaction: &mut Transaction<'_>, operation: &InsertColumn) -> Lowered {
    insert_beside(transaction, &operation.position, Axis::Columns, operation.after == Some(true))
}

fn insert_beside(transaction: &mut Transaction<'_>, position: &Position, axis: Axis, after: bool) -> Lowered {
    let tree = transaction.tree();
    let (grid, (row, column)) = cell_at(tree, position.step(tree)?)?;
    // After a merged cell means after all of it.
    let span = match Layout::of(grid).cells[row][column].merging {
        Merging::Spans(rows, columns) if after => axis.orient((rows, columns)).0,
        _ => 1,
    };
    insert_lines(transaction, grid.id(), axis, axis.orient((row, column)).0 + span - 1, after, 1).map(drop)
}

/// Inserts rows or columns that look like line `model`, beside it. Returns the number of the first.
pub(crate) fn insert_lines(
    transaction: &mut Transaction<'_>,
    grid: NodeId,
    axis: Axis,
    model: usize,
    after: bool,
    count: usize,
) -> Lowered<usize> {
    draft(transaction, |tree, draft| {
        let layout = layout_of(tree, grid)?;
        layout.columns.iter().for_each(|column| draft.ensure(*column, ABSENT, None));
        let (model, next) = (axis.lines(&layout)[model], axis.lines(&layout).get(model + 1));
        let mut attributes = model
            .attributes()
            .plain(|key| matches!(key, TABLE_STYLE_NAME | "table:default-cell-style-name") || is_property(key));
        // What follows the header is no part of it, or it would repeat on every page.
        let grouped_like = if after && is_header(model) { next } else { Some(&model) };
        if let Some(groups) = grouped_like.and_then(|line| line.attribute(GROUPS)) {
            attributes = attributes.with(GROUPS, groups);
        }
        let at = model.path().with_offset(model.offset() + u32::from(after));
        draft.push(Step::insert(at, vec![Node::element(model.kind(), "", attributes, Vec::new()); count]));
        Ok(())
    })?;
    let (first, model) = if after { (model + 1, model) } else { (model, model + count) };
    draft(transaction, |tree, draft| {
        let layout = layout_of(tree, grid)?;
        for line in first..first + count {
            axis.cells(&layout, line)
                .zip(axis.cells(&layout, model))
                .for_each(|(cell, model)| dress(draft, &layout, cell, model));
        }
        Ok(first)
    })
}

/// Gives a new cell the styles of the one beside it. One inside a merged area becomes part of that.
fn dress(draft: &mut Draft, layout: &Layout<'_>, cell: Cell<'_>, model: Cell<'_>) {
    let shown = |cell: Cell<'_>| {
        if let Merging::Under(row, column) = cell.merging { Some(layout.cells[row][column].element) } else { None }
    };
    let Some(paragraph) = cell.element.child(0) else { return };
    if let Some(origin) = shown(cell) {
        draft.ensure(cell.element, AREA, origin.attribute(AREA));
        return draft.remove(paragraph);
    }
    let model = shown(model).unwrap_or(model.element);
    copy_look(draft, cell.element, model);
    let first = shown_blocks(model).find(|block| block.kind() == Kind::Paragraph && block.attribute(TAG).is_none());
    draft.ensure(paragraph, STYLE_NAME, first.and_then(|first| first.attribute(STYLE_NAME)));
}
