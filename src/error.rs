//! All that can go wrong.

use std::path::PathBuf;

use crate::{ChangeId, EditError, FileError, Revision};

/// A refusal, in one line that names the cause. The document is as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An operation was refused.
    #[error(transparent)]
    Edit(#[from] EditError),
    /// Bytes are no OpenDocument text that can be read.
    #[error(transparent)]
    File(#[from] FileError),
    /// A file could not be read or written.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Path {
        /// The file.
        path: PathBuf,
        /// What the system or the reader said.
        cause: String,
    },
    /// The change is unknown, or older than the last trim.
    #[error("change {0} is not retained")]
    NotRetained(ChangeId),
    /// A group was ended that had not been begun.
    #[error("no group is open")]
    NoGroup,
    /// A message, a snapshot, a log or a journal is damaged, over a limit, or of a release that cannot be read.
    #[error("{0}")]
    Unreadable(String),
    /// A message is well-formed, but holds an invalid or forged change, or comes from another history.
    #[error("{0}")]
    Refused(String),
    /// A snapshot was asked for while changes wait to be stored.
    #[error("the log has changes that are not stored yet; store and confirm them first")]
    NotStored,
    /// This member was away for so long that the log which they need is not kept. The editor keeps its document,
    /// with the unsent work, and can still edit, copy and save it.
    #[error("this member is from before the last trim; their unsent work is kept, but they must join anew")]
    TooOld,
    /// The session cannot go on for this member, for the reason given. The editor keeps its document as for
    /// [`Error::TooOld`].
    #[error("this member is out of step with the sequencer ({0}); their unsent work is kept, but they must join anew")]
    OutOfStep(String),
    /// The member may only read.
    #[error("this member may only read")]
    ReadOnly,
    /// The host's veto refused a change, for the reason given.
    #[error("the host does not allow the change: {0}")]
    Vetoed(String),
    /// A name, a colour or a payload cannot be shared.
    #[error("invalid presence: {0}")]
    InvalidPresence(&'static str),
    /// The member's role does not allow the edit, for the reason given.
    #[error("this member's role does not allow the edit: {0}")]
    NotPermitted(String),
    /// The edit would take the document over the host's limit, which is so many bytes.
    #[error("the document is at its limit of {0} bytes; it can only be shortened")]
    Full(usize),
    /// The revision does not exist, or is older than the snapshot.
    #[error("there is no revision {asked} here; revisions {oldest} to {newest} are kept")]
    #[non_exhaustive]
    NoSuchRevision {
        /// The one that was asked for.
        asked: Revision,
        /// The oldest that is kept.
        oldest: Revision,
        /// The newest.
        newest: Revision,
    },
    /// A sequencer was asked what only a member's editor knows.
    #[error("only an editor can answer this query")]
    NeedsEditor,
}

impl Error {
    /// A word for the kind of error, which stays the same from release to release. The message may not.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Edit(error) => error.code(),
            Self::File(error) => error.code(),
            Self::Path { .. } => "path",
            Self::NotRetained(_) => "notRetained",
            Self::NoGroup => "noGroup",
            Self::Unreadable(_) => "unreadable",
            Self::Refused(_) => "refused",
            Self::NotStored => "notStored",
            Self::TooOld => "tooOld",
            Self::OutOfStep(_) => "outOfStep",
            Self::ReadOnly => "readOnly",
            Self::Vetoed(_) => "vetoed",
            Self::InvalidPresence(_) => "invalidPresence",
            Self::NotPermitted(_) => "notPermitted",
            Self::Full(_) => "full",
            Self::NoSuchRevision { .. } => "noSuchRevision",
            Self::NeedsEditor => "needsEditor",
        }
    }

    #[cold]
    pub(crate) fn of_sync(error: lychgate_ops::Error) -> Self {
        use lychgate_core::TreeError;
        use lychgate_ops::Error as Sync;
        match error {
            Sync::TooOld => Self::TooOld,
            Sync::Vetoed(cause) => Self::Vetoed(cause.into()),
            Sync::NotStored => Self::NotStored,
            Sync::OutOfStep(cause) => Self::OutOfStep(cause.into()),
            Sync::Damaged { .. }
            | Sync::Version { .. }
            | Sync::Limit { .. }
            | Sync::UnknownPart { .. }
            | Sync::Tree(TreeError::Damaged(_)) => Self::Unreadable(error.to_string()),
            _ => Self::Refused(error.to_string()),
        }
    }
}
