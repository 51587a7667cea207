//! Comparing replicas.

use std::fmt;

use lychgate_ops::content_digest;
use serde::{Serialize, Serializer};

use super::Sequencer;

/// A hash by which to compare replicas of one release. It prints and serializes as 16 hexadecimal digits.
///
/// It shows mishaps, and is no defence against a forger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Digest(#[cfg_attr(feature = "typescript", ts(type = "string"))] pub(crate) u64);

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

impl Serialize for Digest {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Sequencer {
    /// A hash of the history, in constant time. See [`Editor::digest`](crate::Editor::digest).
    pub fn digest(&self) -> Digest {
        Digest(self.inner.digest())
    }

    /// A hash of the body, styles and lists that are in sight, in one pass over them.
    pub fn content_digest(&self) -> Digest {
        Digest(content_digest(self.inner.replica().tree()))
    }
}
