//! OpenDocument text on Lychgate's tree: reading and writing files, and lowering operations to primitives.
//!
//! Paragraphs are elements and spans are attributes of characters. Lists are flat in the tree and nested in the XML,
//! so a list edit never moves text. What the mapping does not understand stays as an opaque element.
//!
//! The mapping has seven rooms, and each uses only those before it: `xml` and `html`, which are crates of their own,
//! then `model`, `file`, `view`, `edit` and `oasis`.

mod edit;
mod file;
mod model;
pub mod oasis;
pub mod view;

pub use edit::clipboard::copy;
#[doc(hidden)]
pub use edit::clipboard::{copy_html, copy_text, omissions};
#[doc(hidden)]
pub use edit::lower::Lowerer;
#[doc(hidden)]
pub use edit::lower::Lowerer as CaretFormats;
pub use edit::lower::{Outcome, apply, is_keystroke, is_operation, lower};
pub use edit::operations;
pub use edit::operations::kind::{ChangeKind, kind_of};
#[doc(hidden)]
pub use edit::{admission, restore};
pub use file::{Format, Opened, Shell, body_xml};
// Shared with the test API and the fuzz targets; no part of the API.
#[doc(hidden)]
pub use lychgate_xml as xml;
#[doc(hidden)]
pub use model::protection::check_protection;
pub use model::{EditError, FileError, OdfSchema, limits};
pub use view::Position;
#[doc(hidden)]
pub use view::anchors::changes_anchors;
pub use view::reach::{changes_styles, may_change_labels_or_tables};

/// What the tree's roots hold, by their numbers.
pub const ROOT_NAMES: [&str; 4] = ["body", "styles", "lists", "pictures"];
