//! The one place where history gets its order: starting, storing and extending it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use lychgate_core::{MemberId, Tree};
use serde::{Deserialize, Serialize};

use super::Schema;
use super::access::Gate;
use super::connection::Connection;
use super::feed::Feed;
use super::log::Log;
use crate::trim::Forgetting;
use crate::wire::{
    Change, Entry, Fingerprint, Holder, Reader, Record, Records, Session, Tail, ensure_sendable, write_entry,
};
use crate::{Error, Replica, Retained, Revision};

/// The most that an entry adds to its change: a tag and an author.
const ENTRY_HEAD_BYTES: usize = 6;

/// Validates, transforms and orders the changes of one document's members.
pub struct Sequencer {
    pub(super) session: Session,
    schema: Arc<dyn Schema>,
    pub(super) authors: Authors,
    pub(super) log: Log,
    /// What the host is told. The log may start earlier, for members who are connected.
    pub(super) oldest: Revision,
    /// The same, but for a restored log, which serves everybody from its start until the next trim.
    pub(super) oldest_for_newcomers: Revision,
    pub(super) handed_to_host: Revision,
    pub(super) stored: Revision,
    pub(super) connections: BTreeMap<MemberId, Connection>,
    pub(super) feed: Feed,
    pub(super) retain: Option<u32>,
    /// The first and the last of the trims whose content is not forgotten yet.
    pub(super) sparing: Option<[Revision; 2]>,
    pub(super) can_recall: bool,
    /// The members whose need of old records the host has not been told.
    pub(super) recalls: BTreeSet<MemberId>,
    /// The last entry; kept for its capacity.
    encoded: Vec<u8>,
}

/// What outlasts every trim of a member's changes.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Author {
    pub(super) lineage: Fingerprint,
    pub(super) last_revision: Revision,
}

pub(super) type Authors = BTreeMap<MemberId, Author>;

pub(super) fn read_authors(tail: Tail<'_>, session: &Session) -> Result<(Authors, Arc<[u8]>), Error> {
    if !tail.is_earlier {
        return tail.read();
    }
    let (history, mut authors) = (&session.replica.history, Authors::new());
    for member in history.retained().iter().map(|change| change.id.author()) {
        authors.entry(member).or_default().last_revision = history.last_revision(member).unwrap_or_default();
    }
    tail.read().map(|((), attachment)| (authors, attachment))
}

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
        let (authors, attachment) = read_authors(tail, &session)?;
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
    fn replay(&mut self, record: &Record<'_>) -> Result<(), Error> {
        let (head, hash) = (self.session.revision, self.session.hash);
        match record.revision {
            revision if revision < head || (revision == head && record.hash_after() == hash) => return Ok(()),
            revision if revision > self.next_revision()? => return Err(Records::gap_before(revision)),
            revision if revision == head || record.hash != hash => return Err(Records::other_history(revision)),
            _ => {}
        }
        match Reader::new("log", record.entry).read_last()? {
            Entry::Change(author, change) => apply(&mut self.session, author, &change, Gate::open(&*self.schema))?,
            Entry::Trim(horizon) => self.forget(horizon, Forgetting::Now)?,
            Entry::SparingTrim(horizon) => self.forget(horizon, Forgetting::Later)?,
            Entry::EarlierTrim(horizon) => self.renumber(horizon)?,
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
        self.feed.select(member, None, &self.session.replica.tree, self.session.revision);
        self.feed.set_profile(member, None, self.session.revision);
        if self.feed.is_cluttered() {
            let unread = self.connections.values().map(|connection| connection.next_news).min();
            self.feed.drop_before(unread.unwrap_or(u64::MAX));
        }
    }

    pub(super) fn author(&self, member: MemberId) -> Author {
        self.authors.get(&member).copied().unwrap_or_default()
    }

    pub(super) fn ensure_past(&self, named: Revision) -> Result<(), Error> {
        if named <= self.revision() { Ok(()) } else { Err(Error::FutureRevision { named, newest: self.revision() }) }
    }

    /// The log's hash at a revision, unless that is before the log in memory.
    pub(super) fn hash_at(&self, revision: Revision) -> Option<Fingerprint> {
        let is_newest = revision == self.session.revision;
        if is_newest { Some(self.session.hash) } else { self.log.get(revision.next()).map(|record| record.hash) }
    }

    pub(super) fn next_revision(&self) -> Result<Revision, Error> {
        let limit = Error::Limit { what: "number of revisions", limit: u32::MAX as usize - 1 };
        Some(self.revision().next()).filter(|next| next.0 < u32::MAX).ok_or(limit)
    }

    /// Applies and logs a change that is transformed already, after which its author has this lineage.
    pub(super) fn append(&mut self, author: MemberId, change: Change, lineage: Fingerprint) -> Result<(), Error> {
        let entry = Entry::Change(author, change);
        self.log_entry(&entry, lineage, |sequencer, bytes| {
            let Entry::Change(_, change) = &entry else { return Ok(()) };
            // Transformation can make a change larger, so its size is known only now.
            ensure_sendable(&change.steps, bytes.saturating_sub(ENTRY_HEAD_BYTES))?;
            let gate = Gate::guarding(&*sequencer.schema, author, &change.steps);
            apply(&mut sequencer.session, author, change, gate)
        })
    }

    /// Makes an entry the next revision, unless `apply`, which is told its size, refuses it.
    pub(super) fn log_entry(
        &mut self,
        entry: &Entry,
        lineage: Fingerprint,
        apply: impl FnOnce(&mut Self, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (revision, mut encoded) = (self.next_revision()?, std::mem::take(&mut self.encoded));
        write_entry(&mut encoded, entry);
        apply(self, encoded.len())?;
        let author = if let Entry::Change(author, _) = entry { Some(*author) } else { None };
        let record = Record { revision, hash: self.session.hash, author, lineage, is_earlier: false, entry: &encoded };
        self.advance(&record);
        self.log.push(record);
        encoded.clear();
        encoded.shrink_to(256);
        self.encoded = encoded;
        Ok(())
    }
}

fn apply(session: &mut Session, author: MemberId, change: &Change, gate: Gate<'_>) -> Result<(), Error> {
    let (id, revision) = (session.replica.history.next_id(author), Some(session.revision.next()));
    session.replica.apply(Retained { id, label: change.label, revision }, &change.steps, Some(&gate))
}

impl fmt::Debug for Sequencer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sequencer").field("revision", &self.revision()).finish_non_exhaustive()
    }
}
