//! Reading a tree: its elements, positions, paths and graves.

mod accounts;
pub(super) mod graves;
pub(crate) mod locate;
mod outline;
mod paths;
pub(crate) mod view;
