//! What can go wrong with a change, a message or stored state.

use lychgate_core::{MemberId, TreeError};

use crate::Revision;

/// A refusal. Whatever refused is as it was, unless the variant says otherwise.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The tree refused a step.
    #[error(transparent)]
    Tree(#[from] TreeError),
    /// A step contradicts itself or history.
    #[error("invalid step: {0}")]
    InvalidStep(&'static str),
    /// A step would break the document's schema.
    #[error("the change breaks the schema: {0}")]
    Schema(Box<str>),
    /// Bytes are not what they should be.
    #[error("damaged {what}: {cause}")]
    Damaged {
        /// A message, a snapshot, a log or a journal.
        what: &'static str,
        /// What is wrong with it.
        cause: Box<str>,
    },
    /// Bytes come from a newer release, or a message from an older one.
    #[error("the {what} has format version {version}, which this release cannot read")]
    Version {
        /// A message, a snapshot, a log or a journal.
        what: &'static str,
        /// The version that it names.
        version: u8,
    },
    /// Bytes hold a part that a newer release added, and that may not be passed over.
    #[error("the {what} number {number} comes from a newer release, and this one cannot do without it")]
    UnknownPart {
        /// A field of a change's header, or a section of a snapshot.
        what: &'static str,
        /// Its number.
        number: u32,
    },
    /// A member's editor speaks a format that cannot hold the document's changes.
    #[error("the editor speaks format version {version}, and the document now needs version {needed}")]
    EditorTooOld {
        /// The editor's version.
        version: u8,
        /// The version that it would need.
        needed: u8,
    },
    /// A stated limit is passed.
    #[error("the {what} is over the limit of {limit}")]
    Limit {
        /// What is too large.
        what: &'static str,
        /// The most that is allowed.
        limit: usize,
    },
    /// A message names another member than the one who sent it.
    #[error("member {sender} sent a message in the name of member {claimed}")]
    Impersonation {
        /// Who sent it.
        sender: MemberId,
        /// Whom it names.
        claimed: MemberId,
    },
    /// A message or a confirmation names a revision that does not exist yet.
    #[error("revision {named} lies in the future; the newest is {newest}")]
    FutureRevision {
        /// The revision that it names.
        named: Revision,
        /// The newest there is.
        newest: Revision,
    },
    /// The member edits another document than the sequencer orders.
    #[error("the member and the sequencer hold different documents")]
    OtherDocument,
    /// A member had changes acknowledged that the sequencer does not have, as after a restore from an old backup.
    #[error("the member had changes acknowledged that the sequencer does not have")]
    LostHistory,
    /// A member has revisions that differ from the sequencer's: they are from another session of the same document, or
    /// the log has lost its end.
    #[error("the member and the sequencer hold different histories")]
    OtherHistory,
    /// Two editors have made different changes under one id.
    #[error("another editor, or this one before it was restored, has sent changes under its id")]
    SharedId,
    /// The host does not allow a change.
    #[error("the host does not allow the change: {0}")]
    Vetoed(Box<str>),
    /// A snapshot was asked for while changes wait to be stored.
    #[error("the log has changes that are not stored yet; store and confirm them first")]
    NotStored,
    /// The member was away for so long that the log which they need is not kept. Their document is intact.
    #[error("this member is from before the last trim; their unsent work is kept, but they must join anew")]
    TooOld,
    /// The session cannot go on for this member. Their document is intact.
    #[error("this member is out of step with the sequencer ({0}); their unsent work is kept, but they must join anew")]
    OutOfStep(Box<str>),
}

impl Error {
    #[cold]
    pub(crate) fn damaged(what: &'static str, cause: impl ToString) -> Self {
        Self::Damaged { what, cause: cause.to_string().into() }
    }
}
