//! Moved blocks.
//!
//! A move inserts a [`Kind::Place`](crate::Kind::Place) and writes its name on the blocks, as their
//! [`PLACE`](crate::reserved::PLACE) attribute. A block stands at the newest place whose move stands and which is in
//! sight, and else at *home*, where it was made. So undo only retracts a value, and a block that is moved into a removed
//! row falls back by itself.
//!
//! Invariants: a moved block lies at its place in the arena, and keeps its address at home. A place is followed by its
//! blocks, in the order of their addresses. Each moved block is once in each of the three lists.

mod address;
mod check;
mod choice;
mod travel;

pub(crate) use choice::Choice;
use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::attributes::layers::Atom;
use crate::node::Kind;
use crate::sequence::{Arena, ElementKey};

#[derive(Clone, Debug, Default)]
pub(crate) struct Places {
    named: HashMap<Atom, SmallVec<[ElementKey; 1]>>,
    /// For each place, the blocks that stand at it.
    at_place: HashMap<ElementKey, Vec<ElementKey>>,
    /// For each container, the moved blocks that stand in it, in order.
    moved_in: HashMap<ElementKey, Vec<ElementKey>>,
    /// For each container, the moved blocks whose home it is, by address.
    moved_out: HashMap<ElementKey, Vec<ElementKey>>,
    /// Blocks whose place can go out of sight or lead in a circle, and is chosen anew when that may have changed.
    uncertain: HashSet<ElementKey>,
    /// Whether one of those can hold a place, or names one that has not come. Then any move can change their choice.
    is_entangled: bool,
    /// Whether something has happened that can change their choice.
    is_in_doubt: bool,
    /// Blocks whose attribute has changed since they were placed.
    touched: Vec<ElementKey>,
    /// Moved blocks that were split off another since places were last chosen.
    second_halves: Vec<ElementKey>,
    is_stale: bool,
    /// While it is set, choosing waits, so that no path shifts.
    pub(crate) is_held: bool,
}

/// An arena, read by addresses.
#[derive(Clone, Copy)]
pub(crate) struct Addresses<'a> {
    pub(crate) arena: &'a Arena,
    pub(crate) places: &'a Places,
}

impl Places {
    #[inline]
    pub(crate) fn over<'a>(&'a self, arena: &'a Arena) -> Addresses<'a> {
        Addresses { arena, places: self }
    }

    #[inline]
    pub(crate) fn has_moved_blocks(&self) -> bool {
        !self.moved_out.is_empty()
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.named.is_empty()
    }

    pub(crate) fn register(&mut self, name: Atom, place: ElementKey) {
        let namesakes = self.named.entry(name).or_default();
        namesakes.push(place);
        if namesakes.len() > 1 || self.is_entangled {
            self.doubt();
        }
    }

    pub(crate) fn touch(&mut self, block: ElementKey) {
        self.touched.push(block);
        (self.is_stale, self.is_held) = (true, false);
    }

    /// A container has come or gone, and maybe a place with it.
    pub(crate) fn doubt(&mut self) {
        self.is_in_doubt |= !self.uncertain.is_empty();
        self.is_stale |= self.is_in_doubt;
    }

    #[inline]
    pub(crate) fn is_due(&self) -> bool {
        self.is_stale && !self.is_held
    }

    /// Whether offsets in this container differ between paths and addresses.
    #[inline]
    pub(crate) fn involves(&self, container: ElementKey) -> bool {
        self.has_moved_blocks() && (self.moved_out.contains_key(&container) || self.moved_in.contains_key(&container))
    }

    /// Chooses anew for every block whose place may have changed.
    pub(crate) fn choose(&mut self, arena: &Arena) -> Vec<Choice> {
        let can_hold_place = |block: &ElementKey| {
            arena.elements.get(*block).is_some_and(|x| x.may_hold_elements || x.kind != Kind::Paragraph)
        };
        let mut blocks = std::mem::take(&mut self.touched);
        // What stands at a place that is moved, directly or not, may no longer be certain.
        let (mut carried, mut seen, mut places) = (Vec::new(), HashSet::default(), blocks.clone());
        while let Some(place) = places.pop() {
            if let Some(standing) = self.at_place.get(&place).filter(|_| seen.insert(place)) {
                carried.extend_from_slice(standing);
                places.extend_from_slice(standing);
            }
        }
        // Moving a plain paragraph changes no other block's choice.
        if self.is_in_doubt || self.is_entangled || blocks.iter().any(can_hold_place) {
            blocks.extend(carried.into_iter().chain(self.uncertain.drain()));
        }
        blocks.iter().for_each(|block| _ = self.uncertain.remove(block));
        blocks.retain(|block| arena.elements.contains_key(*block));
        let addresses = self.over(arena);
        let (choices, uncertain) = addresses.choose_places(blocks);
        self.is_entangled = uncertain.iter().any(|x| can_hold_place(x) || addresses.awaits_place(*x));
        self.uncertain.extend(uncertain);
        (self.is_stale, self.is_in_doubt) = (false, false);
        choices
    }

    pub(crate) fn moved_blocks(&self) -> Vec<ElementKey> {
        self.moved_out.values().flatten().copied().collect()
    }

    /// Stops choosing for now, and returns the blocks to give to [`Places::resume`].
    pub(crate) fn suspend(&mut self) -> Vec<ElementKey> {
        self.touched.drain(..).chain(self.uncertain.drain()).collect()
    }

    /// Drops the places that were erased meanwhile, and has these blocks choose again.
    pub(crate) fn resume(&mut self, arena: &Arena, blocks: impl Iterator<Item = ElementKey>) {
        self.named.retain(|_, places| {
            places.retain(|place| arena.elements.contains_key(*place));
            !places.is_empty()
        });
        blocks.for_each(|block| self.touch(block));
    }
}

fn listed(lists: &HashMap<ElementKey, Vec<ElementKey>>, key: ElementKey) -> &[ElementKey] {
    lists.get(&key).map_or(&[], Vec::as_slice)
}

/// Replaces a part of one list. None is left empty.
fn splice(
    lists: &mut HashMap<ElementKey, Vec<ElementKey>>,
    key: ElementKey,
    old: std::ops::Range<usize>,
    new: &[ElementKey],
) -> Vec<ElementKey> {
    let list = lists.entry(key).or_default();
    let taken = list.splice(old, new.iter().copied()).collect();
    if list.is_empty() {
        lists.remove(&key);
    }
    taken
}
