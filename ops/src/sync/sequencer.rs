//! The one place where history gets its order: starting, storing and extending it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use lychgate_core::{MemberId, Tree};
use serde::{Deserialize, Serialize};

use super::Schema;
use super::connection::Connection;
use super::feed::Feed;
use super::gate::Gate;
use super::log::Log;
use crate::trim::Forgetting;
use crate::wire::{Change, Entry, Fingerprint, Holder, Limits, Reader, Record, Records, Session, write_entry};
use crate::{Error, Replica, Revision, Step, format1, format2};

/// The most that an entry adds to its change: a tag and an author.
const ENTRY_HEAD_BYTES: usize = 6;

/// Validates, transforms and orders the changes of one document's members.
///
/// ```
/// use std::sync::Arc;
///
/// use lychgate_core::{Attributes, Kind, MemberId, Node, Path, Root, Tree};
/// use lychgate_ops::{AnySchema, Client, EditTag, Sequencer, Step};
///
/// let mut sequencer = Sequencer::new(Tree::default(), 0, Arc::new(AnySchema));
/// let mut client = Client::new(MemberId(1), Tree::default(), 0);
/// let paragraph = Node::element(Kind::Paragraph, "", Attributes::default(), Vec::new());
/// let step = Step::insert(Path::new(Root::BODY, &[0]), paragraph);
/// client.change(EditTag::TYPING, |transaction| transaction.push(step))?;
///
/// // First the greeting travels, and then the change.
/// while let Some(message) = client.poll_message() {
///     sequencer.receive(client.member(), &message)?;
///     sequencer.confirm_stored(sequencer.revision())?;
///     while let Some(answer) = sequencer.poll_message(client.member()) {
///         client.receive(&answer, &mut ())?;
///     }
/// }
/// assert_eq!((client.unacknowledged(), client.digest()), (0, sequencer.digest()));
/// # Ok::<(), lychgate_ops::Error>(())
/// ```
pub struct Sequencer {
    pub(crate) session: Session,
    schema: Arc<dyn Schema>,
    pub(crate) authors: Authors,
    pub(crate) log: Log,
    /// The revision that [`Sequencer::oldest_revision`] gives. The log may start earlier, for connected members.
    pub(crate) oldest: Revision,
    /// The oldest revision from which a member who greets is served. After a restore it is the start of the log.
    pub(crate) oldest_for_newcomers: Revision,
    pub(crate) handed_to_host: Revision,
    pub(crate) stored: Revision,
    pub(crate) connections: BTreeMap<MemberId, Connection>,
    pub(crate) feed: Feed,
    pub(crate) retain: Option<u32>,
    /// The first and the last of the trims whose content is not forgotten yet.
    pub(crate) sparing: Option<[Revision; 2]>,
    pub(crate) can_recall: bool,
    /// The members whose need of old records the host has not been told.
    pub(crate) recalls: BTreeSet<MemberId>,
    pub(crate) format2: format2::Speakers,
    /// The last entry; kept for its capacity.
    encoded: Vec<u8>,
}

/// What outlasts every trim of a member's changes.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Author {
    pub(crate) lineage: Fingerprint,
    pub(crate) last_revision: Revision,
}

pub(crate) type Authors = BTreeMap<MemberId, Author>;

/// What [`Sequencer::restore`] found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Restored {
    /// The sequencer, with no member connected.
    pub sequencer: Sequencer,
    /// The snapshot's attachment.
    pub attachment: Arc<[u8]>,
    /// How many bytes of the log are whole records. Any beyond are a torn write: cut them off before appending.
    pub sound_log_bytes: usize,
}

impl Sequencer {
    /// The sequencer of a session at its very start. `document` is the number that its clients were given.
    pub fn new(tree: Tree, document: u32, schema: Arc<dyn Schema>) -> Self {
        Self::of(Session::new(tree, document), Authors::new(), schema)
    }

    fn of(session: Session, authors: Authors, schema: Arc<dyn Schema>) -> Self {
        let revision = session.revision;
        Self {
            session,
            schema,
            authors,
            log: Log::new(revision),
            oldest: revision,
            oldest_for_newcomers: revision,
            handed_to_host: revision,
            stored: revision,
            connections: BTreeMap::new(),
            feed: Feed::default(),
            retain: None,
            sparing: None,
            can_recall: false,
            recalls: BTreeSet::new(),
            format2: format2::Speakers::default(),
            encoded: Vec::new(),
        }
    }

