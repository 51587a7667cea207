//! OpenDocument text on Lychgate's tree: reading and writing files, and lowering operations to primitives.
//!
//! Paragraphs are elements and spans are attributes of characters. Lists are flat in the tree and nested in the XML,
//! so a list edit never moves text. What the mapping does not understand stays as an opaque element.

mod clipboard;
mod edit_error;
mod file;
mod file_error;
#[cfg(feature = "html")]
mod html;
pub mod limits;
mod lower;
mod model;
mod numbering;
pub mod oasis;
pub mod operations;
mod package;
mod picture;
mod position;
mod reach;
mod read;
mod schema;
pub mod view;
mod write;
// Shared with the test API and the fuzz targets; no part of the API.
#[doc(hidden)]
pub mod xml;

pub use clipboard::copy;
pub use edit_error::EditError;
pub use file::{Opened, Shell, body_xml};
pub use file_error::FileError;
pub use lower::{Outcome, apply, is_keystroke, is_operation, lower};
pub use operations::kind::{ChangeKind, kind_of};
pub use package::Format;
pub use position::Position;
pub use reach::{changes_styles, may_change_labels_or_tables};
pub use schema::OdfSchema;

/// What the tree's roots hold, by their numbers.
pub const ROOT_NAMES: [&str; 4] = ["body", "styles", "lists", "pictures"];
