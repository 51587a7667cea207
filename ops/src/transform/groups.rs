//! Sorting the steps of two long sequences into groups that do not meet.
//!
//! A *family* is a block as both sides first saw it, with the blocks that were split off it or inserted after it since.
//! Steps that share no family only shift each other's offset of the block, and that is done by adding up.

use lychgate_core::{Offset, Path};

use crate::{Follows, Insert, InsertLike, Step, Steps, format1};

/// Whether the steps leave the families in their order.
pub(super) fn can_group(steps: &Steps) -> bool {
    !format1::has_relocation(steps)
        && steps.iter().all(|step| match step {
            Step::Split(split) => split.at.first() == split.like.first() && split.at.len() > 2,
            Step::Merge(merge) => merge.paragraph.first() == merge.into.first(),
            Step::InsertLike(typed) if typed.follows == Follows::After && typed.insert.at.len() == 2 => false,
            // New columns shift the cells of every row.
            _ => step.insertion().is_none_or(|insert| !insert.is_of_columns() || insert.at.len() > 3),
        })
}

/// Whether a step stays among the children of a block, and those can be grouped in turn.
pub(super) fn is_inside(step: &Step, block: &[Offset]) -> bool {
    let least = block.len()
        + match step {
            _ if step.insertion().is_some_and(Insert::is_of_columns) => 3,
            Step::Split(_) | Step::InsertLike(InsertLike { follows: Follows::After, .. }) => 2,
            _ => 1,
        };
    step.paths().all(|path| path.starts_with(block) && path.len() > block.len())
        && step.paths().next().is_none_or(|path| path.len() >= least)
}

/// Whose children are grouped: the number of its root, and the index in a path of their offsets.
#[derive(Clone, Copy)]
pub(super) struct Container {
    pub(super) root: Offset,
    pub(super) level: usize,
}

/// Block `n` is line `n + 1`, and the position before it is line `n`: an insertion belongs to the block before.
type Line = u64;

/// The lines or families that a step touches.
#[derive(Clone, Copy)]
struct Reach {
    first: Line,
    last: Line,
    /// How many blocks it adds after the last.
    added: Line,
}

impl Reach {
    fn of(step: &Step, Container { root, level }: Container) -> Option<Self> {
        let line = |path: &Path| path.get(level).filter(|_| path[0] == root).map(|x| Line::from(*x) + 1);
        let (first, last) = step.paths().filter_map(line).fold(None, |both, line| {
            Some(both.map_or((line, line), |(first, last): (Line, Line)| (first.min(line), last.max(line))))
        })?;
        let is_of_blocks = |path: &Path| path.len() == level + 1;
        Some(match (step, step.insertion(), step.range()) {
            (Step::Split(split), ..) => Self { first, last, added: Line::from(split.at.len() == level + 2) },
            (_, Some(insert), _) if is_of_blocks(&insert.at) => {
                Self { first: first - 1, last: last - 1, added: insert.content.len().into() }
            }
            (.., Some(range)) if is_of_blocks(&range.start) => {
                Self { first, last: first + Line::from(range.len.saturating_sub(1)), added: 0 }
            }
            _ => Self { first, last, added: 0 },
        })
    }
}

/// The families that have grown on one side, each with the growth of all families up to and including it.
#[derive(Default)]
struct Growth(Vec<(Line, Line)>);

impl Growth {
    fn through(&self, count: usize) -> Line {
        count.checked_sub(1).map_or(0, |last| self.0[last].1)
    }

    fn before(&self, family: Line) -> Line {
        self.through(self.0.partition_point(|(grown, _)| *grown < family))
    }

    fn family_of(&self, line: Line) -> Line {
        let passed = self.0.partition_point(|(family, total)| family + total < line);
        let unshifted = line - self.through(passed);
        self.0.get(passed).map_or(unshifted, |(family, _)| unshifted.min(*family))
    }

