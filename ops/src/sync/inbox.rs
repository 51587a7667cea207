//! What a client does with the sequencer's messages.

use lychgate_core::MemberId;
use smallvec::SmallVec;

use super::client::{Client, Link};
use super::{Observer, Origin};
use crate::trim::Forgetting;
use crate::wire::{Arrived, Down, Entry, Reader, Receipt, open_message, read_batch};
use crate::{EditTag, Error, Retained, Revision, Step, Steps, transform_all};

/// Remote changes that wait to be transformed together: the author, the kind and the logged bytes of each, and its
/// steps. Those of format 1 have no bytes, as the log's hash leaves them out.
#[derive(Default)]
struct Arrivals<'a> {
    heads: Vec<(MemberId, EditTag, Option<&'a [u8]>)>,
    steps: Vec<Steps>,
}

impl Client {
    /// Takes a message from the sequencer. Doubled and stale ones are passed over, and a gap is asked for anew.
    pub fn receive(&mut self, message: &[u8], observer: &mut impl Observer) -> Result<(), Error> {
        if let Link::Ended(error, _) | Link::Spoilt(error) = &self.link {
            return Err(error.clone());
        }
        let (head, reader) = open_message(message)?;
        self.pending.flush(self.session.hash)?;
        match head {
            Down::Entries { first } => {
                let before = self.session.revision;
                let taken = self.take_entries(Revision(first.0), reader, observer);
                if let Some(journal) = self.journal.as_mut().filter(|_| self.session.revision > before) {
                    journal.received(message);
                }
                taken?;
            }
            Down::Resend { revision } => {
                if self.link == Link::Greeted {
                    self.forget_others(observer);
                }
                if self.link != Link::MustGreet {
                    self.link = Link::CatchingUp(revision);
                }
            }
            Down::Greet => self.link = Link::MustGreet,
            // One that answers an old, delayed greeting says nothing of where this client is now.
            Down::TooOld { revision, .. } if revision != self.session.revision => self.link = Link::MustGreet,
            Down::TooOld { arrived, .. } => return Err(self.end(Error::TooOld, Some(arrived))),
            Down::Refused { cause, arrived } => {
                return Err(self.end(Error::OutOfStep(cause.as_str().into()), Some(arrived)));
            }
        }
        if matches!(self.link, Link::CatchingUp(revision) if revision <= self.session.revision) {
            (self.link, self.may_have_forgotten) = (Link::Live, false);
            self.resend();
        }
        Ok(())
    }

    /// Ends the session. Pending changes count as arrived only if the sequencer has those very changes.
    fn end(&mut self, error: Error, arrived: Option<Arrived>) -> Error {
        let acknowledged = self.oldest_pending().serial();
        let are_own = |(count, lineage): &Arrived| {
            let stamped = if *count <= self.first_stamped && *lineage == Default::default() { 0 } else { *count };
            self.pending.lineage_after(stamped.saturating_sub(acknowledged) as usize) == Some(*lineage)
        };
        let arrived = arrived.filter(|arrived| arrived.0 < acknowledged || are_own(arrived));
        self.link = Link::Ended(error.clone(), arrived.map_or(acknowledged, |(count, _)| count));
        error
    }

    fn end_for_shared_id(&mut self) -> Error {
        self.end(Error::OutOfStep(Error::SharedId.to_string().into()), None)
    }

    #[cold]
    pub(super) fn spoil(&mut self, cause: &Error) -> Error {
        let error = Error::OutOfStep(cause.to_string().into());
        self.link = Link::Spoilt(error.clone());
        error
    }

