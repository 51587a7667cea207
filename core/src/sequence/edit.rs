//! Changes to a counted sequence. Callers have checked their offsets.

use smallvec::SmallVec;

use super::{
    Arena, Body, Chunk, ChunkKey, Cursor, ElementKey, Entries, MAX_BRANCHES, MAX_RUNS, Run, UnitCount, Weight,
    find_from_hint,
};
use crate::ids::{IdRange, NodeId};
use crate::node::Kind;
use crate::path::Offset;
use crate::state::{Hold, Visibility};

impl Arena {
    #[inline]
    pub(crate) fn runs_mut(&mut self, leaf: ChunkKey) -> &mut Vec<Run> {
        match &mut self.chunks[leaf].entries {
            Entries::Runs(runs) => runs,
            Entries::Branches(_) => unreachable!("cursors and the index name only leaves"),
        }
    }

    #[inline]
    fn branches_mut(&mut self, branch: ChunkKey) -> &mut Vec<(ChunkKey, Weight)> {
        match &mut self.chunks[branch].entries {
            Entries::Branches(branches) => branches,
            Entries::Runs(_) => unreachable!("a chunk's parent is a branch"),
        }
    }

    #[inline]
    pub(crate) fn run_mut(&mut self, at: Cursor) -> &mut Run {
        &mut self.runs_mut(at.leaf)[at.index]
    }

    /// Gives a run a new weight.
    #[inline]
    pub(crate) fn reweigh(&mut self, at: Cursor, weight: Weight) {
        let old = std::mem::replace(&mut self.run_mut(at).weight, weight);
        self.propagate(at.leaf, weight - old);
    }

    /// Adds visible characters of one unit each to the end of a run.
    #[inline]
    pub(crate) fn lengthen(&mut self, at: Cursor, chars: Offset) {
        let added = Weight { slots: chars, units: UnitCount(chars), parts: chars };
        let run = self.run_mut(at);
        let ids = IdRange::new(NodeId(run.ids().end), chars);
        run.weight += added;
        self.index.assign(ids, Some(at.leaf));
        self.propagate(at.leaf, added);
    }

    /// Carries a change of a leaf's weight up to the root.
    fn propagate(&mut self, mut chunk: ChunkKey, mut change: Weight) {
        while change != Weight::ZERO {
            let Chunk { owner: key, mut parent, mut seat, .. } = self.chunks[chunk];
            while let Some(above) = parent {
                let branch = &mut self.chunks[above];
                let Entries::Branches(branches) = &mut branch.entries else { return };
                let Some(index) = find_from_hint(branches, seat, |(child, _)| *child == chunk) else { return };
                branches[index].1 += change;
                let next = (above, branch.parent, branch.seat);
                if index != usize::from(seat) {
                    self.chunks[chunk].seat = index as u8;
                }
                (chunk, parent, seat) = next;
            }
            let owner = &mut self.elements[key];
            owner.inner += change;
            // A joined paragraph stays joined whatever it holds; the others' visibility can depend on their content.
            if (owner.is_claimed() && (owner.visibility != Visibility::Joined || owner.has(Hold::Whole)))
                || matches!(owner.kind, Kind::Grid | Kind::Columns | Kind::Cell)
            {
                self.unsettled.push(key);
            }
            let Some(leaf) = owner.leaf else { return };
            let Entries::Runs(runs) = &mut self.chunks[leaf].entries else { return };
            let Some(index) = find_from_hint(runs, owner.seat, |run| run.id == owner.id) else { return };
            owner.seat = index as u8;
            change = owner.weight() - std::mem::replace(&mut runs[index].weight, owner.weight());
            chunk = leaf;
        }
    }

    /// Cuts a run after `chars` of its children, and returns the gap there. The leaf may be left overfull.
    pub(crate) fn cut(&mut self, at: Cursor, chars: Offset) -> Cursor {
        if chars == 0 {
            return at;
        }
        let gap = Cursor { index: at.index + 1, ..at };
        if let Some(rest) = self.run_mut(at).split_off(chars) {
            self.make_room(at.leaf, 1).insert(gap.index, rest);
        }
        gap
    }

