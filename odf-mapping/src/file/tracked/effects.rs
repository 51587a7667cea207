//! What an open suggestion has done, by the ids of nodes. It is the same for every kind of edit.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use lychgate_core::{Attributes, ChangeId, Child, IdRange, Located, Tree};
use lychgate_ops::{Replica, Suggestion};

use crate::model::keys;

/// Each list of nodes is in order, and may name some that other edits have removed since.
pub(crate) struct Effects<'a> {
    pub(crate) suggestion: &'a Suggestion,
    pub(crate) inserted: Vec<IdRange>,
    pub(crate) struck: Vec<IdRange>,
    /// The older nodes that it gave a value.
    pub(crate) written: Vec<IdRange>,
    /// The graves that a rejection opens.
    graves: Vec<ChangeId>,
    /// The writers that a rejection switches, and whether each then stands.
    writers: BTreeMap<ChangeId, bool>,
}

impl<'a> Effects<'a> {
    /// Those of every suggestion that is open.
    pub(crate) fn all(replica: &'a Replica) -> Vec<Self> {
        let (tree, mut dropped) = (replica.tree(), Vec::new());
        let suggestions = replica.history().suggestions().iter();
        let mut all: Vec<Self> = suggestions.filter_map(|x| Self::of(tree, x, &mut dropped)).collect();
        let dropped = united(dropped);
        for effects in &mut all {
            (effects.inserted, effects.struck) = (less(&effects.inserted, &dropped), less(&effects.struck, &dropped));
        }
        all
    }

    /// Adds to `dropped` the suggested nodes that their author has removed again.
    fn of(tree: &Tree, suggestion: &'a Suggestion, dropped: &mut Vec<IdRange>) -> Option<Self> {
        let parts: Vec<_> = suggestion.open_parts(tree).collect();
        parts.first()?;
        let own: BTreeSet<ChangeId> = parts.iter().map(|part| part.id()).collect();
        let nodes = |graves: &[ChangeId]| united(graves.iter().flat_map(|x| tree.graveyard().nodes(*x)).collect());

        let (mut graves, mut revived): (Vec<_>, _) =
            (own.iter().copied().filter(|change| tree.grave_stands(*change)).collect(), Vec::new());
        for (grave, revivals) in totals(parts.iter().flat_map(|part| part.revivals()), &own) {
            match (revivals > 0, tree.grave_stands(grave)) {
                (true, false) => revived.push(grave),
                (false, true) => graves.push(grave),
                _ => {}
            }
        }
        let made = united(parts.iter().map(|part| part.made()).chain(nodes(&revived)).collect());
        let buried = nodes(&graves);
        dropped.extend(less(&made, &less(&made, &buried)));
        dropped.extend(parts.iter().filter(|part| tree.grave_stands(part.id())).flat_map(|part| part.dropped()));

        let mut writers: BTreeMap<_, _> = own.iter().filter(|x| tree.has_values_of(**x)).map(|x| (*x, false)).collect();
        let others = totals(parts.iter().flat_map(|part| part.retractions()), &own);
        writers.extend(others.map(|(writer, retractions)| (writer, tree.retractions(writer) <= retractions)));
        let written = less(&united(writers.keys().flat_map(|writer| tree.written_by(*writer)).collect()), &made);
        Some(Self { suggestion, inserted: made, struck: buried, written, graves, writers })
    }

    /// What a rejection would make of some attributes.
    pub(crate) fn before(&self, attributes: &Attributes) -> Attributes {
        attributes.supposing(|writer| self.writers.get(&writer).copied())
    }
}

/// The tree with all that suggestions have struck back in sight. What is out of sight here is gone in any case.
pub(crate) fn unstruck<'t>(tree: &'t Tree, all: &[Effects<'_>]) -> Cow<'t, Tree> {
    let mut tree = Cow::Borrowed(tree);
    all.iter().flat_map(|effects| &effects.graves).for_each(|grave| tree.to_mut().switch_grave(*grave, true));
    tree
}

pub(crate) fn is_in_sight(piece: &Located<'_>) -> bool {
    let is_shown = match piece.slot.child {
        Child::Text(text) => !text.buried,
        Child::Element(element) => element.is_shown(),
    };
    is_shown && piece.parent.is_in_sight()
}

/// Whether two sets differ in a key that `is_meant` accepts, and that a reader can tell.
pub(crate) fn differ(a: &Attributes, b: &Attributes, is_meant: impl Fn(&str) -> bool) -> bool {
    let is_told = |key: &str| !matches!(key, lychgate_core::OUTLIVES | keys::LEFT | keys::UPDATED) && is_meant(key);
    a.address() != b.address() && !a.iter().filter(|x| is_told(x.0)).eq(b.iter().filter(|x| is_told(x.0)))
}

pub(crate) fn contains(ranges: &[IdRange], id: lychgate_core::NodeId) -> bool {
    ranges.get(ranges.partition_point(|ids| ids.end <= id.0)).is_some_and(|ids| ids.contains(id))
}

/// The sum for each change that is not one of `own`, unless it is 0.
fn totals(
    counts: impl Iterator<Item = (ChangeId, i32)>,
    own: &BTreeSet<ChangeId>,
) -> impl Iterator<Item = (ChangeId, i32)> {
    let mut sums = BTreeMap::<ChangeId, i32>::new();
    counts.filter(|(change, _)| !own.contains(change)).for_each(|(change, x)| *sums.entry(change).or_default() += x);
    sums.into_iter().filter(|(_, sum)| *sum != 0)
}

fn united(mut ranges: Vec<IdRange>) -> Vec<IdRange> {
    ranges.retain(|ids| !ids.is_empty());
    IdRange::united(ranges)
}

fn less(ranges: &[IdRange], holes: &[IdRange]) -> Vec<IdRange> {
    let mut rest = Vec::new();
    for &IdRange { mut start, end } in ranges {
        for hole in holes[holes.partition_point(|hole| hole.end <= start)..].iter().take_while(|x| x.start < end) {
            rest.push(IdRange { start, end: hole.start });
            start = hole.end;
        }
        rest.push(IdRange { start, end });
    }
    rest.retain(|ids| !ids.is_empty());
    rest
}
