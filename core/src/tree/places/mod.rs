//! Moved blocks.
//!
//! A move inserts a [`Kind::Place`](crate::Kind::Place) and writes its name on the blocks, as their [`PLACE`] attribute.
//! A block stands at the newest place whose move stands and which is in sight, and else at *home*, where it was made.
//! So undo only retracts a value, and a block that is moved into a removed row falls back by itself.
//!
//! The block itself goes to its place in the arena, and readers find it there as a *guest*. Its address stays at home.
//! A place is followed by its guests, in the order of their addresses.

mod address;
mod choice;
mod travel;

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use super::Tree;
use crate::sequence::{Cursor, ElementKey};
use crate::{Atom, PLACE};

#[derive(Clone, Debug, Default)]
pub(super) struct Places {
    named: HashMap<Atom, SmallVec<[ElementKey; 1]>>,
    /// For each place, its guests.
    guests: HashMap<ElementKey, Vec<ElementKey>>,
    /// For each container, the guests that stand in it, in order.
    visitors: HashMap<ElementKey, Vec<ElementKey>>,
    /// For each container, the blocks that are away from it, by address.
    absent: HashMap<ElementKey, Vec<ElementKey>>,
    /// Blocks whose place can go out of sight or lead in a circle, and is chosen anew when that may have changed.
    uncertain: HashSet<ElementKey>,
    /// Blocks whose attribute has changed since they were placed.
    touched: Vec<ElementKey>,
    /// Guests that were split off another since places were last chosen.
    second_halves: Vec<ElementKey>,
    is_stale: bool,
    pub(super) is_held: bool,
}

impl Places {
    pub(super) fn register(&mut self, name: Atom, place: ElementKey) {
        self.named.entry(name).or_default().push(place);
        self.doubt();
    }

    pub(super) fn touch(&mut self, block: ElementKey) {
        self.touched.push(block);
        (self.is_stale, self.is_held) = (true, false);
    }

    /// A container has come or gone, and maybe a place with it.
    pub(super) fn doubt(&mut self) {
        self.is_stale |= !self.uncertain.is_empty();
    }

    #[inline]
    pub(super) fn is_due(&self) -> bool {
        self.is_stale && !self.is_held
    }

    /// Whether offsets in this container differ between paths and addresses.
    #[inline]
    pub(super) fn involves(&self, container: ElementKey) -> bool {
        !self.absent.is_empty() && (self.absent.contains_key(&container) || self.visitors.contains_key(&container))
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

impl Tree {
    /// Whether any path differs from its address.
    #[doc(hidden)]
    #[inline]
    pub fn has_moved_blocks(&self) -> bool {
        !self.places.absent.is_empty()
    }

    /// Whether any block was ever moved to a place.
    #[doc(hidden)]
    #[inline]
    pub fn has_places(&self) -> bool {
        !self.places.named.is_empty()
    }

    /// While this is on, no block changes its place because of a removal or a split, so that no path shifts. The next
    /// move ends it.
    #[doc(hidden)]
    #[inline]
    pub fn hold_places(&mut self, is_held: bool) {
        self.places.is_held = is_held;
        self.settle();
    }

    pub(super) fn place_of(&self, at: Cursor) -> Option<ElementKey> {
        Some(self.data(self.arena.run(at).element()?).away.as_ref()?.place)
    }

    /// Makes an edit that knows nothing of places, with every block at home meanwhile.
    pub(super) fn with_all_at_home<T>(&mut self, edit: impl FnOnce(&mut Self) -> T) -> T {
        if !self.has_places() {
            return edit(self);
        }
        let away: Vec<ElementKey> = self.places.absent.values().flatten().copied().collect();
        self.travel_all(away.iter().map(|block| (*block, None)).collect());
        let (mut touched, uncertain) =
            (std::mem::take(&mut self.places.touched), std::mem::take(&mut self.places.uncertain));
        let result = edit(self);
        let elements = &self.arena.elements;
        self.places.named.retain(|_, places| {
            places.retain(|place| elements.contains_key(*place));
            !places.is_empty()
        });
        touched.extend(away.into_iter().chain(uncertain));
        touched.into_iter().for_each(|block| self.places.touch(block));
        self.settle();
        result
    }

    /// The first fault in what is kept about places.
    pub(super) fn check_places(&self) -> Result<(), String> {
        let placed = self.arena.elements.iter().filter(|(_, x)| x.away.is_some() || x.attributes.mentions(PLACE));
        let placed: Vec<ElementKey> = placed.map(|(key, _)| key).collect();
        let away = placed.iter().filter(|block| self.data(**block).away.is_some()).count();
        let Places { guests, visitors, absent, .. } = &self.places;
        if [guests, visitors, absent].iter().any(|lists| lists.values().map(Vec::len).sum::<usize>() != away) {
            return Err("a list of moved blocks is stale".into());
        }
        for (block, place) in self.choose_places(placed).0 {
            let (view, address) = (self.view(block), self.address_of(block));
            if place != self.data(block).away.as_ref().map(|away| away.place) || self.descend(&address) != Some(block) {
                return Err(format!("{view:?} does not stand where it should"));
            }
        }
        let follows = |(place, guests): (&ElementKey, &Vec<ElementKey>)| {
            let starts = guests.iter().map(|guest| (self.arena.parent(*guest), self.view(*guest).offset()));
            let ends =
                [*place].into_iter().map(|x| self.view(x).offset() + 1).chain(guests.iter().map(|x| self.span(*x).end));
            starts.zip(ends).all(|(start, end)| start == (self.arena.parent(*place), end))
                && guests.is_sorted_by_key(|guest| self.address_of(*guest))
        };
        let in_order = visitors.values().all(|guests| guests.is_sorted_by_key(|guest| self.view(*guest).offset()));
        if in_order && guests.iter().all(follows) { Ok(()) } else { Err("guests are out of order".into()) }
    }
}
