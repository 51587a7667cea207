//! What the sequencer knows of the gap between one client's document and its own.

use lychgate_core::MemberId;

use super::log::Log;
use crate::wire::{Entry, Reader};
use crate::{Error, Revision, Steps};

/// The others' changes that a client had not seen when it last wrote, transformed against the client's own since.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bridge {
    base: Revision,
    /// How far the log has been taken in.
    read: Revision,
    revisions: Vec<Revision>,
    pub(crate) steps: Vec<Steps>,
}

impl Bridge {
    pub(crate) fn starting_at(base: Revision) -> Self {
        Self { base, read: base, ..Self::default() }
    }

    /// Whether it still has all that a client at `base` has not seen.
    pub(crate) fn reaches(&self, base: Revision) -> bool {
        self.base <= base
    }

    /// Drops what the client has seen by now, and takes in the log up to `head`.
    pub(crate) fn span(&mut self, member: MemberId, base: Revision, head: Revision, log: &Log) -> Result<(), Error> {
        let seen = self.revisions.partition_point(|revision| *revision <= base);
        self.revisions.drain(..seen);
        self.steps.drain(..seen);
        self.steps.reserve(head.0.saturating_sub(self.read.max(base).0) as usize);
        for record in log.between(self.read.max(base), head).filter(|record| record.author != Some(member)) {
            if let (Entry::Change(_, change), _) = Reader::new("log", record.entry).read_entry()? {
                self.revisions.push(record.revision);
                self.steps.push(change.steps);
            }
        }
        (self.base, self.read) = (base, head);
        Ok(())
    }
}
