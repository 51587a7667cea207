//! Keeping the lists true while a block goes to a place or home, and while children come beside moved blocks.

use super::{Places, listed, splice};
use crate::path::{Offset, Path};
use crate::sequence::{Arena, ElementKey, Moved};

/// A block that has left where it stood, and has not arrived yet.
pub(crate) struct Journey {
    block: ElementKey,
    /// `None` for home.
    place: Option<ElementKey>,
    own: Path,
    pub(crate) home: ElementKey,
    pub(crate) address: Offset,
    /// The container that it leaves, and the offsets of all that goes along.
    pub(crate) source: ElementKey,
    pub(crate) span: std::ops::Range<Offset>,
    /// The moved blocks among those. A place takes its blocks along.
    pub(crate) company: Vec<ElementKey>,
}

impl Places {
    /// Where a block of this address belongs among those of a place.
    fn rank_at(&self, arena: &Arena, place: ElementKey, address: &Path) -> usize {
        listed(&self.at_place, place).partition_point(|block| self.over(arena).address_of(*block) < *address)
    }

    /// Strikes a block from where it stands, unless its goal lies inside it. The caller then takes its runs out.
    pub(crate) fn depart(
        &mut self,
        arena: &mut Arena,
        block: ElementKey,
        place: Option<ElementKey>,
    ) -> Option<Journey> {
        let now = self.over(arena);
        let (home, address) = now.home_of(block)?;
        let above = |key: &ElementKey| arena.data(*key).moved.as_ref().map(|moved| moved.place).or(arena.parent(*key));
        if std::iter::successors(Some(place.unwrap_or(home)), above).any(|element| element == block) {
            return None;
        }
        let (source, span, own) = (arena.parent(block)?, now.span(block), now.address_of(block));
        let rank_at_home = now.moved_out_before(home, address) as usize;
        let among = now.moved_in_before(source, span.start) as usize..now.moved_in_before(source, span.end) as usize;

        // Only the second half of a split can be out of order, and it is on its way to be put right.
        let old = arena.data(block).moved.as_deref().and_then(|&Moved { place, .. }| {
            let blocks = listed(&self.at_place, place);
            let rank = Some(self.rank_at(arena, place, &own)).filter(|rank| blocks.get(*rank) == Some(&block));
            Some((place, rank.or_else(|| blocks.iter().position(|other| *other == block))?))
        });

        // From here until its runs are taken out, the lists and the arena disagree, so no address can be worked out.
        let mut company = splice(&mut self.moved_in, source, among, &[]);
        company.retain(|other| *other != block);
        match old {
            Some((place, rank)) => drop(splice(&mut self.at_place, place, rank..rank + 1, &[])),
            None => drop(splice(&mut self.moved_out, home, rank_at_home..rank_at_home, &[block])),
        }
        arena.elements[block].moved = Some(Box::new(Moved { place: place.unwrap_or(home), home, offset: address }));
        Some(Journey { block, place, own, home, address, source, span, company })
    }

    /// Lists a block at its goal. Returns the container and the offset at which the caller puts its runs in.
    pub(crate) fn arrive(&mut self, arena: &mut Arena, journey: &mut Journey) -> Option<(ElementKey, Offset)> {
        let Journey { block, home, address, .. } = *journey;
        let (target, offset) = match journey.place {
            Some(place) => {
                let rank = self.rank_at(arena, place, &journey.own);
                let before = rank.checked_sub(1).map(|rank| listed(&self.at_place, place)[rank]);
                let offset = before.map_or_else(|| arena.offset_of(place) + 1, |x| self.over(arena).span(x).end);
                splice(&mut self.at_place, place, rank..rank, &[block]);
                journey.company.insert(0, block);
                (arena.parent(place)?, offset)
            }
            None => {
                let now = self.over(arena);
                let (offset, rank) = (now.offset_at(home, address), now.moved_out_before(home, address) as usize);
                splice(&mut self.moved_out, home, rank..rank + 1, &[]);
                arena.elements[block].moved = None;
                (home, offset)
            }
        };
        let rank = self.over(arena).moved_in_before(target, offset) as usize;
        splice(&mut self.moved_in, target, rank..rank, &journey.company);
        Some((target, offset))
    }

    /// `len` children have come at an address, so the blocks that were moved out from after it get higher ones.
    pub(crate) fn shift_homes(&self, arena: &mut Arena, container: ElementKey, address: Offset, len: Offset) {
        let first = self.over(arena).moved_out_before(container, address) as usize;
        for block in &listed(&self.moved_out, container)[first..] {
            arena.elements[*block].moved.iter_mut().for_each(|moved| moved.offset += len);
        }
    }

    /// Gives the second half of a moved paragraph the place of the first, and the address after it.
    pub(crate) fn list_second_half(&mut self, arena: &mut Arena, first: ElementKey, second: ElementKey) {
        let Some((&moved, parent)) = arena.data(first).moved.as_deref().zip(arena.parent(first)) else { return };
        for (lists, key) in
            [(&mut self.at_place, moved.place), (&mut self.moved_in, parent), (&mut self.moved_out, moved.home)]
        {
            let after = listed(lists, key).iter().position(|block| *block == first).map_or(0, |index| index + 1);
            splice(lists, key, after..after, &[second]);
        }
        for block in listed(&self.moved_out, moved.home).iter().rev().take_while(|block| **block != second) {
            arena.elements[*block].moved.iter_mut().for_each(|moved| moved.offset += 1);
        }
        self.second_halves.push(second);
        arena.elements[second].moved = Some(Box::new(Moved { offset: moved.offset + 1, ..moved }));
    }

    /// The second halves since the last call, the highest address first.
    pub(crate) fn take_second_halves(&mut self, arena: &Arena) -> Vec<ElementKey> {
        let mut halves = std::mem::take(&mut self.second_halves);
        halves.retain(|half| arena.elements.contains_key(*half));
        halves.sort_by_cached_key(|half| std::cmp::Reverse(self.over(arena).address_of(*half)));
        halves
    }

    /// A block's place, if the next block there has a lower address. That happens to a second half when blocks from
    /// inside the first half stand at the same place.
    pub(crate) fn place_if_out_of_order(&self, arena: &Arena, block: ElementKey) -> Option<ElementKey> {
        let (place, now) = (arena.data(block).moved.as_ref()?.place, self.over(arena));
        let next = listed(&self.at_place, place).iter().skip_while(|other| **other != block).nth(1)?;
        (now.address_of(*next) < now.address_of(block)).then_some(place)
    }
}