    fn add(&mut self, family: Line, added: Line) {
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
    level: usize,
    steps: Vec<Steps>,
    /// For each step in the root, its families.
    reaches: Vec<Option<Reach>>,
    /// How many steps each change had.
    counts: Vec<usize>,
}

/// The steps of one side in their groups, as if no other group had grown.
struct Dealt {
    /// The last is that of the steps outside the root.
    groups: Vec<Vec<Steps>>,
    tickets: Vec<Ticket>,
    growth: Growth,
}

/// Where a step went, and how many blocks its side had added in the groups before by then.
struct Ticket {
    group: usize,
    shifted: Line,
}

impl Side {
    fn take(changes: &mut [Steps], container: Container) -> Self {
        let counts: Vec<usize> = changes.iter().map(Steps::len).collect();
        let (mut growth, mut reaches) = (Growth::default(), Vec::with_capacity(counts.iter().sum()));
        let mut steps = Vec::with_capacity(reaches.capacity());
        for step in changes.iter_mut().flat_map(std::mem::take) {
            let families = |x: Reach| Reach { first: growth.family_of(x.first), last: growth.family_of(x.last), ..x };
            let reach = Reach::of(&step, container).map(families);
            reach.inspect(|reach| growth.add(reach.last, reach.added));
            reaches.push(reach);
            steps.push(Steps::from_buf([step]));
        }
        Self { level: container.level, steps, reaches, counts }
    }

    fn deal(&mut self, starts: &[Line]) -> Dealt {
        let (mut groups, mut growth) = (vec![Vec::new(); starts.len() + 1], Growth::default());
        let deal = |(mut step, reach): (Steps, &Option<Reach>)| {
            let ticket = reach.map_or(Ticket { group: starts.len(), shifted: 0 }, |reach| {
                let group = starts.partition_point(|start| *start <= reach.first) - 1;
                let shifted = growth.before(starts[group]);
                growth.add(reach.last, reach.added);
                Ticket { group, shifted }
            });
            shift_blocks(&mut step, self.level, ticket.shifted.wrapping_neg());
            groups[ticket.group].push(step);
            ticket
        };
        let tickets = self.steps.drain(..).zip(&self.reaches).map(deal).collect();
        Dealt { groups, tickets, growth }
    }

    /// `others` is how many blocks the other side has added before each group.
    fn gather(&self, changes: &mut [Steps], dealt: Dealt, others: &[Line]) {
        let mut groups: Vec<_> = dealt.groups.into_iter().map(Vec::into_iter).collect();
        let mut tickets = dealt.tickets.iter();
        for (change, count) in changes.iter_mut().zip(&self.counts) {
            for Ticket { group, shifted } in tickets.by_ref().take(*count) {
                let mut steps = groups[*group].next().unwrap_or_default();
                shift_blocks(&mut steps, self.level, shifted + others.get(*group).unwrap_or(&0));
                if change.is_empty() { *change = steps } else { change.extend(steps) }
            }
        }
    }
}

fn shift_blocks(steps: &mut Steps, level: usize, by: Line) {
    for offset in steps.iter_mut().flat_map(Step::paths_mut).filter_map(|path| path.get_mut(level)) {
        *offset = offset.wrapping_add(by as Offset);
    }
}

/// Has `within` transform each group, and `outside` the steps that are not in the container's root. Both get changes of
/// one step each.
pub(super) fn transform(
    earlier: &mut [Steps],
    later: &mut [Steps],
    container: Container,
    within: impl Fn(&mut [Steps], &mut [Steps]),
    outside: impl Fn(&mut [Steps], &mut [Steps]),
) {
    let (mut first, mut second) = (Side::take(earlier, container), Side::take(later, container));
    let mut reaches: Vec<Reach> = first.reaches.iter().chain(&second.reaches).flatten().copied().collect();
    reaches.sort_unstable_by_key(|reach| reach.first);
    let (mut starts, mut end) = (Vec::new(), None);
    for reach in reaches {
        if end < Some(reach.first) {
            starts.push(reach.first);
        }
        end = end.max(Some(reach.last));
    }

    let (mut first_dealt, mut second_dealt) = (first.deal(&starts), second.deal(&starts));
    for (index, (earlier, later)) in first_dealt.groups.iter_mut().zip(&mut second_dealt.groups).enumerate() {
        if index < starts.len() { within(earlier, later) } else { outside(earlier, later) }
    }
    let before_each = |dealt: &Dealt| starts.iter().map(|start| dealt.growth.before(*start)).collect::<Vec<_>>();
    let (by_first, by_second) = (before_each(&first_dealt), before_each(&second_dealt));
    first.gather(earlier, first_dealt, &by_second);
    second.gather(later, second_dealt, &by_first);
}
