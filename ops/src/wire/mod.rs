//! The byte formats: messages, log records and snapshots. `docs/formats.md` describes them.

mod change;
mod codec;
mod log;
mod message;
mod snapshot;

pub(crate) use change::{Change, ensure_sendable, write_change, write_typing};
pub(crate) use codec::{Reader, write};
pub use codec::{decode, encode};
pub(crate) use log::{read_records, write_record};
use message::MAX_CHANGE_BYTES;
pub use message::MAX_MESSAGE_BYTES;
pub(crate) use message::{BATCH_BYTES, Down, Entry, Up, open_message, read_batch, start_message};
pub use snapshot::MAX_SNAPSHOT_BYTES;
pub(crate) use snapshot::{Holder, Session};
