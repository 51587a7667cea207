//! The sequencer of an OpenDocument text.

mod access;
mod digest;
mod hosting;
mod size;

use std::sync::Arc;

pub use access::Proposal;
pub use digest::Digest;
use lychgate_odf::view::{Document, document_of};
use lychgate_odf::{OdfSchema, Opened, Shell};

use crate::{Error, Format, MemberId, Revision};

/// Validates, transforms and orders the changes of one document's members.
///
/// After each [`receive`](Self::receive), store what [`poll_log`](Self::poll_log) gives, call
/// [`confirm_stored`](Self::confirm_stored), and send each of the [`members`](Self::members) what
/// [`poll_message`](Self::poll_message) has for them.
///
/// ```
/// use lychgate::operations::InsertText;
/// use lychgate::{Editor, MemberId, Sequencer};
///
/// let mut sequencer = Sequencer::from_xml("<text:p>tea</text:p>")?;
/// let mut editor = Editor::join(&sequencer.snapshot()?, MemberId(1))?;
/// editor.apply(InsertText::new(3, "pot"))?;
/// while !editor.is_acknowledged() {
///     while let Some(message) = editor.poll_message() {
///         sequencer.receive(editor.member(), &message)?;
///     }
///     sequencer.confirm_stored(sequencer.revision())?;
///     while let Some(message) = sequencer.poll_message(editor.member()) {
///         editor.receive(&message)?;
///     }
/// }
/// assert_eq!(sequencer.document().text(), "teapot");
/// # Ok::<(), lychgate::Error>(())
/// ```
#[derive(Debug)]
pub struct Sequencer {
    inner: lychgate_ops::Sequencer,
    shell: Shell,
    size_limit: Option<size::SizeLimit>,
}

impl Sequencer {
    /// Starts a session on a file. Members [`join`](crate::Editor::join) from a snapshot, or open the same bytes.
    pub fn open(file: &[u8]) -> Result<Self, Error> {
        Ok(Self::of(Opened::file(file)?))
    }

    /// Starts a session on the content of an `office:text`.
    pub fn from_xml(xml: &str) -> Result<Self, Error> {
        Ok(Self::of(Opened::body_xml(xml)?))
    }

    pub(crate) fn of(Opened { tree, shell, checksum }: Opened) -> Self {
        Self { inner: lychgate_ops::Sequencer::new(tree, checksum, Arc::new(OdfSchema)), shell, size_limit: None }
    }

    /// Gives a session that has just been opened an identity of its own, from bytes that no other session has. Then an
    /// editor from another session on the same file is refused even before either has changed.
    ///
    /// Its members must [`join`](crate::Editor::join) from a snapshot. A session that has a revision stays as it is.
    #[must_use]
    pub fn with_identity(self, identity: &[u8]) -> Self {
        Self { inner: self.inner.with_identity(identity), ..self }
    }

    /// Carries on from a snapshot and the stored log, which may start before the snapshot.
    ///
    /// Also returns how many bytes of the log are whole records. Any beyond are a write that was torn, and was never
    /// acknowledged: cut them off before appending.
    pub fn restore(snapshot: &[u8], log: &[u8]) -> Result<(Self, usize), Error> {
        let read_shell = |tree: &_, attachment: &[u8]| Shell::from_snapshot(attachment, tree);
        let (restored, shell) = lychgate_ops::Sequencer::restore_with(snapshot, log, Arc::new(OdfSchema), read_shell)
            .map_err(Error::of_sync)?;
        Ok((Self { inner: restored.sequencer, shell: shell?, size_limit: None }, restored.sound_log_bytes))
    }

    /// The present state, for late joiners and for [`restore`](Self::restore). All must be confirmed as stored.
    pub fn snapshot(&self) -> Result<Vec<u8>, Error> {
        self.inner.snapshot(&self.shell.to_snapshot(self.inner.replica().tree())).map_err(Error::of_sync)
    }

    /// Takes a message from a member whom the host has authenticated. An invalid or forged change is refused, changes
    /// nobody's document, and ends the session for its sender.
    pub fn receive(&mut self, sender: MemberId, message: &[u8]) -> Result<(), Error> {
        self.inner.receive(sender, message).map_err(Error::of_sync)
    }

    /// The new log records, to be appended to the host's log, and the last revision among them.
    pub fn poll_log(&mut self) -> Option<(Vec<u8>, Revision)> {
        self.inner.poll_log()
    }

    /// All up to `revision` is stored safely, and may be acknowledged and passed on. A host that stores nothing
    /// confirms [`revision`](Self::revision).
    pub fn confirm_stored(&mut self, revision: Revision) -> Result<(), Error> {
        self.inner.confirm_stored(revision).map_err(Error::of_sync)
    }

    /// The next message for a member. Call it until it gives `None`.
    pub fn poll_message(&mut self, member: MemberId) -> Option<Vec<u8>> {
        self.inner.poll_message(member)
    }

    /// The members who have sent something since they were last disconnected.
    pub fn members(&self) -> Vec<MemberId> {
        self.inner.members().collect()
    }

    /// Forgets a member's connection and takes their cursor and presence away. They can come back at any time.
    pub fn disconnect(&mut self, member: MemberId) {
        self.inner.disconnect(member);
    }

    /// The newest revision, stored or not.
    pub fn revision(&self) -> Revision {
        self.inner.revision()
    }

    /// The oldest revision from which a member is sure to catch up without a [`recall`](Self::recall). To restore, the
    /// host needs no log record up to this one, once it has a snapshot that is at least as new.
    pub fn oldest_revision(&self) -> Revision {
        self.inner.oldest_revision()
    }

    /// Says that the host keeps old log records, and answers [`poll_recall`](Self::poll_recall). Without it, a member
    /// who needs them gets [`Error::TooOld`]. A restored sequencer needs it set again.
    pub fn set_recall(&mut self, is_on: bool) {
        self.inner.set_recall(is_on);
    }

    /// A member who needs the log records after a revision. Call it after [`receive`](Self::receive) and after
    /// [`poll_message`](Self::poll_message), and answer each request with [`recall`](Self::recall), at any time.
    pub fn poll_recall(&mut self) -> Option<(MemberId, Revision)> {
        self.inner.poll_recall()
    }

    /// Takes a run of whole records for a member, among them the one after the revision that was asked for. They are
    /// held only until they have gone out, and more are asked for as needed. Without that record the member is too old.
    pub fn recall(&mut self, member: MemberId, records: &[u8]) -> Result<(), Error> {
        self.inner.recall(member, records).map_err(Error::of_sync)
    }

    /// The trim policy: keeps at least the last `revisions` undoable, and trims graveyard, scars and history on all
    /// replicas whenever twice as many have gathered. `None`, the default, keeps all. A restored sequencer needs it set
    /// again.
    pub fn set_retention(&mut self, revisions: Option<u32>) {
        self.inner.retain(revisions);
    }

    /// Trims now, for a policy of the host's own: all changes up to `horizon` become final.
    pub fn trim(&mut self, horizon: Revision) -> Result<(), Error> {
        self.inner.trim(horizon).map_err(Error::of_sync)
    }

    /// The document at the newest revision.
    pub fn document(&self) -> Document<'_> {
        document_of(self.inner.replica())
    }

    /// The document as a file.
    pub fn save(&self, format: Format) -> Result<Vec<u8>, Error> {
        Ok(self.shell.save(&*self.document().tree_to_save()?, format)?)
    }

    #[cfg(feature = "script")]
    pub(crate) fn tree(&self) -> &lychgate_core::Tree {
        self.inner.replica().tree()
    }
}
