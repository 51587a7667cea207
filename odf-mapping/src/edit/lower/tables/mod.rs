//! Tables, their rows, columns and cells.

pub(crate) mod cells;
pub(crate) mod grid;
pub(crate) mod line_removal;
pub(crate) mod lines;
pub(crate) mod making;
pub(crate) mod widths;
