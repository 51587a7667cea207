//! A stretch of the log in memory, encoded once for all who are sent it.

use lychgate_core::MemberId;

use crate::Revision;
use crate::wire::{Fingerprint, Record};

#[derive(Clone, Debug)]
pub(crate) struct Log {
    /// The revision before the first record.
    pub(crate) start: Revision,
    entries: Vec<u8>,
    heads: Vec<Head>,
}

/// A [`Record`] without its revision, and with where its entry ends.
#[derive(Clone, Copy, Debug)]
struct Head {
    end: usize,
    hash: Fingerprint,
    author: MemberId,
    is_change: bool,
    lineage: Fingerprint,
    is_hashed: bool,
}

impl Log {
    pub(crate) fn new(start: Revision) -> Self {
        Self { start, entries: Vec::new(), heads: Vec::new() }
    }

    /// The last revision.
    pub(crate) fn end(&self) -> Revision {
        Revision(self.start.0 + self.heads.len() as u32)
    }

    #[inline]
    pub(crate) fn push(&mut self, Record { hash, author, lineage, is_hashed, entry, .. }: Record<'_>) {
        self.entries.extend_from_slice(entry);
        let (end, is_change, author) = (self.entries.len(), author.is_some(), author.unwrap_or(MemberId(0)));
        self.heads.push(Head { end, hash, author, is_change, lineage, is_hashed });
    }

    #[inline]
    pub(crate) fn get(&self, revision: Revision) -> Option<Record<'_>> {
        let index = revision.0.checked_sub(self.start.0)?.checked_sub(1)? as usize;
        let Head { end, hash, author, is_change, lineage, is_hashed } = *self.heads.get(index)?;
        let (author, entry) = (is_change.then_some(author), &self.entries[self.bytes_before(index)..end]);
        Some(Record { revision, hash, author, lineage, is_hashed, entry })
    }

    #[inline]
    fn bytes_before(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |previous| self.heads[previous].end)
    }

    /// The records after `after`, which must not be before the start, up to and including `last`.
    pub(crate) fn between(&self, after: Revision, last: Revision) -> impl Iterator<Item = Record<'_>> {
        (after.0..last.0).map_while(|before| self.get(Revision(before + 1)))
    }

    /// The earliest revision after which the records up to `last` take no more than `bytes` of memory.
    pub(crate) fn earliest_within(&self, bytes: usize, last: Revision) -> Revision {
        let memory = |count: usize| self.bytes_before(count) + count * size_of::<Head>();
        let count = self.count_through(last);
        let dropped = (0..count).find(|dropped| memory(count) - memory(*dropped) <= bytes).unwrap_or(count);
        Revision(self.start.0 + dropped as u32)
    }

    fn count_through(&self, last: Revision) -> usize {
        (last.0.saturating_sub(self.start.0) as usize).min(self.heads.len())
    }

    /// Forgets the records up to and including `last`.
    pub(crate) fn drop_through(&mut self, last: Revision) {
        let count = self.count_through(last);
        let Some(Head { end, .. }) = self.heads.drain(..count).next_back() else { return };
        self.entries.drain(..end);
        self.heads.iter_mut().for_each(|head| head.end -= end);
        self.start.0 += count as u32;
        self.entries.shrink_to(4 * self.entries.len());
        self.heads.shrink_to(4 * self.heads.len());
    }
}
