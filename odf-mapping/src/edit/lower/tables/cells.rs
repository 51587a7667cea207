//! Merging, splitting and formatting cells.

use lychgate_core::{ElementRef, Kind, NodeId, Offset};
use lychgate_ops::{Step, Subject, Transaction, exclusively};

use super::grid::{cell_at, grid_of, selected};
use super::widths::declare_columns;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, blocks, draft, only};
use crate::edit::lower::format::styles::ensure_groups;
use crate::edit::lower::text::blank::blank_paragraph;
use crate::edit::operations::{MergeCells, SetCellProperties, SplitCell};
use crate::model::cell_look::SIDES;
use crate::model::keys::{self, ABSENT, AREA, CELL_PROPERTIES};
use crate::model::table::{Grid, MERGED, NO_AREA, Rectangle, TABLE_STYLE_NAME};
use crate::model::{EditError, shown_blocks, shown_inline};
use crate::view::{Position, paths};

/// Widens a rectangle until it cuts no merged cell.
fn with_whole_areas(grid: &Grid<'_>, mut rectangle: Rectangle) -> Rectangle {
    loop {
        let wider = rectangle.places().map(|place| grid.area_at(place)).fold(rectangle, Rectangle::with);
        if std::mem::replace(&mut rectangle, wider) == wider {
            return wider;
        }
    }
}

/// Gives a cell that has no paragraph one, if a path names it. No step can.
#[inline]
pub(crate) fn ensure_paragraph_at(transaction: &mut Transaction<'_>, position: &Position) -> Lowered {
    let cell = position.as_path().and_then(|path| paths::resolve(transaction.tree(), path).ok()?.element());
    match cell.filter(|cell| cell.kind() == Kind::Cell && cell.inner_steps() == 0) {
        Some(cell) => Ok(transaction.push(Step::insert(cell.path().child(cell.len()), blank_paragraph()))?),
        None => Ok(()),
    }
}

/// Gives a cell the style and the properties of another.
pub(crate) fn copy_look(draft: &mut Draft, cell: ElementRef<'_>, model: ElementRef<'_>) {
    draft.imitate(cell, model.attributes(), |key| key == TABLE_STYLE_NAME || keys::is_property(key));
}

/// The first and the last block of a cell, by which its content is found again after a move.
#[derive(Clone, Copy)]
pub(crate) struct Content(NodeId, NodeId);

impl Content {
    pub(crate) fn of(cell: ElementRef<'_>) -> Option<Self> {
        Some(Self(shown_blocks(cell).next()?.id(), shown_blocks(cell).last()?.id()))
    }

    /// Moves it to the end of a cell.
    pub(crate) fn move_to(self, transaction: &mut Transaction<'_>, cell: NodeId) -> Lowered {
        let element = |id| transaction.tree().element_by_id(id).ok_or(EditError::NotInTable);
        let (range, cell) = (blocks(element(self.0)?, element(self.1)?), element(cell)?);
        let end: Offset = cell.len();
        Ok(lychgate_ops::move_blocks(transaction, &range, &cell.path().child(end))?)
    }
}

