//! Bids, by which one of two changes that exclude each other stands whole.
//!
//! A change bids for a subject, and transformation tells it which earlier changes bid for the same. It is *lost* while
//! one of those prevails. Nothing is erased, so a lost bid comes into force when the one that beat it is undone.
//!
//! Invariant: a bid yields only to earlier ones, so no outcome depends on itself.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use crate::ids::{ChangeId, IdRange, MemberId, NodeId};

/// One of a change's bids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct BidId {
    change: ChangeId,
    part: u32,
}

impl BidId {
    const LOWEST: Self = Self::whole(ChangeId::new(MemberId(0), 0));

    /// The bid with which a change loses all that it removed, wrote, took back and staked.
    pub const fn whole(change: ChangeId) -> Self {
        Self { change, part: 0 }
    }

    /// A bid that loses only the nodes that it staked.
    pub const fn part(change: ChangeId, number: u32) -> Self {
        Self { change, part: number.saturating_add(1) }
    }

    /// The change that made it.
    pub const fn change(self) -> ChangeId {
        self.change
    }

    /// Whether it is [`BidId::whole`].
    pub const fn is_whole(self) -> bool {
        self.part == 0
    }

    fn all_of(change: ChangeId) -> std::ops::RangeInclusive<Self> {
        Self::whole(change)..=Self { change, part: u32::MAX }
    }
}

impl fmt::Display for BidId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_whole() { self.change.fmt(f) } else { write!(f, "{}#{}", self.change, self.part) }
    }
}

/// What a bid is for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Lot<N> {
    /// The nodes from a first to a last.
    Nodes([N; 2]),
    /// Characters from a first to a last. The bid is also lost while another change has removed both.
    Match([N; 2]),
    /// Something that is no node.
    Name(CompactString),
}

impl<N> Lot<N> {
    /// Its first and its last node.
    pub fn ends(&self) -> &[N] {
        match self {
            Self::Nodes(ends) | Self::Match(ends) => ends,
            Self::Name(_) => &[],
        }
    }

    /// The same, to be changed.
    pub fn ends_mut(&mut self) -> &mut [N] {
        match self {
            Self::Nodes(ends) | Self::Match(ends) => ends,
            Self::Name(_) => &mut [],
        }
    }

    /// The same lot, with its nodes named in another way.
    pub fn try_map<M, E>(&self, mut name: impl FnMut(&N) -> Result<M, E>) -> Result<Lot<M>, E> {
        Ok(match self {
            Self::Nodes([first, last]) => Lot::Nodes([name(first)?, name(last)?]),
            Self::Match([first, last]) => Lot::Match([name(first)?, name(last)?]),
            Self::Name(name) => Lot::Name(name.clone()),
        })
    }
}

impl<N: Clone> Lot<N> {
    /// What two bids have in common if they exclude each other.
    pub fn key(&self) -> Self {
        if let Self::Match(ends) = self { Self::Nodes(ends.clone()) } else { self.clone() }
    }
}

/// One undo or redo of another change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Switch {
    /// Of what it removed. `true` takes that back.
    Grave(ChangeId, bool),
    /// Of the values that it wrote. `true` takes them back.
    Values(ChangeId, bool),
}

