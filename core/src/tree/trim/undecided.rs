//! Trims, and the changes whose effect depends on others: bids, and removals that spare what is moved out.
//!
//! Such a change becomes final only together with all that it depends on. A member's unsent changes are left out of
//! that decision, since the sequencer made it without them.

use std::collections::BTreeSet;

use super::{Doomed, Unsent};
use crate::ids::{ChangeId, Clock};
use crate::parts::bids::BidId;
use crate::reserved::PLACE;
use crate::sequence::ElementKey;
use crate::state::Hold;
use crate::tree::Tree;

impl Tree {
    /// Adds to `pinned` those of the `expired` changes that must outlast a trim, because one that is not final yet can
    /// change what they do.
    #[doc(hidden)]
    pub fn pin_undecided(&self, expired: &Clock, pinned: &mut BTreeSet<ChangeId>, oldest_unsent: Option<ChangeId>) {
        let unsent = Unsent { oldest: oldest_unsent, made: Vec::new() };
        let mut waits = self.dependencies(expired);
        waits.retain(|(change, other)| expired.contains(*change) && !unsent.has(*other));
        loop {
            let is_open = |change: &ChangeId| !expired.contains(*change) || pinned.contains(change);
            let due: Vec<_> = waits.extract_if(.., |(_, other)| is_open(other)).map(|(change, _)| change).collect();
            if due.is_empty() {
                return;
            }
            // What an earlier trim has made final stays so.
            pinned.extend(due.into_iter().filter(|change| !self.is_expired(*change)));
        }
    }

    /// Each change beside one that can change its effect.
    fn dependencies(&self, expired: &Clock) -> Vec<(ChangeId, ChangeId)> {
        let mut pairs = Vec::new();
        for (id, bid) in &self.bids.open {
            pairs.extend(bid.yields_to.iter().map(|rival| (id.change(), rival.change())));
            pairs.extend(bid.switches.iter().map(|switch| (switch.change(), id.change())));
        }
        if self.bids.has_matches() {
            let buried = self.graveyard.graves.iter().map(|(grave, account)| (grave, &account.nodes[..]));
            let spared = self.enclosures.of.iter().map(|(grave, enclosure)| (*grave, &enclosure.spared[..]));
            for (grave, entries) in buried.chain(spared) {
                let met = entries.iter().flat_map(|(ids, _)| self.bids.ending_in(*ids));
                pairs.extend(met.map(|(id, _)| (id.change(), grave)));
            }
        }
        for (grave, enclosure) in self.enclosures.of.iter().filter(|(grave, _)| expired.contains(**grave)) {
            let mut movers = Vec::new();
            let holders = enclosure.containers.iter().flat_map(|id| self.holders_in(*id));
            holders.for_each(|holder| self.add_movers(holder, &mut movers));
            pairs.extend(movers.into_iter().map(|mover| (*grave, mover)));
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    fn add_movers(&self, parent: ElementKey, movers: &mut Vec<ChangeId>) {
        for child in self.children_at_home(parent).filter_map(|slot| slot.element()) {
            movers.extend(child.attributes().stack(PLACE).layers().filter_map(|layer| layer.writer));
            self.add_movers(child.key, movers);
        }
    }

    /// Decides for good what the removals and the bids do that are about to expire.
    pub(super) fn decide(&mut self, is_expiring: impl Fn(ChangeId) -> bool, unsent: &Unsent) {
        for grave in self.enclosures.of.keys().copied().filter(|grave| is_expiring(*grave)).collect::<Vec<_>>() {
            self.spare_in_all(grave, unsent);
            self.enclosures.remove(grave);
        }
        for id in self.matches() {
            let is_spent = !unsent.has(id.change()) && self.bids.removers(id).any(&is_expiring);
            self.bids.open.entry(id).or_default().is_spent |= is_spent;
            if is_expiring(id.change()) {
                self.bids.release_match(id);
            }
        }
        self.settle_bids();
    }

    /// Closes the bids of expired changes. What the lost ones staked is withdrawn for good.
    pub(super) fn close_bids(&mut self, doomed: &mut Doomed<'_>) {
        for id in self.bids.open.keys().copied().filter(|id| self.is_expired(id.change())).collect::<Vec<_>>() {
            let Some(bid) = self.remove_bid(id).filter(|bid| bid.is_lost) else { continue };
            self.bids.fallen.extend((!id.is_whole()).then_some(id));
            for ids in bid.stakes {
                for key in self.elements_among(ids) {
                    doomed.paragraphs.push(key);
                    self.make_lasting(key, Hold::Withdrawal, id.change(), doomed);
                }
                doomed.text.push(ids);
            }
        }
    }

    /// A late change cannot name a forgotten character, so no bid may depend on one.
    pub(super) fn release_forgotten_matches(&mut self) {
        for id in self.matches() {
            if self.bids.open[&id].ends.into_iter().flatten().any(|end| self.node(end).is_none()) {
                self.bids.release_match(id);
            }
        }
        self.settle_bids();
    }

    fn matches(&self) -> Vec<BidId> {
        self.bids.open.iter().filter(|(_, bid)| bid.ends.is_some()).map(|(id, _)| *id).collect()
    }
}
