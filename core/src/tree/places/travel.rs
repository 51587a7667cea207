//! Taking blocks to their places and home again.

use super::choice::Choice;
use super::{listed, splice};
use crate::sequence::{Away, ElementKey, StepCount};
use crate::{Kind, Offset, Tree};

impl Tree {
    pub(in crate::tree) fn settle_places(&mut self) {
        self.places.is_stale = false;
        self.keep_guests_in_order();
        let mut blocks = std::mem::take(&mut self.places.touched);
        // A place that is moved itself is no longer certain.
        let guests: Vec<_> = blocks.iter().flat_map(|place| listed(&self.places.guests, *place)).copied().collect();
        blocks.extend(guests.into_iter().chain(self.places.uncertain.drain()));
        blocks.retain(|block| self.arena.elements.contains_key(*block));
        let (choices, uncertain) = self.choose_places(blocks);
        self.places.uncertain.extend(uncertain);
        self.travel_all(choices);
    }

    /// A block waits while its goal still lies inside it. Where they all end there is no circle, so one can always go.
    pub(super) fn travel_all(&mut self, mut choices: Vec<Choice>) {
        choices.retain(|(block, place)| self.data(*block).away.as_ref().map(|away| away.place) != *place);
        let mut waiting = usize::MAX;
        while choices.len() < std::mem::replace(&mut waiting, choices.len()) {
            choices.retain(|(block, place)| self.travel(*block, *place).is_none());
        }
    }

    /// The offsets of a block and, if it is a place, of all that stands at it.
    pub(super) fn span(&self, block: ElementKey) -> std::ops::Range<Offset> {
        let last =
            std::iter::successors(Some(block), |place| listed(&self.places.guests, *place).last().copied()).last();
        self.view(block).offset()..self.view(last.unwrap_or(block)).offset() + 1
    }

    fn travel(&mut self, block: ElementKey, place: Option<ElementKey>) -> Option<()> {
        let (home, address) = self.home_of(block)?;
        let above = |key: &ElementKey| self.data(*key).away.as_ref().map(|away| away.place).or(self.arena.parent(*key));
        if std::iter::successors(Some(place.unwrap_or(home)), above).any(|element| element == block) {
            return None;
        }
        let (source, span, own) = (self.arena.parent(block)?, self.span(block), self.address_of(block));
        let rank_at =
            |tree: &Self, place| listed(&tree.places.guests, place).partition_point(|x| tree.address_of(*x) < own);
        let (absent, old) = (self.absent_before(home, address) as usize, self.data(block).away.as_deref().copied());
        let among = self.visitors_before(source, span.start) as usize..self.visitors_before(source, span.end) as usize;

        // Only the second half of a split can be out of order, and it is on its way to be put right.
        let old = old.and_then(|Away { place, .. }| {
            let guests = listed(&self.places.guests, place);
            let rank = Some(rank_at(self, place)).filter(|rank| guests.get(*rank) == Some(&block));
            Some((place, rank.or_else(|| guests.iter().position(|guest| *guest == block))?))
        });

        // Until the block is taken out, no address can be worked out. Then it counts as absent, and stands nowhere.
        let mut company = splice(&mut self.places.visitors, source, among, &[]);
        company.retain(|guest| *guest != block);
        match old {
            Some((place, rank)) => drop(splice(&mut self.places.guests, place, rank..rank + 1, &[])),
            None => drop(splice(&mut self.places.absent, home, absent..absent, &[block])),
        }
        self.arena.elements[block].away = Some(Box::new(Away { place: place.unwrap_or(home), home, offset: address }));
        let runs = self.take_noted(source, span.start, span.len() as Offset);

        let (target, offset) = match place {
            Some(place) => {
                let rank = rank_at(self, place);
                let before = rank.checked_sub(1).map(|rank| listed(&self.places.guests, place)[rank]);
                let offset = before.map_or_else(|| self.view(place).offset() + 1, |guest| self.span(guest).end);
                splice(&mut self.places.guests, place, rank..rank, &[block]);
                company.insert(0, block);
                (self.arena.parent(place)?, offset)
            }
            None => {
                let offset = self.offset_at(home, address);
                splice(&mut self.places.absent, home, absent..absent + 1, &[]);
                self.arena.elements[block].away = None;
                (home, offset)
            }
        };
        let rank = self.visitors_before(target, offset) as usize;
        splice(&mut self.places.visitors, target, rank..rank, &company);
        let steps = StepCount::of(&runs);
        self.arena.insert_runs(target, offset, runs);
        self.note_insertion(target, offset, steps);
        self.note_reshaping(target, std::iter::once(block).chain(company.iter().copied()));
        self.arena.unsettled.extend(company.iter().copied().chain([block]));
        self.unsettle_from(self.arena.at_offset(target, offset + span.len() as Offset).map(|(at, _)| at));
        self.unsettle_address(home, address + 1);
        Some(())
    }

    /// Whether a paragraph can join depends on where the block at the address before it stands.
    fn unsettle_address(&mut self, container: ElementKey, address: Offset) {
        let element = self.addressed_child(container, address);
        self.arena.unsettled.extend(element.filter(|key| self.data(*key).kind == Kind::Paragraph));
        self.unsettle_from(self.arena.at_offset(container, self.offset_at(container, address)).map(|(at, _)| at));
    }

    /// `len` residents have come at an address, so the absent blocks after them have higher ones.
    pub(in crate::tree) fn shift_absent(&mut self, container: ElementKey, address: Offset, len: Offset) {
        if self.places.involves(container) {
            let first = self.absent_before(container, address) as usize;
            for block in &listed(&self.places.absent, container)[first..] {
                self.arena.elements[*block].away.iter_mut().for_each(|away| away.offset += len);
            }
            self.unsettle_address(container, address + len);
        }
    }

    /// Blocks from inside the first half of a split come before the second by their addresses, so they must also where
    /// all of them share a place.
    fn keep_guests_in_order(&mut self) {
        let mut halves = std::mem::take(&mut self.places.second_halves);
        halves.retain(|half| self.arena.elements.contains_key(*half));
        halves.sort_by_cached_key(|half| self.address_of(*half));
        for half in halves.into_iter().rev() {
            let Some(place) = self.data(half).away.as_ref().map(|away| away.place) else { continue };
            let next = listed(&self.places.guests, place).iter().skip_while(|guest| **guest != half).nth(1);
            if next.is_some_and(|next| self.address_of(*next) < self.address_of(half)) {
                self.travel(half, Some(place));
            }
        }
    }

    /// Gives the second half of a split the address after the first half's, beside which it stands.
    pub(in crate::tree) fn place_beside(&mut self, first: ElementKey, second: ElementKey) {
        if !self.has_moved_blocks() {
            return;
        }
        let Some(((home, address), parent)) = self.home_of(first).zip(self.arena.parent(first)) else { return };
        if let Some(away) = self.data(first).away.as_deref().copied() {
            let Self { places, arena, .. } = self;
            for (lists, key) in
                [(&mut places.guests, away.place), (&mut places.visitors, parent), (&mut places.absent, home)]
            {
                let after = listed(lists, key).iter().position(|block| *block == first).map_or(0, |index| index + 1);
                splice(lists, key, after..after, &[second]);
            }
            for block in listed(&places.absent, home).iter().rev().take_while(|block| **block != second) {
                arena.elements[*block].away.iter_mut().for_each(|away| away.offset += 1);
            }
            places.second_halves.push(second);
            arena.elements[second].away = Some(Box::new(Away { offset: address + 1, ..away }));
        } else {
            self.shift_absent(home, address + 1, 1);
        }
    }
}
