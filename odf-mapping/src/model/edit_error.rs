//! Why an operation is refused.

use lychgate_core::TreeError;

use crate::model::{FileError, protection};

/// Why an operation is refused. The document is as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// The step is past the end of the body.
    #[error("position {0} is outside the document")]
    OutsideDocument(u32),
    /// The UTF-16 offset is past the end of its paragraph.
    #[error("offset {0} is outside the paragraph")]
    OutsideParagraph(u32),
    /// A selection runs backwards past the start of the body.
    #[error("the selection starts before the document")]
    BeforeDocument,
    /// The step lies between the two halves of a character.
    #[error("position {0} is in the middle of a surrogate pair")]
    HalfCharacter(u32),
    /// The text is not of the form `/2/5`.
    #[error("{0:?} is not a component path such as \"/2/5\"")]
    BadPath(String),
    /// The path leads nowhere.
    #[error("there is no component at {0}")]
    NoSuchComponent(String),
    /// The position lies in something that is no component, such as a tracked deletion.
    #[error("the position has no component path")]
    NoComponent,
    /// The component cannot take this operation.
    #[error("the component is of the wrong kind: {0}")]
    WrongComponent(&'static str),
    /// A paragraph must be named by its first step.
    #[error("position {0} is not the first step of a paragraph")]
    NotParagraphStart(u32),
    /// A list must be named by the first step of its first paragraph.
    #[error("position {0} is not the first step of a list's first paragraph")]
    NotListStart(u32),
    /// The paragraph that was named as a list's last is not that.
    #[error("position {0} is not the list's last paragraph")]
    NotListEnd(u32),
    /// The paragraph that was named as the one to split does not hold the position.
    #[error("the position is not in the paragraph at {0}")]
    NotInParagraph(u32),
    /// A range ends before it starts.
    #[error("the range ends before it starts")]
    Backwards,
    /// The paragraphs are not all in one body, cell, section, frame or note.
    #[error("the paragraphs have different parents")]
    DifferentParents,
    /// A new list's paragraphs must be in none.
    #[error("a paragraph of the range is already in a list")]
    AlreadyInList,
    /// The operation is for list items.
    #[error("the paragraph is not in a list")]
    NotInList,
    /// A paragraph is not in the list that was named.
    #[error("a paragraph is not in the list that was named")]
    OutsideList,
    /// A list cannot be split before its first paragraph.
    #[error("a list cannot be split at its first paragraph")]
    SplitAtListStart,
    /// Something stands between two lists that are to be merged, or they are one.
    #[error("the lists are not adjacent")]
    ListsNotAdjacent,
    /// Something stands between two paragraphs that are to be merged, or they are one.
    #[error("the paragraphs are not adjacent")]
    ParagraphsNotAdjacent,
    /// The source of a merge, or a list that continues another, must come after the other.
    #[error("wrong direction: the destination must come before the source")]
    WrongDirection,
    /// Level 1 cannot be promoted.
    #[error("an item is already at level 1")]
    AtTopLevel,
    /// Level 10 cannot be demoted.
    #[error("an item is already at level 10")]
    AtDeepestLevel,
    /// The target of a block move lies among the blocks.
    #[error("blocks cannot be moved into themselves")]
    MoveIntoItself,
    /// ODF has no place for this here, such as for a table in a comment.
    #[error("ODF allows no {0} here")]
    NotAllowedHere(&'static str),
    /// The operation is for a position in a table cell.
    #[error("the position is not in a table cell")]
    NotInTable,
    /// The table holds something else among its rows or cells, so only its text can be edited.
    #[error("the table holds foreign elements among its rows or cells, so its rows and columns cannot be edited")]
    IrregularTable,
    /// No image stands after the position.
    #[error("there is no image at position {0}")]
    NoImage(u32),
    /// The document has no style of this name in the family.
    #[error("there is no style {0:?}")]
    NoSuchStyle(String),
    /// The document has a style of this name in the family.
    #[error("the style {0:?} exists already")]
    StyleExists(String),
    /// The position lies in no comment.
    #[error("position {0} is not in a comment")]
    NotInComment(u32),
    /// The position lies in no note, and none stands after it.
    #[error("there is no note at position {0}")]
    NoNote(u32),
    /// The document has no bookmark of this name.
    #[error("there is no bookmark {0:?}")]
    NoSuchBookmark(String),
    /// The document has a bookmark of this name.
    #[error("the bookmark {0:?} exists already")]
    BookmarkExists(String),
    /// The edit would change or remove the protected section or cell that is named.
    #[error("{0} is protected")]
    Protected(String),
    /// The document has no section of this name.
    #[error("there is no section {0:?}")]
    NoSuchSection(String),
    /// The document has a section of this name.
    #[error("the section {0:?} exists already")]
    SectionExists(String),
    /// The document has no tracked change with this id.
    #[error("there is no tracked change {0:?}")]
    NoSuchTrackedChange(String),
    /// The ends of the selection are not in cells of one table.
    #[error("the selection does not lie in one table")]
    NotInOneTable,
    /// The cell spans no other.
    #[error("the cell is not merged")]
    NotMerged,
    /// The text holds a character that no XML can.
    #[error("the text holds U+{:04X}, which XML cannot hold", u32::from(*.0))]
    ForbiddenCharacter(char),
    /// A field's value is not valid, for the reason given.
    #[error("{0}")]
    InvalidValue(String),
    /// A stated limit is passed.
    #[error("over the limit of {limit} for {what}")]
    #[non_exhaustive]
    Limit {
        /// What there is too much of.
        what: &'static str,
        /// The most that is accepted.
        limit: u64,
    },
    /// What is pasted cannot be read, for the reason given.
    #[error("cannot paste: {0}")]
    Clipboard(String),
    /// The tree refused a step, for the reason given.
    #[error("{0}")]
    Refused(String),
}

impl EditError {
    /// A name for the cause that programs can match, such as `not-in-list`. It never changes.
    pub fn code(&self) -> &'static str {
        match self {
            Self::OutsideDocument(_) => "outside-document",
            Self::OutsideParagraph(_) => "outside-paragraph",
            Self::BeforeDocument => "before-document",
            Self::HalfCharacter(_) => "half-character",
            Self::BadPath(_) => "bad-path",
            Self::NoSuchComponent(_) => "no-such-component",
            Self::NoComponent => "no-component",
            Self::WrongComponent(_) => "wrong-component",
            Self::NotParagraphStart(_) => "not-paragraph-start",
            Self::NotListStart(_) => "not-list-start",
            Self::NotListEnd(_) => "not-list-end",
            Self::NotInParagraph(_) => "not-in-paragraph",
            Self::Backwards => "backwards",
            Self::DifferentParents => "different-parents",
            Self::AlreadyInList => "already-in-list",
            Self::NotInList => "not-in-list",
            Self::OutsideList => "outside-list",
            Self::SplitAtListStart => "split-at-list-start",
            Self::ListsNotAdjacent => "lists-not-adjacent",
            Self::ParagraphsNotAdjacent => "paragraphs-not-adjacent",
            Self::WrongDirection => "wrong-direction",
            Self::AtTopLevel => "at-top-level",
            Self::AtDeepestLevel => "at-deepest-level",
            Self::MoveIntoItself => "move-into-itself",
            Self::NotAllowedHere(_) => "not-allowed-here",
            Self::NotInTable => "not-in-table",
            Self::IrregularTable => "irregular-table",
            Self::NoImage(_) => "no-image",
            Self::NoSuchStyle(_) => "no-such-style",
            Self::StyleExists(_) => "style-exists",
            Self::NotInComment(_) => "not-in-comment",
            Self::NoNote(_) => "no-note",
            Self::NoSuchBookmark(_) => "no-such-bookmark",
            Self::BookmarkExists(_) => "bookmark-exists",
            Self::Protected(_) => "protected",
            Self::NoSuchSection(_) => "no-such-section",
            Self::SectionExists(_) => "section-exists",
            Self::NoSuchTrackedChange(_) => "no-such-tracked-change",
            Self::NotInOneTable => "not-in-one-table",
            Self::NotMerged => "not-merged",
            Self::ForbiddenCharacter(_) => "forbidden-character",
            Self::InvalidValue(_) => "invalid-value",
            Self::Limit { .. } => "limit",
            Self::Clipboard(_) => "clipboard",
            Self::Refused(_) => "refused",
        }
    }

    pub(crate) fn check_limit(what: &'static str, amount: usize, limit: usize) -> Result<(), Self> {
        if amount > limit { Err(Self::Limit { what, limit: limit as u64 }) } else { Ok(()) }
    }
}

