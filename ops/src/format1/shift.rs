//! What a relocation does to addresses.

use lychgate_core::{Offset, Path, Range};

use crate::transform::{Tie, is_past, open_gap};

/// The blocks that move, and where to.
#[derive(Clone, Copy)]
pub(crate) struct Relocation<'a>(pub(crate) &'a Range, pub(crate) &'a Path);

impl Relocation<'_> {
    /// Maps the address of a node.
    pub(crate) fn node(self, address: &mut Path) {
        if self.0.encloses(address) { carry(address, self.0, self.1) } else { self.position(address, Tie::Yield) }
    }

    /// Maps a position. The one before the first block stays behind.
    pub(crate) fn position(self, address: &mut Path, tie: Tie) {
        let Self(range, to) = self;
        let at_start = address.len() == range.start.len() && address.offset() == range.start.offset();
        if range.encloses(address) && !at_start {
            return carry(address, range, to);
        }
        close_gap(address, range);
        open_gap(address, &landing(range, to), range.len, tie);
    }

    /// The offsets at which blocks go or come, in the parent whose positions `beside` accepts.
    pub(crate) fn cuts(self, beside: impl Fn(&Path) -> Option<Offset>) -> [Option<Offset>; 3] {
        let start = beside(&self.0.start);
        [start, start.and(Some(self.0.end())), beside(self.1)]
    }
}

fn close_gap(path: &mut Path, range: &Range) {
    if is_past(path, &range.start.with_offset(range.end()), usize::MAX, Tie::Yield) {
        path[range.start.len() - 1] = path[range.start.len() - 1].saturating_sub(range.len);
    }
}

/// Where moved blocks start after their move.
pub(super) fn landing(range: &Range, to: &Path) -> Path {
    let mut landing = to.clone();
    close_gap(&mut landing, range);
    landing
}

fn carry(path: &mut Path, range: &Range, to: &Path) {
    let (level, landing) = (range.start.parent().len(), landing(range, to));
    let mut carried = landing.with_offset(landing.offset().saturating_add(path[level] - range.start.offset()));
    path[level + 1..].iter().for_each(|offset| carried.push(*offset));
    *path = carried;
}
