//! Faster ways to read updates, which a host opts in to.

use super::Editor;
use crate::events::Update;

impl Editor {
    /// Like [`poll_update`](Self::poll_update), but the update is only lent. The next one uses its memory, so a host
    /// that reads after every edit and every message gets a keystroke's update without an allocation.
    #[inline]
    pub fn lend_update(&mut self) -> Option<&Update> {
        self.watcher.as_mut()?.lend()
    }

    /// Starts to [`watch`](Self::watch), and has the changes of one message give one update with their net effect, or
    /// one each again. Such an update has no primitives, and names a change only if it is of one alone.
    pub fn join_remote_updates(&mut self, joins: bool) {
        self.watch(true);
        if let Some(watcher) = &mut self.watcher {
            watcher.joins_remote = joins;
        }
    }
}
