//! Comparing the blocks of two containers.

use foldhash::HashMap;
use foldhash::quality::RandomState;
use lychgate_core::Kind;

use super::edits::{Plan, Spot};
use super::outline::Part;
use super::pairing::{self, Pair};
use super::{inline, tables};

pub(super) fn compare(plan: &mut Plan<'_>, container: &Part<'_>, goal: &Part<'_>) {
    let (present, wanted, seed) = (container.parts(), goal.parts(), plan.seed);
    let hashes = |parts: &[&Part<'_>]| parts.iter().map(|part| part.hash).collect::<Vec<_>>();
    let (equal, ends) = (pairing::equal(&hashes(&present), &hashes(&wanted)), (present.len(), wanted.len()));
    let mut spot = Spot::StartOf(container.id());
    if plan.may_rearrange && move_back(plan, spot, &present, &wanted, &equal) {
        return;
    }
    let fits = |(own, other): Pair| can_become(present[own], wanted[other]);
    let pairs =
        pairing::with_alike(&equal, ends, [&|x| words(&[present[x]], seed), &|x| words(&[wanted[x]], seed)], fits);
    for (spare, missing, pair) in pairing::gaps(&pairs, ends) {
        plan.insert(spot, wanted[missing].iter().map(|part| part.to_node()).collect());
        present[spare].iter().for_each(|part| plan.remove(part));
        if let Some((own, other)) = pair {
            adapt(plan, present[own], wanted[other]);
            spot = Spot::After(present[own].last_id());
        }
    }
}

pub(super) fn words(parts: &[&Part<'_>], seed: &RandomState) -> Vec<u64> {
    let mut words = Vec::new();
    parts.iter().for_each(|part| part.add_words(seed, &mut words));
    words
}

pub(super) fn can_become(present: &Part<'_>, wanted: &Part<'_>) -> bool {
    (present.element.kind(), present.element.name()) == (wanted.element.kind(), wanted.element.name())
        && (present.content == wanted.content || (present.is_editable() && wanted.is_editable()))
}

/// Edits an element that [`can_become`] the other.
pub(super) fn adapt(plan: &mut Plan<'_>, present: &Part<'_>, wanted: &Part<'_>) {
    if present.hash == wanted.hash {
        return;
    }
    plan.restyle_element(present, wanted);
    match present.element.kind() {
        _ if present.content == wanted.content => {}
        Kind::Paragraph => inline::compare(plan, present, wanted),
        Kind::Grid => tables::compare(plan, present, wanted),
        _ => compare(plan, present, wanted),
    }
}

/// Moves the blocks that are as they should be but stand elsewhere. Returns whether there are any.
fn move_back(plan: &mut Plan<'_>, mut spot: Spot, present: &[&Part<'_>], wanted: &[&Part<'_>], equal: &[Pair]) -> bool {
    let gaps = || pairing::gaps(equal, (present.len(), wanted.len()));
    let mut strays = HashMap::<u64, Vec<usize>>::default();
    for index in gaps().flat_map(|(spare, ..)| spare).filter(|index| present[*index].element.inner_steps() > 0) {
        strays.entry(present[index].hash).or_default().push(index);
    }
    strays.values_mut().for_each(|indices| indices.reverse());
    let mut has_moved = false;
    for (_, missing, pair) in gaps() {
        let found: Vec<usize> = missing.filter_map(|index| strays.get_mut(&wanted[index].hash)?.pop()).collect();
        for stretch in found.chunk_by(|one, next| one + 1 == *next) {
            let last = present[stretch[stretch.len() - 1]].last_id();
            plan.relocate([present[stretch[0]].id(), last], spot);
            (spot, has_moved) = (Spot::After(last), true);
        }
        spot = pair.map_or(spot, |(own, _)| Spot::After(present[own].last_id()));
    }
    has_moved
}
