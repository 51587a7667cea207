//! A table as a reader sees it. Spans are worked out from the cells that are left, so they always fit.

mod copy;
pub(crate) mod formula;
mod grid;
pub(crate) mod widths;

pub(crate) use copy::{copy_block, copy_cells};
pub(crate) use grid::{Grid, columns_of};
use lychgate_core::{ElementRef, Kind};

use super::keys::{AREA, GROUPS};
use super::{packed, shown_blocks};

pub(crate) const ROW: &str = "table:table-row";
pub(crate) const COLUMN: &str = "table:table-column";
pub(crate) const CELL: &str = "table:table-cell";
pub(crate) const COVERED_CELL: &str = "table:covered-table-cell";
pub(crate) const ROWS_SPANNED: &str = "table:number-rows-spanned";
pub(crate) const COLUMNS_SPANNED: &str = "table:number-columns-spanned";
pub(crate) const ROWS_REPEATED: &str = "table:number-rows-repeated";
pub(crate) const COLUMNS_REPEATED: &str = "table:number-columns-repeated";

pub(crate) const TABLE_STYLE_NAME: &str = "table:style-name";
pub(crate) const TABLE_PROPERTIES: &str = "style:table-properties";

/// A row and a column, counted from 0 among those in sight.
pub(crate) type Place = (usize, usize);

/// The area of a cell that was split off one.
pub(crate) const NO_AREA: &str = "";
/// Starts the name of an area that a member merged, as opposed to one that was read.
pub(crate) const MERGED: &str = "M";

/// A cell's part in a merged area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Merging {
    Alone,
    /// It is the top left one, and spans so many rows and columns.
    Spans(usize, usize),
    /// It lies under the cell in this row and column.
    Under(usize, usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell<'a> {
    pub(crate) element: ElementRef<'a>,
    pub(crate) merging: Merging,
}

impl Cell<'_> {
    pub(crate) fn is_covered(&self) -> bool {
        match self.merging {
            Merging::Alone => &**self.element.name() == COVERED_CELL && self.element.attribute(AREA).is_none(),
            Merging::Spans(..) => false,
            Merging::Under(..) => true,
        }
    }
}

/// All of a table, for those who go through all of it. Others ask a [`Grid`].
#[derive(Debug)]
pub(crate) struct Layout<'a> {
    pub(crate) grid: Grid<'a>,
    pub(crate) columns: Vec<ElementRef<'a>>,
    pub(crate) rows: Vec<ElementRef<'a>>,
    /// By row, then by column.
    pub(crate) cells: Vec<Vec<Cell<'a>>>,
}

impl<'a> Layout<'a> {
    pub(crate) fn of(table: ElementRef<'a>) -> Self {
        let grid = Grid::of(table);
        let rows: Vec<_> = rows_of(table).collect();
        let line = |(row, element): (usize, &ElementRef<'a>)| {
            let cells = shown_blocks(*element).enumerate();
            cells.map(|(column, element)| Cell { element, merging: grid.merging((row, column)) }).collect()
        };
        let cells = rows.iter().enumerate().map(line).collect();
        Self { grid, columns: columns_of(table).collect(), rows, cells }
    }

    pub(crate) fn shown_in(&self, cell: Cell<'a>) -> Option<ElementRef<'a>> {
        self.grid.shown_in(cell)
    }
}

/// The rows of a table that are in sight.
pub(crate) fn rows_of(table: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    shown_blocks(table).filter(|row| row.kind() == Kind::Row)
}

/// The row and the column of a cell.
pub(crate) fn place_of(cell: ElementRef<'_>) -> Option<Place> {
    let index = |element: ElementRef<'_>| Some(element.parent()?.parts_before(element.offset()) as usize);
    index(cell.parent()?).zip(index(cell))
}

/// Rows and columns, with both ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rectangle {
    pub(crate) top: usize,
    pub(crate) left: usize,
    pub(crate) bottom: usize,
    pub(crate) right: usize,
}

impl Rectangle {
    pub(crate) fn at((row, column): Place) -> Self {
        Self { top: row, left: column, bottom: row, right: column }
    }

    /// Its top left place.
    pub(crate) fn corner(self) -> Place {
        (self.top, self.left)
    }

    pub(crate) fn height(self) -> usize {
        self.bottom - self.top + 1
    }

    pub(crate) fn width(self) -> usize {
        self.right - self.left + 1
    }

    /// The smallest that holds both.
    pub(crate) fn with(self, other: Self) -> Self {
        Self {
            top: self.top.min(other.top),
            left: self.left.min(other.left),
            bottom: self.bottom.max(other.bottom),
            right: self.right.max(other.right),
        }
    }

    /// Row and column of each cell, in reading order.
    pub(crate) fn places(self) -> impl Iterator<Item = Place> {
        (self.top..=self.bottom).flat_map(move |row| (self.left..=self.right).map(move |column| (row, column)))
    }
}

/// Whether a row or a column is repeated on every page.
pub(crate) fn is_header(line: ElementRef<'_>) -> bool {
    packed::records(line.attribute(GROUPS)).any(|group| group.head().starts_with("table:table-header-"))
}
