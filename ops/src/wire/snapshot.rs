//! Snapshots: all that a sequencer or a client needs to start.

use std::sync::Arc;

use lychgate_core::Tree;
use serde::{Deserialize, Serialize};

use super::deflate::{read_deflated, write_deflated};
use super::{Bytes, Fingerprint, Reader, VERSION, sections, write};
use crate::{Error, Replica, Revision, format1, format2};

const MAGIC: &[u8; 8] = b"Lychgate";

/// The largest snapshot that is read.
pub const MAX_SNAPSHOT_BYTES: usize = 1 << 30;

/// Whose state a snapshot holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Holder {
    Sequencer,
    Client,
}

/// What a client and a sequencer both hold.
#[derive(Clone, Debug)]
pub(crate) struct Session {
    pub(crate) replica: Replica,
    /// Tells one document's members from another's.
    pub(crate) document: u32,
    pub(crate) revision: Revision,
    /// The hash of the log up to `revision`.
    pub(crate) hash: Fingerprint,
    /// The horizon of the last trim.
    pub(crate) horizon: Revision,
    /// The revision of the last trim that renumbered offsets. No change is transformed across it.
    pub(crate) renumbered: Revision,
}

/// The end of a snapshot: the holder's further state, and the attachment.
pub(crate) struct Tail<'a> {
    reader: Reader<'a>,
    version: u8,
}

impl<'a> Tail<'a> {
    /// Reads it, or has `of_format1` do so if it is that old.
    pub(crate) fn read_or<T: Deserialize<'a>>(
        self,
        session: &Session,
        of_format1: impl FnOnce(Self, &Session) -> Result<(T, Arc<[u8]>), Error>,
    ) -> Result<(T, Arc<[u8]>), Error> {
        if self.version == format1::VERSION { of_format1(self, session) } else { self.read() }
    }

    pub(crate) fn read<T: Deserialize<'a>>(mut self) -> Result<(T, Arc<[u8]>), Error> {
        let (own, attachment): (T, &[u8]) = self.reader.read_last()?;
        Ok((own, attachment.into()))
    }
}

/// A snapshot's checksum, by which a journal names it.
pub(crate) fn id_of_snapshot(snapshot: &[u8]) -> Fingerprint {
    Fingerprint(snapshot.last_chunk().copied().unwrap_or_default())
}

impl Session {
    pub(crate) fn new(tree: Tree, document: u32) -> Self {
        let (replica, hash, start) = (Replica::new(tree), Fingerprint::of_document(document), Revision(0));
        Self { replica, document, revision: start, hash, horizon: start, renumbered: start }
    }

    /// `own` is the holder's further state, and `attachment` is for the layer on top.
    pub(crate) fn snapshot(&self, holder: Holder, own: &impl Serialize, attachment: &[u8]) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        write(&mut bytes, &(VERSION, holder, self.document, self.revision, self.renumbered, self.horizon, self.hash));
        write_deflated(&mut bytes, &self.replica.to_bytes());
        sections::write(self, &mut bytes);
        write(&mut bytes, &(own, Bytes(attachment)));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    pub(crate) fn restore(bytes: &[u8], holder: Holder) -> Result<(Self, Tail<'_>), Error> {
        let (mut reader, version) = unseal(bytes)?;
        let (found, document, revision, renumbered, horizon): (Holder, u32, Revision, Revision, Revision) =
            reader.read()?;
        if found != holder {
            let cause = if found == Holder::Client {
                "an editor's, not a sequencer's"
            } else {
                "a sequencer's, not an editor's"
            };
            return Err(Error::damaged("snapshot", format!("it is {cause}")));
        }
        if horizon.max(renumbered) > revision || revision.0 == u32::MAX {
            return Err(Error::damaged("snapshot", "its revisions are out of order"));
        }
        let (hash, replica) = match version {
            format1::VERSION => (Fingerprint::of_document(document), format1::read_replica(&mut reader)?),
            _ => (reader.read()?, Replica::from_bytes(&read_deflated(&mut reader)?)?),
        };
        let mut session = Self { replica, document, revision, hash, horizon, renumbered };
        if version > format2::VERSION {
            sections::read(&mut session, &mut reader)?;
        }
        Ok((session, Tail { reader, version }))
    }
}

/// What lies between a snapshot's version and its checksum, and that version.
fn unseal(bytes: &[u8]) -> Result<(Reader<'_>, u8), Error> {
    if bytes.len() > MAX_SNAPSHOT_BYTES {
        return Err(Error::Limit { what: "size of a snapshot in bytes", limit: MAX_SNAPSHOT_BYTES });
    }
    let parts = bytes.split_last_chunk::<4>().and_then(|(whole, sum)| Some((whole, whole.strip_prefix(MAGIC)?, sum)));
    let (whole, body, sum) = parts.ok_or_else(|| Error::damaged("snapshot", "it does not start like one"))?;
    let mut reader = Reader::new("snapshot", body);
    let version = reader.read_version(format1::VERSION)?;
    if crc32fast::hash(whole).to_le_bytes() != *sum {
        return Err(Error::damaged("snapshot", "it fails its checksum"));
    }
    Ok((reader, version))
}
