//! A table as a reader sees it. Spans are worked out from the cells that are left, so they always fit.

use foldhash::HashMap;
use lychgate_core::{ElementRef, Kind};

use super::keys::AREA;
use super::shown_blocks;

pub(crate) const CELL: &str = "table:table-cell";
pub(crate) const COVERED_CELL: &str = "table:covered-table-cell";
pub(crate) const ROWS_SPANNED: &str = "table:number-rows-spanned";
pub(crate) const COLUMNS_SPANNED: &str = "table:number-columns-spanned";
pub(crate) const ROWS_REPEATED: &str = "table:number-rows-repeated";
pub(crate) const COLUMNS_REPEATED: &str = "table:number-columns-repeated";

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
            Merging::Alone => &**self.element.name() == COVERED_CELL,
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

        let mut far_corners: HashMap<&str, (usize, usize)> = HashMap::default();
        for (row, line) in cells.iter().enumerate() {
            for (column, area) in
                line.iter().enumerate().filter_map(|(x, cell)| Some((x, cell.element.attribute(AREA)?)))
            {
                let corner = far_corners.entry(area).or_default();
                *corner = (row, column.max(corner.1));
            }
        }
        for (top, left) in
            (0..rows.len()).flat_map(|row| (0..cells[row].len()).map(move |x| (row, x))).collect::<Vec<_>>()
        {
            let Some((bottom, right)) = cells[top][left].element.attribute(AREA).and_then(|x| far_corners.remove(x))
            else {
                continue;
            };
            let block = || (top..=bottom).flat_map(|row| (left..=right).map(move |column| (row, column)));
            if block().all(|(row, column)| cells[row][column].merging == Merging::Alone) {
                block().for_each(|(row, column)| cells[row][column].merging = Merging::Under(top, left));
                cells[top][left].merging = Merging::Spans(bottom - top + 1, right - left + 1);
            }
        }
        Self { columns, rows, cells }
    }

    /// The row and the column of a cell.
    pub(crate) fn place_of(cell: ElementRef<'_>) -> Option<(usize, usize)> {
        let index = |element: ElementRef<'_>| Some(element.parent()?.parts_before(element.offset()) as usize);
        index(cell.parent()?).zip(index(cell))
    }
}
