//! What a step does to addresses. Arithmetic saturates: steps from the wire are validated only after transformation.

use lychgate_core::{Offset, Path, Range};
use smallvec::SmallVec;

use crate::format1::Relocation;
use crate::{Insert, InsertLike, Move, Split, Step};

/// What a position does when something comes exactly there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tie {
    /// It stays before the newcomer.
    Stay,
    /// It ends up after it.
    Yield,
}

pub(crate) type Pieces = SmallVec<[Range; 2]>;

#[derive(Clone, Copy)]
pub(crate) enum Shift<'a> {
    None,
    Insert(&'a Insert),
    Split(&'a Split),
    Relocation(Relocation<'a>),
}

impl<'a> Shift<'a> {
    #[inline]
    pub(crate) fn of(step: &'a Step) -> Self {
        match step {
            Step::Insert(insert) | Step::InsertLike(InsertLike { insert, .. }) => Self::Insert(insert),
            Step::Split(split) => Self::Split(split),
            Step::Move(Move::Relocate(range, to)) => Self::Relocation(Relocation(range, to)),
            _ => Self::None,
        }
    }

    /// Maps the path of a node.
    #[inline]
    pub(crate) fn node(self, path: &mut Path) {
        match self {
            Self::Relocation(relocation) => relocation.node(path),
            _ => drop(self.position(path, Tie::Yield)),
        }
    }

    /// Maps a position. For an insertion, tells whether that changed it.
    #[inline]
    pub(crate) fn position(self, path: &mut Path, tie: Tie) -> bool {
        match self {
            Self::None => false,
            Self::Insert(insert) => {
                let level = insert.at.len().saturating_sub(1);
                // Columns shift the cells of every row, so the row's offset does not have to match.
                let shared = if insert.is_of_columns() { level.saturating_sub(1) } else { level };
                let moved = is_past(path, &insert.at, shared, tie);
                if moved {
                    path[level] = path[level].saturating_add(insert.content.len());
                }
                moved
            }
            Self::Split(split) => {
                let level = split.at.len().saturating_sub(1);
                if level > 0 && is_past(path, &split.at, level, tie) {
                    path[level] -= split.at.offset();
                    path[level - 1] = path[level - 1].saturating_add(1);
                } else {
                    open_gap(path, &split.second(), 1, Tie::Yield);
                }
                true
            }
            Self::Relocation(relocation) => {
                relocation.position(path, tie);
                true
            }
        }
    }

    /// Maps a range of nodes, cut wherever something came between them or took some of them away.
    pub(crate) fn pieces(self, range: &Range) -> Pieces {
        let mut pieces = cut(range, self.cuts(range));
        pieces.iter_mut().for_each(|piece| self.node(&mut piece.start));
        pieces
    }

    /// The offsets beside a range at which nodes come or go.
    #[inline]
    pub(crate) fn cuts(self, range: &Range) -> impl Iterator<Item = Offset> {
        let beside = |position: &Path| (position.parent().iter().eq(range.start.parent())).then(|| position.offset());
        let cuts = match self {
            Self::None => [None; 3],
            Self::Insert(insert) if insert.is_of_columns() => {
                let grid = &insert.at[..insert.at.len().saturating_sub(2)];
                let in_grid = range.start.len() == insert.at.len() && range.start.starts_with(grid);
                [in_grid.then(|| insert.at.offset()), None, None]
            }
            Self::Insert(insert) => [beside(&insert.at), None, None],
            Self::Split(split) => [beside(&split.at), beside(&split.second()), None],
            Self::Relocation(relocation) => relocation.cuts(beside),
        };
        cuts.into_iter().flatten()
    }
}

/// Whether an offset has nodes of the range on both sides.
#[inline]
pub(crate) fn is_inside(range: &Range, offset: Offset) -> bool {
    offset > range.start.offset() && offset < range.end()
}

/// Cuts a range at those of the offsets that lie inside it.
pub(crate) fn cut(range: &Range, offsets: impl IntoIterator<Item = Offset>) -> Pieces {
    let inside = |offset: &Offset| is_inside(range, *offset);
    let mut ends: SmallVec<[Offset; 4]> = offsets.into_iter().filter(inside).chain([range.end()]).collect();
    ends.sort_unstable();
    ends.dedup();
    let mut start = range.start.offset();
    let piece = |end: Offset| {
        let start = std::mem::replace(&mut start, end);
        Range::new(range.start.with_offset(start), end - start)
    };
    ends.into_iter().map(piece).collect()
}

/// Whether `path` runs through the parent of `position` and lies after it there. Only the first `shared` parts
/// must be equal.
#[inline]
pub(crate) fn is_past(path: &[Offset], position: &[Offset], shared: usize, tie: Tie) -> bool {
    let Some((offset, parent)) = position.split_last() else { return false };
    let Some(own) = path.get(parent.len()) else { return false };
    let is_tie = path.len() == position.len() && own == offset;
    own >= offset && !(is_tie && tie == Tie::Stay) && path.iter().zip(parent).take(shared).all(|(a, b)| a == b)
}

pub(crate) fn open_gap(path: &mut Path, at: &Path, len: Offset, tie: Tie) {
    if is_past(path, at, usize::MAX, tie) {
        path[at.len() - 1] = path[at.len() - 1].saturating_add(len);
    }
}
