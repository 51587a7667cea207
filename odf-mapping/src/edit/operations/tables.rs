//! Tables.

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
    RemoveRow(position: Position);
    /// Removes the column of the cell in which the position lies; with the last column, the table.
    RemoveColumn(position: Position);
}
