//! The invariants of places, for the deep check.

use super::{Addresses, Places};
use crate::path::Address;
use crate::reserved::PLACE;
use crate::sequence::ElementKey;

impl Addresses<'_> {
    /// The first fault in what is kept about places.
    pub(crate) fn check_places(&self) -> Result<(), String> {
        let placed = self.arena.elements.iter().filter(|(_, x)| x.moved.is_some() || x.attributes.mentions(PLACE));
        let placed: Vec<ElementKey> = placed.map(|(key, _)| key).collect();
        let moved = placed.iter().filter(|block| self.arena.data(**block).moved.is_some()).count();
        let Places { at_place, moved_in, moved_out, .. } = self.places;
        if [at_place, moved_in, moved_out].iter().any(|lists| lists.values().map(Vec::len).sum::<usize>() != moved) {
            return Err("a list of moved blocks is stale".into());
        }
        for (block, place) in self.choose_places(placed).0 {
            let address = self.address_of(block);
            if place != self.arena.data(block).moved.as_ref().map(|moved| moved.place)
                || self.descend(Address(&address)) != Some(block)
            {
                return Err(format!("the block of {address} does not stand where it should"));
            }
        }
        let follows = |(place, blocks): (&ElementKey, &Vec<ElementKey>)| {
            let starts = blocks.iter().map(|moved_in| (self.arena.parent(*moved_in), self.arena.offset_of(*moved_in)));
            let ends = [*place]
                .into_iter()
                .map(|x| self.arena.offset_of(x) + 1)
                .chain(blocks.iter().map(|x| self.span(*x).end));
            starts.zip(ends).all(|(start, end)| start == (self.arena.parent(*place), end))
                && blocks.is_sorted_by_key(|moved_in| self.address_of(*moved_in))
        };
        let in_order =
            moved_in.values().all(|blocks| blocks.is_sorted_by_key(|moved_in| self.arena.offset_of(*moved_in)));
        if in_order && at_place.iter().all(follows) { Ok(()) } else { Err("moved blocks are out of order".into()) }
    }
}
