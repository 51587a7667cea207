//! Messages: a version, a head, and for some heads a list that runs to the message's end.

use compact_str::CompactString;
use lychgate_core::{MemberId, Path, Varint};
use serde::{Deserialize, Serialize};

use super::{Change, Check, Fingerprint, Reader, VERSION, write};
use crate::sync::Shape;
use crate::{Error, Revision, format2};

/// The largest message that a client or a sequencer takes.
pub const MAX_MESSAGE_BYTES: usize = 32 << 20;
/// A message takes no further changes once it is this large.
pub(crate) const BATCH_BYTES: usize = 1 << 20;
/// The largest change that transformation may give. With its heads, it still fits a message after a full batch.
pub(crate) const MAX_TRANSFORMED_BYTES: usize = MAX_MESSAGE_BYTES - BATCH_BYTES - 1024;
/// The largest change that a member may make.
pub(crate) const MAX_CHANGE_BYTES: usize = MAX_MESSAGE_BYTES - 2 * BATCH_BYTES;

/// The addresses of a selection's anchor and focus, and how they hold it.
pub(crate) type Ends = ([Path; 2], Shape);

/// Where a message stands in history: on revision `base` and its author's changes before `serial`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Footing {
    pub(crate) base: Varint,
    pub(crate) serial: Varint,
}

/// Asks for all after `revision`, where the log has `hash`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Hello {
    pub(crate) document: u32,
    pub(crate) revision: Revision,
    pub(crate) hash: Fingerprint,
    /// How many of the author's changes are among those revisions.
    pub(crate) acknowledged: u32,
    /// How many more the author has, if they may have forgotten later ones and want them back.
    pub(crate) remembered: Option<u32>,
}

/// From a client to the sequencer. Its author follows the version.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Up {
    /// Changes follow, as they were made.
    Changes(Footing, Check),
    Hello(Hello),
    Selection(Footing, Option<Ends>),
    /// Changes follow that were made on an earlier revision or sent before, each after its stamp.
    StampedChanges(Footing, Check),
    /// The author has this revision, and will send nothing that was made on an earlier one.
    Seen(Revision),
    Profile(Option<CompactString>),
}

/// How many of a member's changes the sequencer has, and their lineage.
pub(crate) type Arrived = (u32, Fingerprint);

/// From the sequencer to a client.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Down {
    /// Entries follow, numbered from `first`.
    Entries { first: Varint },
    /// Once at `revision`, send again all that is not acknowledged.
    Resend { revision: Revision },
    /// The sequencer has had no greeting.
    Greet,
    /// The entries after `revision`, which the client needs, are not kept.
    TooOld { revision: Revision, arrived: Arrived },
    /// The client's message was refused.
    Refused { cause: CompactString, arrived: Arrived },
}

/// The log's hash and the receiver's lineage, after some of their changes.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Receipt {
    pub(crate) hash: Fingerprint,
    pub(crate) lineage: Fingerprint,
}

/// An item of the list that a client is sent. Only changes and trims are in a log.
///
/// The unhashed ones and the renumbering trim come from [`format1`](crate::format1).
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Entry {
    Change(MemberId, Change),
    /// So many revisions are the receiver's oldest unacknowledged changes.
    Acknowledged(Varint, Receipt),
    /// A trim that renumbers offsets.
    RenumberingTrim(Revision),
    /// All changes up to this revision become final.
    Trim(Revision),
    UnhashedChange(MemberId, Change),
    UnhashedAcknowledged,
    /// A change of the receiver's own that their journal lacks.
    Forgotten(Change, Receipt),
    /// It takes no revision, and holds for the one before it.
    Selection(MemberId, Option<Ends>),
    /// It takes no revision.
    Profile(MemberId, Option<CompactString>),
    /// A trim that forgets nothing yet, so that undos under way still work. A later trim does.
    SparingTrim(Revision),
}

impl Entry {
    /// How many revisions it stands for.
    #[inline]
    pub(crate) fn revisions(&self) -> u32 {
        match self {
            Self::Acknowledged(count, _) => count.0,
            Self::Selection(..) | Self::Profile(..) => 0,
            _ => 1,
        }
    }
}

#[inline]
pub(crate) fn start_message(head: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(32);
    write(&mut bytes, &(VERSION, head));
    bytes
}

/// A message's version, its head, and a reader for the rest.
#[inline]
pub(crate) fn open_message<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<(u8, T, Reader<'a>), Error> {
    if bytes.len() > MAX_MESSAGE_BYTES {
        return Err(Error::Limit { what: "size of a message in bytes", limit: MAX_MESSAGE_BYTES });
    }
    let mut reader = Reader::new("message", bytes);
    let version = reader.read_version(format2::VERSION)?;
    Ok((version, reader.read()?, reader))
}

/// Reads the list at the end of a message. Only its last item may reach beyond a batch, which bounds their number.
///
/// In a long list, `read_item` is told once how many more items to expect, and otherwise 0.
#[inline]
pub(crate) fn read_batch<'a>(
    mut reader: Reader<'a>,
    mut read_item: impl FnMut(&mut Reader<'a>, usize) -> Result<(), Error>,
) -> Result<(), Error> {
    const SAMPLE: usize = 256;
    let (length, mut count) = (reader.rest.len(), 0);
    while !reader.rest.is_empty() {
        let read = length - reader.rest.len();
        if read >= BATCH_BYTES {
            return Err(Error::Limit { what: "size of a batch of changes in bytes", limit: BATCH_BYTES });
        }
        let expected =
            if count == SAMPLE { (SAMPLE + SAMPLE / 8) * reader.rest.len().min(BATCH_BYTES) / read } else { 0 };
        read_item(&mut reader, expected)?;
        count += 1;
    }
    Ok(())
}
