//! Transforming long sequences of changes. Every way gives exactly what step against step would.
//!
//! Typing, removing, splitting and merging in one container go through a counted map, in `lines`. Other mixtures are
//! first sorted into `groups` that share no block, and the `records` of each other root apart. What is left meets step by step.

mod records;

use lychgate_core::{Offset, Root};

use super::groups::{self, Container};
use super::{lines, one_by_one};
use crate::{Step, Steps};

/// Transforms two concurrent sequences of changes in place.
pub fn transform_all(earlier: &mut [Steps], later: &mut [Steps]) {
    if is_short(earlier) || is_short(later) {
        return one_by_one(earlier, later);
    }
    if !by_lines(earlier, later) {
        let body = Container { root: Root::BODY.0, level: 1 };
        by_runs(earlier, later, groups::can_group, |earlier, later| by_groups(earlier, later, body));
    }
}

/// The same for a caller who has no more use for `later`, which may or may not be transformed.
pub(crate) fn transform_earlier(earlier: &mut [Steps], later: &mut [Steps]) {
    match (!is_short(earlier) && !is_short(later)).then(|| shared_level(earlier, later)).flatten() {
        Some(level) => lines::transform_earlier(earlier, later, level),
        None => transform_all(earlier, later),
    }
}

fn is_short(changes: &[Steps]) -> bool {
    const WORTH_A_MAP: usize = 12;
    changes.iter().flatten().nth(WORTH_A_MAP).is_none()
}

/// The innermost container of the body that holds the blocks of all these steps.
fn container<'a>(steps: impl Iterator<Item = &'a Step>) -> &'a [Offset] {
    let parents = steps.flat_map(Step::paths).map(|path| &path[..path.len().saturating_sub(2).max(1).min(path.len())]);
    let shared = |a: &'a [Offset], b: &'a [Offset]| &a[..a.iter().zip(b).take_while(|(a, b)| a == b).count()];
    parents.reduce(shared).filter(|shared| !shared.is_empty()).unwrap_or(&[Root::BODY.0])
}

/// The container in which the first text of these changes is edited.
fn likely_container(earlier: &[Steps], later: &[Steps]) -> Vec<Offset> {
    let steps = || earlier.iter().chain(later).flatten();
    let in_text = steps().filter(|step| matches!(step, Step::InsertLike(_) | Step::Insert(_))).filter(|step| {
        step.insertion().is_some_and(|insert| insert.content.nodes().first().is_some_and(|node| node.kind().is_none()))
    });
    let mut in_text = in_text.peekable();
    if in_text.peek().is_some() { container(in_text.take(16)).to_vec() } else { container(steps()).to_vec() }
}

/// How many parts the path of a container has that all steps fit, if there is one.
fn shared_level(earlier: &[Steps], later: &[Steps]) -> Option<usize> {
    let container = likely_container(earlier, later);
    earlier.iter().chain(later).flatten().all(|step| lines::fits(step, &container)).then_some(container.len())
}

fn by_lines(earlier: &mut [Steps], later: &mut [Steps]) -> bool {
    shared_level(earlier, later).map(|level| lines::transform(earlier, later, level)).is_some()
}

/// Gives `fast` the runs of changes that it accepts, from both sides.
fn by_runs(
    earlier: &mut [Steps],
    later: &mut [Steps],
    accepts: impl Fn(&Steps) -> bool,
    fast: impl Fn(&mut [Steps], &mut [Steps]),
) {
    let lengths =
        |changes: &[Steps]| changes.chunk_by(|a, b| accepts(a) == accepts(b)).map(<[_]>::len).collect::<Vec<_>>();
    let (mut first, later_lengths) = (0, lengths(later));
    for len in lengths(earlier) {
        let (earlier, mut second) = (&mut earlier[first..first + len], 0);
        for later_len in &later_lengths {
            let later = &mut later[second..second + later_len];
            if !is_short(earlier) && !is_short(later) && earlier.iter().chain(&*later).all(&accepts) {
                fast(earlier, later);
            } else {
                one_by_one(earlier, later);
            }
            second += later_len;
        }
        first += len;
    }
}

/// The steps in the container's root all lie in the container.
fn by_groups(earlier: &mut [Steps], later: &mut [Steps], container: Container) {
    groups::transform(earlier, later, container, |earlier, later| in_group(earlier, later, container), by_roots);
}

fn in_group(earlier: &mut [Steps], later: &mut [Steps], Container { root, level }: Container) {
    if is_short(earlier) || is_short(later) {
        return one_by_one(earlier, later);
    }
    if by_lines(earlier, later) {
        return;
    }
    let steps = || earlier.iter().chain(&*later).flatten();
    let block = steps().flat_map(Step::paths).next().and_then(|path| path.get(..=level)).map(<[_]>::to_vec);
    let is_deep = steps().flat_map(Step::paths).any(|path| path.len() > level + 2);
    if is_deep && block.is_some_and(|block| steps().all(|step| groups::is_inside(step, &block))) {
        return by_groups(earlier, later, Container { root, level: level + 1 });
    }
    let container = likely_container(earlier, later);
    by_runs(
        earlier,
        later,
        |steps| steps.iter().all(|step| lines::fits(step, &container)),
        |earlier, later| lines::transform(earlier, later, container.len()),
    );
}

/// Changes of one step each, outside the body. Steps in different roots do not meet, and an undo meets nothing.
fn by_roots(earlier: &mut [Steps], later: &mut [Steps]) {
    let root_of = |change: &Steps| change.first()?.paths().next()?.get(..2).map(|path| path[0]);
    let is_plain = |change: &Steps| root_of(change).is_some() || change.iter().all(|step| step.switched().is_some());
    if is_short(earlier) || is_short(later) || !earlier.iter().chain(&*later).all(is_plain) {
        return one_by_one(earlier, later);
    }
    let roots = [&*earlier, &*later].map(|changes| changes.iter().map(root_of).collect::<Vec<_>>());
    for root in 0..Root::COUNT {
        let chosen = roots.each_ref().map(|roots| roots.iter().map(move |own| *own == Some(root)));
        let on_older = |earlier: &mut [Steps], later: &mut [Steps]| {
            let container = Container { root, level: 1 };
            groups::transform(
                earlier,
                later,
                container,
                |earlier, later| in_group(earlier, later, container),
                one_by_one,
            );
        };
        records::among(earlier, later, chosen, |earlier, later| records::transform(earlier, later, on_older));
    }
}
