//! Trims, as the sequencer makes them and as a client takes them.

use std::collections::BTreeMap;

use lychgate_core::{ChangeId, MemberId};

use super::{Anchors, Client, Observer, Origin, Sequencer};
use crate::trim::Forgetting;
use crate::wire::{Entry, Fingerprint, Session};
use crate::{Error, Replica, Revision};

/// How much of the log before the horizon is kept for connected members who have not confirmed it.
const MAX_LAG_BYTES: usize = 4 << 20;

/// For how many revisions trims wait for a member who is connected and does not confirm them.
const MAX_SPARED_REVISIONS: u32 = 1000;

type Selections = BTreeMap<MemberId, Anchors>;

/// Runs a trim, and moves the selections off the nodes that it forgets.
fn keeping<T>(selections: &mut Selections, replica: &mut Replica, trim: impl FnOnce(&mut Replica) -> T) -> T {
    let mut ends = selections.values().map(|held| held.to_ends(&replica.tree)).collect::<Vec<_>>().into_iter();
    let result = trim(replica);
    selections.retain(|_, held| held.after_trim(&replica.tree, ends.next().flatten()).map(|x| *held = x).is_some());
    result
}

impl Session {
    pub(crate) fn ensure_horizon(&self, horizon: Revision, what: &'static str) -> Result<(), Error> {
        let is_in_order = (self.horizon..=self.revision).contains(&horizon);
        if is_in_order { Ok(()) } else { Err(Error::damaged(what, "a trim is out of order")) }
    }
}

impl Sequencer {
    /// Makes all changes up to `horizon` final, on every replica at the same place in history.
    pub fn trim(&mut self, horizon: Revision) -> Result<(), Error> {
        self.ensure_past(horizon)?;
        let last_horizon = self.session.horizon;
        let horizon = horizon.max(last_horizon);
        self.log_trim(horizon, if self.may_overtake_undo(horizon) { Forgetting::Later } else { Forgetting::Now })?;

        // A member who is connected gets until the next trim to fetch what this one drops, even if they leave.
        let slowest = self
            .connections
            .values()
            .filter(|x| x.ending.is_none())
            .map(|connection| connection.sent)
            .fold(horizon, Revision::min);
        self.oldest = slowest.max(last_horizon).min(self.stored).max(self.oldest);
        self.oldest_for_newcomers = self.oldest;
        // While they stay, the log also stays from the revision on which their next change may be made.
        let needed = self.connections.values().map(|connection| connection.needs).fold(horizon, Revision::min);
        self.log.drop_through(needed.max(self.log.earliest_within(MAX_LAG_BYTES, horizon)).min(self.oldest));
        Ok(())
    }

    /// Whether a connected member may be bringing back typed text that a trim would forget.
    fn may_overtake_undo(&self, horizon: Revision) -> bool {
        let has_waited_enough =
            self.sparing.is_some_and(|[first, _]| self.revision().0 - first.0 > MAX_SPARED_REVISIONS);
        // It takes one change to type, and another to remove. But a block can be moved out of any removed container.
        let is_too_early = horizon.0 < 2 && self.replica().tree.enclosures().is_empty();
        if is_too_early || has_waited_enough || self.connections.values().all(|x| x.ending.is_some()) {
            return false;
        }
        let expired = self.replica().history.up_to(horizon);
        self.replica().tree.graveyard().graves().any(|grave| expired.contains(grave))
    }

    /// Forgets what trims have spared, once every connected member has confirmed them.
    #[inline]
    pub(super) fn forget_spared(&mut self) -> Result<(), Error> {
        let Some([_, last]) = self.sparing else { return Ok(()) };
        let is_confirmed = self.connections.values().all(|x| x.ending.is_some() || x.confirmed >= last);
        if is_confirmed { self.log_trim(self.session.horizon, Forgetting::Now) } else { Ok(()) }
    }

    pub(super) fn log_trim(&mut self, horizon: Revision, forgetting: Forgetting) -> Result<(), Error> {
        self.next_revision()?;
        self.forget(horizon, forgetting)?;
        let entry = match forgetting {
            Forgetting::Now => Entry::Trim(horizon),
            Forgetting::Later => Entry::SparingTrim(horizon),
        };
        self.log_entry(&entry, Fingerprint::default(), |_, _| Ok(()))
    }

    pub(super) fn forget(&mut self, horizon: Revision, forgetting: Forgetting) -> Result<(), Error> {
        self.session.ensure_horizon(horizon, "log")?;
        let (nobodys, revision) = (ChangeId::new(MemberId(0), 0), self.revision().next());
        let forget = |replica: &mut Replica| replica.forget(horizon, forgetting, nobodys, &[]);
        keeping(&mut self.feed.selections, &mut self.session.replica, forget)?;
        let first = self.sparing.map_or(revision, |[first, _]| first);
        self.sparing = (forgetting == Forgetting::Later).then_some([first, revision]);
        self.session.horizon = horizon;
        Ok(())
    }
}

impl Client {
    pub(super) fn take_trim(
        &mut self,
        horizon: Revision,
        forgetting: Forgetting,
        entry: &[u8],
        observer: &mut impl Observer,
    ) -> Result<(), Error> {
        self.session.ensure_horizon(horizon, "message")?;
        observer.before_trim(self.tree());
        let (oldest, own) = (self.oldest_pending(), self.presences.own.map(|own| (own, own.to_ends(self.tree()))));
        let forget = |replica: &mut Replica| replica.forget(horizon, forgetting, oldest, self.pending.steps());
        let voided = keeping(&mut self.presences.others, &mut self.session.replica, forget)
            .map_err(|error| self.spoil(&error))?;
        self.set_anchors(own.and_then(|(own, ends)| own.after_trim(self.tree(), ends)?.settled(self.tree())));
        (self.session.revision, self.session.hash) = (self.session.revision.next(), self.session.hash.then(entry));
        (self.session.horizon, self.must_confirm_trim) = (horizon, true);
        if !voided.is_empty() {
            observer.voided(&voided);
        }
        observer.changed(&mut self.session.replica.tree, Origin::Trim { visible: !voided.is_empty() });
        Ok(())
    }
}
