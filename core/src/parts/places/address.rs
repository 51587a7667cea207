//! Between offsets in paths, which count blocks where they stand, and in addresses, which count them at home.
//!
//! Both ways go through a child's rank among the unmoved children: take moved the moved blocks that one way of counting
//! includes, and add those that the other does.

use super::{Addresses, listed};
use crate::path::{Address, Offset, Path};
use crate::sequence::{Cursor, ElementKey};

type Offsets = std::ops::Range<Offset>;

/// How many of the first items meet a condition that also looks at their index.
fn count_while(items: &[ElementKey], holds: impl Fn(Offset, ElementKey) -> bool) -> Offset {
    let (mut low, mut high) = (0, items.len());
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle as Offset, items[middle]) { low = middle + 1 } else { high = middle }
    }
    low as Offset
}

impl Addresses<'_> {
    pub(crate) fn home_offset(&self, block: ElementKey) -> Offset {
        self.arena.data(block).moved.as_ref().map_or(0, |moved| moved.offset)
    }

    /// How many blocks were moved out from before an address.
    pub(crate) fn moved_out_before(&self, container: ElementKey, address: Offset) -> Offset {
        count_while(listed(&self.places.moved_out, container), |_, block| self.home_offset(block) < address)
    }

    /// How many blocks that were moved in stand before an offset.
    pub(crate) fn moved_in_before(&self, container: ElementKey, offset: Offset) -> Offset {
        count_while(listed(&self.places.moved_in, container), |_, moved_in| self.arena.offset_of(moved_in) < offset)
    }

    /// The offset of the first unmoved child at or after an address.
    pub(crate) fn offset_at(&self, container: ElementKey, address: Offset) -> Offset {
        if !self.places.involves(container) {
            return address;
        }
        let rank = address - self.moved_out_before(container, address);
        let moved_in = listed(&self.places.moved_in, container);
        rank.saturating_add(count_while(moved_in, |index, moved_in| self.arena.offset_of(moved_in) - index <= rank))
    }

    /// The address of the first unmoved child at or after an offset.
    pub(crate) fn address_at(&self, container: ElementKey, offset: Offset) -> Offset {
        if !self.places.involves(container) {
            return offset;
        }
        let rank = offset - self.moved_in_before(container, offset);
        let moved_out = listed(&self.places.moved_out, container);
        rank.saturating_add(count_while(moved_out, |index, block| self.home_offset(block) - index <= rank))
    }

    /// How many addresses a container's children take.
    #[inline]
    pub(crate) fn address_count(&self, container: ElementKey) -> Offset {
        let slots = self.arena.data(container).inner.slots;
        if self.places.has_moved_blocks() { self.address_at(container, slots) } else { slots }
    }

    pub(crate) fn moved_out_at(&self, container: ElementKey, address: Offset) -> Option<ElementKey> {
        let next = listed(&self.places.moved_out, container).get(self.moved_out_before(container, address) as usize);
        next.copied().filter(|block| self.home_offset(*block) == address)
    }

    #[inline]
    pub(crate) fn addressed_child(&self, container: ElementKey, address: Offset) -> Option<ElementKey> {
        if !self.places.involves(container) {
            return self.arena.child_element(container, address);
        }
        self.moved_out_at(container, address)
            .or_else(|| self.arena.child_element(container, self.offset_at(container, address)))
    }

    /// The container in which an element is at home, and its address there.
    pub(crate) fn home_of(&self, element: ElementKey) -> Option<(ElementKey, Offset)> {
        match &self.arena.data(element).moved {
            Some(moved) => Some((moved.home, moved.offset)),
            None => self
                .arena
                .parent(element)
                .map(|parent| (parent, self.address_at(parent, self.arena.offset_of(element)))),
        }
    }

    pub(crate) fn address_of(&self, mut element: ElementKey) -> Path {
        let mut address = Path::default();
        while let Some((home, offset)) = self.home_of(element) {
            address.push(offset);
            element = home;
        }
        address.push(self.arena.data(element).id.0);
        address.reverse();
        address
    }

    /// Where the children at some addresses stand: containers, and offsets in them.
    pub(crate) fn standing(&self, container: ElementKey, addresses: Offsets) -> Vec<(ElementKey, Offsets)> {
        let (mut stretches, mut next) = (Vec::new(), addresses.start);
        while next < addresses.end {
            let moved_out =
                listed(&self.places.moved_out, container).get(self.moved_out_before(container, next) as usize).copied();
            let until = moved_out.map_or(addresses.end, |block| self.home_offset(block).min(addresses.end));
            let (parent, start, len) = match moved_out {
                Some(block) if until == next => {
                    (self.arena.parent(block).unwrap_or(container), self.arena.offset_of(block), 1)
                }
                _ => {
                    let start = self.offset_at(container, next);
                    let moved_in =
                        listed(&self.places.moved_in, container).get(self.moved_in_before(container, start) as usize);
                    (
                        container,
                        start,
                        moved_in
                            .map_or(Offset::MAX, |moved_in| self.arena.offset_of(*moved_in) - start)
                            .min(until - next),
                    )
                }
            };
            stretches.push((parent, start..start + len));
            next += len;
        }
        stretches
    }

    /// Whether a block that was made just before a run, or among its paragraphs, stands at another place than it does.
    pub(crate) fn follows_gap(&self, at: Cursor) -> bool {
        let (run, parent) = (self.arena.run(at), self.arena.chunks[at.leaf].owner);
        if let Some(moved) = run.element().and_then(|key| self.arena.data(key).moved.as_deref()) {
            let before = moved.offset.checked_sub(1).and_then(|address| self.moved_out_at(moved.home, address));
            return before
                .and_then(|block| self.arena.data(block).moved.as_deref())
                .is_none_or(|x| x.place != moved.place);
        }
        let offset = self.arena.before(at).slots;
        let (first, last) = (self.address_at(parent, offset), self.address_at(parent, offset + run.weight.slots - 1));
        self.moved_out_before(parent, last) > self.moved_out_before(parent, first.saturating_sub(1))
    }

    pub(crate) fn moved_block_at(&self, container: ElementKey, offset: Offset) -> Option<ElementKey> {
        let child = self.places.involves(container).then(|| self.arena.child_element(container, offset))?;
        child.filter(|block| self.arena.data(*block).moved.is_some())
    }

    pub(crate) fn descend(&self, address: Address<'_>) -> Option<ElementKey> {
        let (root, offsets) = address.0.split_first()?;
        offsets
            .iter()
            .try_fold(*self.arena.roots.get(*root as usize)?, |key, offset| self.addressed_child(key, *offset))
    }

    pub(crate) fn place_of(&self, at: Cursor) -> Option<ElementKey> {
        Some(self.arena.data(self.arena.run(at).element()?).moved.as_ref()?.place)
    }

    /// The offsets of a block and, if it is a place, of all that stands at it.
    pub(crate) fn span(&self, block: ElementKey) -> std::ops::Range<Offset> {
        let last =
            std::iter::successors(Some(block), |place| listed(&self.places.at_place, *place).last().copied()).last();
        self.arena.offset_of(block)..self.arena.offset_of(last.unwrap_or(block)) + 1
    }
}
