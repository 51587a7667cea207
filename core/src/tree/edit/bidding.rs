//! Making bids, and putting their outcomes into effect.

use crate::error::TreeError;
use crate::ids::{ChangeId, IdRange, NodeId};
use crate::parts::bids::{Bid, BidId, Bids, Lot, Switch};
use crate::path::{Path, Range};
use crate::sequence::Body;
use crate::state::Hold;
use crate::tree::Tree;

impl Tree {
    /// Bids for a lot. The bid yields to the `earlier` ones, and the `later` ones yield to it.
    #[doc(hidden)]
    pub fn bid(&mut self, id: BidId, lot: &Lot<Path>, earlier: &[BidId], later: &[BidId]) -> Result<(), TreeError> {
        let lot = lot.try_map(|path| self.id_at(path))?;
        // Only characters make a match: a trim forgets those, and with them all that depends on their removal.
        let has_element = lot.ends().iter().any(|end| self.element_by_id(*end).is_some());
        self.bids.add(id, if has_element { lot.key() } else { lot });
        earlier.iter().for_each(|rival| self.bids.let_yield(id, *rival));
        later.iter().for_each(|rival| self.bids.let_yield(*rival, id));
        for end in self.bids.open.get(&id).and_then(|bid| bid.ends).into_iter().flatten() {
            self.find_removers(id, end);
        }
        self.settle_bids();
        Ok(())
    }

    fn id_at(&mut self, path: &Path) -> Result<NodeId, TreeError> {
        let range = Range::new(self.to_address(path)?, 1);
        let range = range.as_addresses().ok_or_else(|| TreeError::nothing_at(path))?;
        let (parent, mut id) = (self.resolve_range(range)?, NodeId::FORGOTTEN);
        self.edit_children(parent, range, |tree, at| id = tree.arena.run(at).id);
        self.settle();
        Ok(id)
    }

    /// The search passes over all graves, so it is left out where the rivals account for all that holds the node.
    fn find_removers(&mut self, id: BidId, end: NodeId) {
        let Some(run) = self.arena.at_or_after_id(end).map(|at| self.arena.run(at)) else { return };
        let rivals = self.bids.open[&id].yields_to.iter().copied().chain(self.bids.beaten_by(id));
        let holding = rivals.filter(|x| self.graveyard.graves.get(&x.change()).is_some_and(|x| x.stands())).count();
        if matches!(&run.body, Body::Text(text) if usize::from(text.claims) <= holding) {
            return;
        }
        for (grave, account) in self.graveyard.graves.iter().filter(|(_, account)| account.stands()) {
            if account.nodes.iter().any(|(ids, hold)| *hold == Hold::Removal && ids.contains(end)) {
                self.bids.note_removal(IdRange::new(end, 1), grave, true);
            }
        }
    }

    /// Has these nodes withdrawn while a bid is lost.
    #[doc(hidden)]
    pub fn stake(&mut self, range: &Range, id: BidId) -> Result<(), TreeError> {
        let Some(range) = range.as_addresses() else {
            return self.edit_by_path(range, &mut |tree, range| tree.stake(range, id));
        };
        let parent = self.resolve_range(range)?;
        self.ensure_not_grid_frame(parent, range)?;
        self.bids.open.entry(id).or_default();
        self.edit_children(parent, range, |tree, at| {
            // Listed as in a grave, so that a trim makes no stub of it while the bid is open.
            let ids = tree.arena.run(at).ids();
            tree.count_listings(ids, 1);
            let bid = tree.bids.open.entry(id).or_default();
            bid.stakes.push(ids);
            if bid.is_lost {
                tree.count_claim(at, Hold::Withdrawal, true);
            }
        });
        self.settle();
        Ok(())
    }

    /// Counts an undo or a redo that `change` makes. It has no effect while that change has lost as a whole.
    #[doc(hidden)]
    pub fn switch(&mut self, switch: Switch, change: ChangeId) {
        if let Some(bid) = self.bids.open.get_mut(&BidId::whole(change)) {
            match bid.switches.iter().rposition(|other| *other == switch.opposite()) {
                Some(index) => drop(bid.switches.remove(index)),
                None => bid.switches.push(switch),
            }
            if bid.is_lost {
                return;
            }
        }
        self.count_switch(switch);
        self.settle_bids();
    }

    fn count_switch(&mut self, switch: Switch) {
        match switch {
            Switch::Grave(grave, undo) => self.count_grave_switch(grave, undo),
            Switch::Values(writer, undo) => self.count_writer_switch(writer, undo),
        }
    }

    /// Whether a change has a bid that is not final yet.
    #[doc(hidden)]
    pub fn has_bid_of(&self, change: ChangeId) -> bool {
        self.bids.of(change).next().is_some()
    }

