//! Positions and distances in a container that is read like a text.

use std::cmp::Ordering;
use std::ops::Add;

/// A column beyond all children of a block. Blocks are inserted there.
pub(super) const LINE_END: u32 = u32::MAX;

/// A distance, or the position so far from the start: whole lines, and then columns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Extent {
    pub(super) columns: u32,
    pub(super) lines: u32,
}

impl Extent {
    /// What lies between an earlier position and this one.
    #[inline]
    pub(super) fn after(self, start: Self) -> Self {
        let is_near = self.lines == start.lines && self.columns != LINE_END;
        Self {
            lines: self.lines.saturating_sub(start.lines),
            columns: if is_near { self.columns.saturating_sub(start.columns) } else { self.columns },
        }
    }
}

impl Add for Extent {
    type Output = Self;

    #[inline]
    fn add(self, next: Self) -> Self {
        let before = if next.lines == 0 { self.columns } else { 0 };
        Self { lines: self.lines.saturating_add(next.lines), columns: before.saturating_add(next.columns) }
    }
}

impl Ord for Extent {
    /// As one number, so that a search needs no branch.
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let number = |extent: &Self| u64::from(extent.lines) << 32 | u64::from(extent.columns);
        number(self).cmp(&number(other))
    }
}

impl PartialOrd for Extent {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