    /// Makes a new session differ from all that start from the same document with other bytes here. Its members join
    /// from its snapshot. A session that has a revision stays as it is.
    #[must_use]
    pub fn with_identity(mut self, identity: &[u8]) -> Self {
        if self.session.revision.0 == 0 {
            self.session.hash = self.session.hash.then(identity);
            self.session.document = u32::from_le_bytes(self.session.hash.0);
        }
        self
    }

    /// The present state, for late joiners and for [`Sequencer::restore`].
    pub fn snapshot(&self, attachment: &[u8]) -> Result<Vec<u8>, Error> {
        if self.stored < self.session.revision {
            return Err(Error::NotStored);
        }
        Ok(self.session.snapshot(Holder::Sequencer, &self.authors, attachment))
    }

    /// Carries on from a snapshot and the log. Records from before the snapshot serve members who are that far behind.
    pub fn restore(snapshot: &[u8], log: &[u8], schema: Arc<dyn Schema>) -> Result<Restored, Error> {
        Self::restore_with(snapshot, log, schema, |_, _| ()).map(|(restored, ())| restored)
    }

    /// As [`restore`](Self::restore), and `read` is given the snapshot's tree and attachment before the log is applied.
    #[doc(hidden)]
    pub fn restore_with<T>(
        snapshot: &[u8],
        log: &[u8],
        schema: Arc<dyn Schema>,
        read: impl FnOnce(&Tree, &[u8]) -> T,
    ) -> Result<(Restored, T), Error> {
        let (session, tail) = Session::restore(snapshot, Holder::Sequencer)?;
        let (authors, attachment) = tail.read_or(&session, format1::read_authors)?;
        let value = read(&session.replica.tree, &attachment);
        let (mut records, mut kept) = (Records::new(log, session.document), None);
        let mut sequencer = Self::of(session, authors, schema);
        while let Some(record) = records.read()? {
            sequencer.replay(&record)?;
            kept.get_or_insert_with(|| Log::new(Revision(record.revision.0 - 1))).push(record);
        }
        let head = sequencer.revision();
        sequencer.log = kept.filter(|log| log.end() == head).unwrap_or_else(|| Log::new(head));
        sequencer.oldest = sequencer.log.start.max(sequencer.session.horizon);
        sequencer.oldest_for_newcomers = sequencer.log.start;
        sequencer.confirm_stored(head)?;
        Ok((Restored { sequencer, attachment, sound_log_bytes: records.sound_bytes }, value))
    }

    /// Applies a record, unless the snapshot has it already.
    pub(crate) fn replay(&mut self, record: &Record<'_>) -> Result<(), Error> {
        let (head, hash) = (self.session.revision, self.session.hash);
        match record.revision {
            revision if revision < head || (revision == head && record.hash_after() == hash) => return Ok(()),
            revision if revision > self.next_revision()? => return Err(Records::gap_before(revision)),
            revision if revision == head || record.hash != hash => return Err(Records::other_history(revision)),
            _ => {}
        }
        match Reader::new("log", record.entry).read_last()? {
            Entry::Change(author, change) => self.apply(author, &change, false)?,
            Entry::Trim(horizon) => self.forget(horizon, Forgetting::Now)?,
            Entry::SparingTrim(horizon) => self.forget(horizon, Forgetting::Later)?,
            Entry::RenumberingTrim(horizon) => format1::replay_trim(&mut self.session, horizon)?,
            _ => {}
        }
        self.advance(record);
        Ok(())
    }

    #[inline]
    fn advance(&mut self, record: &Record<'_>) {
        (self.session.revision, self.session.hash) = (record.revision, record.hash_after());
        if let Some(author) = record.author {
            self.authors.insert(author, Author { lineage: record.lineage, last_revision: record.revision });
        }
    }

    /// The document and its history.
    pub fn replica(&self) -> &Replica {
        &self.session.replica
    }

    /// The newest revision, stored or not.
    pub fn revision(&self) -> Revision {
        self.session.revision
    }