    /// The bids for a lot that are undone, and that a redo would bring back.
    #[doc(hidden)]
    pub fn undone_bids(&self, lot: &Lot<NodeId>) -> Vec<BidId> {
        self.bids.on(lot).filter(|id| self.is_undone(id.change())).collect()
    }

    /// Takes back all of a change's bids without a trace.
    #[doc(hidden)]
    pub fn erase_bids(&mut self, change: ChangeId) {
        for id in self.bids.of(change).collect::<Vec<_>>() {
            if self.bids.is_lost(id) {
                self.set_lost(id, false);
            }
            self.bids.free_beaten(id);
            self.remove_bid(id);
        }
        self.settle_bids();
    }

    pub(crate) fn remove_bid(&mut self, id: BidId) -> Option<Bid> {
        let bid = self.bids.remove(id)?;
        bid.stakes.iter().for_each(|ids| self.count_listings(*ids, -1));
        Some(bid)
    }

    /// Whether other changes have taken a change back. What its own whole bid adds to that count is left out.
    fn is_undone(&self, change: ChangeId) -> bool {
        let count = |switch: &Switch| match *switch {
            Switch::Values(writer, undo) if writer == change => {
                if undo {
                    1
                } else {
                    -1
                }
            }
            _ => 0,
        };
        let own = match self.bids.open.get(&BidId::whole(change)) {
            Some(bid) if bid.is_lost => 1,
            bid => bid.map_or(0, |bid| bid.switches.iter().map(count).sum()),
        };
        self.writers.ledger.get(&change).is_some_and(|account| account.undone > own)
    }

    /// An undone bid is not lost: its undo has taken it back, and a loss would do so twice.
    pub(crate) fn is_due_to_lose(&self, id: BidId) -> bool {
        let Some(bid) = self.bids.open.get(&id) else { return false };
        let prevails = |rival: &BidId| !self.bids.is_lost(*rival) && self.writers.stands(rival.change());
        let is_beaten = bid.is_spent || bid.yields_to.iter().any(prevails) || self.bids.removers(id).next().is_some();
        is_beaten && !self.is_undone(id.change())
    }

    #[inline]
    pub(crate) fn settle_bids(&mut self) {
        if !self.bids.unsettled.is_empty() {
            self.settle_all_bids();
        }
    }

    fn settle_all_bids(&mut self) {
        // Whole bids can undo each other's changes, so forged ones could go round for ever.
        let mut turns_left = 16 * self.bids.open.len();
        while let Some(id) = self.bids.unsettled.pop_first() {
            let is_lost = self.is_due_to_lose(id);
            if self.bids.open.get(&id).is_some_and(|bid| bid.is_lost != is_lost) && turns_left > 0 {
                turns_left -= 1;
                self.set_lost(id, is_lost);
            }
        }
        self.settle();
    }

    fn set_lost(&mut self, id: BidId, is_lost: bool) {
        let Some(bid) = self.bids.open.get_mut(&id) else { return };
        bid.is_lost = is_lost;
        let (stakes, switches) = (bid.stakes.clone(), bid.switches.clone());
        stakes.into_iter().for_each(|ids| self.count_stake(ids, is_lost));
        if id.is_whole() {
            self.count_switch(Switch::Grave(id.change(), is_lost));
            self.count_switch(Switch::Values(id.change(), is_lost));
            switches.into_iter().for_each(|x| self.count_switch(if is_lost { x.opposite() } else { x }));
        }
        let beaten: Vec<BidId> = self.bids.beaten_by(id).collect();
        self.bids.unsettled.extend(beaten);
        self.settle();
    }

    fn count_stake(&mut self, ids: IdRange, holds: bool) {
        self.edit_nodes(ids, |tree, at| tree.count_claim(at, Hold::Withdrawal, holds));
    }

    /// The bids, which [`Tree::pack`] leaves out.
    #[doc(hidden)]
    pub fn bids(&self) -> &Bids {
        &self.bids
    }

    /// Gives a tree that was just unpacked its bids.
    #[doc(hidden)]
    pub fn restore_bids(&mut self, mut bids: Bids) -> Result<(), TreeError> {
        if !bids.index() {
            return Err(TreeError::Damaged("its bids contradict each other"));
        }
        bids.open.values().flat_map(|bid| &bid.stakes).for_each(|ids| self.count_listings(*ids, 1));
        let lost = bids.open.values().filter(|bid| bid.is_lost);
        lost.flat_map(|bid| &bid.stakes).for_each(|ids| self.count_stake(*ids, true));
        self.bids = bids;
        self.settle();
        Ok(())
    }
}
