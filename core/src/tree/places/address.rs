//! Between paths, which count blocks where they stand, and addresses, which count them at home.
//!
//! A container's *residents* are the children that stand at home. Both ways lead through a child's rank among them.

use smallvec::{SmallVec, smallvec};

use super::listed;
use crate::sequence::{Cursor, ElementKey};
use crate::{Attributes, Kind, Offset, PLACE, Path, Range, Slot, Tree, TreeError};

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

impl Tree {
    fn home_offset(&self, block: ElementKey) -> Offset {
        self.data(block).away.as_ref().map_or(0, |away| away.offset)
    }

    /// How many blocks are away from before an address.
    pub(super) fn absent_before(&self, container: ElementKey, address: Offset) -> Offset {
        count_while(listed(&self.places.absent, container), |_, block| self.home_offset(block) < address)
    }

    /// How many guests stand before an offset.
    pub(super) fn visitors_before(&self, container: ElementKey, offset: Offset) -> Offset {
        count_while(listed(&self.places.visitors, container), |_, guest| self.view(guest).offset() < offset)
    }

    /// The offset of the first resident at or after an address.
    pub(in crate::tree) fn offset_at(&self, container: ElementKey, address: Offset) -> Offset {
        if !self.places.involves(container) {
            return address;
        }
        let rank = address - self.absent_before(container, address);
        let visitors = listed(&self.places.visitors, container);
        rank.saturating_add(count_while(visitors, |index, guest| self.view(guest).offset() - index <= rank))
    }

    /// The address of the first resident at or after an offset.
    fn address_at(&self, container: ElementKey, offset: Offset) -> Offset {
        if !self.places.involves(container) {
            return offset;
        }
        let rank = offset - self.visitors_before(container, offset);
        let absent = listed(&self.places.absent, container);
        rank.saturating_add(count_while(absent, |index, block| self.home_offset(block) - index <= rank))
    }

    /// How many addresses a container's children take.
    #[inline]
    pub(in crate::tree) fn address_count(&self, container: ElementKey) -> Offset {
        let slots = self.data(container).inner.slots;
        if self.has_moved_blocks() { self.address_at(container, slots) } else { slots }
    }

    fn absent_at(&self, container: ElementKey, address: Offset) -> Option<ElementKey> {
        let next = listed(&self.places.absent, container).get(self.absent_before(container, address) as usize);
        next.copied().filter(|block| self.home_offset(*block) == address)
    }

    #[inline]
    pub(in crate::tree) fn addressed_child(&self, container: ElementKey, address: Offset) -> Option<ElementKey> {
        if !self.places.involves(container) {
            return self.child_element(container, address);
        }
        self.absent_at(container, address).or_else(|| self.child_element(container, self.offset_at(container, address)))
    }

    /// The container in which an element is at home, and its address there.
    pub(in crate::tree) fn home_of(&self, element: ElementKey) -> Option<(ElementKey, Offset)> {
        match &self.data(element).away {
            Some(away) => Some((away.home, away.offset)),
            None => {
                self.arena.parent(element).map(|parent| (parent, self.address_at(parent, self.view(element).offset())))
            }
        }
    }

    pub(in crate::tree) fn address_of(&self, mut element: ElementKey) -> Path {
        let mut address = Path::default();
        while let Some((home, offset)) = self.home_of(element) {
            address.push(offset);
            element = home;
        }
        address.push(self.data(element).id.0);
        address.reverse();
        address
    }

    /// Where the children at some addresses stand: containers, and offsets in them.
    pub(in crate::tree) fn standing(&self, container: ElementKey, addresses: Offsets) -> Vec<(ElementKey, Offsets)> {
        let (mut stretches, mut next) = (Vec::new(), addresses.start);
        while next < addresses.end {
            let absent =
                listed(&self.places.absent, container).get(self.absent_before(container, next) as usize).copied();
            let until = absent.map_or(addresses.end, |block| self.home_offset(block).min(addresses.end));
            let (parent, start, len) = match absent.filter(|_| until == next).map(|block| self.view(block)) {
                Some(block) => (block.parent().map_or(container, |parent| parent.key), block.offset(), 1),
                None => {
                    let start = self.offset_at(container, next);
                    let guest =
                        listed(&self.places.visitors, container).get(self.visitors_before(container, start) as usize);
                    (
                        container,
                        start,
                        guest.map_or(Offset::MAX, |guest| self.view(*guest).offset() - start).min(until - next),
                    )
                }
            };
            stretches.push((parent, start..start + len));
            next += len;
        }
        stretches
    }

