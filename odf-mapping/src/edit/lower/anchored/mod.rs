//! What stands at a place in the text: bookmarks, comments, notes and images.

pub(crate) mod asides;
pub(crate) mod bookmarks;
pub(crate) mod comments;
pub(crate) mod images;
pub(crate) mod notes;
