//! Transformation: a pure, total function of two steps and of which came first in history.
//!
//! The whole matrix is two ideas. [`Shift`] maps a node or a position across the steps that change addresses, and
//! cuts a range where it is no longer in one piece. `values` picks a winner among writes, and lets typed text take
//! them. Burials, revivals and retractions change no address and commute with everything. Two bids for one lot learn
//! of each other.

mod extent;
mod groups;
mod lines;
mod sequences;
mod shift;
mod stretches;
mod values;

use lychgate_core::Path;
pub use sequences::transform_all;
pub(crate) use sequences::transform_earlier;
use shift::is_inside;
pub(crate) use shift::{Shift, Tie, is_past, open_gap};
use smallvec::smallvec;
pub(crate) use values::is_strictly_inside;

use crate::{Attribute, Insert, Move, Step, Steps, format1};

/// Which of two concurrent steps a step is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Turn {
    Earlier,
    Later,
}

impl Turn {
    /// Of two insertions at one position the later goes first: it stays next to the node that its author typed
    /// after, so that two members' words do not interleave.
    #[inline]
    fn tie(self) -> Tie {
        if self == Self::Later { Tie::Stay } else { Tie::Yield }
    }
}

/// Transforms two steps that were made on the same tree. Returns what `earlier` is after `later`, and what `later`
/// is after `earlier`; both ways lead to the same tree.
#[inline]
pub fn transform(mut earlier: Step, mut later: Step) -> (Steps, Steps) {
    if shift_both(&mut earlier, &mut later) {
        return (Steps::from_buf([earlier]), Steps::from_buf([later]));
    }
    (rebase(&earlier, &later, Turn::Earlier), rebase(&later, &earlier, Turn::Later))
}

/// Where a node is after some steps.
pub(crate) fn follow<'a>(node: &mut Path, steps: impl IntoIterator<Item = &'a Step>) {
    steps.into_iter().for_each(|step| Shift::of(step).node(node));
}

fn one_by_one(earlier: &mut [Steps], later: &mut [Steps]) {
    for earlier in earlier {
        for later in later.iter_mut() {
            cross(earlier, later);
        }
    }
}

/// Transforms two lists of steps, in which each step may turn into several or none.
#[inline]
fn cross(earlier: &mut Steps, later: &mut Steps) {
    if let ([first], [second]) = (&mut earlier[..], &mut later[..]) {
        if !shift_both(first, second) {
            (*earlier, *later) = (rebase(first, second, Turn::Earlier), rebase(second, first, Turn::Later));
        }
    } else if !earlier.is_empty() && !later.is_empty() {
        cross_lists(earlier, later);
    }
}

fn cross_lists(earlier: &mut Steps, later: &mut Steps) {
    let apart = |steps: &mut Steps| steps.drain(..).map(|step| Steps::from_buf([step])).collect::<Vec<_>>();
    let (mut firsts, mut seconds) = (apart(earlier), apart(later));
    one_by_one(&mut firsts, &mut seconds);
    earlier.extend(firsts.into_iter().flatten());
    later.extend(seconds.into_iter().flatten());
}

/// Transforms, in place, the pairs that typing makes: those in which neither step splits. Declines all others.
#[inline]
fn shift_both(earlier: &mut Step, later: &mut Step) -> bool {
    let shift_burial = |insert: &Insert, burial: &mut Step| match burial {
        Step::Move(Move::Bury(range, _))
            if range.len == 1 || !Shift::Insert(insert).cuts(range).any(|offset| is_inside(range, offset)) =>
        {
            Shift::Insert(insert).node(&mut range.start);
            true
        }
        Step::Merge(merge) => {
            Shift::Insert(insert).node(&mut merge.paragraph);
            Shift::Insert(insert).node(&mut merge.into);
            true
        }
        _ => false,
    };
    match (earlier.insertion_mut(), later.insertion_mut()) {
        (Some(first), Some(second)) => {
            // At most one of two insertions moves the other, so the second can look at where the first was.
            if !Shift::Insert(second).position(&mut first.at, Turn::Earlier.tie()) {
                Shift::Insert(first).position(&mut second.at, Turn::Later.tie());
            }
            true
        }
        (Some(insert), None) => shift_burial(insert, later),
        (None, Some(insert)) => shift_burial(insert, earlier),
        (None, None) => earlier.buries() && later.buries(),
    }
}

/// What `step` is after `over`.
fn rebase(step: &Step, over: &Step, turn: Turn) -> Steps {
    let shift = Shift::of(over);
    match step {
        Step::Insert(_) | Step::InsertLike(_) => {
            let tie = match over {
                Step::Attribute(Attribute::Write(write)) => return smallvec![values::taking(step, write)],
                // Text typed at a split stays in the first half.
                Step::Split(_) => Tie::Stay,
                Step::Move(_) => Tie::Yield,
                _ => turn.tie(),
            };
            let mut step = step.clone();
            step.insertion_mut().map(|insert| shift.position(&mut insert.at, tie));
            smallvec![step]
        }
        Step::Split(split) => {
            let mut split = split.clone();
            shift.position(&mut split.at, if matches!(over, Step::Split(_)) { turn.tie() } else { Tie::Yield });
            shift.node(&mut split.like);
            smallvec![Step::Split(split)]
        }
        Step::Merge(merge) => {
            let mut moved = merge.clone();
            shift.node(&mut moved.paragraph);
            shift.node(&mut moved.into);
            let followed = match over {
                Step::Attribute(Attribute::Write(write)) => values::across_merge(write, merge),
                _ => None,
            };
            std::iter::once(Step::Merge(moved)).chain(followed).collect()
        }
        Step::Bid(bid) => {
            let mut bid = bid.clone();
            if let Step::Bid(rival) = over
                && bid.lot.key() == rival.lot.key()
            {
                if turn == Turn::Later { &mut bid.earlier } else { &mut bid.later }.push(rival.id);
            }
            bid.lot.ends_mut().iter_mut().for_each(|end| shift.node(end));
            smallvec![Step::Bid(bid)]
        }
        Step::Move(Move::Bury(range, _) | Move::BuryWhole(range) | Move::Stake(range, _))
        | Step::Move(Move::Vacate(range) | Move::BuryWithin(range)) => {
            shift.pieces(range).into_iter().map(|range| step.on(range)).collect()
        }
        Step::Move(Move::Relocate(range, to)) => format1::rebase(range, to, over, turn),
        Step::Attribute(Attribute::Write(write)) => values::rebase(write, over, turn),
        Step::Move(Move::Revive(_) | Move::Rebury(_)) | Step::Attribute(_) => smallvec![step.clone()],
    }
}
