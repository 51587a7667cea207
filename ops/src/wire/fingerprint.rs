//! Short hashes, by which two replicas notice that their histories differ. They guard against mishaps, not forgers.

use serde::{Deserialize, Serialize};
use twox_hash::XxHash32;

/// A running hash: that of some bytes and of all that came before them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Fingerprint(pub(crate) [u8; 4]);

/// Half a fingerprint, as there is one in the message of each keystroke.
pub(crate) type Check = [u8; 2];

impl Fingerprint {
    /// Where the hash of a document's log starts.
    pub(crate) fn of_document(document: u32) -> Self {
        Self(document.to_le_bytes())
    }

    #[inline]
    pub(crate) fn then(self, bytes: &[u8]) -> Self {
        Self(XxHash32::oneshot(u32::from_le_bytes(self.0), bytes).to_le_bytes())
    }

    /// Binds a message to the hash of the log that it was made on, and to its author's lineage.
    #[inline]
    pub(crate) fn check_with(self, lineage: Self) -> Check {
        let [low, high, ..] = self.then(&lineage.0).0;
        [low, high]
    }
}
