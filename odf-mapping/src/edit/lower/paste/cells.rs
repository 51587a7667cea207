//! Pasting rows and columns into a table. Nothing that the table holds is overwritten.

use lychgate_core::{Kind, Node, NodeId};
use lychgate_ops::Transaction;

use super::blocks::paste_blocks;
use crate::edit::lower::Lowered;
use crate::edit::lower::tables::grid::{Axis, cell_at, layout_of};
use crate::edit::lower::tables::lines::insert_lines;
use crate::model::EditError;
use crate::model::limits::MAX_NEW_CELLS;
use crate::model::shown_blocks;
use crate::model::table::{Cell, Layout, Merging};

/// The content of each cell, by row and then by column.
type Cells = Vec<Vec<Vec<Node>>>;

/// Pastes blocks; a lone table at a caret in a table goes into that table's cells. Returns the step after it.
pub(super) fn paste_into_table(transaction: &mut Transaction<'_>, step: u32, mut blocks: Vec<Node>) -> Lowered<u32> {
    let is_blank =
        |block: &Node| matches!(block, Node::Element(x) if x.kind == Kind::Paragraph && x.children.is_empty());
    let mut solid = blocks.iter().enumerate().filter(|(_, block)| !is_blank(block) && block.kind() != Some(Kind::Mark));
    let table = solid
        .next()
        .filter(|(_, block)| block.kind() == Some(Kind::Grid) && solid.next().is_none())
        .map(|(index, _)| index);
    let (Some(table), Ok((grid, place))) = (table, cell_at(transaction.tree(), step)) else {
        return paste_blocks(transaction, step, blocks);
    };
    let (grid, mut cells) = (grid.id(), cells_of(blocks.swap_remove(table)));
    let size = (cells.len(), cells.first().map_or(0, Vec::len));
    EditError::check_limit("cells in a table", size.0 * size.1, MAX_NEW_CELLS)?;
    if size == (1, 1) {
        return paste_blocks(transaction, step, cells.remove(0).remove(0));
    }
    let (top, left) = make_room(transaction, grid, place, size)?;
    fill(transaction, grid, (top, left), cells).map(|end| end.unwrap_or(step))
}

fn children(node: Node) -> Vec<Node> {
    if let Node::Element(element) = node { element.children } else { Vec::new() }
}

fn cells_of(table: Node) -> Cells {
    children(table).into_iter().skip(1).map(|row| children(row).into_iter().map(children).collect()).collect()
}

fn is_free(cell: &Cell<'_>) -> bool {
    cell.merging == Merging::Alone && !cell.is_covered() && cell.element.inner_steps() == 1
}

/// Returns where the top left cell goes. Empty cells from the caret on are filled. Otherwise whole columns go in after
/// the caret's column, and anything else as rows after its row. The table grows as needed.
fn make_room(
    transaction: &mut Transaction<'_>,
    grid: NodeId,
    (row, column): (usize, usize),
    (height, width): (usize, usize),
) -> Lowered<(usize, usize)> {
    let layout = layout_of(transaction.tree(), grid)?;
    let (rows, columns) = (layout.rows.len(), layout.columns.len());
    let mut reached = layout.cells.iter().skip(row).take(height).flat_map(|line| line.iter().skip(column).take(width));
    let corner = if reached.all(is_free) {
        (row, column)
    } else if height == rows && width < columns {
        (0, insert_lines(transaction, grid, Axis::Columns, column, true, width)?)
    } else {
        // New rows inside a merged cell would be covered, so they go after the last row that it reaches.
        let is_cut = |below: &usize| {
            layout.cells[*below].iter().any(|cell| matches!(cell.merging, Merging::Under(top, _) if top < *below))
        };
        let last = row + (row + 1..rows).take_while(is_cut).count();
        (insert_lines(transaction, grid, Axis::Rows, last, true, height)?, column.min(columns.saturating_sub(width)))
    };
    for (axis, needed) in [(Axis::Rows, corner.0 + height), (Axis::Columns, corner.1 + width)] {
        let Layout { rows, columns, .. } = layout_of(transaction.tree(), grid)?;
        let present = if axis == Axis::Rows { rows.len() } else { columns.len() };
        if needed > present {
            insert_lines(transaction, grid, axis, present - 1, true, needed - present)?;
        }
    }
    Ok(corner)
}

fn fill(
    transaction: &mut Transaction<'_>,
    grid: NodeId,
    (top, left): (usize, usize),
    cells: Cells,
) -> Lowered<Option<u32>> {
    let layout = layout_of(transaction.tree(), grid)?;
    let mut targets = Vec::new();
    for (line, contents) in layout.cells.iter().skip(top).zip(cells) {
        for (cell, content) in line.iter().skip(left).zip(contents).filter(|(_, content)| !content.is_empty()) {
            let shown = if let Merging::Under(row, column) = cell.merging { &layout.cells[row][column] } else { cell };
            let paragraph = shown_blocks(shown.element).find(|block| block.kind() == Kind::Paragraph);
            targets.extend(paragraph.map(|paragraph| (paragraph.id(), content)));
        }
    }
    let mut end = None;
    for (paragraph, content) in targets {
        end = transaction.tree().step_of(paragraph).map(|step| paste_blocks(transaction, step, content)).transpose()?;
    }
    Ok(end)
}
