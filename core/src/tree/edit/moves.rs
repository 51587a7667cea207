//! Taking blocks to the places that were chosen for them.

use crate::node::Kind;
use crate::parts::places::Choice;
use crate::path::Offset;
use crate::sequence::{ElementKey, UnitCount};
use crate::tree::Tree;
use crate::tree::read::view::ElementRef;

impl Tree {
    /// While this is on, no block changes its place because of a removal or a split, so that no path shifts. The next
    /// move ends it.
    #[doc(hidden)]
    #[inline]
    pub fn hold_places(&mut self, is_held: bool) {
        self.places.is_held = is_held;
        self.settle();
    }

    /// The place of that name.
    #[doc(hidden)]
    pub fn place_named(&self, name: &str) -> Option<ElementRef<'_>> {
        self.by_address().place_named(name).map(|place| self.view(place))
    }

    pub(crate) fn settle_places(&mut self) {
        for half in self.places.take_second_halves(&self.arena) {
            if let Some(place) = self.places.place_if_out_of_order(&self.arena, half) {
                self.travel(half, Some(place));
            }
        }
        let choices = self.places.choose(&self.arena);
        self.travel_all(choices);
    }

    /// Makes an edit that knows nothing of places, with every block at home meanwhile.
    pub(crate) fn with_all_at_home<T>(&mut self, edit: impl FnOnce(&mut Self) -> T) -> T {
        if !self.has_places() {
            return edit(self);
        }
        let moved = self.places.moved_blocks();
        self.travel_all(moved.iter().map(|block| (*block, None)).collect());
        let waiting = self.places.suspend();
        let result = edit(self);
        self.places.resume(&self.arena, waiting.into_iter().chain(moved));
        self.settle();
        result
    }

    /// A block waits while its goal still lies inside it. Where they all end there is no circle, so one can always go.
    pub(crate) fn travel_all(&mut self, mut choices: Vec<Choice>) {
        choices.retain(|(block, place)| self.data(*block).moved.as_ref().map(|moved| moved.place) != *place);
        let mut waiting = usize::MAX;
        while choices.len() < std::mem::replace(&mut waiting, choices.len()) {
            choices.retain(|(block, place)| self.travel(*block, *place).is_none());
        }
    }

    fn travel(&mut self, block: ElementKey, place: Option<ElementKey>) -> Option<()> {
        let mut journey = self.places.depart(&mut self.arena, block, place)?;
        let len = journey.span.len() as Offset;
        let runs = self.take_noted(journey.source, journey.span.start, len);
        let (target, offset) = self.places.arrive(&mut self.arena, &mut journey)?;
        let units = UnitCount::of(&runs);
        self.arena.insert_runs(target, offset, runs);
        self.notes().insertion(target, offset, units);
        self.notes().reshaping(target, std::iter::once(block).chain(journey.company.iter().copied()));
        self.arena.unsettled.extend(journey.company.iter().copied().chain([block]));
        self.unsettle_from(self.arena.at_offset(target, offset + len).map(|(at, _)| at));
        self.unsettle_address(journey.home, journey.address + 1);
        Some(())
    }

    /// Whether a paragraph can join depends on where the block at the address before it stands.
    fn unsettle_address(&mut self, container: ElementKey, address: Offset) {
        let element = self.by_address().addressed_child(container, address);
        self.arena.unsettled.extend(element.filter(|key| self.data(*key).kind == Kind::Paragraph));
        self.unsettle_from(
            self.arena.at_offset(container, self.by_address().offset_at(container, address)).map(|(at, _)| at),
        );
    }

    /// Keeps the addresses of moved blocks true after `len` children have come at an address.
    pub(crate) fn shift_homes(&mut self, container: ElementKey, address: Offset, len: Offset) {
        if self.places.involves(container) {
            self.places.shift_homes(&mut self.arena, container, address, len);
            self.unsettle_address(container, address + len);
        }
    }

    /// Gives the second half of a split the address after the first half's, beside which it stands.
    pub(crate) fn place_beside(&mut self, first: ElementKey, second: ElementKey) {
        if self.data(first).moved.is_some() {
            self.places.list_second_half(&mut self.arena, first, second);
        } else if self.has_moved_blocks()
            && let Some((home, address)) = self.by_address().home_of(first)
        {
            self.shift_homes(home, address + 1, 1);
        }
    }
}