    /// Leaves are many and mostly at rest, so they grow by little.
    fn make_room(&mut self, leaf: ChunkKey, count: usize) -> &mut Vec<Run> {
        let runs = self.runs_mut(leaf);
        if runs.capacity() < runs.len() + count {
            runs.reserve_exact(count + 1 + runs.len().min(MAX_RUNS) / 4);
        }
        runs
    }

    /// The gap at `offset`, in the leaf of the child before it.
    pub(crate) fn gap(&mut self, element: ElementKey, offset: Offset) -> Option<Cursor> {
        match offset.checked_sub(1) {
            Some(last) => self.at_offset(element, last).map(|(at, within)| self.cut(at, within + 1)),
            None => self.edge(self.elements[element].children?, true),
        }
    }

    pub(crate) fn insert_run(&mut self, gap: Cursor, run: Run) {
        let weight = run.weight;
        self.house(&run, gap.leaf);
        self.make_room(gap.leaf, 1).insert(gap.index, run);
        self.note_arrival(gap.leaf);
        self.propagate(gap.leaf, weight);
        self.rebalance(gap.leaf);
    }

    pub(crate) fn insert_runs(&mut self, element: ElementKey, offset: Offset, runs: Vec<Run>) {
        if runs.is_empty() {
            return;
        }
        let weight = runs.iter().map(|run| run.weight).sum();
        let leaf = match self.gap(element, offset) {
            Some(gap) => {
                runs.iter().for_each(|run| self.house(run, gap.leaf));
                self.make_room(gap.leaf, runs.len()).splice(gap.index..gap.index, runs);
                gap.leaf
            }
            None => {
                let leaf = self.new_chunk(element, None, Entries::Runs(runs));
                self.elements[element].children = Some(leaf);
                leaf
            }
        };
        self.note_arrival(leaf);
        self.propagate(leaf, weight);
        self.rebalance(leaf);
    }

    #[inline]
    fn note_arrival(&mut self, leaf: ChunkKey) {
        if self.chunks[leaf].is_vacant {
            self.mark_vacancy(leaf);
        }
    }

    /// Takes children out. They stay in the index, for the caller to house anew or to forget.
    pub(crate) fn take_runs(&mut self, element: ElementKey, offset: Offset, mut len: Offset) -> Vec<Run> {
        let mut taken = Vec::new();
        while let Some((at, within)) = self.at_offset(element, offset).filter(|_| len > 0) {
            let Cursor { leaf, index: first } = self.cut(at, within);
            let mut end = first;
            while len > 0 && end < self.runs(leaf).len() {
                self.cut(Cursor { leaf, index: end }, len);
                len -= self.runs(leaf)[end].weight.slots;
                end += 1;
            }
            let weight: Weight = self.runs(leaf)[first..end].iter().map(|run| run.weight).sum();
            if taken.is_empty() {
                taken.reserve_exact(end - first);
            }
            taken.extend(self.runs_mut(leaf).drain(first..end));
            let left = self.runs_mut(leaf);
            left.shrink_to(left.len() + 2);
            self.propagate(leaf, Weight::ZERO - weight);
            if self.runs(leaf).is_empty() { self.unlink(leaf) } else { self.rebalance(leaf) }
        }
        taken
    }

    /// Frees runs that were taken out, with all below them.
    pub(crate) fn forget(&mut self, runs: Vec<Run>) {
        for run in runs {
            self.index.assign(run.ids(), None);
            self.has_freed_elements |= run.element().is_some();
            let mut chunks: Vec<ChunkKey> =
                run.element().and_then(|key| self.elements.remove(key)?.children).into_iter().collect();
            while let Some(chunk) = chunks.pop().and_then(|key| self.chunks.remove(key)) {
                match chunk.entries {
                    Entries::Runs(runs) => self.forget(runs),
                    Entries::Branches(branches) => chunks.extend(branches.iter().map(|(key, _)| *key)),
                }
            }
        }
    }

