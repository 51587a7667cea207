//! A client's unacknowledged changes.
//!
//! They stay encoded, at a tenth of the memory, until a remote change has to be transformed against them.

use std::collections::VecDeque;

use lychgate_core::Path;

use crate::wire::{BATCH_BYTES, Change, Reader, ensure_sendable, write_change, write_typing};
use crate::{EditTag, Error, Step, Steps};

#[derive(Clone, Debug, Default)]
pub(super) struct Pending {
    /// The oldest changes.
    labels: VecDeque<EditTag>,
    steps: VecDeque<Steps>,
    /// The newer ones, from byte `start` on.
    encoded: Vec<u8>,
    start: usize,
    len: usize,
    /// How many have been handed out, and where in `encoded` the others begin.
    sent: usize,
    sent_bytes: usize,
}

impl Pending {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn unsent(&self) -> usize {
        self.len - self.sent
    }

    #[inline]
    pub(super) fn push(&mut self, label: EditTag, steps: &[Step]) -> Result<(), Error> {
        let end = self.make_room();
        write_change(&mut self.encoded, label, steps);
        if let Err(error) = ensure_sendable(steps, self.encoded.len() - end) {
            self.encoded.truncate(end);
            self.encoded.shrink_to_fit();
            return Err(error);
        }
        self.len += 1;
        Ok(())
    }

    #[inline]
    pub(super) fn push_typing(&mut self, at: &Path, text: &str) {
        self.make_room();
        write_typing(&mut self.encoded, at, text);
        self.len += 1;
    }

    /// Grows by less than doubling. Returns where the next change starts.
    #[inline]
    fn make_room(&mut self) -> usize {
        let end = self.encoded.len();
        if self.encoded.capacity() - end < 64 {
            self.encoded.reserve_exact(end / 4 + 256);
        }
        end
    }

    fn decode_next(&mut self) -> Result<Change, Error> {
        let mut reader = Reader::new("change", &self.encoded[self.start..]);
        let change = reader.read()?;
        self.start = self.encoded.len() - reader.rest.len();
        self.sent_bytes = self.sent_bytes.max(self.start);
        if self.start > self.encoded.len() / 2 {
            self.encoded.drain(..self.start);
            self.encoded.shrink_to(4096.max(2 * self.encoded.len()));
            self.sent_bytes -= std::mem::take(&mut self.start);
        }
        Ok(change)
    }

    /// Forgets the oldest change.
    pub(super) fn acknowledge(&mut self) -> Result<(), Error> {
        if self.labels.pop_front().and(self.steps.pop_front()).is_none() {
            self.decode_next()?;
        } else if self.steps.is_empty() {
            self.steps.shrink_to(64);
        }
        self.len -= 1;
        self.sent = self.sent.saturating_sub(1);
        Ok(())
    }

    /// The steps of each change, to be transformed.
    pub(super) fn steps(&mut self) -> Result<&mut [Steps], Error> {
        self.steps.reserve(self.len - self.steps.len());
        while self.steps.len() < self.len {
            let change = self.decode_next()?;
            self.labels.push_back(change.label);
            self.steps.push_back(change.steps);
        }
        Ok(self.steps.make_contiguous())
    }

    /// Has all changes sent again.
    pub(super) fn rewind(&mut self) {
        (self.sent, self.sent_bytes) = (0, self.start);
    }

    /// Appends a batch of unsent changes to a message.
    pub(super) fn send(&mut self, message: &mut Vec<u8>) {
        while let Some((label, steps)) = self.labels.get(self.sent).zip(self.steps.get(self.sent)) {
            if message.len() >= BATCH_BYTES {
                return;
            }
            write_change(message, *label, steps);
            self.sent += 1;
        }
        let mut reader = Reader::new("change", &self.encoded[self.sent_bytes..]);
        let unsent = reader.rest;
        if unsent.len() <= BATCH_BYTES {
            (reader.rest, self.sent) = (&[], self.len);
        }
        while message.len() + unsent.len() - reader.rest.len() < BATCH_BYTES
            && !reader.rest.is_empty()
            && reader.read::<Change>().is_ok()
        {
            self.sent += 1;
        }
        let taken = &unsent[..unsent.len() - reader.rest.len()];
        message.extend(taken);
        self.sent_bytes += taken.len();
    }

    pub(super) fn to_changes(&self) -> Result<Vec<Change>, Error> {
        let mut copy = self.clone();
        copy.steps()?;
        Ok(copy.labels.into_iter().zip(copy.steps).map(|(label, steps)| Change { label, steps }).collect())
    }
}