#[doc(hidden)]
impl From<TreeError> for EditError {
    #[cold]
    fn from(error: TreeError) -> Self {
        match error {
            TreeError::NoSuchStep { step, .. } => Self::OutsideDocument(step),
            TreeError::HalfCharacter(step) => Self::HalfCharacter(step),
            other => Self::Refused(other.to_string()),
        }
    }
}

#[doc(hidden)]
impl From<lychgate_ops::Error> for EditError {
    #[cold]
    fn from(error: lychgate_ops::Error) -> Self {
        if let lychgate_ops::Error::Schema(cause) = &error
            && let Some(lock) = protection::named_in(cause)
        {
            return Self::Protected(lock.into());
        }
        match error {
            lychgate_ops::Error::Tree(error) => error.into(),
            lychgate_ops::Error::Limit { what, limit } => Self::Limit { what, limit: limit as u64 },
            other => Self::Refused(other.to_string()),
        }
    }
}

impl From<FileError> for EditError {
    fn from(error: FileError) -> Self {
        match error {
            FileError::Limit { what, limit } => Self::Limit { what, limit },
            other => Self::Clipboard(other.to_string()),
        }
    }
}

#[doc(hidden)]
impl From<lychgate_xml::XmlError> for EditError {
    fn from(error: lychgate_xml::XmlError) -> Self {
        FileError::from(error).into()
    }
}
