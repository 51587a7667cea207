//! Finding the table, the cell and the rows or columns that an edit is about.

use lychgate_core::{ElementRef, Kind, NodeId, Tree};

use crate::edit::lower::Lowered;
use crate::model::EditError;
use crate::model::table::{Cell, Grid, Place, Rectangle, place_of};
use crate::view::Position;
use crate::view::selection::Selection;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Axis {
    Rows,
    Columns,
}

impl Axis {
    /// Turns a row and a column into the line along this axis and the place across it, or back.
    pub(crate) fn orient<T>(self, (first, second): (T, T)) -> (T, T) {
        if self == Self::Rows { (first, second) } else { (second, first) }
    }

    /// How many rows or columns a table has.
    pub(crate) fn count(self, grid: &Grid<'_>) -> usize {
        self.orient((grid.height(), grid.width())).0
    }

    pub(crate) fn line<'a>(self, grid: &Grid<'a>, index: usize) -> Option<ElementRef<'a>> {
        if self == Self::Rows { grid.row(index) } else { grid.column(index) }
    }

    /// The cells of one row or column.
    pub(crate) fn cells<'g, 'a>(self, grid: &'g Grid<'a>, line: usize) -> impl Iterator<Item = Cell<'a>> + use<'g, 'a> {
        (0..).map_while(move |across| grid.cell(self.orient((line, across))))
    }
}

/// The innermost table around a position, and the row and the column there.
pub(crate) fn cell_at(tree: &Tree, step: u32) -> Lowered<(ElementRef<'_>, Place)> {
    cell_around(tree.caret(step)?.parent)
}

fn cell_around(element: ElementRef<'_>) -> Lowered<(ElementRef<'_>, Place)> {
    let is_cell = |x: &ElementRef<'_>| x.kind() == Kind::Cell || x.name().ends_with("table-cell");
    let cell = element.ancestors().find(is_cell).ok_or(EditError::NotInTable)?;
    if cell.kind() != Kind::Cell {
        return Err(EditError::IrregularTable);
    }
    cell.ancestors().nth(2).zip(place_of(cell)).ok_or(EditError::IrregularTable)
}

/// The selected rectangle of cells, or else the innermost cell that holds the selection.
pub(crate) fn selected<'a>(tree: &'a Tree, position: &Position, length: Option<i32>) -> Lowered<(Grid<'a>, Rectangle)> {
    let selection = Selection::of(tree, position, length.unwrap_or(0))?;
    if let Some(cells) = selection.cells() {
        return Ok((Grid::of(cells.table), cells.rectangle));
    }
    cell_around(selection.start().parent)?;
    let (table, place) = cell_around(selection.container()).map_err(|_| EditError::NotInOneTable)?;
    Ok((Grid::of(table), Rectangle::at(place)))
}

pub(crate) fn grid_of(tree: &Tree, table: NodeId) -> Lowered<Grid<'_>> {
    Ok(Grid::of(tree.element_by_id(table).ok_or(EditError::NotInTable)?))
}
