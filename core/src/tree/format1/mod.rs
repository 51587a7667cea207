//! How format 1 stored a tree and trimmed it. Its snapshots still open, and its logs replay their trims.

mod stored;
mod trim;

pub use stored::StoredTree;
pub use trim::EXPIRES_WITH;
