//! Carrying unacknowledged changes across a trim of format 1, which renumbers offsets.
//!
//! The changes are rewound, the tree is trimmed just as the sequencer's was, and each step is made again at the nodes
//! that it named. No transformation is involved: the sequencer only ever sees the new steps.

use lychgate_core::{Attributes, ChangeId, Clock, ElementRef, IdRange, Kind, Path, Range, Tree};

use super::steps::first_made;
use crate::apply::rewind_watched;
use crate::blocks::is_idle;
use crate::sync::{address_of, ids_in};
use crate::{Attribute, Error, Merge, Move, Split, Step, Steps, Write, apply};

pub(super) struct Carried {
    pub(super) tree: Tree,
    /// Whether every step could be made again as it was.
    pub(super) is_faithful: bool,
}

/// `tree` ends with the `pending` changes, numbered from `oldest`. They are rewritten only if all goes well.
pub(super) fn across_trim(
    tree: &Tree,
    expired: &Clock,
    oldest: ChangeId,
    pending: &mut [Steps],
) -> Result<Carried, Error> {
    if pending.is_empty() {
        return Ok(Carried { tree: tree.trimmed(expired)?, is_faithful: true });
    }
    let id = |index: usize| ChangeId::new(oldest.author(), oldest.serial() + index as u32);
    let (mut old, cells, mut first_ids) = (tree.clone(), tree.cell_ids(), Vec::new());
    old.take_effects();
    for (index, steps) in pending.iter().enumerate().rev() {
        rewind_watched(&mut old, steps, id(index), |tree, step| first_ids.push(first_made(tree, step)))?;
    }

    let (mut new, mut is_faithful) = (old.trimmed(expired)?, true);
    let mut carried = vec![Steps::new(); pending.len()];
    for (index, step) in
        pending.iter().enumerate().flat_map(|(index, steps)| steps.iter().map(move |step| (index, step)))
    {
        let first = first_ids.pop().flatten();
        let again = |tree: &mut Tree, step: &Step| match first {
            Some(first) => tree.reissue(first, &cells, |tree| apply(tree, step, id(index))),
            None => apply(tree, step, id(index)),
        };
        let translated = Translation { old: &old, new: &new }.step(step);
        is_faithful &= !translated.is_empty();
        again(&mut old, step)?;
        for mut step in translated {
            // The values that a write lost to may be final now, and then it lies on top of fewer.
            while again(&mut new, &step).map(|()| carried[index].push(step.clone())).is_err() {
                is_faithful = false;
                match &mut step {
                    Step::Attribute(Attribute::Write(Write { depth: depth @ 1.., .. })) => *depth -= 1,
                    _ => break,
                }
            }
        }
    }
    pending.swap_with_slice(&mut carried);
    Ok(Carried { is_faithful: is_faithful && look_of(new.body()) == look_of(tree.body()), tree: new })
}

/// The nodes that take caret positions, with their values. A step that is made again beside a node that is gone, such as a
/// split like a paragraph that was merged away, can come out differently.
fn look_of(body: ElementRef<'_>) -> Vec<(IdRange, Attributes)> {
    fn collect(parent: ElementRef<'_>, look: &mut Vec<(IdRange, Attributes)>) {
        for slot in parent.slots().filter(|slot| slot.steps > 0) {
            let (ids, values) = (IdRange::new(slot.id, slot.len), slot.child.attributes().plain(|_| true));
            let is_own = slot.element().is_none_or(ElementRef::is_shown);
            if is_own && !look.last_mut().is_some_and(|(last, like)| *like == values && last.absorb(ids)) {
                look.push((ids, values));
            }
            slot.element().into_iter().for_each(|element| collect(element, look));
        }
    }
    let mut look = Vec::new();
    collect(body, &mut look);
    look
}

/// From addresses in one tree to those of the same nodes in its trimmed twin.
struct Translation<'a> {
    old: &'a Tree,
    new: &'a Tree,
}

impl Translation<'_> {
    fn step(&self, step: &Step) -> Vec<Step> {
        if let Some(range) = step.range() {
            return self.ranges(range).into_iter().map(|range| step.on(range)).collect();
        }
        let single = match step {
            _ if let Some(insert) = step.insertion() => self.position(&insert.at).and_then(|at| {
                let mut moved = step.clone();
                moved.insertion_mut()?.at = at;
                Some(moved)
            }),
            Step::Split(Split { at, like }) => self
                .position(at)
                .map(|at| Step::Split(Split { like: self.element(like).unwrap_or_else(|| at.parent().into()), at })),
            Step::Merge(Merge { paragraph, into }) => self.element(paragraph).map(|paragraph| {
                Step::Merge(Merge { into: self.element(into).unwrap_or_else(|| paragraph.clone()), paragraph })
            }),
            Step::Move(Move::Relocate(range, to)) => match (self.ranges(range).as_slice(), self.position(to)) {
                ([range], Some(to)) if !is_idle(range, &to) => Some(Step::Move(Move::Relocate(range.clone(), to))),
                _ => None,
            },
            _ => step.switch().filter(|(change, _)| !self.new.is_expired(*change)).map(|_| step.clone()),
        };
        single.into_iter().collect()
    }

    fn element(&self, address: &Path) -> Option<Path> {
        address_of(self.new, self.old.element(&self.old.path_at(address)?).ok()?.id())
    }

    fn ranges(&self, range: &Range) -> Vec<Range> {
        let mut ranges: Vec<Range> = Vec::new();
        for piece in ids_in(self.old, range).flat_map(|ids| self.new.pieces(ids)) {
            let Ok(start) = self.new.address(&piece.path()) else { continue };
            match ranges.last_mut().filter(|last| last.start.with_offset(last.end()) == start) {
                Some(last) => last.len += piece.slot.len,
                None => ranges.push(Range::new(start, piece.slot.len)),
            }
        }
        ranges
    }

    fn position(&self, address: &Path) -> Option<Path> {
        self.new.address(&self.path_of_position(&self.old.path_at(address)?)?).ok()
    }

    /// A position is just after the nearest node before it that is still there.
    fn path_of_position(&self, position: &Path) -> Option<Path> {
        let (mut parent, mut offset) = (self.old.element(position.parent()).ok()?, position.offset());
        loop {
            let kept = |slot: lychgate_core::Slot<'_>| self.new.pieces(IdRange::new(slot.id, slot.len)).last();
            if let Some(piece) = parent.slots_before(offset).find_map(kept) {
                return Some(piece.parent.path().child(piece.slot.offset + piece.slot.len));
            }
            if parent.parent().is_none() {
                return Some(parent.path().child(0));
            }
            if let Some(piece) = self.new.node(parent.id()) {
                return Some(piece.path().child(0));
            }
            let is_paragraph = |element: &ElementRef<'_>| element.kind() == Kind::Paragraph;
            parent = Some(parent).filter(is_paragraph)?.siblings(false).find(is_paragraph)?;
            offset = parent.len();
        }
    }
}
