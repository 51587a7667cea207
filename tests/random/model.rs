//! Which characters must be in sight, worked out from what each author saw their own edits do.
//!
//! A character is there exactly if no standing change holds it. A removal holds what it removed, and the undo of an
//! insertion what that inserted. The one way out is the documented rule for containers: what was written in a table, a
//! section or a note goes with it, also if the member who removed it had not seen that text.

use std::collections::{BTreeMap, BTreeSet};

use lychgate::ChangeId;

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
    start: Vec<char>,
    changes: BTreeMap<ChangeId, Change>,
    /// Characters that were written inside a container.
    nested: BTreeSet<char>,
}

/// A member's characters, sorted, each with whether its paragraph was made in a container; and the containers.
pub(crate) struct Sight {
    pub(crate) chars: Vec<(char, bool)>,
    pub(crate) containers: BTreeSet<lychgate::view::Handle>,
}

impl Sight {
    fn without<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (char, bool)> {
        self.chars.iter().copied().filter(|(c, _)| other.chars.binary_search_by_key(c, |x| x.0).is_err())
    }
}

impl Model {
    pub(crate) fn new(start: &Sight) -> Self {
        let nested = start.chars.iter().filter(|x| x.1).map(|x| x.0).collect();
        Self { start: start.chars.iter().map(|x| x.0).collect(), nested, ..Self::default() }
    }

    pub(crate) fn edit(&mut self, id: ChangeId, before: &Sight, after: &Sight, is_new: impl Fn(char) -> bool) {
        let typed: Vec<(char, bool)> = after.without(before).filter(|x| is_new(x.0)).collect();
        self.nested.extend(typed.iter().filter(|x| x.1).map(|x| x.0));
        let change = Change {
            typed: typed.iter().map(|x| x.0).collect(),
            holds: before.without(after).map(|x| x.0).collect(),
            switches: Vec::new(),
            removes_container: !before.containers.is_subset(&after.containers),
        };
        self.changes.insert(id, change);
    }

    pub(crate) fn invert(&mut self, id: ChangeId, target: ChangeId) {
        let old = &self.changes[&target];
        let switches = old.switches.iter().map(|(other, way)| (*other, -way)).chain([(target, 1)]).collect();
        self.changes.insert(id, Change { holds: old.typed.clone(), switches, ..Change::default() });
    }

    /// The editor has announced that an undo, a redo or a revert came too late.
    pub(crate) fn void(&mut self, id: ChangeId) {
        self.changes.insert(id, Change::default());
    }

    pub(crate) fn check(&self, left: &Sight) -> Result<(), String> {
        let mut undone = BTreeMap::<ChangeId, i32>::new();
        self.changes.values().flat_map(|x| &x.switches).for_each(|(id, way)| *undone.entry(*id).or_default() += way);
        let standing = || self.changes.iter().filter(|(id, _)| undone.get(id).is_none_or(|x| *x <= 0)).map(|x| x.1);
        let held: BTreeSet<char> = standing().flat_map(|change| &change.holds).copied().collect();
        let is_container_gone = standing().any(|change| change.removes_container);
        let is_left = |c: &char| left.chars.binary_search_by_key(c, |x| x.0).is_ok();
        let goes_with_container = |c: &char| is_container_gone && self.nested.contains(c);
        let all = self.start.iter().chain(self.changes.values().flat_map(|change| &change.typed));
        match all.into_iter().find(|c| is_left(c) == held.contains(c) && !goes_with_container(c)) {
            Some(back) if is_left(back) => Err(format!("{back} is back")),
            Some(lost) => Err(format!("{lost} is lost")),
            None => Ok(()),
        }
    }
}
