//! Setting the widths of columns, and keeping a table's width when columns come or go.

use lychgate_core::{ElementRef, NodeId};
use lychgate_ops::Transaction;

use super::grid::selected;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, blocks, draft, only};
use crate::edit::operations::SetColumnWidth;
use crate::model::EditError;
use crate::model::keys::ABSENT;
use crate::model::table::columns_of;
use crate::model::table::widths::{
    Demand, KEPT_WIDTH, SCALED_WIDTH, column_widths, direct_width_key, spelled, total, unscaled_widths,
};

pub(crate) fn set_column_width(transaction: &mut Transaction<'_>, operation: &SetColumnWidth) -> Lowered {
    // Ten metres. Writer's pages end at six.
    const MAX_WIDTH: usize = 1_000_000;
    EditError::check_limit("hundredths of a millimetre in a column", operation.width as usize, MAX_WIDTH)?;
    if operation.width == 0 {
        return Err(EditError::InvalidValue("a column's width must be positive".into()));
    }
    let width = spelled(operation.width);
    draft(transaction, |tree, draft| {
        let (grid, ends) = selected(tree, &operation.position, operation.length)?;
        declare_columns(draft, grid.element);
        end_scaling(draft, grid.element);
        for column in (ends.left..=ends.right).filter_map(|column| grid.column(column)) {
            draft.write(only(column), direct_width_key(), Some(&width));
        }
        Ok(())
    })
}

/// Columns that only pad a ragged table are saved from now on.
pub(super) fn declare_columns(draft: &mut Draft, table: ElementRef<'_>) {
    columns_of(table).for_each(|column| draft.ensure(column, ABSENT, None));
}

/// Lets every column of a scaled table state the width that it shows, so that one can change alone.
fn end_scaling(draft: &mut Draft, table: ElementRef<'_>) {
    if table.attribute(KEPT_WIDTH).is_none() {
        return;
    }
    for (column, width) in columns_of(table).zip(column_widths(table)) {
        draft.write(only(column), SCALED_WIDTH, Some(&spelled(width)));
    }
    // As one wide write, it yields to a width that another member gives a column meanwhile.
    if let Some((first, last)) = columns_of(table).next().zip(columns_of(table).last()) {
        draft.write(blocks(first, last), direct_width_key(), None);
    }
    draft.write(only(table), KEPT_WIDTH, None);
}

/// New columns are as wide as their `model`, at the cost of the columns that state no width. If those would lose more
/// than half of their room, this is the part of the model's width that it and each new column get instead.
pub(super) fn divided_width(model: ElementRef<'_>, table: ElementRef<'_>, count: usize) -> Option<String> {
    let (Demand::Width(width), None) = (Demand::of(model), table.attribute(KEPT_WIDTH)) else { return None };
    let flexible = columns_of(table).zip(unscaled_widths(table));
    let flexible = flexible.filter(|(column, _)| matches!(Demand::of(*column), Demand::Shares(_)));
    let room: u64 = flexible.map(|(_, width)| u64::from(width)).sum();
    let is_tight = room > 0 && 2 * u64::from(width) * count as u64 > room;
    is_tight.then(|| spelled((width / (count as u32 + 1)).max(1)))
}

/// Makes an edit that inserts or removes columns. If the table's width would change, its columns are scaled to it.
pub(super) fn keeping_width<T>(
    transaction: &mut Transaction<'_>,
    table: NodeId,
    edit: impl FnOnce(&mut Transaction<'_>) -> Lowered<T>,
) -> Lowered<T> {
    let before = transaction.tree().element_by_id(table).map(column_widths).unwrap_or_default();
    let result = edit(transaction)?;
    draft(transaction, |tree, draft| {
        let Some(table) = tree.element_by_id(table).filter(|table| table.is_shown()) else { return Ok(result) };
        let after = unscaled_widths(table);
        let rounding = before.len().max(after.len()) as u32;
        // A width that is there is written again, so that it outlasts the undo of the edit that wrote it.
        if table.attribute(KEPT_WIDTH).is_some() || total(&after).abs_diff(total(&before)) > rounding {
            draft.write(only(table), KEPT_WIDTH, Some(&spelled(total(&before))));
        }
        Ok(result)
    })
}
