//! The byte formats: messages, log records and snapshots. `docs/formats.md` describes them.

mod change;
mod codec;
mod log;
mod message;
mod snapshot;

pub(crate) use change::{Change, write_change};
pub(crate) use codec::{Reader, write};
pub use codec::{decode, encode};
pub(crate) use log::{read_records, write_record};
pub use message::MAX_MESSAGE_BYTES;
pub(crate) use message::{BATCH_BYTES, Down, Entry, MAX_CHANGE_BYTES, Up, open_message, start_message};
pub use snapshot::MAX_SNAPSHOT_BYTES;
pub(crate) use snapshot::{Holder, Session};
