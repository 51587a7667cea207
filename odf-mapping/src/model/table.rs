//! A table as a reader sees it. Spans are worked out from the cells that are left, so they always fit.

use foldhash::HashMap;
use lychgate_core::{ElementRef, Kind};

use super::keys::{AREA, GROUPS};
use super::{packed, shown_blocks};

pub(crate) const CELL: &str = "table:table-cell";
pub(crate) const COVERED_CELL: &str = "table:covered-table-cell";
pub(crate) const ROWS_SPANNED: &str = "table:number-rows-spanned";
pub(crate) const COLUMNS_SPANNED: &str = "table:number-columns-spanned";
pub(crate) const ROWS_REPEATED: &str = "table:number-rows-repeated";
pub(crate) const COLUMNS_REPEATED: &str = "table:number-columns-repeated";

pub(crate) const TABLE_STYLE_NAME: &str = "table:style-name";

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

#[derive(Debug)]
pub(crate) struct Layout<'a> {
    pub(crate) columns: Vec<ElementRef<'a>>,
    pub(crate) rows: Vec<ElementRef<'a>>,
    /// By row, then by column.
    pub(crate) cells: Vec<Vec<Cell<'a>>>,
}

impl<'a> Layout<'a> {
    pub(crate) fn of(grid: ElementRef<'a>) -> Self {
        let columns = grid.child(0).into_iter().flat_map(shown_blocks).collect();
        let rows: Vec<_> = shown_blocks(grid).filter(|row| row.kind() == Kind::Row).collect();
        let alone = |element| Cell { element, merging: Merging::Alone };
        let mut cells: Vec<Vec<Cell<'a>>> = rows.iter().map(|row| shown_blocks(*row).map(alone).collect()).collect();

        let mut areas: Vec<Rectangle> = Vec::new();
        let mut by_name: HashMap<&str, usize> = HashMap::default();
        for (row, line) in cells.iter().enumerate() {
            for (column, cell) in line.iter().enumerate() {
                let Some(name) = cell.element.attribute(AREA).filter(|name| *name != NO_AREA) else { continue };
                let own = Rectangle::at((row, column));
                let index = *by_name.entry(name).or_insert_with(|| {
                    areas.push(own);
                    areas.len() - 1
                });
                areas[index] = areas[index].with(own);
            }
        }
        // Of two that overlap, as after concurrent merges, the first stands.
        for area in areas {
            if area.places().all(|(row, column)| cells[row][column].merging == Merging::Alone) {
                area.places()
                    .for_each(|(row, column)| cells[row][column].merging = Merging::Under(area.top, area.left));
                cells[area.top][area.left].merging =
                    Merging::Spans(area.bottom - area.top + 1, area.right - area.left + 1);
            }
        }
        Self { columns, rows, cells }
    }

    /// The merged area that a place lies in, or else the place alone.
    pub(crate) fn area_at(&self, (row, column): (usize, usize)) -> Rectangle {
        match self.cells[row][column].merging {
            Merging::Alone => Rectangle::at((row, column)),
            Merging::Under(top, left) => self.area_at((top, left)),
            Merging::Spans(rows, columns) => {
                Rectangle { top: row, left: column, bottom: row + rows - 1, right: column + columns - 1 }
            }
        }
    }

    /// The cell in which the content of a covered cell is shown and saved.
    ///
    /// Concurrent edits can put content under a merged cell, or a new first cell before its content. None of that is
    /// hidden. Only what a file came with under a merged cell stays there.
    pub(crate) fn shown_in(&self, cell: Cell<'a>) -> Option<ElementRef<'a>> {
        let Merging::Under(row, column) = cell.merging else { return None };
        let (first, cell) = (self.cells[row][column].element, cell.element);
        let is_as_read = &**first.name() == CELL
            && &**cell.name() == COVERED_CELL
            && first.attribute(AREA).is_some_and(|area| !area.starts_with(MERGED));
        (!is_as_read).then_some(first)
    }

    /// The row and the column of a cell.
    pub(crate) fn place_of(cell: ElementRef<'_>) -> Option<(usize, usize)> {
        let index = |element: ElementRef<'_>| Some(element.parent()?.parts_before(element.offset()) as usize);
        index(cell.parent()?).zip(index(cell))
    }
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
    pub(crate) fn at((row, column): (usize, usize)) -> Self {
        Self { top: row, left: column, bottom: row, right: column }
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
    pub(crate) fn places(self) -> impl Iterator<Item = (usize, usize)> {
        (self.top..=self.bottom).flat_map(move |row| (self.left..=self.right).map(move |column| (row, column)))
    }
}

/// Whether a row or a column is repeated on every page.
pub(crate) fn is_header(line: ElementRef<'_>) -> bool {
    packed::records(line.attribute(GROUPS)).any(|group| group.head().starts_with("table:table-header-"))
}
