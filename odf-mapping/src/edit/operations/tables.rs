//! Tables.

use super::values::Properties;
use crate::view::Position;

operations! {
    /// Inserts a table: before a paragraph at its start, after it at its end, and else between its halves.
    InsertTable(position: Position, initial_rows: u32, initial_columns: u32);
    /// Inserts a row before that of the cell in which the position lies.
    InsertRow(position: Position) {
        /// Whether it goes after instead.
        after: bool,
    };
    /// Inserts a column before that of the cell in which the position lies.
    InsertColumn(position: Position) {
        /// Whether it goes after instead.
        after: bool,
    };
    /// Removes the row of the cell in which the position lies; with the last row, the table.
    RemoveRow(position: Position) {
        /// Makes `position` the start of a selection, all of whose rows go.
        length: i32,
    };
    /// Removes the column of the cell in which the position lies; with the last column, the table.
    RemoveColumn(position: Position) {
        /// Makes `position` the start of a selection, all of whose columns go.
        length: i32,
    };
    /// Merges the rectangle of cells between the ends of a selection. Their content goes to the first, in reading order.
    MergeCells(position: Position, length: i32);
    /// Parts a merged cell into the cells that it spans. The content stays in the first.
    SplitCell(position: Position);
    /// Sets and removes `style:table-cell-properties` on the cell in which the position lies.
    SetCellProperties(position: Position, set_properties: Properties) {
        /// Makes `position` the start of a selection, whose whole rectangle of cells gets them.
        length: i32,
    };
    /// Sets the width, in hundredths of a millimetre, of the column of the cell in which the position lies.
    SetColumnWidth(position: Position, width: u32) {
        /// Makes `position` the start of a selection, all of whose columns get the width.
        length: i32,
    };
}
