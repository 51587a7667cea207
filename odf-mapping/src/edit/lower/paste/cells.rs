//! Pasting a table into the cells of another.

use foldhash::HashMap;
use lychgate_core::{Kind, Node, NodeId};
use lychgate_ops::{Step, Transaction};

use super::blocks::paste_blocks_at;
use crate::edit::lower::Lowered;
use crate::edit::lower::tables::grid::{Axis, cell_at, grid_of};
use crate::edit::lower::tables::lines::insert_lines;
use crate::edit::lower::tables::making::are_tables_allowed;
use crate::edit::lower::text::blank::blank_paragraph;
use crate::edit::lower::text::removal;
use crate::model::limits::MAX_NEW_CELLS;
use crate::model::table::{Cell, Grid, Merging, Place, Rectangle};
use crate::model::{EditError, shown_blocks};
use crate::view::selection::Span;
use crate::view::selection::flow::{self, InFlow};

/// The content of each cell, by row and then by column.
type Contents = Vec<Vec<Vec<Node>>>;

/// What becomes of the cells that a pasted table reaches.
#[derive(Clone, Copy)]
pub(super) enum Filling {
    /// They are filled if all are empty. Otherwise new rows or columns are.
    OnlyEmpty,
    /// Their content is replaced. The pasted cells are repeated if they go evenly into the selected ones.
    Replacing { selected: Option<Rectangle> },
}

/// Pastes blocks; a lone table at a caret in a table goes into that table's cells. Returns the step after it.
pub(super) fn paste_with_tables(
    transaction: &mut Transaction<'_>,
    at: InFlow,
    mut blocks: Vec<Node>,
    filling: Filling,
) -> Lowered<u32> {
    EditError::check_limit("cells that are pasted", count_cells(&blocks), MAX_NEW_CELLS)?;
    let tree = transaction.tree();
    let (paragraph, step) = (at.caret(tree)?.parent.head(), at.cursor(tree)?);
    // A note or a text box in a cell is not that cell.
    let around = cell_at(tree, step).ok().filter(|(table, _)| flow::around(*table) == flow::around(paragraph));
    let (Some(pasted), Some((table, place))) = (lone_table(&blocks), around) else {
        let blocks = if are_tables_allowed(paragraph) { blocks } else { without_tables(blocks) };
        return paste_blocks_at(transaction, at, blocks);
    };
    let (table, mut contents) = (table.id(), contents_of(blocks.swap_remove(pasted)));
    let size = (contents.len(), contents.first().map_or(0, Vec::len));
    let reach = match filling {
        Filling::OnlyEmpty if size == (1, 1) => return paste_blocks_at(transaction, at, contents.remove(0).remove(0)),
        Filling::OnlyEmpty => rectangle(make_room(transaction, table, place, size)?, size),
        Filling::Replacing { selected: Some(selected) }
            if selected.height().is_multiple_of(size.0) && selected.width().is_multiple_of(size.1) =>
        {
            selected
        }
        Filling::Replacing { selected } => rectangle(selected.map_or(place, Rectangle::corner), size),
    };
    EditError::check_limit("cells that are pasted", reach.height() * reach.width(), MAX_NEW_CELLS)?;
    grow_to(transaction, table, reach)?;
    let mut end = step;
    for (cell, content) in deal_out(&grid_of(transaction.tree(), table)?, reach, &contents) {
        end = replace_content(transaction, cell, content)?.unwrap_or(end);
    }
    Ok(end)
}

fn count_cells(nodes: &[Node]) -> usize {
    let count = |node: &Node| match node {
        Node::Element(element) => usize::from(element.name.ends_with("table-cell")) + count_cells(&element.children),
        Node::Text(..) => 0,
    };
    nodes.iter().map(count).sum()
}

fn is_blank(block: &Node) -> bool {
    matches!(block, Node::Element(element) if element.kind == Kind::Paragraph && element.children.is_empty())
}

/// Which of the blocks is a table, if all others are empty.
fn lone_table(blocks: &[Node]) -> Option<usize> {
    let mut solid = blocks.iter().enumerate().filter(|(_, block)| !is_blank(block) && block.kind() != Some(Kind::Mark));
    match (solid.next(), solid.next()) {
        (Some((index, block)), None) if block.kind() == Some(Kind::Grid) => Some(index),
        _ => None,
    }
}

/// Puts the content of its cells in the place of each table.
fn without_tables(blocks: Vec<Node>) -> Vec<Node> {
    let unwrap = |block: Node| match block {
        Node::Element(part) if part.kind == Kind::Columns || part.name.starts_with("table:") => {
            without_tables(part.children)
        }
        Node::Element(mut section) if section.kind == Kind::Block => {
            section.children = without_tables(std::mem::take(&mut section.children));
            vec![Node::Element(section)]
        }
        other => vec![other],
    };
    blocks.into_iter().flat_map(unwrap).collect()
}

