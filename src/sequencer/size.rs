//! The limit on a document's size.

use lychgate_odf::Shell;
use lychgate_odf::admission::{Size, added_bytes, removed_bytes};
use lychgate_ops::Trial;

use super::Sequencer;
use crate::Error;

/// A full document still takes such changes, until it is twice its limit.
const SMALL_CHANGE_BYTES: usize = 1 << 10;
/// Even with its pictures in base64, a snapshot of so much can be read.
const CEILING_BYTES: usize = 640 << 20;

#[derive(Debug)]
pub(super) struct SizeLimit {
    pub(super) bytes: usize,
    /// The whole size when it was last measured, and all that was added since.
    at_most: usize,
    /// The whole size at which removed content is forgotten.
    forgets_at: usize,
}

impl SizeLimit {
    fn twice(&self) -> usize {
        self.bytes.saturating_mul(2).min(CEILING_BYTES)
    }

    /// The document is measured only when it may be full.
    #[inline]
    pub(super) fn admits(&mut self, trial: &Trial<'_>, shell: &Shell) -> bool {
        let added = added_bytes(trial.scene(), trial.steps());
        let room = if added <= SMALL_CHANGE_BYTES { self.twice() } else { self.bytes.min(CEILING_BYTES) };
        if self.at_most + added > room && added > 0 && added > removed_bytes(trial.scene(), trial.steps()) {
            let size = Size::of(trial.scene().replica().tree(), shell);
            self.at_most = size.whole;
            if size.in_sight + added > room {
                return false;
            }
        }
        self.at_most += added;
        true
    }
}

impl Sequencer {
    /// The bytes of all text, formats and pictures that are in sight, uncompressed. It takes a pass over the document.
    pub fn size(&self) -> usize {
        Size::of(self.inner.replica().tree(), &self.shell).in_sight
    }

    /// Has [`receive_as`](Self::receive_as) refuse a change that would take the [`size`](Self::size) over a limit, with
    /// [`Error::Full`]. A restored sequencer needs it set again.
    ///
    /// A change that removes as much as it adds is always taken, and one of up to 1 KiB until the document is twice the
    /// limit. Removed content does not count, and is forgotten when it takes the document beyond twice the limit.
    pub fn set_size_limit(&mut self, bytes: Option<usize>) {
        self.size_limit = bytes.map(|bytes| {
            let limit =
                SizeLimit { bytes, at_most: Size::of(self.inner.replica().tree(), &self.shell).whole, forgets_at: 0 };
            SizeLimit { forgets_at: limit.twice(), ..limit }
        });
    }

    #[inline]
    pub(super) fn make_room(&mut self) -> Result<(), Error> {
        let Some(limit) = self.size_limit.as_mut().filter(|limit| limit.at_most > limit.forgets_at) else {
            return Ok(());
        };
        let mut size = Size::of(self.inner.replica().tree(), &self.shell);
        if size.whole > limit.twice() && self.inner.has_removed() {
            self.inner.forget_all().map_err(Error::of_sync)?;
            size = Size::of(self.inner.replica().tree(), &self.shell);
        }
        limit.at_most = size.whole;
        limit.forgets_at = limit.twice().max(size.whole + limit.twice() / 16);
        Ok(())
    }
}
