//! Which place each moved block stands at.
//!
//! The choice depends only on the tree, so all replicas make the same one. A place is passed over if it lies in something
//! that is removed, or inside the block itself, or far deeper than the block's home.

use foldhash::HashMap;

use super::Addresses;
use crate::attributes::layers::Stack;
use crate::node::Kind;
use crate::path::Root;
use crate::reserved::{IN_VACATED, PLACE};
use crate::sequence::ElementKey;
use crate::state::Hold;

/// How much deeper than at home a block may stand. With `MAX_DEPTH`, it bounds every recursion over a addresses.
const MAX_DESCENT: usize = 64;
/// How many moved blocks are followed, each standing in the next.
const MAX_CHAIN: usize = 256;

/// A block, and its place or `None` for home.
pub(crate) type Choice = (ElementKey, Option<ElementKey>);

struct Chooser<'a> {
    addresses: Addresses<'a>,
    /// The blocks that are being placed. The others stay where they are.
    states: HashMap<ElementKey, State>,
}

#[derive(Clone, Copy)]
enum State {
    Open,
    Deciding,
    Decided(Option<ElementKey>),
}

impl Addresses<'_> {
    /// The places that the standing moves in a stack name, the newest first. `None` is a place that the tree lacks.
    fn candidates(&self, stack: &Stack) -> impl Iterator<Item = Option<ElementKey>> {
        let layers = stack.layers_from(stack.undone_on_top()).filter(|layer| layer.stands);
        layers.map_while(|layer| layer.value.as_deref()).map(|name| self.place_named(name))
    }

    fn moves_of(&self, block: ElementKey) -> Stack {
        self.arena.data(block).attributes.stack(PLACE)
    }

    /// The place that a block's newest standing move names, if it has such a move.
    fn first_candidate(&self, block: ElementKey) -> Option<Option<ElementKey>> {
        self.arena.data(block).attributes.get(PLACE).map(|name| self.place_named(name))
    }

    /// Whether a block names a place that the tree lacks, above the one where it would stand for certain.
    pub(super) fn awaits_place(&self, block: ElementKey) -> bool {
        self.candidates(&self.moves_of(block)).find(|x| x.is_none_or(|place| self.is_certain(place))) == Some(None)
    }

    pub(crate) fn place_named(&self, name: &str) -> Option<ElementKey> {
        match self.places.named.get(name)?.as_slice() {
            [only] => Some(*only),
            places => places.iter().copied().min_by_key(|place| self.address_of(*place)),
        }
    }

    /// Whether a place is always in sight and inside no block: it is a child of the body, or stands at such a place.
    fn is_certain(&self, mut place: ElementKey) -> bool {
        let body = self.arena.roots[0];
        for _ in 0..MAX_DESCENT {
            let home = self.arena.data(place).moved.as_ref().map(|moved| moved.home).or(self.arena.parent(place));
            match self.first_candidate(place) {
                _ if home != Some(body) => return false,
                None => return true,
                Some(None) => return false,
                Some(Some(next)) => place = next,
            }
        }
        false
    }

    /// The place of each block, and those of the blocks whose place could still go out of sight.
    pub(super) fn choose_places(&self, blocks: Vec<ElementKey>) -> (Vec<Choice>, Vec<ElementKey>) {
        let is_movable =
            |block: ElementKey| self.home_of(block).is_some_and(|(home, _)| self.arena.data(home).kind.holds_blocks());
        let mut blocks: Vec<_> = blocks.into_iter().map(|block| (self.address_of(block), block)).collect();
        blocks.sort_unstable();
        blocks.dedup();
        let (mut chooser, mut uncertain) = (Chooser { addresses: *self, states: HashMap::default() }, Vec::new());
        for (address, block) in &blocks {
            let state = match self.first_candidate(*block).filter(|_| address[0] == Root::BODY.0 && is_movable(*block))
            {
                None => State::Decided(None),
                Some(Some(place)) if self.is_certain(place) => State::Decided(Some(place)),
                Some(_) => State::Open,
            };
            uncertain.extend(matches!(state, State::Open).then_some(*block));
            chooser.states.insert(*block, state);
        }
        (blocks.into_iter().map(|(_, block)| (block, chooser.place(block, 0).flatten())).collect(), uncertain)
    }
}

impl Chooser<'_> {
    /// A block's place, unless the question has come round in a circle.
    fn place(&mut self, block: ElementKey, chain: usize) -> Option<Option<ElementKey>> {
        let addresses = self.addresses;
        match self.states.get(&block) {
            None => Some(addresses.arena.data(block).moved.as_ref().map(|moved| moved.place)),
            Some(State::Decided(place)) => Some(*place),
            Some(State::Open) if chain < MAX_CHAIN => {
                self.states.insert(block, State::Deciding);
                let room = addresses.address_of(block).len() + MAX_DESCENT;
                let moves = addresses.moves_of(block);
                let place = addresses.candidates(&moves).flatten().find(|x| self.is_in_sight(*x, room, chain + 1));
                self.states.insert(block, State::Decided(place));
                Some(place)
            }
            Some(_) => None,
        }
    }

    /// Whether the way from a place up to the body takes at most `room` levels, and passes nothing that is removed.
    /// What is only withdrawn stays in sight for what it holds.
    fn is_in_sight(&mut self, mut element: ElementKey, room: usize, chain: usize) -> bool {
        let addresses = self.addresses;
        let minds_vacating = !addresses.arena.data(element).name.ends_with(IN_VACATED);
        let is_gone = |key: ElementKey| {
            let container = addresses.arena.data(key);
            container.has(Hold::Removal) || (minds_vacating && container.has(Hold::Whole))
        };
        let is_removed = |key: ElementKey| match addresses.arena.data(key).kind {
            Kind::Paragraph | Kind::Place => false,
            Kind::Cell => addresses.arena.column_of(key).is_some_and(is_gone),
            _ => is_gone(key),
        };
        for _ in 0..room {
            let home = || {
                addresses
                    .arena
                    .data(element)
                    .moved
                    .as_ref()
                    .map(|moved| moved.home)
                    .or_else(|| addresses.arena.parent(element))
            };
            match self.place(element, chain).filter(|_| !is_removed(element)).map(|place| place.or_else(home)) {
                None => return false,
                Some(None) => return element == addresses.arena.roots[0],
                Some(Some(above)) => element = above,
            }
        }
        false
    }
}
