//! A counted list of stretches of a container, as a B-tree.
//!
//! Each entry knows where it ends in its node. So a search is binary, and new text shifts only the rest of its line.

use std::ops::{Index, IndexMut};

use super::extent::{Extent, LINE_END};

const MAX_ENTRIES: usize = 32;

/// The two ways to count: without foreign stretches, and with them.
const OWN: usize = 0;
const ALL: usize = 1;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stretch {
    /// For a foreign stretch, how early it was made. That of a split is odd.
    pub(super) age: Option<u32>,
    /// Whether it is a split before which text is known to stop.
    pub(super) is_stop: bool,
}

/// Names a stretch until the next one is added.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seat {
    node: usize,
    index: usize,
}

#[derive(Clone, Copy)]
struct Entry {
    ends: [Extent; 2],
    /// The node below, for an entry of a branch.
    below: u32,
    stretch: Stretch,
}

struct Node {
    entries: Vec<Entry>,
    /// Its entry in the branch above.
    above: Option<Seat>,
    /// The leaf after it.
    next: Option<usize>,
}

impl Node {
    #[inline]
    fn start_of(&self, index: usize) -> [Extent; 2] {
        index.checked_sub(1).map_or_else(Default::default, |before| self.entries[before].ends)
    }
}

pub(super) struct Stretches {
    nodes: Vec<Node>,
    root: usize,
    /// How many branches lie above each leaf.
    height: usize,
}

impl Stretches {
    /// One stretch, of more lines than any container has.
    pub(super) fn new() -> Self {
        let ends = [Extent { lines: u32::MAX / 2, columns: LINE_END }; 2];
        let entries = vec![Entry { ends, below: 0, stretch: Stretch::default() }];
        Self { nodes: vec![Node { entries, above: None, next: None }], root: 0, height: 0 }
    }

    /// The first stretch that reaches a position, how far into it that is, and where it starts among all stretches.
    #[inline]
    fn seek(&self, mut position: Extent, way: usize) -> Option<(Seat, Extent, Extent)> {
        let (mut node, mut start, mut height) = (self.root, Extent::default(), self.height);
        loop {
            let entries = &self.nodes[node].entries;
            let index = entries.partition_point(|entry| entry.ends[way] < position);
            let (below, passed) = (entries.get(index)?.below, self.nodes[node].start_of(index));
            (position, start) = (position.after(passed[way]), start + passed[ALL]);
            if height == 0 {
                return Some((Seat { node, index }, position, start));
            }
            (node, height) = (below as usize, height - 1);
        }
    }

    /// A position as it is when foreign stretches count. It stays before those that begin there.
    #[inline]
    pub(super) fn with_foreign(&self, position: Extent) -> Option<Extent> {
        self.seek(position, OWN).map(|(_, within, start)| start + within)
    }

    /// The first stretch that ends at a position, which is cut there if need be.
    #[inline]
    pub(super) fn cut(&mut self, position: Extent, with_foreign: bool) -> Option<Seat> {
        let (seat, within, _) = self.seek(position, if with_foreign { ALL } else { OWN })?;
        let leaf = &mut self.nodes[seat.node];
        let ([own, all], whole) = (leaf.start_of(seat.index), leaf.entries[seat.index]);
        if all + within < whole.ends[ALL] {
            let ends = [if whole.stretch.age.is_none() { own + within } else { own }, all + within];
            leaf.entries.insert(seat.index, Entry { ends, ..whole });
        }
        Some(seat)
    }

    /// Adds a stretch, which is foreign if it has an age. Returns where it starts when foreign stretches count.
    #[inline]
    pub(super) fn insert_after(&mut self, seat: Seat, extent: Extent, age: Option<u32>) -> Extent {
        let entries = &mut self.nodes[seat.node].entries;
        let (before, mut first) = (entries[seat.index], seat);
        if before.stretch.age != age || extent.lines > 0 {
            first.index += 1;
            entries.insert(first.index, Entry { stretch: Stretch { age, is_stop: false }, ..before });
        }
        if age.is_none() {
            self.shift(first, before.ends[OWN], extent, OWN);
        }
        self.shift(first, before.ends[ALL], extent, ALL);
        let above = std::iter::successors(self.nodes[seat.node].above, |seat| self.nodes[seat.node].above);
        let start = above.fold(before.ends[ALL], |start, seat| self.nodes[seat.node].start_of(seat.index)[ALL] + start);
        if self.nodes[seat.node].entries.len() > MAX_ENTRIES {
            self.split(seat.node, true);
        }
        start
    }

