//! What a host does beyond carrying messages: it forgets, withholds the log, and edits the document itself.

use lychgate_core::{MemberId, Path};

use super::connection::Ending;
use super::{Client, Sequencer};
use crate::trim::Forgetting;
use crate::{Bid, Error, Revision};

#[doc(hidden)]
impl Sequencer {
    /// Whether the tree holds anything that was removed or overwritten.
    pub fn has_removed(&self) -> bool {
        let (tree, history) = (self.replica().tree(), self.replica().history());
        tree.graveyard().graves().next().is_some()
            || !tree.pinned().is_empty()
            || history.retained().iter().any(|change| tree.has_values_of(change.id))
    }

    /// Makes all changes final, and waits for no undo that may be under way.
    pub fn forget_all(&mut self) -> Result<(), Error> {
        self.trim(self.revision())?;
        if self.sparing.is_some() { self.log_trim(self.session.horizon, Forgetting::Now) } else { Ok(()) }
    }

    /// A connected member who needs a record up to this revision is too old.
    #[inline]
    pub fn withhold_log(&mut self, member: MemberId, through: Revision) {
        if let Some(connection) = self.connections.get_mut(&member)
            && connection.sent < through
        {
            connection.ending.get_or_insert(Ending::TooOld);
        }
    }

    /// A member's profile, as the others are sent it.
    pub fn profile(&self, member: MemberId) -> Option<&str> {
        self.feed.profiles.get(&member).map(|profile| profile.as_str())
    }

    /// Puts another profile in the place of a member's own.
    pub fn replace_profile(&mut self, member: MemberId, profile: &str) {
        self.feed.set_profile(member, Some(profile.into()), self.session.revision);
    }

    /// A member who is at the newest revision, stored or not.
    pub fn client(&self, member: MemberId) -> Client {
        Client::of(member, self.session.clone(), self.author(member).lineage)
    }
}

impl Bid {
    /// The addresses of the first and the last node that it is for, so that a host's rule can judge it.
    #[doc(hidden)]
    pub fn ends(&self) -> &[Path] {
        self.lot.ends()
    }
}
