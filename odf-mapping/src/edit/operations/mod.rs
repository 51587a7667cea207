//! Every operation and command, as plain data with the names and fields that scripts give them.

#[macro_use]
mod define;
mod comments;
mod fields;
mod format;
mod images;
mod keys;
pub(crate) mod kind;
mod lists;
mod oasis;
mod paste;
mod tables;
mod text;
mod tracked;
mod values;
mod whole;

pub use comments::*;
pub use fields::*;
pub use format::*;
pub use images::*;
pub use keys::*;
use kind::ChangeKind;
pub use lists::*;
pub use oasis::*;
pub use paste::*;
use serde::{Deserialize, Serialize};
pub use tables::*;
pub use text::*;
pub use tracked::*;
pub use values::{Addition, Attributes, ListKind, Properties};
pub use whole::*;

/// Any operation or command. Each of them converts into it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "Any"))]
#[serde(transparent)]
pub struct Operation(pub(crate) Any);

impl Operation {
    #[inline]
    pub(crate) fn kind(&self) -> ChangeKind {
        match &self.0 {
            Any::Add(add) => match add.r#type {
                Addition::Paragraph => ChangeKind::Paragraph,
                Addition::Text => ChangeKind::Insertion,
                Addition::Property => ChangeKind::Format,
                Addition::Style => ChangeKind::Style,
                Addition::Image => ChangeKind::Image,
            },
            Any::Batch(batch) => {
                // A batch in a batch is refused, so it is not looked into.
                let own = |x: &Self| if matches!(x.0, Any::Batch(_)) { ChangeKind::Batch } else { x.kind() };
                let shared = batch.operations.iter().map(own).reduce(|a, b| if a == b { a } else { ChangeKind::Batch });
                shared.unwrap_or(ChangeKind::Batch)
            }
            other => other.kind(),
        }
    }

    /// Whether it is what a key does, so that it can join the typing before it in one undo step.
    #[inline]
    pub(crate) fn is_keystroke(&self) -> bool {
        matches!(
            self.0,
            Any::Type(_)
                | Any::InsertText(_)
                | Any::RemoveText(_)
                | Any::ReplaceText(_)
                | Any::Backspace(_)
                | Any::Delete(_)
        )
    }
}

any_of! {
    Type is Insertion,
    InsertText is Insertion,
    RemoveText is Removal,
    ReplaceText is Insertion,
    SplitParagraph is Paragraph,
    MergeParagraph is Paragraph,
    MoveBlocks is Move,
    Enter is Paragraph,
    EnterInItem is Paragraph,
    Backspace is Removal,
    Delete is Removal,
    SetParagraphStyle is Format,
    ApplyDirectStyling is Format,
    SetHeading is Format,
    SetCharacterStyle is Format,
    ClearFormatting is Format,
    SetLink is Format,
    ClearLink is Format,
    AddStyle is Style,
    UpdateStyle is Style,
    RemoveStyle is Style,
    AddList is List,
    RemoveList is List,
    SplitList is List,
    MergeList is List,
    SetListProperties is List,
    PromoteListItems is List,
    DemoteListItems is List,
    MakeList is List,
    UnmakeList is List,
    Indent is List,
    Outdent is List,
    SetListHeader is List,
    RestartNumbering is List,
    ContinueNumbering is List,
    SetListLevel is Style,
    SetItemStyle is List,
    MoveListItems is Move,
    InsertTable is Table,
    InsertRow is Table,
    InsertColumn is Table,
    RemoveRow is Table,
    RemoveColumn is Table,
    MergeCells is Table,
    SplitCell is Table,
    SetCellProperties is Table,
    SetColumnWidth is Table,
    InsertImage is Image,
    UpdateImage is Image,
    RemoveImage is Removal,
    AddComment is Comment,
    ReplyToComment is Comment,
    EditComment is Comment,
    ResolveComment is Comment,
    RemoveComment is Comment,
    InsertNote is Note,
    UpdateNote is Note,
    RemoveNote is Note,
    AddBookmark is Bookmark,
    RenameBookmark is Bookmark,
    RemoveBookmark is Bookmark,
    InsertCaption is Paragraph,
    InsertReference is Insertion,
    InsertField is Insertion,
    SetUserField is Insertion,
    InsertTableOfContents is Insertion,
    UpdateTableOfContents is Insertion,
    InsertSection is Move,
    UpdateSection is Format,
    InsertPageBreak is Paragraph,
    RemovePageBreak is Format,
    SetTabStops is Format,
    Paste is Paste,
    AutoConvert is Format,
    ReplaceAll is Insertion,
    Batch is Batch,
    Add is Other,
    Del is Removal,
    AcceptAllChanges is Review,
    RejectAllChanges is Review,
    CommentOnChange is Comment,
    AcceptChange is Review,
    RejectChange is Review,
}
