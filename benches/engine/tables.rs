//! Edits of one long table.

use lychgate::operations::*;

use crate::FACTORS;
use crate::documents::{CELL_STEPS, COLUMNS, long_table};
use crate::room::{Edits, compare_stages};
use crate::table::{Case, Table};

const ROWS: usize = 100;
const PLACES: usize = 10;

/// An operation on the row that starts at a step.
type InRow = fn(u32) -> Operation;

const OPERATIONS: [(&str, InRow); 5] = [
    ("keystroke in a long table", |row| Type::new(row + 1, "a").into()),
    ("InsertRow in a long table", |row| InsertRow::new(row).into()),
    ("RemoveRow in a long table", |row| RemoveRow::new(row).into()),
    ("MergeCells in a long table", |row| MergeCells::new(row, CELL_STEPS as i32).into()),
    ("SetCellProperties in a long table", |row| {
        SetCellProperties::new(row, Properties::default().cell("fo:background-color", "#ffff00")).into()
    }),
];

pub(crate) fn bench(table: &mut Table) {
    let cases = FACTORS.map(|factor| Case::of(format!("{} rows", ROWS * factor), 1));
    for (name, operation) in OPERATIONS {
        compare_stages(table, name, &cases, Some(1.5), |case| {
            let rows = ROWS * FACTORS[case];
            let starts = (0..rows).step_by(rows / PLACES).map(|row| (row * COLUMNS) as u32 * CELL_STEPS);
            Edits::in_xml(&long_table(rows), starts.map(|start| (start, operation(start))).collect())
        });
    }
}
