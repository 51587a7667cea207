//! Snapshots. A long one is cut where its content says, so that the next shares all parts that did not change.

use std::collections::{HashMap, HashSet};

use fastcdc::v2020::FastCDC;
use lychgate::Revision;
use sha2::{Digest, Sha256};

use super::error::{StoreError, Stored};
use super::values::values;
use super::{Store, Tenure};

const DIGEST_BYTES: usize = 32;
/// A shorter snapshot stays in its document's row.
const WHOLE_BYTES: usize = 256 << 10;

/// A snapshot, and the log after it.
pub struct Loaded {
    pub revision: Revision,
    pub snapshot: Vec<u8>,
    pub log: Vec<u8>,
}

/// A snapshot as it is stored: either `whole`, or the parts that `digests` lists in order.
pub struct CutSnapshot {
    pub(super) revision: Revision,
    pub(super) whole: Vec<u8>,
    pub(super) digests: Vec<u8>,
    pub(super) parts: HashMap<Vec<u8>, Vec<u8>>,
}

impl CutSnapshot {
    /// It takes a pass over the bytes.
    pub fn of(revision: Revision, snapshot: &[u8]) -> Self {
        let mut cut = Self { revision, whole: Vec::new(), digests: Vec::new(), parts: HashMap::new() };
        if snapshot.len() <= WHOLE_BYTES {
            return Self { whole: snapshot.into(), ..cut };
        }
        for chunk in FastCDC::new(snapshot, 16 << 10, 64 << 10, 256 << 10) {
            let part = &snapshot[chunk.offset..][..chunk.length];
            let digest = Sha256::digest(part).to_vec();
            cut.digests.extend(&digest);
            cut.parts.insert(digest, part.into());
        }
        cut
    }
}

impl Store {
    pub async fn load(&self, document: i64) -> Stored<Option<Loaded>> {
        self.read(document, true).await
    }

    /// As [`load`](Self::load), without the log.
    pub async fn snapshot(&self, document: i64) -> Stored<Option<Loaded>> {
        self.read(document, false).await
    }

    async fn read(&self, document: i64, with_log: bool) -> Stored<Option<Loaded>> {
        // One statement, so that all fits together. A snapshot is always taken between two rows of the log.
        const READ: &str = "SELECT CAST(0 AS bigint), snapshot_revision, parts, snapshot FROM documents WHERE id = $1
            UNION ALL SELECT 1, 0, digest, bytes FROM snapshot_parts WHERE document = $1
            UNION ALL SELECT 2, first_revision, $2, records FROM log WHERE $3 = 1 AND document = $1
                AND first_revision > (SELECT snapshot_revision FROM documents WHERE id = $1)";
        let (mut head, mut parts, mut log) = (None, HashMap::new(), Vec::new());
        for mut row in self.query(READ, values![document, Vec::new(), i64::from(with_log)]).await? {
            let (table, revision): (u8, u32) = (row.integer()?, row.integer()?);
            let (digests, bytes) = (row.bytes()?, row.bytes()?);
            match table {
                0 => head = Some((Revision(revision), digests, bytes)),
                1 => drop(parts.insert(digests, bytes)),
                _ => log.push((revision, bytes)),
            }
        }
        let Some((revision, digests, mut snapshot)) = head else { return Ok(None) };
        snapshot.reserve_exact(parts.values().map(Vec::len).sum());
        for digest in digests.chunks(DIGEST_BYTES) {
            let part = parts.get(digest).ok_or_else(|| StoreError::other("a part of a snapshot is missing"))?;
            snapshot.extend_from_slice(part);
        }
        log.sort_unstable_by_key(|(first, _)| *first);
        let log = log.into_iter().map(|(_, records)| records).collect::<Vec<_>>().concat();
        Ok(Some(Loaded { revision, snapshot, log }))
    }

    /// Writes only the parts that are new. False if the tenure has ended.
    pub async fn replace_snapshot(&self, tenure: Tenure, snapshot: CutSnapshot) -> Stored<bool> {
        const OLD: &str = "SELECT snapshot_revision, parts FROM documents WHERE id = $1";
        const REPLACE: &str = "UPDATE documents SET snapshot_revision = $4, snapshot = $5, parts = $6
            WHERE id = $1 AND snapshot_revision = $3 AND $3 <= $4
                AND EXISTS (SELECT epoch FROM owners WHERE document = $1 AND epoch = $2) RETURNING id";
        const ADD: &str = "INSERT INTO snapshot_parts VALUES ($1, $2, $3)";
        const DROP: &str = "DELETE FROM snapshot_parts WHERE document = $1 AND digest = $2";
        let (document, CutSnapshot { revision, whole, digests, mut parts }) = (tenure.document, snapshot);
        let Some(mut old) = self.first_row(OLD, values![document]).await? else { return Ok(false) };
        let (old_revision, old_digests): (i64, _) = (old.integer()?, old.bytes()?);

        let mut statements = vec![(REPLACE, values![document, tenure.epoch, old_revision, revision, whole, digests])];
        for digest in old_digests.chunks(DIGEST_BYTES).collect::<HashSet<_>>() {
            if parts.remove(digest).is_none() {
                statements.push((DROP, values![document, digest.to_vec()]));
            }
        }
        statements.extend(parts.into_iter().map(|(digest, bytes)| (ADD, values![document, digest, bytes])));
        self.transact(statements).await
    }
}
