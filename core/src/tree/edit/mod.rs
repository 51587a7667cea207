//! The edits. Each finds its target, checks, changes the parts together, and then settles what is in sight.

mod bidding;
mod burial;
mod containers;
pub(crate) mod grid;
mod insert;
mod moves;
mod settle;
mod split;
mod target;
pub(crate) mod typing;
mod write;
