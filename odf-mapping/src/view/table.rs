//! Tables: their shape, and how their cells are drawn.

use foldhash::HashMap;
use lychgate_core::ElementRef;
use serde::Serialize;

use super::Handle;
use crate::model::cell_look::{CellLook, is_right_to_left};
use crate::model::shown_blocks;
use crate::model::table::widths::column_widths;
use crate::model::table::{Cell, Grid, Merging, is_header, rows_of};

/// A table. It is always rectangular.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "super::serialized::Table<'static>"))]
pub struct Table<'a>(pub(super) ElementRef<'a>);

/// One place in a table's grid. [`Document::block`](super::Document::block) gives its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct TableCell {
    handle: Handle,
    span: Option<(u32, u32)>,
    shown_in: Option<Handle>,
    column_width: u32,
    is_header: bool,
    is_right_to_left: bool,
    look: CellLook,
}

impl Table<'_> {
    /// Its handle.
    pub fn handle(&self) -> Handle {
        Handle(self.0.id())
    }

    /// The units of its cells.
    pub fn units(&self) -> std::ops::Range<u32> {
        super::Container(self.0).units()
    }

    /// The width of each column in hundredths of a millimetre. Columns that state none share what the others leave of
    /// the table's width, or of 17 cm.
    pub fn column_widths(&self) -> Vec<u32> {
        column_widths(self.0)
    }

    /// Whether its first column is on the right.
    pub fn is_right_to_left(&self) -> bool {
        is_right_to_left(self.0)
    }

    /// How many rows at its top are repeated on every page.
    pub fn header_rows(&self) -> u32 {
        rows_of(self.0).take_while(|row| is_header(*row)).count() as u32
    }

    /// Its cells, by row and then by column.
    pub fn cells(&self) -> Vec<Vec<TableCell>> {
        RowReader::new(&Grid::of(self.0)).all()
    }
}

/// Describes the cells of a table, a row at a time.
pub(super) struct RowReader<'g, 'a> {
    grid: &'g Grid<'a>,
    widths: Vec<u32>,
    is_right_to_left: bool,
    /// By the address of a cell's attributes, which most share with many others.
    looks: HashMap<usize, CellLook>,
}

impl<'g, 'a> RowReader<'g, 'a> {
    pub(super) fn new(grid: &'g Grid<'a>) -> Self {
        let (widths, is_right_to_left) = (column_widths(grid.element), is_right_to_left(grid.element));
        Self { grid, widths, is_right_to_left, looks: HashMap::default() }
    }

    pub(super) fn all(mut self) -> Vec<Vec<TableCell>> {
        rows_of(self.grid.element).enumerate().map(|(index, row)| self.row(index, row)).collect()
    }

    pub(super) fn row(&mut self, index: usize, row: ElementRef<'a>) -> Vec<TableCell> {
        let is_header = is_header(row);
        let describe = |(column, (element, width)): (usize, (ElementRef<'a>, &u32))| {
            let cell = Cell { element, merging: self.grid.merging((index, column)) };
            TableCell {
                handle: Handle(element.id()),
                span: match cell.merging {
                    Merging::Spans(rows, columns) => Some((rows as u32, columns as u32)),
                    _ => (!cell.is_covered()).then_some((1, 1)),
                },
                shown_in: self.grid.shown_in(cell).map(|first| Handle(first.id())),
                column_width: *width,
                is_header,
                is_right_to_left: self.is_right_to_left,
                look: *self.looks.entry(element.attributes().address()).or_insert_with(|| CellLook::of(element)),
            }
        };
        shown_blocks(row).zip(&self.widths).enumerate().map(describe).collect()
    }
}

impl TableCell {
    /// Its handle.
    pub fn handle(&self) -> Handle {
        self.handle
    }

    /// How many rows and columns it spans; `None` if another cell covers it.
    pub fn span(&self) -> Option<(u32, u32)> {
        self.span
    }

    /// For a covered cell, the cell in which its content is shown and saved, after that cell's own. Concurrent edits
    /// can leave content there. It is `None` where a file came with content under a merged cell, which stays hidden.
    pub fn shown_in(&self) -> Option<Handle> {
        self.shown_in
    }

    /// The width of its column, as [`Table::column_widths`] gives it.
    pub fn column_width(&self) -> u32 {
        self.column_width
    }

    /// Whether its row is repeated on every page.
    pub fn is_header(&self) -> bool {
        self.is_header
    }

    /// Whether its table's first column is on the right.
    pub fn is_right_to_left(&self) -> bool {
        self.is_right_to_left
    }

    /// Its background, borders, padding and alignment.
    pub fn look(&self) -> CellLook {
        self.look
    }
}
