//! One member's undo and redo. It knows no ODF.
//!
//! The stacks hold only the serial numbers of the member's own changes. What a change did is in the replica's
//! history, by identity, and taking it back is a new change like any other.

mod manager;
mod stack;
mod typing;

pub use manager::{Done, Grouping, UndoManager};
