//! Finding the table, the cell and the rows or columns that an edit is about.

use lychgate_core::{ElementRef, Kind, NodeId, Tree};

use crate::edit::lower::Lowered;
use crate::model::EditError;
use crate::model::table::{Cell, Layout};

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

    pub(crate) fn lines<'l, 'a>(self, layout: &'l Layout<'a>) -> &'l [ElementRef<'a>] {
        self.orient((&layout.rows, &layout.columns)).0
    }

    pub(crate) fn cells<'l, 'a>(
        self,
        layout: &'l Layout<'a>,
        line: usize,
    ) -> impl Iterator<Item = Cell<'a>> + use<'l, 'a> {
        let across = self.orient((layout.rows.len(), layout.columns.len())).1;
        (0..across).map(move |place| self.orient((line, place))).map(|(row, column)| layout.cells[row][column])
    }
}

/// The innermost table around a position, and the row and the column there.
pub(crate) fn cell_at(tree: &Tree, step: u32) -> Lowered<(ElementRef<'_>, (usize, usize))> {
    let is_cell = |x: &ElementRef<'_>| x.kind() == Kind::Cell || x.name().ends_with("table-cell");
    let cell = tree.caret(step)?.parent.ancestors().find(is_cell).ok_or(EditError::NotInTable)?;
    let grid = cell.ancestors().nth(2).filter(|_| cell.kind() == Kind::Cell);
    grid.zip(Layout::place_of(cell)).ok_or(EditError::IrregularTable)
}

pub(crate) fn layout_of(tree: &Tree, grid: NodeId) -> Lowered<Layout<'_>> {
    Ok(Layout::of(tree.element_by_id(grid).ok_or(EditError::NotInTable)?))
}
