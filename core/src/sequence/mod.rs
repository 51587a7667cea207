//! The counted sequence that holds each element's children: a B-tree of runs, all of them in one arena.
//!
//! Invariants: no chunk is empty; a branch knows the weight of each child; the index names the leaf of every
//! node. A small element has a single leaf.

mod bulk;
mod chunks;
mod edit;
mod element;
mod family;
mod index;
mod run;
mod vacancy;

pub(crate) use chunks::{Chunk, ChunkKey, Entries};
pub(crate) use element::{ElementData, Moved};
pub(crate) use run::{Body, Run, Stub, Text, UnitCount, Weight};
use slotmap::{SlotMap, new_key_type};

use crate::ids::NodeId;
use crate::path::{Offset, Root};

// Tiny under test, to force deep trees.
const MAX_RUNS: usize = if cfg!(test) { 4 } else { 20 };
const MAX_BRANCHES: usize = if cfg!(test) { 3 } else { 16 };

new_key_type! {
    pub(crate) struct ElementKey;
}

/// A run, or the gap before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cursor {
    pub(crate) leaf: ChunkKey,
    pub(crate) index: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Arena {
    pub(crate) elements: SlotMap<ElementKey, ElementData>,
    pub(crate) roots: [ElementKey; Root::COUNT as usize],
    has_freed_elements: bool,
    pub(crate) chunks: chunks::Chunks,
    pub(crate) index: index::Index,
    /// Elements whose visibility may have changed since they were last settled.
    pub(crate) unsettled: Vec<ElementKey>,
    /// Blocks that have changed so that the merged paragraph after them may join, or no longer.
    pub(crate) changed_blocks: Vec<ElementKey>,
}

impl Arena {
    #[inline]
    pub(crate) fn runs(&self, leaf: ChunkKey) -> &[Run] {
        match &self.chunks[leaf].entries {
            Entries::Runs(runs) => runs,
            Entries::Branches(_) => &[],
        }
    }

    #[inline]
    pub(crate) fn run(&self, at: Cursor) -> &Run {
        &self.runs(at.leaf)[at.index]
    }

    fn branches(&self, chunk: ChunkKey) -> &[(ChunkKey, Weight)] {
        match &self.chunks[chunk].entries {
            Entries::Branches(branches) => branches,
            Entries::Runs(_) => &[],
        }
    }

    pub(crate) fn parent(&self, element: ElementKey) -> Option<ElementKey> {
        self.elements[element].leaf.map(|leaf| self.chunks[leaf].owner)
    }

    /// The run that holds unit number `target` by `measure`, and the weight of the runs before it.
    #[inline]
    pub(crate) fn seek(
        &self,
        element: ElementKey,
        measure: impl Fn(&Weight) -> u32,
        target: u32,
    ) -> Option<(Cursor, Weight)> {
        let (mut chunk, mut before) = (self.elements.get(element)?.children?, Weight::ZERO);
        let mut reaches = |weight: Weight| {
            let reached = target - measure(&before) < measure(&weight);
            if !reached {
                before += weight;
            }
            reached
        };
        loop {
            match &self.chunks[chunk].entries {
                Entries::Branches(branches) => chunk = branches.iter().find(|(_, weight)| reaches(*weight))?.0,
                Entries::Runs(runs) => {
                    let index = runs.iter().position(|run| reaches(run.weight))?;
                    return Some((Cursor { leaf: chunk, index }, before));
                }
            }
        }
    }

    /// The run that holds the child at `offset`, and how far into the run that child is.
    #[inline]
    pub(crate) fn at_offset(&self, element: ElementKey, offset: Offset) -> Option<(Cursor, Offset)> {
        self.seek(element, |weight| weight.slots, offset).map(|(at, before)| (at, offset - before.slots))
    }

    /// The weight of all the runs before this one in its element.
    pub(crate) fn before(&self, at: Cursor) -> Weight {
        let mut before: Weight = self.runs(at.leaf)[..at.index].iter().map(|run| run.weight).sum();
        let mut chunk = at.leaf;
        while let Some(parent) = self.chunks[chunk].parent {
            before += self.branches(parent).iter().take_while(|(key, _)| *key != chunk).map(|entry| entry.1).sum();
            chunk = parent;
        }
        before
    }

    /// Where an element stands in its parent.
    #[inline]
    pub(crate) fn cursor_of(&self, element: ElementKey) -> Option<Cursor> {
        let ElementData { leaf, id, seat, .. } = *self.elements.get(element)?;
        let leaf = leaf?;
        Some(Cursor { leaf, index: find_from_hint(self.runs(leaf), seat, |run| run.id == id)? })
    }

    /// The run that holds node `id` or, failing that, the one with the next higher id.
    pub(crate) fn at_or_after_id(&self, id: NodeId) -> Option<Cursor> {
        let (first, leaf) = self.index.first_from(id)?;
        Some(Cursor { leaf, index: self.runs(leaf).iter().position(|run| run.ids().contains(first))? })
    }

    /// The run after this one, or the one before it.
    #[inline]
    pub(crate) fn neighbour(&self, at: Cursor, forward: bool) -> Option<Cursor> {
        let step = |index: usize| if forward { Some(index + 1) } else { index.checked_sub(1) };
        if let Some(index) = step(at.index).filter(|index| *index < self.runs(at.leaf).len()) {
            return Some(Cursor { index, ..at });
        }
        let mut chunk = at.leaf;
        loop {
            let parent = self.chunks[chunk].parent?;
            let branches = self.branches(parent);
            let index = branches.iter().position(|(key, _)| *key == chunk)?;
            match step(index).and_then(|index| branches.get(index)) {
                Some((next, _)) => return self.edge(*next, forward),
                None => chunk = parent,
            }
        }
    }

    /// The first or the last run below a chunk.
    pub(crate) fn edge(&self, mut chunk: ChunkKey, first: bool) -> Option<Cursor> {
        loop {
            match &self.chunks[chunk].entries {
                Entries::Branches(branches) => chunk = if first { branches.first() } else { branches.last() }?.0,
                Entries::Runs(runs) => {
                    return Some(Cursor { leaf: chunk, index: if first { 0 } else { runs.len().checked_sub(1)? } });
                }
            }
        }
    }

    pub(crate) fn chunk_weight(&self, chunk: ChunkKey) -> Weight {
        match &self.chunks[chunk].entries {
            Entries::Runs(runs) => runs.iter().map(|run| run.weight).sum(),
            Entries::Branches(branches) => branches.iter().map(|(_, weight)| *weight).sum(),
        }
    }
}

#[inline]
fn find_from_hint<T>(entries: &[T], hint: u8, is_it: impl Fn(&T) -> bool) -> Option<usize> {
    if entries.get(usize::from(hint)).is_some_and(&is_it) { Some(hint.into()) } else { entries.iter().position(is_it) }
}
