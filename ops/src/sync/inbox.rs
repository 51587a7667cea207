//! What a client does with the sequencer's messages.

use lychgate_core::MemberId;

use super::arrivals::{Arrivals, Head, Other};
use super::client::{Client, Link};
use super::{Observer, Origin};
use crate::header::Header;
use crate::transform::transform_earlier;
use crate::trim::Forgetting;
use crate::wire::{Arrived, Down, Entry, Reader, Receipt, open_message};
use crate::{Error, Revision, Step, Steps, format1, transform_all};

impl Client {
    /// Takes a message from the sequencer. Doubled and stale ones are passed over, and a gap is asked for anew.
    pub fn receive(&mut self, message: &[u8], observer: &mut impl Observer) -> Result<(), Error> {
        if let Link::Ended(error, _) | Link::Spoilt(error) = &self.link {
            return Err(error.clone());
        }
        let (_, head, reader) = open_message(message)?;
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
            let stamped = self.unstamped.stamped(*count, *lineage);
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
        let Some(known) = self.session.revision.next().0.checked_sub(first.0) else {
            if self.link != Link::Greeted {
                self.link = Link::MustGreet;
            }
            return Ok(());
        };
        let (mut arrivals, mut taken) = (Arrivals::default(), 0);
        arrivals.read(reader, known)?;
        let Arrivals { heads, steps, others } = &mut arrivals;
        for Other { entry, bytes, new, changes_before } in others.drain(..) {
            let changes = std::mem::replace(&mut taken, changes_before)..changes_before;
            let ends_pending = matches!(entry, Entry::Acknowledged(_, receipt)
                if !changes.is_empty() && new as usize == self.pending.len() && self.pending.lineage_after(new as usize) == Some(receipt.lineage));
            self.take_changes(&heads[changes.clone()], &mut steps[changes], ends_pending, observer)?;
            self.take_other(entry, bytes, new, observer)?;
        }
        self.take_changes(&heads[taken..], &mut steps[taken..], false, observer)
    }

    /// Takes an entry that is not another's change, and of whose revisions so many are `new`.
    fn take_other(&mut self, entry: Entry, bytes: &[u8], new: u32, observer: &mut impl Observer) -> Result<(), Error> {
        match entry {
            Entry::Acknowledged(_, receipt) | Entry::Forgotten(_, receipt)
                if self.pending.lineage_after(new as usize) == Some(receipt.lineage) =>
            {
                self.acknowledge(new, receipt);
            }
            Entry::UnhashedAcknowledged
                if self.pending.len() > 0 && self.unstamped.contains(self.oldest_pending().serial()) =>
            {
                self.acknowledge(1, Receipt { hash: self.session.hash, lineage: Default::default() });
            }
            Entry::Forgotten(change, receipt) if self.pending.len() == 0 => {
                self.apply_ordered(self.member, &change.header, &change.steps, observer)?;
                self.acknowledge(0, receipt);
            }
            Entry::Trim(horizon) => self.take_trim(horizon, Forgetting::Now, bytes, observer)?,
            Entry::SparingTrim(horizon) => self.take_trim(horizon, Forgetting::Later, bytes, observer)?,
            Entry::RenumberingTrim(horizon) => format1::take_trim(self, horizon, observer)?,
            Entry::Selection(member, ends) => self.take_selection(member, ends, observer),
            Entry::Profile(member, profile) => self.take_profile(member, profile, observer),
            _ => return Err(self.end_for_shared_id()),
        }
        Ok(())
    }

    /// If all pending changes are acknowledged next, nobody needs them transformed.
    #[inline]
    fn take_changes(
        &mut self,
        heads: &[Head<'_>],
        steps: &mut [Steps],
        ends_pending: bool,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        let concurrent = !steps.is_empty() && self.pending.len() > 0;
        match concurrent {
            true if ends_pending => transform_earlier(steps, self.pending.steps()),
            true => transform_all(steps, self.pending.steps()),
            false => {}
        }
        for (head, steps) in heads.iter().zip(steps) {
            // Pending changes cannot be transformed back, so a bad change among them ends the session.
            match self.apply_remote(head, steps, observer) {
                Err(error) if concurrent => return Err(self.spoil(&error)),
                result => result?,
            }
        }
        Ok(())
    }

    #[inline]
    fn apply_remote(
        &mut self,
        (author, header, bytes): &Head<'_>,
        steps: &[Step],
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        if *author == self.member {
            return Err(Error::damaged("message", "it is meant for another member"));
        }
        self.apply_ordered(*author, header, steps, observer)?;
        self.session.hash = bytes.map_or(self.session.hash, |bytes| self.session.hash.then(bytes));
        Ok(())
    }

    #[inline]
    fn apply_ordered(
        &mut self,
        author: MemberId,
        header: &Header,
        steps: &[Step],
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        let (id, revision) = (self.replica().history.next_id(author), self.session.revision.next());
        self.session.replica.apply((id, Some(revision)), header, steps, None)?;
        self.session.revision = revision;
        self.settle_selection();
        observer.changed(&mut self.session.replica.tree, Origin::Change(id, header.tag, steps));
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
