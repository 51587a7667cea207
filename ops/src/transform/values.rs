//! Attribute writes against all else.

use lychgate_core::reserved::BOUNDED;
use lychgate_core::{Attributes, PLACE, Range};

use smallvec::smallvec;

use super::Turn;
use super::shift::{Shift, cut, is_inside};
use crate::{Attribute, Follows, Merge, Split, Step, Steps, Write};

pub(super) fn rebase(write: &Write, over: &Step, turn: Turn) -> Steps {
    match over {
        Step::Attribute(Attribute::Write(rival)) if rival.key == write.key => against_rival(write, rival, turn),
        Step::Split(split) => across_split(write, split),
        Step::Merge(merge) => {
            std::iter::once(on(write, write.range.clone(), 0)).chain(across_merge(write, merge)).collect()
        }
        _ if let Some(insert) = over.insertion().filter(|_| reaches(write, over)) => {
            smallvec![on(
                write,
                Range::new(write.range.start.clone(), write.range.len.saturating_add(insert.content.len())),
                0
            )]
        }
        _ => Shift::of(over).pieces(&write.range).into_iter().map(|range| on(write, range, 0)).collect(),
    }
}

/// Whether a write also goes to the nodes of a concurrent insertion. Typed text takes the formatting of its neighbour,
/// but a link only from within. Blocks that come between moved blocks travel with them.
fn reaches(write: &Write, step: &Step) -> bool {
    let Some(insert) = step.insertion().filter(|x| x.at.parent() == write.range.start.parent() && !x.is_of_columns())
    else {
        return false;
    };
    let (at, is_within) = (insert.at.offset(), is_inside(&write.range, insert.at.offset()));
    match step {
        _ if &*write.key == PLACE => is_within,
        Step::InsertLike(typed)
            if write.key.starts_with('~') && insert.content.nodes().iter().all(|x| x.kind().is_none()) =>
        {
            let is_beside = match typed.follows {
                Follows::Nothing => return false,
                Follows::Before => at == write.range.end(),
                Follows::After => at == write.range.start.offset(),
            };
            is_within || (is_beside && (&*write.key != BOUNDED || typed.values.mentions(BOUNDED)))
        }
        _ => false,
    }
}

/// What an insertion is after a write.
pub(super) fn taking(step: &Step, write: &Write) -> Step {
    let with_write =
        |values: &Attributes| values.written((&write.key, write.value.as_ref()), write.writer, write.depth);
    match step.clone() {
        unchanged if !reaches(write, step) => unchanged,
        Step::InsertLike(like) => {
            Step::insert_like(like.insert.at, like.insert.content, with_write(&like.values), like.follows)
        }
        Step::Insert(plain) => {
            Step::insert_like(plain.at, plain.content, with_write(&Attributes::default()), Follows::Nothing)
        }
        other => other,
    }
}

fn on(write: &Write, range: Range, deeper: u32) -> Step {
    Step::Attribute(Attribute::Write(Write { range, depth: write.depth.saturating_add(deeper), ..write.clone() }))
}

pub(crate) fn is_strictly_inside(inner: &Range, outer: &Range) -> bool {
    outer.contains(&inner.start) && inner.end() <= outer.end() && inner.len < outer.len
}

/// Where two writes of one key overlap, the loser's value goes beneath the winner's, to show if that is undone.
fn against_rival(write: &Write, rival: &Write, turn: Turn) -> Steps {
    let loses = is_strictly_inside(&rival.range, &write.range)
        || (turn == Turn::Earlier && !is_strictly_inside(&write.range, &rival.range));
    let goes_beneath = rival.depth < write.depth || (rival.depth == write.depth && loses);
    let overlaps = goes_beneath && rival.range.start.parent() == write.range.start.parent();
    let cuts = [rival.range.start.offset(), rival.range.end()].into_iter().filter(|_| overlaps);
    let piece = |range: Range| {
        let deeper = u32::from(overlaps && rival.range.contains(&range.start));
        on(write, range, deeper)
    };
    cut(&write.range, cuts).into_iter().map(piece).collect()
}

/// Both halves of a paragraph get its value, unless the key is one that a split never copies.
fn across_split(write: &Write, split: &Split) -> Steps {
    let mut pieces = Shift::Split(split).pieces(&write.range);
    // The second half stands beside the first, whichever paragraph it is like.
    let (first, is_place) = (split.at.parent().into(), &*write.key == PLACE);
    if Attributes::is_copied(&write.key) && write.range.contains(if is_place { &first } else { &split.like }) {
        // A longer range grows, so that it stays the outer one against a later, narrower write.
        if (write.range.len > 1 || is_place) && write.range.contains(&first) {
            pieces.truncate(1);
            pieces[0].len = write.range.len + 1;
        } else {
            pieces.push(Range::new(split.second(), 1));
        }
    }
    pieces.into_iter().map(|range| on(write, range, 0)).collect()
}

/// The write that both sides add when a paragraph is given a style while it is merged away, or when the one that it is
/// merged into is moved.
pub(super) fn across_merge(write: &Write, merge: &Merge) -> Option<Step> {
    let (from, to) = match &*write.key {
        PLACE => (&merge.into, &merge.paragraph),
        _ if write.follows_merge => (&merge.paragraph, &merge.into),
        _ => return None,
    };
    let range = Range::new(to.clone(), 1);
    (write.range.contains(from) && !write.range.contains(to))
        .then(|| Step::Attribute(Attribute::Write(Write { range, depth: 0, follows_merge: false, ..write.clone() })))
}
