//! Lays the rows and cells of an HTML table out on the full rectangle that ODF wants.

use super::css::{Colour, Style};
use super::dom::Element;
use super::limits::HtmlError;
use super::model::Block;
use super::properties::Properties;

/// Has at least one row and one column, and every row has a slot for every column.
pub(super) struct Table {
    pub columns: usize,
    pub header_rows: usize,
    pub is_right_to_left: bool,
    pub rows: Vec<Vec<GridCell>>,
}

pub(super) enum GridCell {
    Cell(Cell),
    Covered,
}

pub(super) struct Cell {
    pub column_span: usize,
    pub row_span: usize,
    pub format: CellFormat,
    pub blocks: Vec<Block>,
}

impl Cell {
    pub(super) fn new(element: &Element, format: CellFormat, blocks: Vec<Block>) -> Self {
        // Both as HTML has it: at most 1000 columns, and 0 rows for the rest of the group.
        let column_span = element.number("colspan").unwrap_or(1).clamp(1, 1000) as usize;
        let row_span = element.number("rowspan").map_or(1, |rows| if rows == 0 { usize::MAX } else { rows as usize });
        Self { column_span, row_span, format, blocks }
    }

    fn filler() -> Self {
        Self { column_span: 1, row_span: 1, format: CellFormat::default(), blocks: Vec::new() }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct CellFormat {
    background: Option<Colour>,
    vertical_align: Option<&'static str>,
}

impl CellFormat {
    /// The format that a table, group, row or cell hands down.
    pub(super) fn inside(self, element: &Element, style: &Style) -> Self {
        let stated = style.last_of(&["vertical-align"]).or(element.attribute("valign")).unwrap_or("");
        let vertical_align = ["top", "middle", "bottom"].into_iter().find(|align| stated.eq_ignore_ascii_case(align));
        Self {
            background: Colour::background(element, style, self.background),
            vertical_align: vertical_align.or(self.vertical_align),
        }
    }

    /// Borders are always drawn: a page keeps its own in style sheets that are not copied, and a table
    /// without any is hard to edit.
    pub(super) fn properties(&self) -> Properties {
        let mut out = Properties::new("style:table-cell-properties");
        out.set("fo:border", Some("0.5pt solid #000000"));
        out.set("fo:padding", Some("2.75pt"));
        out.set("fo:background-color", self.background);
        out.set("style:vertical-align", self.vertical_align.filter(|&align| align != "top"));
        out
    }
}

/// In the order in which they are shown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Section {
    Head,
    Body,
    Foot,
}

/// A table as HTML lists it: groups of rows of cells.
#[derive(Default)]
pub(super) struct TableBuilder(Vec<(Section, Vec<Vec<Cell>>)>);

impl TableBuilder {
    pub(super) fn start_group(&mut self, section: Section) {
        self.0.push((section, Vec::new()));
    }

    /// The parser puts every row in a group and every cell in a row.
    pub(super) fn start_row(&mut self) {
        if let Some((_, rows)) = self.0.last_mut() {
            rows.push(Vec::new());
        }
    }

    pub(super) fn push_cell(&mut self, cell: Cell) {
        if let Some(row) = self.0.last_mut().and_then(|(_, rows)| rows.last_mut()) {
            row.push(cell);
        }
    }

    /// `None` for a table without cells. Its slots are taken from `cells_left`.
    pub(super) fn finish(mut self, is_right_to_left: bool, cells_left: &mut usize) -> Result<Option<Table>, HtmlError> {
        self.0.sort_by_key(|&(section, _)| section);
        let mut grid = Grid { rows: Vec::new(), columns: 0, max_slots: *cells_left };
        let mut header_rows = 0;
        for (section, rows) in self.0 {
            grid.place_group(rows)?;
            if section == Section::Head {
                header_rows = grid.rows.len();
            }
        }
        let columns = grid.columns;
        *cells_left = cells_left.checked_sub(columns.saturating_mul(grid.rows.len())).ok_or(HtmlError::Cells)?;
        let fill = |mut row: Vec<Option<GridCell>>| {
            row.resize_with(columns, || None);
            row.into_iter().map(|slot| slot.unwrap_or_else(|| GridCell::Cell(Cell::filler()))).collect()
        };
        Ok((columns > 0).then(|| Table {
            columns,
            header_rows,
            is_right_to_left,
            rows: grid.rows.into_iter().map(fill).collect(),
        }))
    }
}

struct Grid {
    rows: Vec<Vec<Option<GridCell>>>,
    columns: usize,
    max_slots: usize,
}

impl Grid {
    /// No span reaches out of its group.
    fn place_group(&mut self, rows: Vec<Vec<Cell>>) -> Result<(), HtmlError> {
        let first_row = self.rows.len();
        self.rows.resize_with(first_row + rows.len(), Vec::new);
        for (row, cells) in (first_row..).zip(rows) {
            let mut column = 0;
            for cell in cells {
                while !self.is_free(row, column) {
                    column += 1;
                }
                self.place(cell, row, column)?;
            }
        }
        Ok(())
    }

    fn is_free(&self, row: usize, column: usize) -> bool {
        self.rows[row].get(column).is_none_or(Option::is_none)
    }

    fn place(&mut self, mut cell: Cell, row: usize, column: usize) -> Result<(), HtmlError> {
        // HTML lets a cell run into one that hangs down from above; ODF does not.
        cell.column_span = (column..column + cell.column_span).take_while(|&at| self.is_free(row, at)).count();
        cell.row_span = cell.row_span.min(self.rows.len() - row);
        let end = column + cell.column_span;
        self.columns = self.columns.max(end);
        if self.columns.saturating_mul(self.rows.len()) > self.max_slots {
            return Err(HtmlError::Cells);
        }
        for slots in &mut self.rows[row..row + cell.row_span] {
            slots.resize_with(slots.len().max(end), || None);
            slots[column..end].fill_with(|| Some(GridCell::Covered));
        }
        self.rows[row][column] = Some(GridCell::Cell(cell));
        Ok(())
    }
}