    /// Makes room at a position in a node, before the end of the entry `first`.
    #[inline]
    fn shift(&mut self, mut first: Seat, mut position: Extent, extent: Extent, way: usize) {
        loop {
            let node = &mut self.nodes[first.node];
            for end in node.entries[first.index..].iter_mut().map(|entry| &mut entry.ends[way]) {
                if end.lines == position.lines {
                    *end = position + extent + end.after(position);
                } else if extent.lines > 0 {
                    end.lines = end.lines.saturating_add(extent.lines);
                } else {
                    return;
                }
            }
            let Some(above) = node.above else { return };
            (first, position) = (above, self.nodes[above.node].start_of(above.index)[way] + position);
        }
    }

    fn split(&mut self, node: usize, is_leaf: bool) {
        let above = self.nodes[node].above.unwrap_or_else(|| self.add_root());
        let (second, first) = (self.nodes.len(), &mut self.nodes[node]);
        let (middle, mut entries) = (first.start_of(MAX_ENTRIES / 2), Vec::with_capacity(MAX_ENTRIES + 2));
        let from_middle =
            |entry: Entry| Entry { ends: [OWN, ALL].map(|way| entry.ends[way].after(middle[way])), ..entry };
        entries.extend(first.entries.drain(MAX_ENTRIES / 2..).map(from_middle));
        let next = first.next.replace(second);
        self.nodes.push(Node { entries, above: None, next });
        if !is_leaf {
            self.seat_nodes_from(Seat { node: second, index: 0 });
        }

        let branch = &mut self.nodes[above.node];
        let (start, whole) = (branch.start_of(above.index), branch.entries[above.index]);
        branch.entries[above.index].ends = [OWN, ALL].map(|way| start[way] + middle[way]);
        branch.entries.insert(above.index + 1, Entry { below: second as u32, ..whole });
        self.seat_nodes_from(above);
        if self.nodes[above.node].entries.len() > MAX_ENTRIES {
            self.split(above.node, false);
        }
    }

    /// Puts a branch above the root, and returns the old root's entry there.
    fn add_root(&mut self) -> Seat {
        let old = &self.nodes[self.root];
        let entry =
            Entry { ends: old.start_of(old.entries.len()), below: self.root as u32, stretch: Stretch::default() };
        (self.root, self.height) = (self.nodes.len(), self.height + 1);
        self.nodes.push(Node { entries: vec![entry], above: None, next: None });
        Seat { node: self.root, index: 0 }
    }

    /// Tells the nodes below a branch where their entries are now.
    fn seat_nodes_from(&mut self, first: Seat) {
        for index in first.index..self.nodes[first.node].entries.len() {
            let below = self.nodes[first.node].entries[index].below;
            self.nodes[below as usize].above = Some(Seat { index, ..first });
        }
    }

    /// The foreign stretches that directly follow one.
    #[inline]
    pub(super) fn foreign_after(&self, seat: Seat) -> impl Iterator<Item = Seat> {
        let next = |seat: &Seat| match &self.nodes[seat.node] {
            leaf if seat.index + 1 < leaf.entries.len() => Some(Seat { index: seat.index + 1, ..*seat }),
            leaf => leaf.next.map(|node| Seat { node, index: 0 }),
        };
        std::iter::successors(next(&seat), next).take_while(|seat| self[*seat].age.is_some())
    }

    /// The last of those, or the stretch itself.
    pub(super) fn last_foreign_after(&self, seat: Seat) -> Seat {
        self.foreign_after(seat).last().unwrap_or(seat)
    }
}

impl Index<Seat> for Stretches {
    type Output = Stretch;

    #[inline]
    fn index(&self, seat: Seat) -> &Stretch {
        &self.nodes[seat.node].entries[seat.index].stretch
    }
}

impl IndexMut<Seat> for Stretches {
    #[inline]
    fn index_mut(&mut self, seat: Seat) -> &mut Stretch {
        &mut self.nodes[seat.node].entries[seat.index].stretch
    }
}
