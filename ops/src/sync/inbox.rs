//! What a client does with the sequencer's messages.

use lychgate_core::{ChangeId, MemberId, Path};

use super::client::{Client, Link};
use super::{Observer, Origin, Selection, carry};
use crate::wire::{Down, Entry, Reader, open_message, read_batch};
use crate::{EditTag, Error, Retained, Revision, Step, Steps, transform_all};

impl Client {
    /// Takes a message from the sequencer. Doubled and stale ones are passed over, and a gap is asked for anew.
    pub fn receive(&mut self, message: &[u8], observer: &mut impl Observer) -> Result<(), Error> {
        if let Link::Broken(error) = &self.link {
            return Err(error.clone());
        }
        let (head, reader) = open_message(message)?;
        match head {
            Down::Entries { first } => self.take_entries(Revision(first.0), reader, observer)?,
            Down::Resend { revision } => {
                if self.link == Link::Greeted {
                    self.selections.retain(|member, _| *member == self.member);
                }
                if self.link != Link::MustGreet {
                    self.link = Link::CatchingUp(revision);
                }
            }
            Down::Presence { member, revision, selection } if revision.0 == self.session.revision.0 => {
                self.take_presence(member, selection)?;
            }
            Down::Presence { revision, .. } => self.notice_gap(Revision(revision.0)),
            // One that answers an old, delayed greeting says nothing of where this client is now.
            Down::TooOld { revision } if revision != self.session.revision => self.link = Link::MustGreet,
            Down::TooOld { .. } => return Err(self.give_up(Error::TooOld)),
            Down::Refused(cause) => return Err(self.give_up(Error::OutOfStep(cause.as_str().into()))),
        }
        if matches!(self.link, Link::CatchingUp(revision) if revision <= self.session.revision) {
            self.link = Link::Live;
            self.resend();
        }
        Ok(())
    }

    fn resend(&mut self) {
        self.pending.rewind();
        self.selection_is_unsent |= self.selections.contains_key(&self.member);
    }

    fn give_up(&mut self, error: Error) -> Error {
        self.link = Link::Broken(error.clone());
        error
    }

    /// The sequencer takes this client to be at `revision`.
    fn notice_gap(&mut self, revision: Revision) {
        if revision > self.session.revision && self.link != Link::Greeted {
            self.link = Link::MustGreet;
        }
    }

    fn take_entries(
        &mut self,
        first: Revision,
        mut reader: Reader<'_>,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        let Some(known) = self.session.revision.next().0.checked_sub(first.0) else {
            self.notice_gap(first);
            return Ok(());
        };
        let entry: Entry = reader.read()?;
        if let (Entry::Change(author, change), 0, 0, []) = (&entry, known, self.pending.len(), reader.rest) {
            return self.apply_remote(*author, change.label, &change.steps, observer);
        }
        let entries = read_batch(reader, vec![entry])?;

        let (mut heads, mut steps) = (Vec::new(), Vec::new());
        for entry in entries.into_iter().skip(known as usize) {
            let trim = match entry {
                Entry::Change(author, change) => {
                    heads.push((author, change.label));
                    steps.push(change.steps);
                    continue;
                }
                Entry::Acknowledged => None,
                Entry::Trim(horizon) => Some(horizon),
            };
            self.take_changes(&mut heads, &mut steps, observer)?;
            match trim {
                Some(horizon) => self.take_trim(horizon, observer)?,
                None => self.take_acknowledgement()?,
            }
        }
        self.take_changes(&mut heads, &mut steps, observer)
    }

    fn take_changes(
        &mut self,
        heads: &mut Vec<(MemberId, EditTag)>,
        steps: &mut Vec<Steps>,
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        let concurrent = !steps.is_empty() && self.pending.len() > 0;
        if concurrent {
            transform_all(steps, self.pending.steps()?);
        }
        for ((author, label), steps) in heads.drain(..).zip(steps.drain(..)) {
            // Pending changes cannot be transformed back, so a bad change among them ends the session.
            match self.apply_remote(author, label, &steps, observer) {
                Err(error) if concurrent => return Err(self.give_up(Error::OutOfStep(error.to_string().into()))),
                result => result?,
            }
        }
        Ok(())
    }

    #[inline]
    fn apply_remote(
        &mut self,
        author: MemberId,
        label: EditTag,
        steps: &[Step],
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        if author == self.member {
            return Err(Error::damaged("message", "it is meant for another member"));
        }
        let (id, revision) = (self.replica().history.next_id(author), self.session.revision.next());
        self.session.replica.apply(Retained { id, label, revision: Some(revision) }, steps, None)?;
        self.session.revision = revision;
        self.settle_selections();
        observer.changed(&mut self.session.replica.tree, Origin::Change(id, label, steps));
        Ok(())
    }

    pub(super) fn oldest_pending(&self) -> ChangeId {
        ChangeId::new(self.member, self.replica().history.next_id(self.member).serial() - self.pending.len() as u32)
    }

    fn take_acknowledgement(&mut self) -> Result<(), Error> {
        let id = self.oldest_pending();
        if id.serial() >= self.first_never_sent {
            let cause = "another editor, or this one before it was restored, has sent changes under its id";
            return Err(self.give_up(Error::OutOfStep(cause.into())));
        }
        self.pending.acknowledge()?;
        self.session.revision = self.session.revision.next();
        self.session.replica.history.acknowledge(id, self.session.revision);
        Ok(())
    }

    /// The sequencer passes over changes that were made before a trim, so they are carried across it and sent again.
    fn take_trim(&mut self, horizon: Revision, observer: &mut impl Observer) -> Result<(), Error> {
        if horizon > self.session.revision || horizon < self.session.trim.1 {
            return Err(Error::damaged("message", "a trim is out of order"));
        }
        let (expired, oldest) = (self.replica().history.up_to(horizon), self.oldest_pending());
        observer.before_trim(self.tree());
        let carried = carry::across_trim(&self.session.replica.tree, &expired, oldest, self.pending.steps()?)?;
        let (replica, revision) = (&mut self.session.replica, self.session.revision.next());
        let effects = replica.tree.take_effects();
        replica.tree = carried.tree;
        replica.history.forget(&expired);
        (self.session.revision, self.session.trim) = (revision, (revision, horizon));
        if effects.is_some() {
            self.record_effects();
        }
        self.resend();
        observer.changed(&mut self.session.replica.tree, Origin::Trim { visible: !carried.is_faithful });
        Ok(())
    }

    fn take_presence(&mut self, member: MemberId, paths: Option<[Path; 2]>) -> Result<(), Error> {
        let (tree, pending) = (&self.session.replica.tree, &*self.pending.steps()?);
        match paths.and_then(|paths| Selection::find(tree, paths, pending.iter().flatten())) {
            _ if member == self.member => None,
            Some(selection) => self.selections.insert(member, selection.settled(tree)),
            None => self.selections.remove(&member),
        };
        Ok(())
    }
}
