//! Snapshots: all that a sequencer or a client needs to start.

use std::sync::Arc;

use lychgate_core::{StoredTree, Tree};
use serde::{Deserialize, Serialize, Serializer};

use super::{Reader, write};
use crate::{Error, History, Replica, Revision};

const MAGIC: &[u8; 8] = b"Lychgate";
const VERSION: u8 = 1;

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
    /// The revision of the last trim, and its horizon.
    pub(crate) trim: (Revision, Revision),
}

/// Bytes at the speed of a copy; serde would write a slice one item at a time.
struct Bytes<'a>(&'a [u8]);

impl Serialize for Bytes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

impl Session {
    pub(crate) fn new(tree: Tree, document: u32) -> Self {
        Self { replica: Replica::new(tree), document, revision: Revision(0), trim: Default::default() }
    }

    /// `own` is the holder's further state, and `attachment` is for the layer on top.
    pub(crate) fn snapshot(&self, holder: Holder, own: &impl Serialize, attachment: &[u8]) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        write(&mut bytes, &(VERSION, holder, self.document, self.revision, self.trim));
        write(&mut bytes, &(self.replica.tree.to_stored(), &self.replica.history, own, Bytes(attachment)));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    pub(crate) fn restore<'a, T: Deserialize<'a>>(
        bytes: &'a [u8],
        holder: Holder,
    ) -> Result<(Self, T, Arc<[u8]>), Error> {
        if bytes.len() > MAX_SNAPSHOT_BYTES {
            return Err(Error::Limit { what: "size of a snapshot in bytes", limit: MAX_SNAPSHOT_BYTES });
        }
        let parts =
            bytes.split_last_chunk::<4>().and_then(|(whole, sum)| Some((whole, whole.strip_prefix(MAGIC)?, sum)));
        let (whole, body, sum) = parts.ok_or_else(|| Error::damaged("snapshot", "it does not start like one"))?;
        let mut reader = Reader::new("snapshot", body);
        reader.expect_version(VERSION)?;
        if crc32fast::hash(whole).to_le_bytes() != *sum {
            return Err(Error::damaged("snapshot", "it fails its checksum"));
        }
        let (found, document, revision, trim): (Holder, u32, Revision, (Revision, Revision)) = reader.read()?;
        if found != holder {
            let cause = if found == Holder::Client {
                "an editor's, not a sequencer's"
            } else {
                "a sequencer's, not an editor's"
            };
            return Err(Error::damaged("snapshot", format!("it is {cause}")));
        }
        if trim.1 > trim.0 || trim.0 > revision || revision.0 == u32::MAX {
            return Err(Error::damaged("snapshot", "its revisions are out of order"));
        }
        let (stored, history, own, attachment): (StoredTree, History, T, &[u8]) = reader.read_last()?;
        history.validate()?;
        let replica = Replica { tree: Tree::from_stored(stored)?, history };
        Ok((Self { replica, document, revision, trim }, own, attachment.into()))
    }
}
