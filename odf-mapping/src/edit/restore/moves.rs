//! Finding the blocks that stand elsewhere in their container. Moved back, they keep their cursors and comments.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::quality::RandomState;
use foldhash::{HashMap, HashSet};

use super::edits::{Plan, Spot};
use super::outline::Part;
use super::pairing::{self, MAX_WEIGHED, Pair};

/// So many percent of two blocks' words must be shared for one to count as the other, edited.
const MIN_SHARED_PERCENT: usize = 60;

/// Plans the moves, and returns whether there are any. `spot` is the container's start.
pub(super) fn move_back(
    plan: &mut Plan<'_>,
    mut spot: Spot,
    present: &[&Part<'_>],
    wanted: &[&Part<'_>],
    equal: &[Pair],
) -> bool {
    let gaps = || pairing::gaps(equal, (present.len(), wanted.len()));
    let spare = gaps().flat_map(|(spare, ..)| spare).filter(|index| present[*index].element.inner_steps() > 0);
    let missing = gaps().flat_map(|(_, missing, _)| missing);
    let twins = twins((present, spare.collect()), (wanted, missing.collect()), plan.seed);
    let mut has_moved = false;
    for (here, missing, pair) in gaps() {
        let found: Vec<usize> = missing.filter_map(|index| twins.get(&index).copied()).collect();
        for stretch in found.chunk_by(|one, next| one + 1 == *next) {
            let last = present[stretch[stretch.len() - 1]].last_id();
            if !here.contains(&stretch[0]) {
                plan.relocate([present[stretch[0]].id(), last], spot);
                has_moved = true;
            }
            spot = Spot::After(last);
        }
        spot = pair.map_or(spot, |(own, _)| Spot::After(present[own].last_id()));
    }
    has_moved
}

/// For each missing block the spare one that is equal to it, or else much like it, if there is one.
fn twins(
    (present, mut spare): (&[&Part<'_>], BTreeSet<usize>),
    (wanted, mut missing): (&[&Part<'_>], BTreeSet<usize>),
    seed: &RandomState,
) -> BTreeMap<usize, usize> {
    let mut by_hash = HashMap::<u64, Vec<usize>>::default();
    spare.iter().rev().for_each(|index| by_hash.entry(present[*index].hash).or_default().push(*index));
    let equal = |index: &usize| Some((*index, by_hash.get_mut(&wanted[*index].hash)?.pop()?));
    let mut twins: BTreeMap<usize, usize> = missing.iter().filter_map(equal).collect();
    twins.iter().for_each(|(other, own)| _ = (missing.remove(other), spare.remove(own)));
    if spare.len().saturating_mul(missing.len()) > MAX_WEIGHED {
        return twins;
    }
    let words = |part: &Part<'_>| {
        let mut words = Vec::new();
        part.add_words(seed, &mut words);
        words.into_iter().collect::<HashSet<u64>>()
    };
    let mut spare: BTreeMap<usize, _> = spare.into_iter().map(|index| (index, words(present[index]))).collect();
    for index in missing {
        let (kind, other) = (wanted[index].element.kind(), words(wanted[index]));
        let shared = |own: &HashSet<u64>| 200 * own.intersection(&other).count() / (own.len() + other.len()).max(1);
        let of_kind = spare.iter().filter(|(own, _)| present[**own].element.kind() == kind);
        // Of several that are as good, the first is taken.
        let best = of_kind.map(|(own, words)| (*own, shared(words))).rev().max_by_key(|(_, percent)| *percent);
        if let Some((own, MIN_SHARED_PERCENT..)) = best {
            spare.remove(&own);
            twins.insert(index, own);
        }
    }
    twins
}
