//! Steps in the roots beside the body, where styles, lists and pictures are appended.
//!
//! What one side has appended, the other side cannot name. So those steps meet nothing, and only shift.

use lychgate_core::Offset;

use crate::{Step, Steps};

/// Whether a step inserts children of a root that are elements, and how many at which offset.
fn addition(step: &Step) -> Option<(Offset, Offset)> {
    let Step::Insert(insert) = step else { return None };
    let are_elements = insert.content.nodes().iter().all(|node| node.kind().is_some());
    (insert.at.len() == 2 && are_elements && !insert.is_of_columns())
        .then(|| (insert.at.offset(), insert.content.len()))
}

/// The first child of the root that a step touches, and the one after the last. `None` if it could shift them.
fn children(step: &Step) -> Option<(Offset, Offset)> {
    let (path, len) = match (step.insertion(), step.range()) {
        (Some(insert), _) if insert.at.len() > 2 + usize::from(insert.is_of_columns()) => (&insert.at, 1),
        (_, Some(range)) => (&range.start, if range.start.len() == 2 { range.len } else { 1 }),
        _ => return None,
    };
    Some((*path.get(1)?, path[1].checked_add(len)?))
}

/// For each change, whether it is about what its side appended from `start` on, and how much that is in all.
/// `None` if the side does anything else from there on.
fn appended(changes: &[Steps], start: Offset) -> Option<(Vec<bool>, Offset)> {
    let (mut are_own, mut end) = (Vec::with_capacity(changes.len()), start);
    for change in changes {
        let [step] = &change[..] else { return None };
        are_own.push(match addition(step) {
            Some((at, len)) if at == end => {
                end = end.checked_add(len)?;
                true
            }
            Some(_) => return None,
            None => match children(step)? {
                (_, after) if after <= start => false,
                (first, after) if start <= first && after <= end => true,
                _ => return None,
            },
        });
    }
    Some((are_own, end - start))
}

/// Transforms changes of one step each, all in one root. Those on older records are left to `others`, and so is
/// everything if a side does not only append.
pub(super) fn transform(earlier: &mut [Steps], later: &mut [Steps], others: impl Fn(&mut [Steps], &mut [Steps])) {
    let start = earlier.iter().chain(&*later).flatten().find_map(addition).map_or(Offset::MAX, |(at, _)| at);
    let (Some((of_earlier, _)), Some((of_later, added))) = (appended(earlier, start), appended(later, start)) else {
        return others(earlier, later);
    };
    // Of two insertions at one position, the later goes first.
    for (change, _) in earlier.iter_mut().zip(&of_earlier).filter(|(_, is_own)| **is_own) {
        change.iter_mut().flat_map(Step::paths_mut).for_each(|path| path[1] = path[1].saturating_add(added));
    }
    among(earlier, later, [&of_earlier, &of_later].map(|are_own| are_own.iter().map(|is_own| !is_own)), others);
}

/// Has only the chosen changes of both sides transformed.
pub(super) fn among(
    earlier: &mut [Steps],
    later: &mut [Steps],
    chosen: [impl IntoIterator<Item = bool>; 2],
    transform: impl Fn(&mut [Steps], &mut [Steps]),
) {
    let [first, second] = chosen;
    let mut slots = [(earlier, first), (later, second)].map(|(changes, chosen)| {
        changes.iter_mut().zip(chosen).filter(|(_, is_chosen)| *is_chosen).map(|(slot, _)| slot).collect::<Vec<_>>()
    });
    let [mut first, mut second] =
        slots.each_mut().map(|slots| slots.iter_mut().map(|slot| std::mem::take(*slot)).collect::<Vec<Steps>>());
    transform(&mut first, &mut second);
    slots.into_iter().flatten().zip(first.into_iter().chain(second)).for_each(|(slot, change)| *slot = change);
}
