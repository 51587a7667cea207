//! The deep check of every invariant, for tests and fuzzers.

use foldhash::HashMap;

use crate::ids::{IdRange, NodeId};
use crate::limits::MAX_DEPTH;
use crate::node::Kind;
use crate::sequence::{Body, ChunkKey, ElementKey, Entries, Run, UnitCount, Weight};
use crate::state::Hold;
use crate::tree::Tree;
use crate::tree::read::view::{Child, ElementRef};

macro_rules! ensure {
    ($holds:expr, $($fault:tt)+) => {
        if !$holds {
            return Err(format!($($fault)+));
        }
    };
}

/// What the walk has met, and what the ledgers say of each node.
#[derive(Default)]
struct Tally {
    nodes: usize,
    chunks: usize,
    elements: usize,
    /// A count for each kind of hold, and one of listings.
    claims: HashMap<NodeId, [u16; 4]>,
}

impl Tree {
    /// Checks every cached count, back pointer and rule of structure. The error names the first fault.
    pub fn check(&self) -> Result<(), String> {
        self.check_structure()?;
        self.by_address().check_places()?;
        let mut tally = Tally::default();
        let graves = self.graveyard.graves.iter().map(|(_, grave)| grave);
        let listed = graves.flat_map(|grave| grave.nodes.iter().map(|(ids, hold)| (*ids, *hold, grave.stands(), true)));
        let sealed =
            self.graveyard.sealed.values().flatten().map(|id| (IdRange::new(*id, 1), Hold::Removal, true, false));
        let bids = self.bids.open.values();
        let staked = bids.flat_map(|bid| bid.stakes.iter().map(|ids| (*ids, Hold::Withdrawal, bid.is_lost, true)));
        for (id, bid) in &self.bids.open {
            ensure!(bid.is_lost == self.is_due_to_lose(*id), "the bid {id} has a stale outcome");
        }
        for (ids, hold, stands, is_listed) in listed.chain(sealed).chain(staked) {
            for id in self.pieces(ids).flat_map(|x| x.slot.id.0..x.slot.id.0 + x.slot.len) {
                let counts = tally.claims.entry(NodeId(id)).or_default();
                counts[hold as usize] = counts[hold as usize].wrapping_add(stands.into());
                counts[3] = counts[3].wrapping_add(is_listed.into());
            }
        }
        self.arena.roots.iter().try_for_each(|root| self.check_element(*root, &mut tally))?;
        ensure!(tally.nodes == self.arena.index.len(), "nodes share an id, or the index names some that are gone");
        ensure!(tally.chunks == self.arena.chunks.len(), "a chunk has leaked");
        ensure!(tally.elements == self.arena.elements.len(), "an element has leaked");
        ensure!(self.focus_is_true(), "the place of the last keystroke is stale");
        ensure!(self.arena.unsettled.is_empty(), "an edit left elements unsettled");
        for (number, root) in self.arena.roots.iter().enumerate().skip(1) {
            let named = self.indexes.record_count(number);
            ensure!(named == self.arena.child_keys(*root).count(), "a root's names are stale");
        }
        Ok(())
    }

    pub(super) fn check_structure(&self) -> Result<(), String> {
        self.arena.roots.iter().try_for_each(|root| check_children(self.view(*root), 0))
    }

    fn check_element(&self, key: ElementKey, tally: &mut Tally) -> Result<(), String> {
        let (element, view) = (self.data(key), self.view(key));
        tally.elements += 1;
        ensure!(element.visibility == self.sight().due_visibility(key), "{view:?} has a stale visibility");
        let inner = element.children.map_or(Weight::ZERO, |top| self.arena.chunk_weight(top));
        ensure!(element.inner == inner, "{view:?} has a stale weight");
        element.children.map_or(Ok(()), |top| self.check_chunk(top, None, key, tally))
    }

