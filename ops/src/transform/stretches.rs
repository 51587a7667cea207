//! A counted list of stretches of a container, as a splay tree: typing stays near its last place, and so near the root.

use std::ops::{Add, Index, IndexMut};

/// A column beyond all children of a block. Blocks are inserted there.
pub(super) const LINE_END: u32 = u32::MAX;

/// A distance, or the position so far from the start: whole lines, and then columns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Extent {
    pub(super) lines: u32,
    pub(super) columns: u32,
}

impl Add for Extent {
    type Output = Self;

    #[inline]
    fn add(self, next: Self) -> Self {
        let before = if next.lines == 0 { self.columns } else { 0 };
        Self { lines: self.lines.saturating_add(next.lines), columns: before.saturating_add(next.columns) }
    }
}

impl Extent {
    /// What lies between an earlier position and this one.
    #[inline]
    fn after(self, start: Self) -> Self {
        let is_near = self.lines == start.lines && self.columns != LINE_END;
        Self {
            lines: self.lines - start.lines,
            columns: if is_near { self.columns - start.columns } else { self.columns },
        }
    }
}

/// Names a stretch. The first is a stand-in for none.
pub(super) type Seat = u32;
const NONE: Seat = 0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stretch {
    extent: Extent,
    /// For a foreign stretch, how early it was made. That of a split is odd.
    pub(super) age: Option<u32>,
    /// Whether it is a split before which text is known to stop.
    pub(super) is_stop: bool,
    /// The extent of its subtree without foreign stretches, and with them.
    sums: [Extent; 2],
    parent: Seat,
    children: [Seat; 2],
    next: Seat,
}

impl Stretch {
    #[inline]
    pub(super) fn new(extent: Extent, age: Option<u32>) -> Self {
        Self { extent, age, ..Self::default() }
    }

    #[inline]
    fn counted(&self, with_foreign: bool) -> Extent {
        if with_foreign || self.age.is_none() { self.extent } else { Extent::default() }
    }
}

pub(super) struct Stretches {
    all: Vec<Stretch>,
    root: Seat,
}

impl Stretches {
    /// One stretch, of more lines than any container has.
    pub(super) fn new() -> Self {
        let whole = Stretch::new(Extent { lines: u32::MAX / 2, columns: LINE_END }, None);
        let mut stretches = Self { all: vec![Stretch::default(), whole], root: 1 };
        stretches.recount(1);
        stretches
    }

    #[inline]
    fn recount(&mut self, seat: Seat) {
        let (stretch, [left, right]) = (&self[seat], self[seat].children);
        self[seat].sums = [0, 1].map(|way| self[left].sums[way] + stretch.counted(way == 1) + self[right].sums[way]);
    }

    #[inline]
    fn attach(&mut self, parent: Seat, side: usize, child: Seat) {
        self[parent].children[side] = child;
        self[child].parent = parent;
    }

    #[inline]
    fn side(&self, seat: Seat) -> usize {
        usize::from(self[self[seat].parent].children[1] == seat)
    }

    #[inline]
    fn rotate(&mut self, seat: Seat) {
        let (parent, side) = (self[seat].parent, self.side(seat));
        self.attach(self[parent].parent, self.side(parent), seat);
        self.attach(parent, side, self[seat].children[1 - side]);
        self.attach(seat, 1 - side, parent);
        self[seat].sums = self[parent].sums;
        self.recount(parent);
    }

    #[inline]
    fn splay(&mut self, seat: Seat) {
        while let parent @ 1.. = self[seat].parent {
            if self[parent].parent != NONE {
                self.rotate(if self.side(seat) == self.side(parent) { parent } else { seat });
            }
            self.rotate(seat);
        }
        self.root = seat;
    }

    /// Brings the first stretch that reaches a position to the root, and returns how far into it that is.
    #[inline]
    fn seek(&mut self, position: Extent, with_foreign: bool) -> Option<Extent> {
        let (mut seat, mut before) = (self.root, Extent::default());
        while seat != NONE {
            let [left, right] = self[seat].children;
            let start = before + self[left].sums[usize::from(with_foreign)];
            let end = start + self[seat].counted(with_foreign);
            if position <= start {
                seat = left;
            } else if position > end {
                (seat, before) = (right, end);
            } else {
                self.splay(seat);
                return Some(position.after(start));
            }
        }
        None
    }

    /// A position as it is when foreign stretches count. It stays before those that begin there.
    #[inline]
    pub(super) fn with_foreign(&mut self, position: Extent) -> Option<Extent> {
        let within = self.seek(position, false)?;
        Some(self[self[self.root].children[0]].sums[1] + within)
    }

    /// The first stretch that ends at a position, which is cut there if need be.
    #[inline]
    pub(super) fn cut(&mut self, position: Extent, with_foreign: bool) -> Option<Seat> {
        let (within, seat) = (self.seek(position, with_foreign)?, self.root);
        if within < self[seat].extent {
            let rest = Stretch::new(std::mem::replace(&mut self[seat].extent, within).after(within), self[seat].age);
            self.link_after_root(rest);
        }
        Some(seat)
    }

    fn link_after_root(&mut self, stretch: Stretch) {
        let (root, new) = (self.root, self.all.len() as Seat);
        self.all.push(Stretch { next: self[root].next, ..stretch });
        self[root].next = new;
        self.attach(new, 1, self[root].children[1]);
        self.attach(root, 1, new);
        self.recount(new);
        self.recount(root);
    }

    /// Returns where the stretch starts when foreign stretches count.
    #[inline]
    pub(super) fn insert_after(&mut self, seat: Seat, stretch: Stretch) -> Extent {
        self.splay(seat);
        let start = self[self[seat].children[0]].sums[1] + self[seat].extent;
        if self[seat].age == stretch.age && stretch.extent.lines == 0 {
            self[seat].extent = self[seat].extent + stretch.extent;
            self.recount(seat);
        } else {
            self.link_after_root(stretch);
        }
        start
    }

    /// The foreign stretches that directly follow one.
    #[inline]
    pub(super) fn foreign_after(&self, seat: Seat) -> impl Iterator<Item = Seat> {
        let following = std::iter::successors(Some(self[seat].next), |seat| Some(self[*seat].next));
        following.take_while(|seat| self[*seat].age.is_some())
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
        &self.all[seat as usize]
    }
}

impl IndexMut<Seat> for Stretches {
    #[inline]
    fn index_mut(&mut self, seat: Seat) -> &mut Stretch {
        &mut self.all[seat as usize]
    }
}
