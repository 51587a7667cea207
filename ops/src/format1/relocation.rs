//! Transforming a relocation against any other step. It never splits: what comes between its blocks travels with them.

use lychgate_core::{Path, Range};
use smallvec::smallvec;

use super::shift::{Relocation, landing};
use crate::blocks::is_idle;
use crate::transform::{Shift, Tie, Turn, is_strictly_inside};
use crate::{InsertLike, Move, Step, Steps};

/// The move that takes the blocks back.
pub(super) fn opposite(range: &Range, to: &Path) -> (Range, Path) {
    let mut home = range.start.clone();
    Relocation(range, to).position(&mut home, Tie::Yield);
    (Range::new(landing(range, to), range.len), home)
}

/// What a relocation is after `over`.
pub(crate) fn rebase(range: &Range, to: &Path, over: &Step, turn: Turn) -> Steps {
    let (mut moved, mut target) = (range.clone(), to.clone());
    let grows_by = match over {
        // The later is dropped. Where it was applied first, the earlier takes it back before its own move.
        Step::Move(Move::Relocate(other, other_to)) if clash((range, to), (other, other_to)) => {
            let (back, home) = opposite(other, other_to);
            return match turn {
                Turn::Earlier => smallvec![relocate(back, home), relocate(moved, target)],
                Turn::Later => Steps::new(),
            };
        }
        Step::Move(Move::Relocate(other, other_to)) => {
            if other.len < range.len && range.contains(&other.start) {
                moved.len -= other.len;
                if other.start == range.start {
                    moved.start = range.start.with_offset(other.end());
                }
            }
            if is_between(other_to, range) { other.len } else { 0 }
        }
        Step::Insert(insert) | Step::InsertLike(InsertLike { insert, .. }) if is_between(&insert.at, range) => {
            insert.content.len()
        }
        Step::Split(split) if range.contains(&split.at.parent().into()) => 1,
        _ => 0,
    };
    moved.len = moved.len.saturating_add(grows_by);
    let shift = Shift::of(over);
    shift.node(&mut moved.start);
    // Moved blocks go before an insertion at their target, and before those of a later move. So the blocks of a dropped
    // move are right after their home mark again, which is how undo knows to leave them.
    let yields = turn == Turn::Later && matches!(over, Step::Move(_));
    shift.position(&mut target, if yields { Tie::Yield } else { Tie::Stay });
    if is_idle(&moved, &target) { Steps::new() } else { smallvec![relocate(moved, target)] }
}

fn relocate(range: Range, to: Path) -> Step {
    Step::Move(Move::Relocate(range, to))
}

/// Whether a position has blocks of the range on both sides.
fn is_between(position: &Path, range: &Range) -> bool {
    range.contains(position) && *position != range.start
}

/// Two moves cannot both happen if each goes into the other, or if they share blocks and neither's lie within the
/// other's.
fn clash((a, a_to): (&Range, &Path), (b, b_to): (&Range, &Path)) -> bool {
    let goes_into = |to: &Path, range: &Range| is_between(to, range) || range.encloses(to.parent());
    let share = a.contains(&b.start) || b.contains(&a.start);
    (share && !is_strictly_inside(a, b) && !is_strictly_inside(b, a)) || (goes_into(a_to, b) && goes_into(b_to, a))
}
