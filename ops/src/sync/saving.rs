//! Starting a client from stored bytes: a sequencer's snapshot, its own snapshot, or that and its journal.

use std::sync::Arc;

use lychgate_core::{ChangeId, MemberId};
use serde::{Deserialize, Serialize};

use super::client::{Client, Link};
use super::{Anchors, Observer};
use crate::wire::{Change, Event, Fingerprint, Frames, Holder, JournalWriter, Session, id_of_snapshot};
use crate::{EditTag, Error, format1};

/// What a client's snapshot has beside the session.
#[derive(Serialize, Deserialize)]
pub(crate) struct Own {
    pub(crate) member: MemberId,
    pub(crate) pending: Vec<(Fingerprint, Change)>,
    pub(crate) lineage: Fingerprint,
    pub(crate) unstamped: format1::Unstamped,
    pub(crate) selection: Option<Anchors>,
    /// The snapshot whose journal this one has made needless.
    pub(crate) replaces: Option<Fingerprint>,
}

impl Client {
    /// A member who starts from a sequencer's snapshot. Also returns the snapshot's attachment.
    pub fn join(member: MemberId, snapshot: &[u8]) -> Result<(Self, Arc<[u8]>), Error> {
        let (session, tail) = Session::restore(snapshot, Holder::Sequencer)?;
        let (authors, attachment) = tail.read_or(&session, format1::read_authors)?;
        let lineage = authors.get(&member).copied().unwrap_or_default().lineage;
        Ok((Self::of(member, session, lineage), attachment))
    }

    /// All of the client, with its unacknowledged changes, and an attachment for the layer on top.
    pub fn snapshot(&self, attachment: &[u8]) -> Result<Vec<u8>, Error> {
        self.snapshot_replacing(None, attachment)
    }

    fn snapshot_replacing(&self, replaces: Option<Fingerprint>, attachment: &[u8]) -> Result<Vec<u8>, Error> {
        if let Link::Spoilt(error) = &self.link {
            return Err(error.clone());
        }
        let (pending, lineage) = self.pending.to_changes(self.session.hash)?;
        let (member, unstamped, selection) = (self.member, self.unstamped, self.presences.own);
        let own = Own { member, pending, lineage, unstamped, selection, replaces };
        Ok(self.session.snapshot(Holder::Client, &own, attachment))
    }

    /// The client that [`Client::snapshot`] saved, and its attachment.
    pub fn restore(snapshot: &[u8]) -> Result<(Self, Arc<[u8]>), Error> {
        Self::read(snapshot).map(|(client, _, attachment)| (client, attachment))
    }

    #[expect(clippy::type_complexity, reason = "it is taken apart at once")]
    fn read(snapshot: &[u8]) -> Result<(Self, Option<Fingerprint>, Arc<[u8]>), Error> {
        let (session, tail) = Session::restore(snapshot, Holder::Client)?;
        let (own, attachment) = tail.read_or(&session, format1::read_own)?;
        let mut client = Self::of(own.member, session, own.lineage);
        if own.pending.len() > client.next_serial() as usize {
            return Err(Error::damaged("snapshot", "it has more unsent changes than were made"));
        }
        client.unstamped = own.unstamped;
        // The sequencer may still hold a selection that was taken away since, and a profile, which is not saved.
        (client.presences.has_sent_selection, client.presences.has_sent_profile) = (true, true);
        own.pending.into_iter().for_each(|(stamp, change)| client.pending.enqueue(stamp, change));
        client.set_anchors(own.selection.and_then(|anchors| anchors.settled(client.tree())));
        Ok((client, own.replaces, attachment))
    }

    /// Takes a snapshot, and starts an empty journal of all that happens after it.
    pub fn begin_journal(&mut self, attachment: &[u8]) -> Result<Vec<u8>, Error> {
        let snapshot = self.snapshot_replacing(self.journal.as_ref().map(|journal| journal.snapshot), attachment)?;
        self.journal = Some(Box::new(JournalWriter::new(id_of_snapshot(&snapshot))));
        Ok(snapshot)
    }

    /// The bytes to append to the journal, if one is kept and anything has happened.
    pub fn poll_journal(&mut self) -> Option<Vec<u8>> {
        self.journal.as_mut()?.take_frame()
    }

    /// Gives the last local change a small number in the journal, for the layer on top.
    #[doc(hidden)]
    #[inline]
    pub fn annotate_journal(&mut self, note: u8) {
        if let Some(journal) = &mut self.journal {
            journal.annotate(note);
        }
    }

    /// The client at the end of a journal's whole frames, and how many bytes those take. It goes on with that journal.
    ///
    /// `start` makes the state of the layer on top from the snapshot's attachment. `follow` keeps that up: it is called
    /// before each local change with its id, its kind and its note.
    #[doc(hidden)]
    pub fn recover<T: Observer>(
        snapshot: &[u8],
        journal: &[u8],
        start: impl FnOnce(&[u8]) -> Result<T, Error>,
        follow: impl FnMut(&mut T, &Self, (ChangeId, EditTag, u8)),
    ) -> Result<(Self, T, usize), Error> {
        let (mut client, replaces, attachment) = Self::read(snapshot)?;
        let (mut state, id) = (start(&attachment)?, id_of_snapshot(snapshot));
        let (writer, sound_bytes) = match Frames::open(journal)? {
            Some(mut frames) if frames.writer.snapshot == id => {
                frames.ensure_as_new_as(snapshot)?;
                client.replay(&mut frames, &mut state, follow)?;
                (frames.writer, frames.sound_bytes)
            }
            Some(frames) if Some(frames.writer.snapshot) != replaces => {
                return Err(Error::damaged("journal", "it belongs to another snapshot"));
            }
            _ => (JournalWriter::new(id), 0),
        };
        client.forget_others(&mut ());
        (client.journal, client.may_have_forgotten) = (Some(Box::new(writer)), true);
        Ok((client, state, sound_bytes))
    }

    fn replay<T: Observer>(
        &mut self,
        frames: &mut Frames<'_>,
        state: &mut T,
        mut follow: impl FnMut(&mut T, &Self, (ChangeId, EditTag, u8)),
    ) -> Result<(), Error> {
        while let Some(event) = frames.read()? {
            match event {
                // A message that failed halfway does so again, and leaves the client as it did then.
                Event::Received(message) => drop(self.receive(message, state)),
                Event::Made((Change { header, steps }, encoded), note) => {
                    let id = ChangeId::new(self.member, self.next_serial());
                    follow(state, self, (id, header.tag, note));
                    self.session.replica.apply((id, None), &header, &steps, None)?;
                    self.pending.push_encoded(encoded);
                    self.settle_selection();
                }
            }
        }
        Ok(())
    }
}
