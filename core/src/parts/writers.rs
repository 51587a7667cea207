//! The changes that wrote attribute values, and the changes that trims have made final.

use std::collections::BTreeSet;

use crate::attributes::Attributes;
use crate::ids::{ChangeId, Clock, IdRange};
use crate::parts::ledger::Ledger;

/// A copy of more layers than this is noted once, and not in the account of each writer.
const MAX_NOTED_SINGLY: u32 = if cfg!(test) { 1 } else { 32 };

/// Invariant: a layer stands exactly if its writer does here, and [`Writers::nodes_of`] that writer has its node.
#[derive(Clone, Debug, Default)]
pub(crate) struct Writers {
    /// Where each change's values lie. It may name more nodes than still have them.
    pub(crate) ledger: Ledger<()>,
    /// Nodes that were made with a copy of many layers, and that copy.
    tall_copies: Vec<(Attributes, IdRange)>,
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
        if values.height() <= MAX_NOTED_SINGLY {
            return note_singly(&mut self.ledger, values, ids);
        }
        let is_last = |(last, nodes): &mut (Attributes, IdRange)| last == values && nodes.absorb(ids);
        if !self.tall_copies.last_mut().is_some_and(is_last) {
            self.tall_copies.push((values.clone(), ids));
        }
    }

    /// Where a change's values lie. It may name more nodes than have them.
    pub(crate) fn nodes_of(&self, writer: ChangeId) -> impl Iterator<Item = IdRange> {
        let own = self.ledger.get(&writer).into_iter().flat_map(|account| &account.nodes).map(|(ids, ())| *ids);
        own.chain(self.tall_copies.iter().filter(move |(values, _)| values.may_hold(writer)).map(|(_, ids)| *ids))
    }

    /// The ledger with every copy in the account of each of its writers, as it is stored.
    pub(crate) fn whole_ledger(&self) -> Ledger<()> {
        let mut ledger = self.ledger.clone();
        self.tall_copies.iter().for_each(|(values, ids)| note_singly(&mut ledger, values, *ids));
        ledger
    }

    /// Closes the accounts of the changes that have expired, and returns the nodes that they wrote to.
    pub(crate) fn expire(&mut self, expiry: &Expiry) -> Vec<IdRange> {
        let closed = self.ledger.take(&expiry.expired, |change| expiry.is_expired(change));
        self.retracted.extend(closed.iter().filter(|(_, account)| !account.stands()).map(|(writer, _)| *writer));
        let mut nodes: Vec<IdRange> = closed.iter().flat_map(|(_, account)| &account.nodes).map(|x| x.0).collect();
        for (values, ids) in &mut self.tall_copies {
            if values.writers().any(|writer| expiry.is_expired(writer)) {
                // No layer may cover another here: on the nodes, they can stand otherwise by now.
                *values = values.remade(|_, stack| stack.only_of(|writer| !expiry.is_expired(writer)));
                nodes.push(*ids);
            }
        }
        self.tall_copies.retain(|(values, _)| values.has_history());
        IdRange::united(nodes)
    }
}

#[inline]
fn note_singly(ledger: &mut Ledger<()>, values: &Attributes, ids: IdRange) {
    for writer in values.writers() {
        let account = ledger.account(writer);
        if !account.nodes.last().is_some_and(|(last, ())| last.start <= ids.start && ids.end <= last.end) {
            account.add(ids, ());
        }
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
