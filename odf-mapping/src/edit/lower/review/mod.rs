//! Suggestions and tracked changes.

mod filed;
mod restoring;
pub(crate) mod suggesting;
pub(crate) mod tracked;
