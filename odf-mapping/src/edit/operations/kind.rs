//! What kind of edit a change is.

use lychgate_ops::EditTag;
use serde::Serialize;

/// What kind of edit a change is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ChangeKind {
    /// Text was inserted or replaced.
    Insertion,
    /// Content was removed.
    Removal,
    /// The author undid something.
    Undo,
    /// The author redid something.
    Redo,
    /// The author reverted a change.
    Revert,
    /// Paragraphs were added, split or merged.
    Paragraph,
    /// Formatting or a link was changed.
    Format,
    /// A list was changed.
    List,
    /// Blocks were moved.
    Move,
    /// Something was pasted.
    Paste,
    /// A table, a row or a column was inserted or removed.
    Table,
    /// An image was inserted.
    Image,
    /// A style was added, changed or removed.
    Style,
    /// A comment was added, changed or removed.
    Comment,
    /// A footnote or an endnote was inserted or removed.
    Note,
    /// A bookmark was added, renamed or removed.
    Bookmark,
    /// Tracked changes were accepted or rejected.
    Review,
    /// Operations of several kinds were applied as one change.
    Batch,
    /// A kind that this release does not know.
    Other,
}

/// A kind's label on the wire is its place here, so new ones go before `Other`.
const BY_LABEL: [ChangeKind; 18] = {
    use ChangeKind::*;
    [
        Insertion, Removal, Undo, Redo, Revert, Paragraph, Format, List, Move, Paste, Table, Image, Style, Comment,
        Note, Bookmark, Review, Batch,
    ]
};

/// The kind that a label stands for.
pub fn kind_of(label: EditTag) -> ChangeKind {
    BY_LABEL.get(usize::from(label.0)).copied().unwrap_or(ChangeKind::Other)
}