    fn take_entries(&mut self, first: Revision, reader: Reader<'_>, observer: &mut impl Observer) -> Result<(), Error> {
        let Some(mut known) = self.session.revision.next().0.checked_sub(first.0) else {
            if self.link != Link::Greeted {
                self.link = Link::MustGreet;
            }
            return Ok(());
        };
        let mut entries = SmallVec::<[(Entry, &[u8]); 1]>::new();
        read_batch(reader, |reader| reader.read_with_bytes().map(|entry| entries.push(entry)))?;
        if let ([(Entry::Change(author, change), bytes)], 0, 0) = (&entries[..], known, self.pending.len()) {
            return self.apply_remote((*author, change.label, Some(bytes)), &change.steps, observer);
        }

        let mut arrivals = Arrivals::default();
        for (entry, bytes) in entries {
            let (revisions, was_known) = (entry.revisions().saturating_sub(known), known > 0);
            known = known.saturating_sub(entry.revisions());
            let (author, change, bytes) = match entry {
                _ if was_known && revisions == 0 => continue,
                Entry::Change(author, change) => (author, change, Some(bytes)),
                Entry::EarlierChange(author, change) => (author, change, None),
                other => {
                    self.take_changes(&mut arrivals, observer)?;
                    self.take_other(other, bytes, revisions, observer)?;
                    continue;
                }
            };
            arrivals.heads.push((author, change.label, bytes));
            arrivals.steps.push(change.steps);
        }
        self.take_changes(&mut arrivals, observer)
    }

    /// Takes an entry that is not another's change, and of whose revisions so many are `new`.
    fn take_other(&mut self, entry: Entry, bytes: &[u8], new: u32, observer: &mut impl Observer) -> Result<(), Error> {
        match entry {
            Entry::Acknowledged(_, receipt) | Entry::Forgotten(_, receipt)
                if self.pending.lineage_after(new as usize) == Some(receipt.lineage) =>
            {
                self.acknowledge(new, receipt);
            }
            Entry::EarlierAcknowledged
                if self.pending.len() > 0 && self.oldest_pending().serial() < self.first_stamped =>
            {
                self.acknowledge(1, Receipt { hash: self.session.hash, lineage: Default::default() });
            }
            Entry::Forgotten(change, receipt) if self.pending.len() == 0 => {
                self.apply_ordered(self.member, change.label, &change.steps, observer)?;
                self.acknowledge(0, receipt);
            }
            Entry::Trim(horizon) => self.take_trim(horizon, Forgetting::Now, bytes, observer)?,
            Entry::SparingTrim(horizon) => self.take_trim(horizon, Forgetting::Later, bytes, observer)?,
            Entry::EarlierTrim(horizon) => self.take_earlier_trim(horizon, observer)?,
            Entry::Selection(member, ends) => self.take_selection(member, ends, observer),
            Entry::Profile(member, profile) => self.take_profile(member, profile, observer),
            _ => return Err(self.end_for_shared_id()),
        }
        Ok(())
    }

    fn take_changes(&mut self, arrivals: &mut Arrivals<'_>, observer: &mut impl Observer) -> Result<(), Error> {
        let concurrent = !arrivals.steps.is_empty() && self.pending.len() > 0;
        if concurrent {
            transform_all(&mut arrivals.steps, self.pending.steps());
        }
        for (head, steps) in arrivals.heads.drain(..).zip(arrivals.steps.drain(..)) {
            // Pending changes cannot be transformed back, so a bad change among them ends the session.
            match self.apply_remote(head, &steps, observer) {
                Err(error) if concurrent => return Err(self.spoil(&error)),
                result => result?,
            }
        }
        Ok(())
    }

    #[inline]
    fn apply_remote(
        &mut self,
        (author, tag, bytes): (MemberId, EditTag, Option<&[u8]>),
        steps: &[Step],
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        if author == self.member {
            return Err(Error::damaged("message", "it is meant for another member"));
        }
        self.apply_ordered(author, tag, steps, observer)?;
        self.session.hash = bytes.map_or(self.session.hash, |bytes| self.session.hash.then(bytes));
        Ok(())
    }

    #[inline]
    fn apply_ordered(
        &mut self,
        author: MemberId,
        tag: EditTag,
        steps: &[Step],
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        let (id, revision) = (self.replica().history.next_id(author), self.session.revision.next());
        self.session.replica.apply(Retained { id, label: tag, revision: Some(revision) }, steps, None)?;
        self.session.revision = revision;
        self.settle_selection();
        observer.changed(&mut self.session.replica.tree, Origin::Change(id, tag, steps));
        Ok(())
    }

    fn acknowledge(&mut self, count: u32, Receipt { hash, lineage }: Receipt) {
        let (first, revision) = (self.oldest_pending(), self.session.revision);
        self.session.replica.history.acknowledge(first, count, revision.next());
        self.session.revision = Revision(revision.0.saturating_add(count));
        self.pending.acknowledge(count as usize, lineage);
        self.session.hash = hash;
    }
}