    /// The oldest revision from which a member is sure to catch up without a [`recall`](Self::recall). To restore, the
    /// host needs no record up to it, once it has a snapshot that is as new.
    pub fn oldest_revision(&self) -> Revision {
        self.oldest
    }

    /// The members who are connected.
    pub fn members(&self) -> impl Iterator<Item = MemberId> {
        self.connections.keys().copied()
    }

    /// Keeps at least the last `revisions` undoable, and trims whenever twice as many have gathered. `None` keeps all.
    pub fn retain(&mut self, revisions: Option<u32>) {
        self.retain = revisions.map(|revisions| revisions.max(1));
    }

    /// Forgets a member's connection and presence. They can come back at any time.
    pub fn disconnect(&mut self, member: MemberId) {
        self.connections.remove(&member);
        self.format2.forget(member);
        self.feed.select(member, None, &self.session.replica.tree, self.session.revision);
        self.feed.set_profile(member, None, self.session.revision);
        if self.feed.is_cluttered() {
            let unread = self.connections.values().map(|connection| connection.next_news).min();
            self.feed.drop_before(unread.unwrap_or(u64::MAX));
        }
    }

    pub(crate) fn author(&self, member: MemberId) -> Author {
        self.authors.get(&member).copied().unwrap_or_default()
    }

    pub(crate) fn ensure_past(&self, named: Revision) -> Result<(), Error> {
        if named <= self.revision() { Ok(()) } else { Err(Error::FutureRevision { named, newest: self.revision() }) }
    }

    /// The log's hash at a revision, unless that is before the log in memory.
    pub(crate) fn hash_at(&self, revision: Revision) -> Option<Fingerprint> {
        let is_newest = revision == self.session.revision;
        if is_newest { Some(self.session.hash) } else { self.log.get(revision.next()).map(|record| record.hash) }
    }

    pub(crate) fn next_revision(&self) -> Result<Revision, Error> {
        let limit = Error::Limit { what: "number of revisions", limit: u32::MAX as usize - 1 };
        Some(self.revision().next()).filter(|next| next.0 < u32::MAX).ok_or(limit)
    }

    /// Applies and logs a change that is transformed already, after which its author has this lineage.
    pub(crate) fn append(&mut self, author: MemberId, change: Change, lineage: Fingerprint) -> Result<(), Error> {
        let entry = Entry::Change(author, change);
        self.log_entry(&entry, lineage, |sequencer, bytes| {
            let Entry::Change(_, change) = &entry else { return Ok(()) };
            // Transformation can make a change larger, so its size is known only now.
            Limits::TRANSFORMED.ensure(&change.steps, bytes.saturating_sub(ENTRY_HEAD_BYTES))?;
            sequencer.apply(author, change, true)
        })
    }

    /// A change that is not new comes from the log. It was let in once, and so meets only the schema's rules for steps.
    #[inline]
    fn apply(&mut self, author: MemberId, change: &Change, is_new: bool) -> Result<(), Error> {
        let Session { replica, revision, .. } = &mut self.session;
        let id = replica.history.next_id(author);
        let mut gate = Gate::new(&*self.schema, &self.log, replica, id);
        let mut check = |replica: &mut Replica, step: &Step| match is_new {
            true => gate.admit(replica, step),
            false => gate.ask_schema(replica, step),
        };
        replica.apply((id, Some(revision.next())), &change.header, &change.steps, Some(&mut check))
    }

    /// Makes an entry the next revision, unless `apply`, which is told its size, refuses it.
    pub(crate) fn log_entry(
        &mut self,
        entry: &Entry,
        lineage: Fingerprint,
        apply: impl FnOnce(&mut Self, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (revision, mut encoded) = (self.next_revision()?, std::mem::take(&mut self.encoded));
        write_entry(&mut encoded, entry);
        apply(self, encoded.len())?;
        let author = if let Entry::Change(author, _) = entry { Some(*author) } else { None };
        let record = Record { revision, hash: self.session.hash, author, lineage, is_hashed: true, entry: &encoded };
        self.advance(&record);
        self.log.push(record);
        encoded.clear();
        encoded.shrink_to(256);
        self.encoded = encoded;
        Ok(())
    }
}

impl fmt::Debug for Sequencer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sequencer").field("revision", &self.revision()).finish_non_exhaustive()
    }
}