    /// The children that are at home in a container, wherever they stand, in the order of their addresses.
    pub(in crate::tree) fn children_at_home(&self, container: ElementKey) -> impl Iterator<Item = Slot<'_>> {
        let all = 0..self.address_count(container);
        let stretches =
            if self.places.involves(container) { self.standing(container, all) } else { vec![(container, all)] };
        stretches.into_iter().flat_map(|(parent, offsets)| {
            let slots = self.view(parent).slots_from(offsets.start).take_while(move |slot| slot.offset < offsets.end);
            // Only a stub can reach across the home of an absent block.
            slots.map(move |slot| Slot { len: slot.len.min(offsets.end - slot.offset), ..slot })
        })
    }

    /// Whether a block that was made just before a run, or among its paragraphs, stands at another place than it does.
    pub(in crate::tree) fn follows_gap(&self, at: Cursor) -> bool {
        let (run, parent) = (self.arena.run(at), self.arena.chunks[at.leaf].owner);
        if let Some(away) = run.element().and_then(|key| self.data(key).away.as_deref()) {
            let before = away.offset.checked_sub(1).and_then(|address| self.absent_at(away.home, address));
            return before.and_then(|block| self.data(block).away.as_deref()).is_none_or(|x| x.place != away.place);
        }
        let offset = self.arena.before(at).slots;
        let (first, last) = (self.address_at(parent, offset), self.address_at(parent, offset + run.weight.slots - 1));
        self.absent_before(parent, last) > self.absent_before(parent, first.saturating_sub(1))
    }

    /// The container at a path, and its address.
    fn container_at(&self, path: &[Offset]) -> Result<(ElementKey, Path), TreeError> {
        if let Some(focus) = self.focus.as_ref().filter(|focus| *focus.path == *path) {
            return Ok((focus.paragraph, focus.position.parent().into()));
        }
        let container = Some(self.element(path)?).filter(|_| path[0] < crate::Root::COUNT);
        container.map(|x| (x.key, self.address_of(x.key))).ok_or_else(|| TreeError::nothing_at(path))
    }

    fn guest_at(&self, container: ElementKey, offset: Offset) -> Option<ElementKey> {
        let child = self.places.involves(container).then(|| self.child_element(container, offset))?;
        child.filter(|block| self.data(*block).away.is_some())
    }

    /// The address of the node at a path, or of the position before that node.
    #[doc(hidden)]
    pub fn address(&self, path: &Path) -> Result<Path, TreeError> {
        if !self.has_moved_blocks() {
            return Ok(path.clone().read_among(false));
        }
        let (container, address) = self.container_at(path.parent())?;
        Ok(match self.guest_at(container, path.offset()) {
            Some(guest) => self.address_of(guest),
            None => address.child(self.address_at(container, path.offset())),
        })
    }

    /// The address of what a [`Path`] names, whichever of the two it is.
    #[inline]
    pub fn to_address(&self, path: &Path) -> Result<Path, TreeError> {
        if path.is_address() { Ok(path.clone()) } else { self.address(path) }
    }

    /// Makes an edit on each range of addresses that a range of paths covers, the last address first.
    #[cold]
    pub(in crate::tree) fn edit_by_path(
        &mut self,
        range: &Range,
        edit: &mut dyn FnMut(&mut Self, &Range) -> Result<(), TreeError>,
    ) -> Result<(), TreeError> {
        if range.len == 0 || range.end() > self.element(range.start.parent())?.len() {
            return Err(TreeError::NoSuchPlace(range.to_string().into()));
        }
        let mut ranges = self.addresses(range)?;
        ranges.sort_unstable_by(|a, b| b.start.cmp(&a.start));
        ranges.iter().try_for_each(|range| edit(self, range))
    }

    /// What blocks need to stand at a position: before a guest, its places.
    #[doc(hidden)]
    pub fn places_at(&self, position: &Path) -> Attributes {
        let container = self.has_moved_blocks().then(|| self.element(position.parent()).ok()).flatten();
        let guest = container.and_then(|container| self.guest_at(container.key, position.offset()));
        guest.map(|guest| self.data(guest).attributes.inherited(|key| key == PLACE)).unwrap_or_default()
    }

    /// The addresses of the nodes of a range, in the order in which they stand. Among blocks, places and forgotten
    /// paragraphs are left out.
    #[doc(hidden)]
    pub fn addresses(&self, range: &Range) -> Result<SmallVec<[Range; 1]>, TreeError> {
        let (container, address) = self.container_at(range.start.parent())?;
        let parent = self.view(container);
        if !parent.kind().holds_blocks() || range.end() > parent.len() {
            return Ok(smallvec![Range::new(
                address.child(self.address_at(container, range.start.offset())),
                range.len
            )]);
        }
        let mut ranges = SmallVec::<[Range; 1]>::new();
        for slot in parent.slots_from(range.start.offset()).take_while(|slot| slot.offset < range.end()) {
            let start = match slot.element() {
                Some(block) if block.kind() == Kind::Place || self.is_as_good_as_forgotten(block.key) => continue,
                Some(block) if self.data(block.key).away.is_some() => self.address_of(block.key),
                None if slot.id == crate::NodeId::FORGOTTEN => continue,
                _ => address.child(self.address_at(container, slot.offset)),
            };
            let len = slot.len.min(range.end() - slot.offset);
            match ranges.last_mut().filter(|last| last.start.parent() == start.parent() && last.end() == start.offset())
            {
                Some(last) => last.len += len,
                None => ranges.push(Range::new(start, len)),
            }
        }
        Ok(ranges)
    }

    /// The path of the node at an address, or of the position before it. There is none inside a forgotten paragraph.
    #[doc(hidden)]
    pub fn path_at(&self, address: &Path) -> Option<Path> {
        if !self.has_moved_blocks() {
            return Some(address.clone());
        }
        if let Some(focus) = self.focus.as_ref().filter(|focus| focus.position.parent() == address.parent()) {
            return Some(focus.path.child(address.offset()).read_among(true));
        }
        let container = self.descend(address.parent())?;
        Some(match self.absent_at(container, address.offset()) {
            Some(block) => self.view(block).path(),
            None => self.view(container).path().child(self.offset_at(container, address.offset())),
        })
    }
}
