//! How format 1 stored a tree, moved blocks and trimmed. Its snapshots still open, and its logs replay.
//!
//! No other module of the crate calls into this one. The four methods below are its door.

mod relocate;
mod stored;
mod trim;

pub use stored::StoredTree;
pub use trim::EXPIRES_WITH;

use crate::error::TreeError;
use crate::ids::Clock;
use crate::path::{Path, Range};
use crate::tree::Tree;

impl Tree {
    /// The tree in its stored form.
    pub fn to_stored(&self) -> StoredTree {
        stored::to_stored(self)
    }

    /// The tree that a stored tree shows. Nothing in the stored tree is trusted.
    pub fn from_stored(stored: StoredTree) -> Result<Self, TreeError> {
        stored::from_stored(stored)
    }

    /// Moves blocks of the body to `to`, a position as it is before the move, and gives them new addresses. Format 1
    /// moved blocks so.
    pub fn relocate(&mut self, range: &Range, to: &Path) -> Result<(), TreeError> {
        relocate::relocate(self, range, to)
    }

    /// The tree without the graves, tombstones and old values of the changes in `expired`, which become final.
    pub fn trimmed(&self, expired: &Clock) -> Result<Self, TreeError> {
        trim::trimmed(self, expired)
    }
}
