//! The byte formats: messages, log records, snapshots and journals. `docs/formats.md` describes them.

mod change;
mod codec;
mod deflate;
mod fingerprint;
mod journal;
mod keystroke;
mod log;
mod message;
mod snapshot;

pub(crate) use change::{Change, ensure_sendable};
pub(crate) use codec::{Bytes, Reader, write};
pub use codec::{decode, encode};
pub(crate) use fingerprint::{Check, Fingerprint};
pub(crate) use journal::{Event, Frames, JournalWriter};
pub(crate) use keystroke::{write_change, write_entry};
pub(crate) use log::{Record, Records};
use message::MAX_CHANGE_BYTES;
pub use message::MAX_MESSAGE_BYTES;
pub(crate) use message::{
    Arrived, BATCH_BYTES, Down, Ends, Entry, Footing, Hello, Receipt, Up, open_message, read_batch, start_message,
};
pub use snapshot::MAX_SNAPSHOT_BYTES;
pub(crate) use snapshot::{Holder, Session, Tail, id_of_snapshot};

/// The version that is written.
const VERSION: u8 = 2;
/// The oldest version of logs and snapshots that is read.
const FIRST_VERSION: u8 = 1;
