//! The XML form of the OASIS operations, and turning a document into them.

mod export;
mod names;
mod read;
mod values;
mod write;

pub use export::{Exported, Omitted, export};
pub use read::{ReadError, read};
pub use write::write;

use crate::edit::operations::{Add, Del, Operation};

/// The version of the XML form that is written, and the newest that is read.
pub const VERSION: u32 = 1;

const ROOT: &str = "operations";

/// One element of the XML form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Entry {
    /// An `<add>`.
    Add(Box<Add>),
    /// A `<del>`.
    Del(Del),
}

impl From<Add> for Entry {
    fn from(add: Add) -> Self {
        Self::Add(Box::new(add))
    }
}

impl From<Entry> for Operation {
    fn from(entry: Entry) -> Self {
        match entry {
            Entry::Add(add) => (*add).into(),
            Entry::Del(del) => del.into(),
        }
    }
}

/// The start of a user's text, quoted so that a message stays one short line.
fn quoted(text: &str) -> String {
    format!("{:?}", text.chars().take(60).collect::<String>())
}