/// The paragraph of a cell that holds nothing else.
fn only_empty_paragraph(cell: ElementRef<'_>) -> Option<ElementRef<'_>> {
    let mut blocks = shown_blocks(cell).filter(|block| !block.name().is_empty() || block.kind() == Kind::Paragraph);
    let paragraph = blocks.next().filter(|block| block.kind() == Kind::Paragraph && blocks.next().is_none())?;
    shown_inline(paragraph).next().is_none().then_some(paragraph)
}

pub(crate) fn merge(transaction: &mut Transaction<'_>, operation: &MergeCells) -> Lowered<u32> {
    let (grid, ends) = selected(transaction.tree(), &operation.position, Some(operation.length))?;
    let area = with_whole_areas(&grid, ends);
    if area == grid.area_at(ends.corner()) {
        return Err(EditError::InvalidValue("the selection lies in one cell, so there is nothing to merge".into()));
    }
    let (table, cells) = (grid.element.id(), cell_ids(&grid, area));
    exclusively(transaction, Subject::Nodes(&cells), |transaction| merge_area(transaction, table, area))
}

fn cell_ids(grid: &Grid<'_>, area: Rectangle) -> Vec<NodeId> {
    grid.cells(area).map(|cell| cell.element.id()).collect()
}

fn merge_area(transaction: &mut Transaction<'_>, table: NodeId, area: Rectangle) -> Lowered<u32> {
    let (first, contents) = draft(transaction, |tree, draft| {
        let grid = grid_of(tree, table)?;
        let cells: Vec<ElementRef<'_>> = grid.cells(area).map(|cell| cell.element).collect();
        let name = format!("{MERGED}{}", draft.fresh_name());
        declare_columns(draft, grid.element);
        for cell in &cells {
            draft.write(only(*cell), AREA, Some(&name));
            draft.ensure(*cell, ABSENT, None);
        }
        let filled = cells[1..].iter().filter(|cell| cell.inner_steps() > 0 && only_empty_paragraph(**cell).is_none());
        let contents: Vec<Content> = filled.filter_map(|cell| Content::of(*cell)).collect();
        // Empty cells leave no empty lines.
        let spare = cells.iter().skip(usize::from(contents.is_empty())).filter_map(|cell| only_empty_paragraph(*cell));
        spare.for_each(|paragraph| draft.remove(paragraph));
        if contents.is_empty() && cells[0].inner_steps() == 0 {
            draft.push(Step::insert(cells[0].path().child(cells[0].len()), blank_paragraph()));
        }
        Ok((cells[0].id(), contents))
    })?;
    contents.into_iter().try_for_each(|content| content.move_to(transaction, first))?;
    let first = transaction.tree().element_by_id(first).and_then(|cell| cell.content_start());
    first.ok_or(EditError::NotInTable)
}

pub(crate) fn split(transaction: &mut Transaction<'_>, operation: &SplitCell) -> Lowered {
    let (table, place) = cell_at(transaction.tree(), operation.position.step(transaction.tree())?)?;
    let grid = Grid::of(table);
    let area = grid.area_at(place);
    if area == Rectangle::at(place) {
        return Err(EditError::NotMerged);
    }
    let (table, cells) = (table.id(), cell_ids(&grid, area));
    exclusively(transaction, Subject::Nodes(&cells), |transaction| split_area(transaction, table, area))
}

fn split_area(transaction: &mut Transaction<'_>, table: NodeId, area: Rectangle) -> Lowered {
    draft(transaction, |tree, draft| {
        let grid = grid_of(tree, table)?;
        let first = grid.cell(area.corner()).ok_or(EditError::NotInTable)?.element;
        for cell in grid.cells(area).map(|cell| cell.element) {
            draft.write(only(cell), AREA, Some(NO_AREA));
            copy_look(draft, cell, first);
            if cell.inner_steps() == 0 {
                draft.push(Step::insert(cell.path().child(cell.len()), blank_paragraph()));
            }
        }
        Ok(())
    })
}

pub(crate) fn set_properties(transaction: &mut Transaction<'_>, operation: &SetCellProperties) -> Lowered {
    ensure_groups("table-cell", &operation.set_properties)?;
    let mut writes: Vec<(String, &str)> = Vec::new();
    for (group, name, value) in operation.set_properties.iter() {
        if group != CELL_PROPERTIES {
            return Err(EditError::InvalidValue(format!("a cell takes only {CELL_PROPERTIES}")));
        }
        // One side of the cell's style would win over all four. A side that is given too comes later, and stands.
        let sides = SIDES.iter().filter(|_| matches!(name, "fo:border" | "fo:padding"));
        writes.extend(sides.map(|side| (keys::of_property(group, &format!("{name}-{side}")), "")));
        writes.retain(|(key, _)| *key != keys::of_property(group, name));
        writes.push((keys::of_property(group, name), value));
    }
    draft(transaction, |tree, draft| {
        let (grid, ends) = selected(tree, &operation.position, operation.length)?;
        for cell in grid.cells(with_whole_areas(&grid, ends)).map(|cell| cell.element) {
            writes.iter().for_each(|(key, value)| _ = draft.write(only(cell), key.as_str(), Some(value)));
        }
        Ok(())
    })
}
