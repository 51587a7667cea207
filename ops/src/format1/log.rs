//! Records of format 1. They leave the log's hash and their author's lineage as they are.

use crate::wire::{CHANGE, Fingerprint, Reader, Record};
use crate::{Error, Revision};

/// The tags of [`Entry::RenumberingTrim`](crate::wire::Entry) and of `Entry::UnhashedChange`.
const TRIM: u8 = 2;
const UNHASHED_CHANGE: u8 = 4;

/// Reads what follows a record's revision.
pub(crate) fn read_record(mut reader: Reader<'_>, revision: Revision, document: u32) -> Result<Record<'_>, Error> {
    let entry = reader.rest;
    let author = match reader.read()? {
        CHANGE => Some(reader.read()?),
        TRIM => None,
        _ => return Err(Error::damaged("log", "it holds an entry that is neither a change nor a trim")),
    };
    let (hash, lineage) = (Fingerprint::of_document(document), Fingerprint::default());
    Ok(Record { revision, hash, author, lineage, is_hashed: false, entry })
}

/// Appends a record's entry to a message, with a tag that tells the receiver not to hash it.
pub(crate) fn write_entry(record: &Record<'_>, message: &mut Vec<u8>) {
    message.push(if record.author.is_some() { UNHASHED_CHANGE } else { TRIM });
    message.extend(record.entry.iter().skip(1));
}

/// How many of a client's first changes may be in a log of format 1, where they have no stamps.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Unstamped(pub(crate) u32);

impl Unstamped {
    pub(crate) fn contains(self, serial: u32) -> bool {
        serial < self.0
    }

    /// How many of a member's `count` logged changes their `lineage` has to be compared over.
    pub(crate) fn stamped(self, count: u32, lineage: Fingerprint) -> u32 {
        if count <= self.0 && lineage == Fingerprint::default() { 0 } else { count }
    }
}