impl Switch {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Grave(change, undo) => Self::Grave(change, !undo),
            Self::Values(change, undo) => Self::Values(change, !undo),
        }
    }

    pub(crate) fn change(self) -> ChangeId {
        let (Self::Grave(change, _) | Self::Values(change, _)) = self;
        change
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Bid {
    pub(crate) lots: Vec<Lot<NodeId>>,
    pub(crate) yields_to: BTreeSet<BidId>,
    /// The nodes that are withdrawn while it is lost.
    pub(crate) stakes: Vec<IdRange>,
    /// What its change did to others, if it is a whole bid.
    pub(crate) switches: Vec<Switch>,
    /// The ends of its match, until a trim forgets one.
    pub(crate) ends: Option<[NodeId; 2]>,
    /// For each end, the standing changes that removed it.
    pub(crate) removers: [Vec<ChangeId>; 2],
    /// Whether a trim has made the removal of its match final.
    pub(crate) is_spent: bool,
    pub(crate) is_lost: bool,
}

/// The bids that a trim has not closed yet.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Bids {
    pub(crate) open: BTreeMap<BidId, Bid>,
    /// Closed bids that were lost though their change stood. A late bid may still yield to one.
    pub(crate) fallen: BTreeSet<BidId>,
    /// Each bid beside one that yields to it.
    #[serde(skip)]
    beaten: BTreeSet<(BidId, BidId)>,
    #[serde(skip)]
    by_lot: BTreeSet<(Lot<NodeId>, BidId)>,
    /// The ends of matches, each with its bid and with which end it is.
    #[serde(skip)]
    by_end: BTreeSet<(NodeId, BidId, usize)>,
    /// Those whose outcome may have changed.
    #[serde(skip)]
    pub(crate) unsettled: BTreeSet<BidId>,
}

impl Bids {
    /// Whether there is nothing to store.
    pub fn is_empty(&self) -> bool {
        self.open.is_empty() && self.fallen.is_empty()
    }

    pub(crate) fn of(&self, change: ChangeId) -> impl Iterator<Item = BidId> {
        self.open.range(BidId::all_of(change)).map(|(id, _)| *id)
    }

    pub(crate) fn is_lost(&self, id: BidId) -> bool {
        self.open.get(&id).map_or_else(|| self.fallen.contains(&id), |bid| bid.is_lost)
    }

    pub(crate) fn on(&self, lot: &Lot<NodeId>) -> impl Iterator<Item = BidId> {
        let key = lot.key();
        self.by_lot.range((key.clone(), BidId::LOWEST)..).take_while(move |(other, _)| *other == key).map(|x| x.1)
    }

    pub(crate) fn add(&mut self, id: BidId, lot: Lot<NodeId>) {
        let bid = self.open.entry(id).or_default();
        if let Lot::Match(ends) = lot
            && bid.lots.is_empty()
            && !id.is_whole()
            && !ends.contains(&NodeId::FORGOTTEN)
        {
            bid.ends = Some(ends);
            self.by_end.extend([(ends[0], id, 0), (ends[1], id, 1)]);
        }
        self.by_lot.insert((lot.key(), id));
        bid.lots.push(lot);
        self.unsettled.insert(id);
    }

    pub(crate) fn let_yield(&mut self, later: BidId, earlier: BidId) {
        if let Some(bid) = self.open.get_mut(&later).filter(|_| later.is_whole() == earlier.is_whole()) {
            bid.yields_to.insert(earlier);
            self.beaten.insert((earlier, later));
            self.unsettled.insert(later);
        }
    }

    /// Whether a change bids against this bid. It then removes the same match, which does not count as a removal.
    pub(crate) fn is_rival(&self, id: BidId, change: ChangeId) -> bool {
        let Some(bid) = self.open.get(&id) else { return false };
        let yields = bid.yields_to.range(BidId::all_of(change)).next().is_some();
        yields || self.beaten_by(id).any(|later| later.change == change)
    }

    pub(crate) fn beaten_by(&self, id: BidId) -> impl Iterator<Item = BidId> {
        self.beaten.range((id, BidId::LOWEST)..).take_while(move |(earlier, _)| *earlier == id).map(|x| x.1)
    }

    /// The changes other than its rivals that have removed a bid's match.
    pub(crate) fn removers(&self, id: BidId) -> impl Iterator<Item = ChangeId> {
        let both = self.open.get(&id).into_iter().flat_map(|bid| {
            let [first, last] = &bid.removers;
            first.iter().filter(|change| last.contains(change))
        });
        both.copied().filter(move |change| !self.is_rival(id, *change))
    }

    /// The bids whose match starts or ends among these nodes, each with that end.
    pub(crate) fn ending_in(&self, ids: IdRange) -> impl Iterator<Item = (BidId, usize)> {
        let from = self.by_end.range((NodeId(ids.start), BidId::LOWEST, 0)..);
        from.take_while(move |(node, ..)| node.0 < ids.end).map(|(_, id, end)| (*id, *end))
    }

