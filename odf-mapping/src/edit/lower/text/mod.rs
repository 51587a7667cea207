//! Typing and removing text, and splitting, merging and moving paragraphs.

pub(crate) mod blank;
pub(crate) mod characters;
pub(crate) mod graphemes;
pub(crate) mod inherited;
pub(crate) mod insertion;
pub(crate) mod paragraphs;
pub(crate) mod removal;
pub(crate) mod replacing;
pub(crate) mod splitting;
pub(crate) mod typing;
