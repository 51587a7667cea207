//! The entries of a message from the sequencer. All are read before any is taken.

use lychgate_core::MemberId;
use smallvec::SmallVec;

use crate::header::Header;
use crate::wire::{Entry, Reader, read_batch};
use crate::{Error, Steps};

/// The author and the header of another's change, and the bytes that the log's hash runs on over, if any.
pub(super) type Head<'a> = (MemberId, Header, Option<&'a [u8]>);

#[derive(Default)]
pub(super) struct Arrivals<'a> {
    pub(super) heads: SmallVec<[Head<'a>; 1]>,
    /// Their steps lie apart, since they are transformed as a slice.
    pub(super) steps: SmallVec<[Steps; 1]>,
    pub(super) others: SmallVec<[Other<'a>; 1]>,
}

/// An entry that is not another's change.
pub(super) struct Other<'a> {
    pub(super) entry: Entry,
    pub(super) bytes: &'a [u8],
    /// How many of its revisions are new.
    pub(super) new: u32,
    pub(super) changes_before: usize,
}

impl<'a> Arrivals<'a> {
    /// Passes over the first `known` revisions.
    #[inline]
    pub(super) fn read(&mut self, reader: Reader<'a>, mut known: u32) -> Result<(), Error> {
        read_batch(reader, |reader, expected| {
            self.heads.reserve(expected);
            self.steps.reserve(expected);
            let (entry, bytes) = reader.read_entry()?;
            let (new, was_known) = (entry.revisions().saturating_sub(known), known > 0);
            known = known.saturating_sub(entry.revisions());
            let (author, change, bytes) = match entry {
                _ if was_known && new == 0 => return Ok(()),
                Entry::Change(author, change) => (author, change, Some(bytes)),
                Entry::UnhashedChange(author, change) => (author, change, None),
                entry => {
                    self.others.push(Other { entry, bytes, new, changes_before: self.heads.len() });
                    return Ok(());
                }
            };
            self.heads.push((author, change.header, bytes));
            self.steps.push(change.steps);
            Ok(())
        })
    }
}