fn children(node: Node) -> Vec<Node> {
    if let Node::Element(element) = node { element.children } else { Vec::new() }
}

fn contents_of(table: Node) -> Contents {
    children(table).into_iter().skip(1).map(|row| children(row).into_iter().map(children).collect()).collect()
}

fn rectangle((top, left): Place, (height, width): (usize, usize)) -> Rectangle {
    Rectangle { top, left, bottom: top + height - 1, right: left + width - 1 }
}

fn is_free(cell: Cell<'_>) -> bool {
    cell.merging == Merging::Alone && !cell.is_covered() && cell.element.inner_steps() == 1
}

/// Returns where the top left cell goes so that nothing is overwritten: to the caret if the cells from there on are
/// empty. Otherwise whole columns go in after the caret's column, and anything else as rows after its row.
fn make_room(
    transaction: &mut Transaction<'_>,
    table: NodeId,
    (row, column): Place,
    (height, width): (usize, usize),
) -> Lowered<Place> {
    let grid = grid_of(transaction.tree(), table)?;
    let (rows, columns) = (grid.height(), grid.width());
    if grid.cells(rectangle((row, column), (height, width))).all(is_free) {
        return Ok((row, column));
    }
    if height == rows && width < columns {
        return Ok((0, insert_lines(transaction, table, Axis::Columns, column, true, width)?));
    }
    // New rows inside a merged cell would be covered, so they go after the last row that it reaches.
    let is_cut = |below: &usize| (0..columns).any(|column| grid.area_at((*below, column)).top < *below);
    let last = row + (row + 1..rows).take_while(is_cut).count();
    Ok((insert_lines(transaction, table, Axis::Rows, last, true, height)?, column.min(columns.saturating_sub(width))))
}

/// Adds the rows and columns that a table lacks to hold a rectangle.
fn grow_to(transaction: &mut Transaction<'_>, table: NodeId, reach: Rectangle) -> Lowered {
    for (axis, needed) in [(Axis::Rows, reach.bottom + 1), (Axis::Columns, reach.right + 1)] {
        let present = axis.count(&grid_of(transaction.tree(), table)?);
        if needed > present {
            insert_lines(transaction, table, axis, present - 1, true, needed - present)?;
        }
    }
    Ok(())
}

/// The new content of each cell, in reading order. A merged cell gets what falls on the cells that it covers.
fn deal_out(grid: &Grid<'_>, reach: Rectangle, contents: &Contents) -> Vec<(NodeId, Vec<Node>)> {
    let (mut dealt, mut index_of) = (Vec::<(NodeId, Vec<Node>)>::new(), HashMap::default());
    for (row, column) in reach.places() {
        let Some(cell) = grid.cell((row, column)) else { continue };
        let line = &contents[(row - reach.top) % contents.len()];
        let content = &line[(column - reach.left) % line.len()];
        let cover = grid.cover_of(cell);
        if grid.shown_in(cell).is_some() {
            dealt.push((cell.element.id(), Vec::new()));
        }
        if cover.is_some() && content.iter().all(is_blank) {
            continue;
        }
        let target = cover.unwrap_or(cell.element).id();
        let index = *index_of.entry(target).or_insert_with(|| {
            dealt.push((target, Vec::new()));
            dealt.len() - 1
        });
        let gathered = &mut dealt[index].1;
        if gathered.iter().all(is_blank) {
            gathered.clear();
        }
        gathered.extend(content.iter().cloned());
    }
    dealt
}

/// Returns the step after the new content, if there is any.
fn replace_content(transaction: &mut Transaction<'_>, cell: NodeId, content: Vec<Node>) -> Lowered<Option<u32>> {
    if let Some(old) = transaction.tree().element_by_id(cell).and_then(Span::inside) {
        removal::remove_selection(transaction, old)?;
    }
    let Some(element) = transaction.tree().element_by_id(cell) else { return Ok(None) };
    if content.is_empty() {
        return Ok(None);
    }
    let first = shown_blocks(element).find(|block| block.kind() == Kind::Paragraph);
    let start = match first {
        Some(first) => first.path(),
        None => {
            let end = element.path().child(element.len());
            transaction.push(Step::insert(end.clone(), blank_paragraph()))?;
            end
        }
    };
    let paragraph = transaction.tree().element(&start)?;
    let at = Span::inside(paragraph).map(|span| InFlow { flow: flow::around(paragraph).id(), step: span.start });
    at.map(|at| paste_blocks_at(transaction, at, content)).transpose()
}
