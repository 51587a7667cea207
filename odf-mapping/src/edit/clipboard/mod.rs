//! Copying a selection: as a fragment of ODF, as HTML and as plain text.

mod cut;
pub(crate) mod fragment;
mod html;
mod html_lists;
mod text;

pub use fragment::copy;
pub use html::copy_html;
pub use text::copy_text;

pub use super::lower::paste::omissions;
