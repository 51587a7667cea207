//! The entries that the sequencer keeps in memory, encoded once for all who are sent them.

use std::collections::VecDeque;

use lychgate_core::MemberId;

use crate::wire::{Entry, write};
use crate::{Error, Revision};

#[derive(Clone, Debug)]
pub(super) struct Log {
    /// The revision before the first entry.
    pub(super) start: Revision,
    bytes: Vec<u8>,
    /// Where each entry ends in `bytes`, and its author.
    entries: VecDeque<(usize, Option<MemberId>)>,
}

impl Log {
    pub(super) fn new(start: Revision) -> Self {
        Self { start, bytes: Vec::new(), entries: VecDeque::new() }
    }

    /// Appends an entry, unless `accept`, which is told its size, refuses it.
    pub(super) fn push_if(
        &mut self,
        entry: &Entry,
        accept: impl FnOnce(usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let start = self.bytes.len();
        write(&mut self.bytes, entry);
        accept(self.bytes.len() - start).inspect_err(|_| self.bytes.truncate(start))?;
        let author = if let Entry::Change(author, _) = entry { Some(*author) } else { None };
        self.entries.push_back((self.bytes.len(), author));
        Ok(())
    }

    /// The entries after `after`, which must not be before the start, up to and including `last`.
    pub(super) fn between(
        &self,
        after: Revision,
        last: Revision,
    ) -> impl Iterator<Item = (Revision, Option<MemberId>, &[u8])> {
        (after.0..last.0).filter_map(|before| {
            let index = before.checked_sub(self.start.0)? as usize;
            let (end, author) = *self.entries.get(index)?;
            let start = index.checked_sub(1).map_or(0, |previous| self.entries[previous].0);
            Some((Revision(before + 1), author, &self.bytes[start..end]))
        })
    }

    /// Forgets the entries up to and including `last`.
    pub(super) fn drop_through(&mut self, last: Revision) {
        let count = (last.0.saturating_sub(self.start.0) as usize).min(self.entries.len());
        let Some((end, _)) = self.entries.drain(..count).next_back() else { return };
        self.bytes.drain(..end);
        self.entries.iter_mut().for_each(|entry| entry.0 -= end);
        self.start.0 += count as u32;
    }
}
