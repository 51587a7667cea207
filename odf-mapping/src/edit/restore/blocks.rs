//! Comparing the blocks of two containers.

use foldhash::quality::RandomState;
use lychgate_core::Kind;

use super::edits::{Plan, Spot};
use super::moves::move_back;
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
