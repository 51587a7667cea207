//! Which characters must be in sight, worked out from what each author saw their own edits do.
//!
//! A character is there exactly if no standing change holds it. A removal holds what it removed, and the undo of an
//! insertion what that inserted. The documented rules for containers add to that: what was written in a table, a section
//! or a note goes with it, also if the member who removed it had not seen that text, and what is moved out in time stays.

use std::collections::{BTreeMap, BTreeSet};

use lychgate::view::Handle;
use lychgate::{ChangeId, MemberId};

#[derive(Default)]
struct Change {
    typed: Vec<char>,
    holds: Vec<char>,
    /// The changes that it takes back (1) or brings back (-1).
    switches: Vec<(ChangeId, i32)>,
    removes_container: bool,
}

#[derive(Default)]
pub(crate) struct Model {
    changes: BTreeMap<ChangeId, Change>,
    /// Who wrote each character, and into which of their paragraphs.
    origins: BTreeMap<char, (MemberId, Handle)>,
}

/// A member's characters, sorted, each with its paragraph; and their containers, sorted.
pub(crate) struct Sight {
    pub(crate) chars: Vec<(char, Handle)>,
    pub(crate) containers: Vec<Handle>,
}

impl Sight {
    fn without<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (char, Handle)> {
        self.chars.iter().copied().filter(|(c, _)| other.chars.binary_search_by_key(c, |x| x.0).is_err())
    }
}

impl Model {
    pub(crate) fn new(start: &Sight) -> Self {
        let origins = start.chars.iter().map(|(c, paragraph)| (*c, (MemberId(1), *paragraph))).collect();
        Self { origins, ..Self::default() }
    }

    pub(crate) fn edit(
        &mut self,
        id: ChangeId,
        [before, after]: [&Sight; 2],
        removes_section: bool,
        is_new: impl Fn(char) -> bool,
    ) {
        let typed: Vec<(char, Handle)> = after.without(before).filter(|x| is_new(x.0)).collect();
        self.origins.extend(typed.iter().map(|(c, paragraph)| (*c, (id.author(), *paragraph))));
        let change = Change {
            typed: typed.iter().map(|x| x.0).collect(),
            holds: before.without(after).map(|x| x.0).collect(),
            switches: Vec::new(),
            removes_container: removes_section
                || before.containers.iter().any(|x| after.containers.binary_search(x).is_err()),
        };
        self.changes.insert(id, change);
    }

    pub(crate) fn invert(&mut self, id: ChangeId, target: ChangeId) {
        let old = &self.changes[&target];
        let switches = old.switches.iter().map(|(other, way)| (*other, -way)).chain([(target, 1)]).collect();
        self.changes.insert(id, Change { holds: old.typed.clone(), switches, ..Change::default() });
    }

    /// The editor has announced that an undo, a redo or a revert came too late. Others have only ever seen it do
    /// nothing, so their reverts of it do nothing either.
    pub(crate) fn void(&mut self, id: ChangeId) {
        self.changes
            .values_mut()
            .filter(|x| x.switches.iter().any(|(other, _)| *other == id))
            .for_each(|x| *x = Change::default());
        self.changes.insert(id, Change::default());
    }

    /// `has_lost_a_home` tells whether a character, which a member wrote into a paragraph, belongs to a removed container.
    pub(crate) fn check(
        &self,
        left: &Sight,
        has_lost_a_home: impl Fn(char, MemberId, Handle) -> bool,
    ) -> Result<(), String> {
        let mut undone = BTreeMap::<ChangeId, i32>::new();
        self.changes.values().flat_map(|x| &x.switches).for_each(|(id, way)| *undone.entry(*id).or_default() += way);
        let standing = || self.changes.iter().filter(|(id, _)| undone.get(id).is_none_or(|x| *x <= 0)).map(|x| x.1);
        let held: BTreeSet<char> = standing().flat_map(|change| &change.holds).copied().collect();
        let is_container_gone = standing().any(|change| change.removes_container);
        let is_left = |c: &char| left.chars.binary_search_by_key(c, |x| x.0).is_ok();
        let is_in_removed_container = |c: &char| {
            let (author, paragraph) = self.origins[c];
            is_container_gone && has_lost_a_home(*c, author, paragraph)
        };
        let was_moved_out = |c: &char| standing().all(|change| change.removes_container || !change.holds.contains(c));
        let is_excused = |c: &char| is_in_removed_container(c) && (!is_left(c) || was_moved_out(c));
        let is_wrong = |c: &char| is_left(c) == held.contains(c) && !is_excused(c);
        match self.origins.keys().find(|c| is_wrong(c)) {
            Some(back) if is_left(back) => Err(format!("{back} is back")),
            Some(lost) => Err(format!("{lost} is lost")),
            None => Ok(()),
        }
    }
}