    fn check_chunk(
        &self,
        key: ChunkKey,
        parent: Option<ChunkKey>,
        owner: ElementKey,
        tally: &mut Tally,
    ) -> Result<(), String> {
        let chunk = &self.arena.chunks[key];
        tally.chunks += 1;
        ensure!(chunk.owner == owner && chunk.parent == parent, "a chunk points to the wrong parent");
        ensure!(self.arena.chunk_weight(key).slots > 0, "a chunk is empty");
        ensure!(!chunk.is_vacant || self.arena.looks_vacant(key), "a chunk is marked vacant, but is not");
        match &chunk.entries {
            Entries::Runs(runs) => runs.iter().try_for_each(|run| self.check_run(run, key, owner, tally)),
            Entries::Branches(branches) => branches.iter().try_for_each(|(child, weight)| {
                ensure!(*weight == self.arena.chunk_weight(*child), "a branch has a stale weight");
                self.check_chunk(*child, Some(key), owner, tally)
            }),
        }
    }

    fn check_run(&self, run: &Run, leaf: ChunkKey, owner: ElementKey, tally: &mut Tally) -> Result<(), String> {
        let (id, len) = (run.id, run.weight.slots);
        if let Body::Stub(_) = run.body {
            ensure!(self.has_stubs && len > 0 && run.weight.units == UnitCount::NONE, "a stub is empty or in sight");
            return Ok(());
        }
        tally.nodes += run.weight.slots as usize;
        ensure!(len > 0 && run.ids().end <= self.next_id, "{id:?} is empty or from the future");
        let is_found = |id| self.arena.index.first_from(id) == Some((id, leaf));
        ensure!((id.0..id.0 + len).map(NodeId).all(is_found), "the index has lost a node from {id:?} on");
        let attributes = self.slot(run, 0, len, 0).child.attributes();
        for (layer, writer) in attributes.layers().filter_map(|(_, layer)| Some((layer.clone(), layer.writer?))) {
            let is_noted = self.writers.nodes_of(writer).any(|ids| ids.contains(id));
            ensure!(is_noted && self.writers.stands(writer) == layer.stands, "{writer} has lost its value on {id:?}");
        }
        let claims = |id| tally.claims.get(&NodeId(id)).copied().unwrap_or_default();
        match &run.body {
            Body::Text(text) => {
                let counted = |[a, b, c, _]: [u16; 4]| a.wrapping_add(b).wrapping_add(c) == text.claims;
                ensure!((id.0..id.0 + len).map(claims).all(counted), "{id:?} miscounts its graves");
                let weight = text.weight(len, self.data(owner).kind == Kind::Paragraph);
                ensure!(run.weight == weight, "{id:?} has a stale weight");
                Ok(())
            }
            Body::Stub(_) => Ok(()),
            Body::Element(key) => {
                let (element, counted) = (self.data(*key), claims(id.0));
                ensure!(
                    element.claims == counted[..3] && element.listings == counted[3],
                    "{id:?} miscounts its graves"
                );
                ensure!(element.id == id && element.leaf == Some(leaf), "{id:?} points to the wrong leaf");
                ensure!(run.weight == element.weight(), "{id:?} has a stale weight");
                self.check_element(*key, tally)
            }
        }
    }
}

fn check_children(parent: ElementRef<'_>, depth: usize) -> Result<(), String> {
    let is_grid = parent.kind() == Kind::Grid;
    ensure!(
        depth + if is_grid { 3 } else { 0 } <= MAX_DEPTH || parent.tree().has_moved_blocks(),
        "{parent:?} lies too deep"
    );
    if is_grid {
        let columns = parent.child(0).map(ElementRef::len);
        ensure!(columns.is_some() && parent.elements().all(|row| Some(row.len()) == columns), "{parent:?} is ragged");
    }
    parent.slots().try_for_each(|slot| {
        let kind = slot.element().map(ElementRef::kind);
        ensure!(parent.kind().may_hold(kind, slot.offset), "{parent:?} holds a {kind:?}");
        match slot.child {
            Child::Element(child) => check_children(child, depth + 1),
            Child::Text(_) => Ok(()),
        }
    })
}
