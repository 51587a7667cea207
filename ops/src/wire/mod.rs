//! The byte formats: messages, log records, snapshots and journals. `docs/formats.md` describes them.

mod change;
mod codec;
mod deflate;
mod extended;
mod fingerprint;
mod journal;
mod keystroke;
mod limits;
mod log;
mod message;
mod sections;
mod snapshot;

pub(crate) use change::Change;
pub(crate) use codec::{Bytes, Reader, write};
pub use codec::{decode, encode};
pub(crate) use fingerprint::{Check, Fingerprint};
pub(crate) use journal::{Event, Frames, JournalWriter};
pub(crate) use keystroke::{write_change, write_entry};
pub(crate) use limits::Limits;
pub(crate) use log::{CHANGE, Record, Records};
pub use message::MAX_MESSAGE_BYTES;
pub(crate) use message::{
    Arrived, BATCH_BYTES, Down, Ends, Entry, Footing, Hello, Receipt, Up, open_message, read_batch, start_message,
};
pub use snapshot::MAX_SNAPSHOT_BYTES;
pub(crate) use snapshot::{Holder, Session, Tail, id_of_snapshot};

/// The version that is written.
pub(crate) const VERSION: u8 = 3;

/// Refuses an optional part that must be understood, as its odd number says, and is not.
pub(crate) fn ensure_known(what: &'static str, number: u32, known: &[u32]) -> Result<(), crate::Error> {
    if number & 1 == 0 || known.contains(&number) { Ok(()) } else { Err(crate::Error::UnknownPart { what, number }) }
}
