//! The one place where history gets its order.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use lychgate_core::{MemberId, Path, Tree};

use super::bridge::Bridge;
use super::log::Log;
use super::outbox::Connection;
use super::{Schema, Selection};
use crate::wire::{Change, Entry, Holder, Session, Up, ensure_sendable, open_message, read_batch, read_records};
use crate::{Error, Replica, Retained, Revision, transform_all};

/// The most that an entry adds to its change: a tag and an author.
const ENTRY_HEAD_BYTES: usize = 6;

/// Validates, transforms and orders the changes of one document's members.
pub struct Sequencer {
    pub(super) session: Session,
    schema: Arc<dyn Schema>,
    pub(super) log: Log,
    pub(super) handed_to_host: Revision,
    pub(super) stored: Revision,
    pub(super) connections: BTreeMap<MemberId, Connection>,
    pub(super) selections: BTreeMap<MemberId, Selection>,
    retain: Option<u32>,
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
        Self::of(Session::new(tree, document), schema)
    }

    fn of(session: Session, schema: Arc<dyn Schema>) -> Self {
        let (revision, (connections, selections)) = (session.revision, Default::default());
        let log = Log::new(revision);
        Self { session, schema, log, handed_to_host: revision, stored: revision, connections, selections, retain: None }
    }

    /// The present state, for late joiners and for [`Sequencer::restore`].
    pub fn snapshot(&self, attachment: &[u8]) -> Result<Vec<u8>, Error> {
        if self.stored < self.session.revision {
            return Err(Error::NotStored);
        }
        Ok(self.session.snapshot(Holder::Sequencer, &(), attachment))
    }

    /// Carries on from a snapshot and the log. Records from before the snapshot serve members who are that far behind.
    pub fn restore(snapshot: &[u8], log: &[u8], schema: Arc<dyn Schema>) -> Result<Restored, Error> {
        let (session, (), attachment) = Session::restore(snapshot, Holder::Sequencer)?;
        let (mut sequencer, mut last) = (Self::of(session, schema), None);
        let sound_log_bytes = read_records(log, |revision, entry| {
            let head = sequencer.revision();
            if !last.map_or((1..=head.next().0).contains(&revision.0), |last: Revision| revision == last.next()) {
                return Err(Error::damaged("log", format!("the record before revision {revision} is missing")));
            }
            if last.replace(revision).is_none() {
                sequencer.log = Log::new(Revision(revision.0 - 1));
            }
            match entry {
                Entry::Acknowledged => Err(Error::damaged("log", "it holds an acknowledgement")),
                _ if revision <= head => sequencer.log.push_if(&entry, |_| Ok(())),
                Entry::Change(author, change) => sequencer.append(author, change),
                Entry::Trim(horizon) => sequencer.trim(horizon),
            }
        })?;
        if last < Some(sequencer.revision()) {
            sequencer.log = Log::new(sequencer.revision());
        }
        sequencer.log.drop_through(sequencer.session.trim.1);
        sequencer.confirm_stored(sequencer.revision())?;
        Ok(Restored { sequencer, attachment, sound_log_bytes })
    }

    /// The document and its history.
    pub fn replica(&self) -> &Replica {
        &self.session.replica
    }

    /// The newest revision, stored or not.
    pub fn revision(&self) -> Revision {
        self.session.revision
    }

    /// The oldest revision from which a member can still catch up. The host needs no record up to it, once it has a
    /// snapshot that is as new.
    pub fn oldest_revision(&self) -> Revision {
        self.log.start
    }

    /// The members who are connected.
    pub fn members(&self) -> impl Iterator<Item = MemberId> {
        self.connections.keys().copied()
    }

    /// Keeps at least the last `revisions` undoable, and trims whenever twice as many have gathered. `None` keeps all.
    pub fn retain(&mut self, revisions: Option<u32>) {
        self.retain = revisions.map(|revisions| revisions.max(1));
    }

    /// Forgets a member's connection and selection. They can come back at any time.
    pub fn disconnect(&mut self, member: MemberId) {
        self.connections.remove(&member);
        self.share_selection(member, None);
    }

    /// Takes a message from `sender`, whom the host has authenticated. A change that is refused changes no document,
    /// and ends the session for its sender.
    pub fn receive(&mut self, sender: MemberId, message: &[u8]) -> Result<(), Error> {
        let (head, reader): (Up, _) = open_message(message)?;
        let (Up::Changes { author, .. } | Up::Hello { author, .. } | Up::Presence { author, .. }) = head;
        if author != sender {
            return Err(Error::Impersonation { sender, claimed: author });
        }
        let taken = match head {
            Up::Hello { document, .. } if document != self.session.document => Err(Error::OtherDocument),
            Up::Hello { revision, acknowledged, .. }
                if acknowledged > self.replica().history.next_id(sender).serial() =>
            {
                // Asking again would never end: the member has nothing older to send.
                self.ensure_past(revision).and(Err(Error::LostHistory))
            }
            Up::Hello { revision, .. } => self.greet(sender, revision),
            Up::Changes { base, serial, .. } => {
                self.take_changes(sender, Revision(base.0), serial.0, read_batch(reader, Vec::new())?)
            }
            Up::Presence { base, serial, selection, .. } => {
                self.take_presence(sender, Revision(base.0), serial.0, selection)
            }
        };
        if let Err(error) = &taken {
            self.connections.insert(sender, Connection { refusal: Some(error.clone()), ..Connection::default() });
        }
        taken?;
        match self.retain {
            Some(kept) if (self.revision().0 - self.session.trim.1.0) / 2 > kept => {
                self.trim(Revision(self.revision().0 - kept))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn ensure_past(&self, named: Revision) -> Result<(), Error> {
        if named <= self.revision() { Ok(()) } else { Err(Error::FutureRevision { named, newest: self.revision() }) }
    }

    fn greet(&mut self, member: MemberId, revision: Revision) -> Result<(), Error> {
        self.ensure_past(revision)?;
        let connection = self.connections.entry(member).or_default();
        (connection.sent, connection.must_resend) = (revision, true);
        connection.stale_selections = self.selections.keys().copied().filter(|other| *other != member).collect();
        Ok(())
    }

    /// The bridge from what a member had when they wrote to the newest revision. Without one their message cannot be
    /// placed; they are asked to send it again, unless a trim that is on its way to them asks the same.
    fn bridge(&mut self, member: MemberId, base: Revision, serial: u32) -> Result<Option<Bridge>, Error> {
        self.ensure_past(base)?;
        if !self.connections.contains_key(&member) {
            self.greet(member, base)?;
        }
        let (history, connection) = (&self.session.replica.history, self.connections.entry(member).or_default());
        if base < self.session.trim.0 || base < self.log.start || connection.refusal.is_some() {
            connection.must_resend |= base >= self.session.trim.0;
            return Ok(None);
        }
        let bridge = if serial > history.next_id(member).serial() {
            None
        } else if history.last_revision(member) <= Some(base) {
            Some(Bridge::starting_at(base))
        } else {
            connection.bridge.take_if(|bridge| bridge.reaches(base))
        };
        connection.must_resend |= bridge.is_none();
        let Some(mut bridge) = bridge else { return Ok(None) };
        bridge.span(member, base, self.session.revision, &self.log)?;
        Ok(Some(bridge))
    }

    fn take_changes(
        &mut self,
        author: MemberId,
        base: Revision,
        serial: u32,
        changes: Vec<Change>,
    ) -> Result<(), Error> {
        self.ensure_past(base)?;
        let doubled = self.replica().history.next_id(author).serial().saturating_sub(serial) as usize;
        if doubled >= changes.len() && self.connections.contains_key(&author) {
            return Ok(());
        }
        let Some(mut bridge) = self.bridge(author, base, serial)? else { return Ok(()) };
        let (labels, mut steps): (Vec<_>, Vec<_>) =
            changes.into_iter().skip(doubled).map(|x| (x.label, x.steps)).unzip();
        transform_all(&mut bridge.steps, &mut steps);
        labels.into_iter().zip(steps).try_for_each(|(label, steps)| self.append(author, Change { label, steps }))?;
        self.connections.entry(author).or_default().bridge = Some(bridge);
        Ok(())
    }

    fn take_presence(
        &mut self,
        member: MemberId,
        base: Revision,
        serial: u32,
        paths: Option<[Path; 2]>,
    ) -> Result<(), Error> {
        if serial < self.replica().history.next_id(member).serial() {
            return Ok(());
        }
        let Some(bridge) = self.bridge(member, base, serial)? else { return Ok(()) };
        let tree = &self.session.replica.tree;
        self.share_selection(
            member,
            paths.and_then(|paths| Selection::find(tree, paths, bridge.steps.iter().flatten())),
        );
        self.connections.entry(member).or_default().bridge = Some(bridge);
        Ok(())
    }

    fn share_selection(&mut self, member: MemberId, selection: Option<Selection>) {
        let old = match selection {
            Some(selection) => self.selections.insert(member, selection),
            None => self.selections.remove(&member),
        };
        for (_, connection) in self.connections.iter_mut().filter(|(other, _)| **other != member && old != selection) {
            connection.stale_selections.insert(member);
        }
    }

    fn next_revision(&self) -> Result<Revision, Error> {
        let limit = Error::Limit { what: "number of revisions", limit: u32::MAX as usize - 1 };
        Some(self.revision().next()).filter(|next| next.0 < u32::MAX).ok_or(limit)
    }

    fn append(&mut self, author: MemberId, change: Change) -> Result<(), Error> {
        let (id, revision) = (self.replica().history.next_id(author), self.next_revision()?);
        let retained = Retained { id, label: change.label, revision: Some(revision) };
        let entry = Entry::Change(author, change);
        // Transformation can make a change larger, so its size is known only now.
        self.log.push_if(&entry, |bytes| {
            let steps = if let Entry::Change(_, change) = &entry { &change.steps[..] } else { &[] };
            ensure_sendable(steps, bytes.saturating_sub(ENTRY_HEAD_BYTES))?;
            self.session.replica.apply(retained, steps, Some(&*self.schema))
        })?;
        self.session.revision = revision;
        let tree = &self.session.replica.tree;
        self.selections.values_mut().for_each(|selection| *selection = selection.settled(tree));
        Ok(())
    }

    /// Makes all changes up to `horizon` final, on every replica at the same place in history.
    pub fn trim(&mut self, horizon: Revision) -> Result<(), Error> {
        self.ensure_past(horizon)?;
        let (revision, last_horizon) = (self.next_revision()?, self.session.trim.1);
        let horizon = horizon.max(last_horizon);
        let replica = &mut self.session.replica;
        let expired = replica.history.up_to(horizon);
        replica.tree = replica.tree.trimmed(&expired)?;
        replica.history.forget(&expired);
        self.log.push_if(&Entry::Trim(horizon), |_| Ok(()))?;
        (self.session.revision, self.session.trim) = (revision, (revision, horizon));

        // A member who is connected gets until the next trim to fetch what this one drops.
        let slowest = self.connections.values().map(|connection| connection.sent).min().unwrap_or(horizon);
        self.log.drop_through(slowest.clamp(last_horizon, horizon).min(self.stored));
        self.connections.values_mut().for_each(|connection| connection.bridge = None);
        Ok(())
    }
}

impl fmt::Debug for Sequencer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sequencer").field("revision", &self.revision()).finish_non_exhaustive()
    }
}