    fn house(&mut self, run: &Run, leaf: ChunkKey) {
        self.index.assign(run.ids(), Some(leaf));
        if let Body::Element(key) = run.body {
            self.elements[key].leaf = Some(leaf);
            self.elements[self.chunks[leaf].owner].may_hold_elements = true;
        }
    }

    fn new_chunk(&mut self, owner: ElementKey, parent: Option<ChunkKey>, entries: Entries) -> ChunkKey {
        if !self.is_loading() {
            self.chunks.make_room();
        }
        let key =
            self.chunks.insert(Chunk { owner, parent, seat: 0, is_vacant: false, entries: Entries::Runs(Vec::new()) });
        match &entries {
            Entries::Runs(runs) => runs.iter().for_each(|run| self.house(run, key)),
            Entries::Branches(branches) => {
                branches.iter().for_each(|(child, _)| self.chunks[*child].parent = Some(key))
            }
        }
        self.chunks[key].entries = entries;
        key
    }

    fn unlink(&mut self, empty: ChunkKey) {
        let Some(Chunk { owner, parent, .. }) = self.chunks.remove(empty) else { return };
        let Some(parent) = parent else {
            self.elements[owner].children = None;
            return;
        };
        let branches = self.branches_mut(parent);
        branches.retain(|(key, _)| *key != empty);
        if branches.is_empty() {
            self.unlink(parent);
        }
    }

    /// Splits a leaf that is overfull. Cursors into it are void afterwards.
    #[inline]
    pub(crate) fn rebalance(&mut self, leaf: ChunkKey) {
        if self.runs(leaf).len() > MAX_RUNS {
            self.split_chunk(leaf);
        }
    }

    fn split_chunk(&mut self, chunk: ChunkKey) {
        let Chunk { owner, parent, .. } = self.chunks[chunk];
        let pieces: SmallVec<[Entries; 1]> = match &mut self.chunks[chunk].entries {
            Entries::Runs(runs) => overflow(runs, MAX_RUNS).map(Entries::Runs).collect(),
            Entries::Branches(branches) => overflow(branches, MAX_BRANCHES).map(Entries::Branches).collect(),
        };
        if pieces.is_empty() {
            return;
        }
        let parent = parent.unwrap_or_else(|| {
            let top = self.new_chunk(owner, None, Entries::Branches(vec![(chunk, Weight::ZERO)]));
            self.elements[owner].children = Some(top);
            top
        });
        let mut entries = SmallVec::<[_; 2]>::from_slice(&[(chunk, self.chunk_weight(chunk))]);
        for piece in pieces {
            let sibling = self.new_chunk(owner, Some(parent), piece);
            entries.push((sibling, self.chunk_weight(sibling)));
        }
        if self.elements[owner].may_hold_elements {
            entries.iter().for_each(|(piece, _)| self.chunks[*piece].is_vacant = self.looks_vacant(*piece));
        }
        let branches = self.branches_mut(parent);
        if let Some(index) = branches.iter().position(|(key, _)| *key == chunk) {
            branches.splice(index..=index, entries);
        }
        self.split_chunk(parent);
    }
}

/// Leaves the first of equal pieces in `entries`, and returns the others.
fn overflow<T>(entries: &mut Vec<T>, limit: usize) -> impl Iterator<Item = Vec<T>> + use<T> {
    let size = entries.len().div_ceil(entries.len().div_ceil(limit).max(1)).max(1);
    let mut pieces = SmallVec::<[_; 1]>::new();
    while entries.len() > size {
        pieces.push(entries.split_off((entries.len() - 1) / size * size));
    }
    if !pieces.is_empty() {
        entries.shrink_to(size + 2);
    }
    pieces.into_iter().rev()
}
