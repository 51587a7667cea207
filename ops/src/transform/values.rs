//! Attribute writes against all else.

use lychgate_core::{Attributes, Range};

use super::Turn;
use super::shift::{Shift, cut};
use crate::{Attribute, Merge, Split, Step, Steps, Write};

pub(super) fn rebase(write: &Write, over: &Step, turn: Turn) -> Steps {
    match over {
        Step::Attribute(Attribute::Write(rival)) if rival.key == write.key => against_rival(write, rival, turn),
        Step::Split(split) => across_split(write, split),
        Step::Merge(merge) => {
            std::iter::once(on(write, write.range.clone(), 0)).chain(across_merge(write, merge)).collect()
        }
        _ => Shift::of(over).pieces(&write.range).into_iter().map(|range| on(write, range, 0)).collect(),
    }
}

fn on(write: &Write, range: Range, deeper: u32) -> Step {
    Step::Attribute(Attribute::Write(Write { range, depth: write.depth.saturating_add(deeper), ..write.clone() }))
}

pub(super) fn is_strictly_inside(inner: &Range, outer: &Range) -> bool {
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
    if Attributes::is_copied(&write.key) && write.range.contains(&split.like) {
        // A longer range grows, so that it stays the outer one against a later, narrower write.
        if write.range.len > 1 && write.range.contains(&split.at.parent().into()) {
            pieces.truncate(1);
            pieces[0].len = write.range.len + 1;
        } else {
            pieces.push(Range::new(split.second(), 1));
        }
    }
    pieces.into_iter().map(|range| on(write, range, 0)).collect()
}

/// The write that both sides add when a paragraph is given a style while it is merged away.
pub(super) fn across_merge(write: &Write, merge: &Merge) -> Option<Step> {
    let follows = write.follows_merge && write.range.contains(&merge.paragraph) && !write.range.contains(&merge.into);
    let range = Range::new(merge.into.clone(), 1);
    follows.then(|| Step::Attribute(Attribute::Write(Write { range, depth: 0, follows_merge: false, ..write.clone() })))
}
