//! Tracked changes.

pub(crate) mod tracked;
