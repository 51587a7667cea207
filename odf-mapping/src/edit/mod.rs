//! Changing a document: operations as plain data, their lowering to steps, and copying.

pub mod admission;
pub(crate) mod clipboard;
pub(crate) mod lower;
pub mod operations;
pub mod restore;
