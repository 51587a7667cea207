//! How format 1 stored a tree, moved blocks and trimmed. Its snapshots still open, and its logs replay.
//!
//! No other module of the crate calls into this one. Its door is `Tree::{from_stored, to_stored, relocate, trimmed}`.

mod relocate;
mod stored;
mod trim;

pub use stored::StoredTree;
pub use trim::EXPIRES_WITH;
