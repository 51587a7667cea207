//! A client's unacknowledged changes: a queue, and a buffer in which new ones wait to enter it.
//!
//! The buffer spares a keystroke the memory of its steps, which is ten times that of its bytes. All changes in it were
//! made on the client's present revision, and none has been sent.

use std::collections::VecDeque;

use lychgate_core::growth;

use crate::header::Header;
use crate::wire::{BATCH_BYTES, Change, Fingerprint, Limits, Reader, write, write_change};
use crate::{EditTag, Error, Fields, Step, Steps};

#[derive(Clone, Debug, Default)]
pub(crate) struct Pending {
    /// The stamp and the header of each change in the queue. Its steps lie apart, since they are transformed as a slice.
    heads: VecDeque<(Fingerprint, Header)>,
    steps: VecDeque<Steps>,
    buffer: Vec<u8>,
    buffered: usize,
    /// How many of the queue have been handed out, and the member's lineage after those.
    sent: usize,
    sent_lineage: Fingerprint,
    /// The member's lineage after their acknowledged changes.
    lineage: Fingerprint,
}

impl Pending {
    pub(crate) fn after(lineage: Fingerprint) -> Self {
        Self { lineage, sent_lineage: lineage, ..Self::default() }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.heads.len() + self.buffered
    }

    pub(crate) fn unsent(&self) -> usize {
        self.len() - self.sent
    }

    /// Adds a change that was just made, and returns its bytes.
    #[inline]
    pub(crate) fn push(&mut self, tag: EditTag, fields: &Fields, steps: &[Step]) -> Result<&[u8], Error> {
        let start = self.make_room();
        write_change(&mut self.buffer, tag, fields, steps);
        if let Err(error) = Limits::AS_MADE.ensure(steps, self.buffer.len() - start) {
            self.buffer.truncate(start);
            self.buffer.shrink_to_fit();
            return Err(error);
        }
        self.buffered += 1;
        Ok(&self.buffer[start..])
    }

    /// Adds a change from a journal. Its stamp comes from these very bytes.
    pub(crate) fn push_encoded(&mut self, change: &[u8]) {
        self.buffer.extend_from_slice(change);
        self.buffered += 1;
    }

    /// Returns where the next change starts.
    #[inline]
    fn make_room(&mut self) -> usize {
        let end = self.buffer.len();
        if self.buffer.capacity() - end < 64 {
            self.buffer.reserve_exact(growth(end) + 256);
        }
        end
    }

    pub(crate) fn enqueue(&mut self, stamp: Fingerprint, change: Change) {
        self.heads.push_back((stamp, change.header));
        self.steps.push_back(change.steps);
    }

    /// Empties the buffer into the queue. Call it before the log's `hash` moves on.
    #[inline]
    pub(crate) fn flush(&mut self, hash: Fingerprint) -> Result<(), Error> {
        if self.buffered == 0 {
            return Ok(());
        }
        self.take_from_buffer(hash, usize::MAX, None)
    }

    /// Moves changes to the queue until they come to `bytes`, and copies them into a message.
    fn take_from_buffer(&mut self, hash: Fingerprint, bytes: usize, copy: Option<&mut Vec<u8>>) -> Result<(), Error> {
        if self.buffer.len() <= bytes {
            self.steps.reserve(self.buffered);
        }
        let mut reader = Reader::new("change", &self.buffer);
        while !reader.rest.is_empty() && self.buffer.len() - reader.rest.len() < bytes {
            let (change, encoded) = reader.read_change()?;
            self.heads.push_back((hash.then(encoded), change.header));
            self.steps.push_back(change.steps);
            self.buffered -= 1;
        }
        let taken = self.buffer.len() - reader.rest.len();
        if let Some(message) = copy {
            message.extend_from_slice(&self.buffer[..taken]);
        }
        self.buffer.drain(..taken);
        self.buffer.shrink_to(4096.max(2 * self.buffer.len()));
        Ok(())
    }

    /// The steps of each change in the queue, to be transformed.
    pub(crate) fn steps(&mut self) -> &mut [Steps] {
        self.steps.make_contiguous()
    }

    /// The member's lineage after the first `count` of the queue, if it has so many.
    pub(crate) fn lineage_after(&self, count: usize) -> Option<Fingerprint> {
        let stamps = (count <= self.heads.len()).then(|| self.heads.range(..count))?;
        Some(stamps.fold(self.lineage, |lineage, (stamp, _)| lineage.then(&stamp.0)))
    }

    /// Forgets the first `count` of the queue, after which the member has this lineage.
    pub(crate) fn acknowledge(&mut self, count: usize, lineage: Fingerprint) {
        self.heads.drain(..count);
        self.steps.drain(..count);
        if self.steps.is_empty() {
            self.heads.shrink_to(64);
            self.steps.shrink_to(64);
        }
        (self.lineage, self.sent) = (lineage, self.sent.saturating_sub(count));
        if self.sent == 0 {
            self.sent_lineage = lineage;
        }
    }

    /// Has all changes sent again.
    pub(crate) fn rewind(&mut self) {
        (self.sent, self.sent_lineage) = (0, self.lineage);
    }

    /// Whether the next batch comes from the queue, and so has stamps.
    pub(crate) fn sends_stamps(&self) -> bool {
        self.sent < self.heads.len()
    }

    /// Appends a batch of unsent changes to a message, and returns the member's lineage after them.
    pub(crate) fn send(&mut self, hash: Fingerprint, message: &mut Vec<u8>) -> Result<Fingerprint, Error> {
        let sends_stamps = self.sends_stamps();
        if !sends_stamps {
            self.take_from_buffer(hash, BATCH_BYTES, Some(message))?;
        }
        for ((stamp, header), steps) in self.heads.range(self.sent..).zip(self.steps.range(self.sent..)) {
            if sends_stamps {
                if message.len() >= BATCH_BYTES {
                    break;
                }
                write(message, stamp);
                write_change(message, header.tag, &header.fields, steps);
            }
            (self.sent, self.sent_lineage) = (self.sent + 1, self.sent_lineage.then(&stamp.0));
        }
        Ok(self.sent_lineage)
    }

    /// All changes with their stamps, and the lineage before them.
    pub(crate) fn to_changes(&self, hash: Fingerprint) -> Result<(Vec<(Fingerprint, Change)>, Fingerprint), Error> {
        let mut copy = self.clone();
        copy.flush(hash)?;
        let change = |((stamp, header), steps)| (stamp, Change { header, steps });
        Ok((copy.heads.into_iter().zip(copy.steps).map(change).collect(), self.lineage))
    }
}
