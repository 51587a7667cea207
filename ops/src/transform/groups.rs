//! Transforming long sequences without letting every step meet every other.
//!
//! A *family* is a block of the body as both sides first saw it, with the blocks that were split off it or inserted
//! after it since. Steps that share no family only shift each other's first offset, and that is done by adding up.

use lychgate_core::{Offset, Path, Root};

use super::one_by_one;
use crate::{Attribute, Move, Step, Steps};

/// Block moves carry families past each other, and so go one by one.
pub(super) fn can_group(steps: &Steps) -> bool {
    steps.iter().all(|step| match step {
        Step::Move(Move::Relocate(..)) => false,
        Step::Split(split) => split.at.first() == split.like.first(),
        Step::Merge(merge) => merge.paragraph.first() == merge.into.first(),
        _ => true,
    })
}

/// Block `n` is slot `n + 1`, and the position before it is slot `n`: an insertion belongs to the block before.
type Slot = u64;

/// The first and the last slot that a step touches in the body, and how many blocks it adds after the last.
fn reach(step: &Step) -> Option<(Slot, Slot, Slot)> {
    let block = |path: &Path| path.get(1).filter(|_| path[0] == Root::BODY.0).map(|offset| Slot::from(*offset) + 1);
    let both = |a: &Path, b: &Path, added| block(a).zip(block(b)).map(|(a, b)| (a.min(b), a.max(b), added));
    match step {
        Step::Insert(insert) if insert.at.len() == 2 => {
            block(&insert.at).map(|slot| (slot - 1, slot - 1, insert.content.len().into()))
        }
        Step::Insert(insert) => both(&insert.at, &insert.at, 0),
        Step::Split(split) => both(&split.at, &split.like, Slot::from(split.at.len() == 3)),
        Step::Merge(merge) => both(&merge.paragraph, &merge.into, 0),
        Step::Move(Move::Bury(range, _)) | Step::Attribute(Attribute::Write(crate::Write { range, .. })) => {
            let more = if range.start.len() == 2 { range.len.saturating_sub(1) } else { 0 };
            block(&range.start).map(|slot| (slot, slot + Slot::from(more), 0))
        }
        _ => None,
    }
}

/// The families that have grown on one side, each with the growth of all families up to and including it.
#[derive(Default)]
struct Growth(Vec<(Slot, Slot)>);

impl Growth {
    fn through(&self, count: usize) -> Slot {
        count.checked_sub(1).map_or(0, |last| self.0[last].1)
    }

    fn before(&self, family: Slot) -> Slot {
        self.through(self.0.partition_point(|(grown, _)| *grown < family))
    }

    fn family_of(&self, slot: Slot) -> Slot {
        let passed = self.0.partition_point(|(family, total)| family + total < slot);
        let unshifted = slot - self.through(passed);
        self.0.get(passed).map_or(unshifted, |(family, _)| unshifted.min(*family))
    }

    fn add(&mut self, family: Slot, added: Slot) {
        if added == 0 {
            return;
        }
        let index = self.0.partition_point(|(grown, _)| *grown < family);
        if self.0.get(index).is_none_or(|(grown, _)| *grown != family) {
            self.0.insert(index, (family, self.through(index)));
        }
        self.0[index..].iter_mut().for_each(|(_, total)| *total += added);
    }
}

/// The steps of one side, apart.
struct Side {
    steps: Vec<Steps>,
    /// For each step in the body: its first and last family, and how many blocks it adds.
    reaches: Vec<Option<(Slot, Slot, Slot)>>,
    /// How many steps each change had.
    counts: Vec<usize>,
}

impl Side {
    fn take(changes: &mut [Steps]) -> Self {
        let counts: Vec<usize> = changes.iter().map(Steps::len).collect();
        let (mut growth, mut reaches) = (Growth::default(), Vec::with_capacity(counts.iter().sum()));
        let mut steps = Vec::with_capacity(reaches.capacity());
        for step in changes.iter_mut().flat_map(std::mem::take) {
            let reach =
                reach(&step).map(|(first, last, added)| (growth.family_of(first), growth.family_of(last), added));
            reach.inspect(|(_, last, added)| growth.add(*last, *added));
            reaches.push(reach);
            steps.push(Steps::from_buf([step]));
        }
        Self { steps, reaches, counts }
    }

    /// Sorts the steps into groups, as if no other group had grown. The last group is that of the other roots.
    fn deal(&mut self, starts: &[Slot]) -> (Vec<Vec<Steps>>, Vec<(usize, Slot)>, Growth) {
        let (mut groups, mut growth) = (vec![Vec::new(); starts.len() + 1], Growth::default());
        let deal = |(mut step, reach): (Steps, &Option<(Slot, Slot, Slot)>)| {
            let place = reach.map_or((starts.len(), 0), |(first, last, added)| {
                let group = starts.partition_point(|start| *start <= first) - 1;
                let shifted = growth.before(starts[group]);
                growth.add(last, added);
                (group, shifted)
            });
            shift_blocks(&mut step, place.1.wrapping_neg());
            groups[place.0].push(step);
            place
        };
        let places = self.steps.drain(..).zip(&self.reaches).map(deal).collect();
        (groups, places, growth)
    }

    fn gather(&self, changes: &mut [Steps], groups: Vec<Vec<Steps>>, places: &[(usize, Slot)], others: &[Slot]) {
        let mut groups: Vec<_> = groups.into_iter().map(Vec::into_iter).collect();
        let mut places = places.iter();
        for (change, count) in changes.iter_mut().zip(&self.counts) {
            for (group, shifted) in places.by_ref().take(*count) {
                let mut steps = groups[*group].next().unwrap_or_default();
                shift_blocks(&mut steps, shifted + others.get(*group).unwrap_or(&0));
                if change.is_empty() { *change = steps } else { change.extend(steps) }
            }
        }
    }
}

fn shift_blocks(steps: &mut Steps, by: Slot) {
    for offset in steps.iter_mut().flat_map(Step::paths_mut).filter_map(|path| path.get_mut(1)) {
        *offset = offset.wrapping_add(by as Offset);
    }
}

pub(super) fn transform_by_block(earlier: &mut [Steps], later: &mut [Steps]) {
    let (mut first, mut second) = (Side::take(earlier), Side::take(later));
    let mut spans: Vec<(Slot, Slot)> =
        first.reaches.iter().chain(&second.reaches).flatten().map(|x| (x.0, x.1)).collect();
    spans.sort_unstable();
    let (mut starts, mut end) = (Vec::new(), None);
    for (start, last) in spans {
        if end < Some(start) {
            starts.push(start);
        }
        end = end.max(Some(last));
    }

    let (mut first_groups, first_places, first_growth) = first.deal(&starts);
    let (mut second_groups, second_places, second_growth) = second.deal(&starts);
    first_groups.iter_mut().zip(&mut second_groups).for_each(|(earlier, later)| one_by_one(earlier, later));
    let before_each = |growth: Growth| starts.iter().map(|start| growth.before(*start)).collect::<Vec<_>>();
    first.gather(earlier, first_groups, &first_places, &before_each(second_growth));
    second.gather(later, second_groups, &second_places, &before_each(first_growth));
}
