//! The changes that wrote attribute values, and the changes that trims have made final.

use std::collections::BTreeSet;

use crate::attributes::Attributes;
use crate::ids::{ChangeId, Clock, IdRange};
use crate::parts::ledger::Ledger;

/// Invariant: a layer stands exactly if its writer does here, and its node is in that writer's account.
#[derive(Clone, Debug, Default)]
pub(crate) struct Writers {
    /// Where each change's values lie. It may name more nodes than still have them.
    pub(crate) ledger: Ledger<()>,
    /// Expired changes whose values did not stand. A late insertion may carry copies of those.
    pub(crate) retracted: BTreeSet<ChangeId>,
}

impl Writers {
    pub(crate) fn stands(&self, writer: ChangeId) -> bool {
        self.ledger.get(&writer).map_or_else(|| !self.retracted.contains(&writer), |account| account.stands())
    }

    /// Values that come from another replica, as they are on this one.
    pub(crate) fn received(&self, values: &Attributes, expiry: &Expiry) -> Attributes {
        values
            .remade(|_, stack| stack.restood(|writer| Some(self.stands(writer))))
            .flattened(|writer| expiry.is_expired(writer))
    }

    /// Lets the undo of each change whose values were copied find them on the nodes `ids` too.
    #[inline]
    pub(crate) fn note_copies(&mut self, values: &Attributes, ids: IdRange) {
        for writer in values.writers() {
            let account = self.ledger.account(writer);
            if !account.nodes.last().is_some_and(|(last, ())| last.start <= ids.start && ids.end <= last.end) {
                account.add(ids, ());
            }
        }
    }

    /// Closes the accounts of the changes that have expired, and returns the nodes that they wrote to.
    pub(crate) fn expire(&mut self, expiry: &Expiry) -> Vec<IdRange> {
        let closed = self.ledger.take(&expiry.expired, |change| expiry.is_expired(change));
        self.retracted.extend(closed.iter().filter(|(_, account)| !account.stands()).map(|(writer, _)| *writer));
        IdRange::united(closed.iter().flat_map(|(_, account)| &account.nodes).map(|x| x.0).collect())
    }
}

/// Which changes can no longer be undone or redone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expiry {
    pub(crate) expired: Clock,
    /// Changes in `expired` that a newer change took back or brought back. They last as long as that one does.
    pub(crate) pinned: BTreeSet<ChangeId>,
}

impl Expiry {
    #[inline]
    pub(crate) fn is_expired(&self, change: ChangeId) -> bool {
        self.expired.contains(change) && !self.pinned.contains(&change)
    }
}