    #[inline]
    pub(crate) fn has_matches(&self) -> bool {
        !self.by_end.is_empty()
    }

    /// A change has begun or ceased to hold these nodes as removed.
    pub(crate) fn note_removal(&mut self, ids: IdRange, remover: ChangeId, holds: bool) {
        for (id, end) in self.ending_in(ids).filter(|(id, _)| id.change != remover).collect::<Vec<_>>() {
            let Some(bid) = self.open.get_mut(&id) else { continue };
            bid.removers[end].retain(|other| *other != remover);
            bid.removers[end].extend(holds.then_some(remover));
            self.unsettled.insert(id);
        }
    }

    /// A change has been undone or redone.
    pub(crate) fn unsettle(&mut self, change: ChangeId) {
        let own = self.open.range(BidId::all_of(change)).map(|(id, _)| *id);
        let beaten = self.beaten.range((BidId::whole(change), BidId::LOWEST)..);
        self.unsettled.extend(own.chain(beaten.take_while(|(earlier, _)| earlier.change == change).map(|x| x.1)));
    }

    /// Lets a bid no longer depend on its match.
    pub(crate) fn release_match(&mut self, id: BidId) {
        let Some(bid) = self.open.get_mut(&id) else { return };
        bid.removers = Default::default();
        for (end, node) in bid.ends.take().into_iter().flatten().enumerate() {
            self.by_end.remove(&(node, id, end));
        }
        self.unsettled.insert(id);
    }

    pub(crate) fn remove(&mut self, id: BidId) -> Option<Bid> {
        self.release_match(id);
        self.unsettled.remove(&id);
        let bid = self.open.remove(&id)?;
        bid.lots.iter().for_each(|lot| _ = self.by_lot.remove(&(lot.key(), id)));
        bid.yields_to.iter().for_each(|earlier| _ = self.beaten.remove(&(*earlier, id)));
        Some(bid)
    }

    /// Takes back that others yield to a bid.
    pub(crate) fn free_beaten(&mut self, id: BidId) {
        for later in self.beaten_by(id).collect::<Vec<_>>() {
            self.beaten.remove(&(id, later));
            self.open.get_mut(&later).into_iter().for_each(|bid| _ = bid.yields_to.remove(&id));
            self.unsettled.insert(later);
        }
    }

    /// Builds what is not stored, and tells whether the invariant holds.
    pub(crate) fn index(&mut self) -> bool {
        for (id, bid) in &self.open {
            self.beaten.extend(bid.yields_to.iter().map(|earlier| (*earlier, *id)));
            self.by_lot.extend(bid.lots.iter().map(|lot| (lot.key(), *id)));
            self.by_end.extend(bid.ends.into_iter().flatten().enumerate().map(|(end, node)| (node, *id, end)));
        }
        let is_mixed = self.beaten.iter().any(|(earlier, later)| earlier.is_whole() != later.is_whole())
            || self.open.iter().any(|(id, bid)| id.is_whole() && (bid.ends.is_some() || !bid.removers[0].is_empty()));
        !is_mixed && !self.has_circle()
    }

    fn has_circle(&self) -> bool {
        let open_rivals = |bid: &Bid| bid.yields_to.iter().filter(|earlier| self.open.contains_key(earlier)).count();
        let mut waiting: BTreeMap<BidId, usize> = self.open.iter().map(|(id, bid)| (*id, open_rivals(bid))).collect();
        let mut ready: Vec<BidId> = waiting.iter().filter(|(_, count)| **count == 0).map(|(id, _)| *id).collect();
        while let Some(id) = ready.pop() {
            waiting.remove(&id);
            for later in self.beaten_by(id) {
                let Some(count) = waiting.get_mut(&later) else { continue };
                *count -= 1;
                ready.extend((*count == 0).then_some(later));
            }
        }
        !waiting.is_empty()
    }
}
