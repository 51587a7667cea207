//! Messages: a version, a head, and for two kinds of head a list that runs to the message's end.

use compact_str::CompactString;
use lychgate_core::{MemberId, Path, Varint};
use serde::{Deserialize, Serialize};

use super::{Change, Reader, write};
use crate::{Error, Revision};

const VERSION: u8 = 1;

/// The largest message that a client or a sequencer takes.
pub const MAX_MESSAGE_BYTES: usize = 32 << 20;
/// A message takes no further changes once it is this large.
pub(crate) const BATCH_BYTES: usize = 1 << 20;
/// The largest change. It fits a message after a full batch.
pub(crate) const MAX_CHANGE_BYTES: usize = MAX_MESSAGE_BYTES - 2 * BATCH_BYTES;

/// From a client to the sequencer.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Up {
    /// Changes follow, numbered from `serial`. They were made on revision `base` and the author's earlier changes.
    Changes { author: MemberId, base: Varint, serial: Varint },
    /// Asks for all after `revision`, up to which so many of the author's changes were `acknowledged`.
    Hello { author: MemberId, document: u32, revision: Revision, acknowledged: u32 },
    /// The author's selection on revision `base` and their changes before `serial`.
    Presence { author: MemberId, base: Varint, serial: Varint, selection: Option<[Path; 2]> },
}

/// From the sequencer to a client.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Down {
    /// Entries follow, numbered from `first`.
    Entries { first: Varint },
    /// Once at `revision`, send again all that is not acknowledged.
    Resend { revision: Revision },
    /// A member's selection on `revision`.
    Presence { member: MemberId, revision: Varint, selection: Option<[Path; 2]> },
    /// The entries after `revision`, which the client needs, are trimmed.
    TooOld { revision: Revision },
    /// The client's message was refused.
    Refused(CompactString),
}

/// One revision.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Entry {
    Change(MemberId, Change),
    /// The receiver's own oldest unacknowledged change. Never in a log.
    Acknowledged,
    /// All changes up to this revision become final.
    Trim(Revision),
}

#[inline]
pub(crate) fn start_message(head: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(32);
    write(&mut bytes, &(VERSION, head));
    bytes
}

#[inline]
pub(crate) fn open_message<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<(T, Reader<'a>), Error> {
    if bytes.len() > MAX_MESSAGE_BYTES {
        return Err(Error::Limit { what: "size of a message in bytes", limit: MAX_MESSAGE_BYTES });
    }
    let mut reader = Reader::new("message", bytes);
    reader.expect_version(VERSION)?;
    Ok((reader.read()?, reader))
}

/// Reads the list at the end of a message. Only its last item may reach beyond a batch, which bounds their number.
pub(crate) fn read_batch<'a, T: Deserialize<'a>>(mut reader: Reader<'a>, mut items: Vec<T>) -> Result<Vec<T>, Error> {
    let length = reader.rest.len();
    while !reader.rest.is_empty() {
        if length - reader.rest.len() >= BATCH_BYTES {
            return Err(Error::Limit { what: "size of a batch of changes in bytes", limit: BATCH_BYTES });
        }
        items.push(reader.read()?);
    }
    Ok(items)
}
