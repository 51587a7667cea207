//! Trimming a replica, and what becomes of an undo that comes too late for it.
//!
//! Such an undo is *void*: on every replica it takes nothing back, rather than half. Only where its author went on to
//! type in a table or a frame that it would have brought back, that container shows with the new text.

use std::collections::BTreeSet;

use lychgate_core::{ChangeId, IdRange, Tree, Unsent};

use crate::header::Header;
use crate::replica::{Check, Slot};
use crate::{Error, Move, Replica, Revision, Step, Steps, apply, format1};

/// When a trim forgets what its changes removed and overwrote. Their undo steps go at once in either case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Forgetting {
    Now,
    /// At a later trim. Until then no undo is void for this one.
    Later,
}

#[inline]
pub(crate) fn names_expired(tree: &Tree, step: &Step) -> bool {
    step.switched().is_some_and(|change| tree.is_expired(change))
}

/// Whether a step of a void change is applied all the same. Those that shift addresses must be.
fn survives(step: &Step) -> bool {
    step.switched().is_none() && (!step.buries() || matches!(step, Step::Merge(_)))
}

fn unseal(tree: &mut Tree, steps: &[Step]) {
    for step in steps {
        if let Step::Move(Move::Revive(grave)) = step {
            tree.unseal(*grave);
        }
    }
}

impl Replica {
    #[cold]
    pub(crate) fn apply_void(
        &mut self,
        slot: Slot,
        header: &Header,
        steps: &[Step],
        check: Check<'_>,
    ) -> Result<(), Error> {
        self.apply_whole(
            slot,
            header,
            &steps.iter().filter(|step| survives(step)).cloned().collect::<Vec<_>>(),
            check,
        )?;
        unseal(&mut self.tree, steps);
        Ok(())
    }

    /// Makes all changes up to `horizon` final, but for those that a newer one takes back or brings back. No address
    /// changes. The tree ends with the `pending` changes, numbered from `oldest_pending`; those that become void are
    /// returned.
    pub(crate) fn forget(
        &mut self,
        horizon: Revision,
        forgetting: Forgetting,
        oldest_pending: ChangeId,
        pending: &[Steps],
    ) -> Result<Vec<ChangeId>, Error> {
        let (mut void, has_closed) = self.forget_unpinned(horizon, forgetting, oldest_pending, pending)?;
        // A decision that has just become final lets go of its suggestion.
        if has_closed {
            void.extend(self.forget_unpinned(horizon, forgetting, oldest_pending, pending)?.0);
            void.sort_unstable();
        }
        Ok(void)
    }

    /// Also returns whether a suggestion was closed for good.
    fn forget_unpinned(
        &mut self,
        horizon: Revision,
        forgetting: Forgetting,
        oldest_pending: ChangeId,
        pending: &[Steps],
    ) -> Result<(Vec<ChangeId>, bool), Error> {
        let expired = self.history.up_to(horizon);
        let mut pinned = BTreeSet::new();
        if forgetting == Forgetting::Later {
            pinned.extend(self.history.retained_among(&expired).chain(self.history.pinned.iter().copied()));
        }
        self.history.forget(&expired);
        pinned.extend(self.history.named_by_acknowledged().filter(|x| expired.contains(*x)));
        pinned.extend(self.history.held_open().into_iter().filter(|x| expired.contains(*x)));
        self.tree.pin_undecided(&expired, &mut pinned, (!pending.is_empty()).then_some(oldest_pending));
        let id = |index: usize| ChangeId::new(oldest_pending.author(), oldest_pending.serial() + index as u32);

        let mut void = Vec::new();
        for index in (0..pending.len()).rev() {
            let is_late = |step: &Step| step.switched().is_some_and(|x| expired.contains(x) && !pinned.contains(&x));
            let switches = self.history.take_switches_if(id(index), |steps| steps.iter().any(is_late));
            if !switches.is_empty() {
                self.tree.erase_grave(id(index));
                switches
                    .iter()
                    .rev()
                    .filter_map(Step::switch)
                    .try_for_each(|x| apply(&mut self.tree, &x.1, id(index)))?;
                self.history.suggestions.void(id(index));
                void.push((id(index), switches));
            }
        }

        let has_closed = self.history.suggestions.close(&self.tree, |x| expired.contains(x) && !pinned.contains(&x));

        let mut made: Vec<IdRange> = (0..pending.len()).map(|index| self.history.made(id(index))).collect();
        made.dedup_by(|next, last| next.is_empty() || last.absorb(*next));
        self.history.pinned.clone_from(&pinned);
        if format1::has_relocation(pending.iter().flatten()) {
            let is_late = |step: &Step| step.switched().is_some_and(|x| expired.contains(x) && !pinned.contains(&x));
            let applied = |steps: &Steps| match steps.iter().any(is_late) {
                true => steps.iter().filter(|step| survives(step)).cloned().collect(),
                false => steps.clone(),
            };
            let changes: Vec<_> =
                pending.iter().enumerate().map(|(index, steps)| (id(index), applied(steps))).collect();
            format1::forget_beneath(&mut self.tree, &changes, |tree| tree.forget(expired, pinned, &Unsent::default()))?;
        } else {
            self.tree.forget(
                expired,
                pinned,
                &Unsent { oldest: (!pending.is_empty()).then_some(oldest_pending), made },
            );
        }
        void.iter().for_each(|(_, switches)| unseal(&mut self.tree, switches));
        Ok((void.into_iter().rev().map(|(change, _)| change).collect(), has_closed))
    }
}
