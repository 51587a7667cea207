//! Which characters must be in sight, worked out from what each author saw their own edits do.
//!
//! A character is there exactly if no standing change holds it. A removal holds what its author saw go, and the undo of
//! an insertion what that inserted. Two rules of `docs/conflicts.md` add to that: of two changes that exclude each other
//! one gives way, and a block that is moved out of a container escapes the removal of that.

use std::collections::{BTreeMap, BTreeSet};

use lychgate::ChangeId;

/// What an edit is to those two rules.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Role {
    #[default]
    Plain,
    Move,
    Replacement,
    ReplaceAll,
    /// Of a comment or a note.
    Rewrite,
    /// On a tracked change.
    Decision,
}

#[derive(Default)]
struct Change {
    role: Role,
    /// What its author saw before it, if it can have rivals.
    saw: BTreeSet<char>,
    typed: BTreeSet<char>,
    holds: BTreeSet<char>,
    /// Those of them that stood in a container.
    enclosed: BTreeSet<char>,
    /// The changes that it takes back (1) or brings back (-1).
    switches: Vec<(ChangeId, i32)>,
}

impl Change {
    /// Whether both replace the same, and this one's author did not see the other's text.
    fn is_rival(&self, other: &Self) -> bool {
        let is_same = match (self.role, other.role) {
            (Role::Rewrite, Role::Rewrite) => true,
            (Role::Replacement | Role::ReplaceAll, Role::Replacement | Role::ReplaceAll) => {
                // Spaces and paragraph breaks cannot be told apart.
                !self.holds.is_disjoint(&other.holds) || self.holds.is_empty() || other.holds.is_empty()
            }
            _ => false,
        };
        is_same && !other.typed.is_empty() && self.typed != other.typed && self.saw.is_disjoint(&other.typed)
    }
}

/// The characters that a member sees.
#[derive(Default)]
pub(crate) struct Sight {
    pub(crate) chars: BTreeSet<char>,
    /// Those in a table, a section, a note, a comment or a text box.
    pub(crate) enclosed: BTreeSet<char>,
}

pub(crate) struct Model {
    start: BTreeSet<char>,
    changes: BTreeMap<ChangeId, Change>,
}

impl Model {
    pub(crate) fn new(start: Sight) -> Self {
        Self { start: start.chars, changes: BTreeMap::new() }
    }

    pub(crate) fn edit(
        &mut self,
        id: ChangeId,
        role: Role,
        [before, after]: [Sight; 2],
        is_new: impl Fn(char) -> bool,
    ) {
        let typed = after.chars.difference(&before.chars).copied().filter(|c| is_new(*c)).collect();
        let holds = &before.chars - &after.chars;
        let (enclosed, saw) =
            (&holds & &before.enclosed, if role == Role::Plain { BTreeSet::new() } else { before.chars });
        self.changes.insert(id, Change { role, saw, typed, holds, enclosed, switches: Vec::new() });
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

    fn standing(&self) -> Vec<&Change> {
        let mut undone = BTreeMap::<ChangeId, i32>::new();
        self.changes.values().flat_map(|x| &x.switches).for_each(|(id, way)| *undone.entry(*id).or_default() += way);
        self.changes.iter().filter(|(id, _)| undone.get(id).is_none_or(|x| *x <= 0)).map(|x| x.1).collect()
    }

    pub(crate) fn check(&self, left: &BTreeSet<char>) -> Result<(), String> {
        let outcome = Outcome { standing: self.standing(), left };
        let all = self.start.iter().chain(self.changes.values().flat_map(|change| &change.typed));
        for c in all {
            let mut holders = outcome.standing.iter().filter(|change| change.holds.contains(c)).peekable();
            if !left.contains(c) && holders.peek().is_none() && !outcome.has_given_way(c) {
                return Err(format!("{c} is lost"));
            }
            if left.contains(c) && !holders.all(|holder| outcome.lets_go(holder, c)) {
                return Err(format!("{c} is back"));
            }
        }
        outcome.check_unmixed()
    }
}

struct Outcome<'a> {
    standing: Vec<&'a Change>,
    left: &'a BTreeSet<char>,
}

impl Outcome<'_> {
    fn is_held(&self, c: &char) -> bool {
        self.standing.iter().any(|change| change.holds.contains(c))
    }

    /// Whether it is a Replace All whose match went with other text.
    fn has_lost_its_match(&self, change: &Change) -> bool {
        let removes_more = |other: &&Change| {
            other.holds.is_superset(&change.holds) && other.role != Role::ReplaceAll && other.typed != change.typed
        };
        change.role == Role::ReplaceAll && self.standing.iter().any(removes_more)
    }

    /// Whether a character is of a replacement that yields: to a rival that has taken effect, or to a removal.
    fn has_given_way(&self, c: &char) -> bool {
        let Some(own) = self.standing.iter().find(|change| change.typed.contains(c)) else { return false };
        let has_effect = |rival: &Change| {
            rival.typed.iter().all(|c| self.left.contains(c) || self.is_held(c)) || self.has_lost_its_match(rival)
        };
        self.has_lost_its_match(own) || self.standing.iter().any(|rival| own.is_rival(rival) && has_effect(rival))
    }

    /// Whether a removal need not hold a character: a move can have taken it out, or another decision stands.
    fn lets_go(&self, holder: &Change, c: &char) -> bool {
        let others = || self.standing.iter().filter(|other| !std::ptr::eq(**other, holder));
        (holder.enclosed.contains(c) && others().any(|other| other.role == Role::Move))
            || (holder.role == Role::Decision && others().any(|other| other.role == Role::Decision))
    }

    /// No match may have been replaced twice.
    fn check_unmixed(&self) -> Result<(), String> {
        let shown = self.standing.iter().filter(|x| x.role == Role::ReplaceAll && !x.typed.is_disjoint(self.left));
        let mut matches = BTreeSet::new();
        match shown.flat_map(|change| &change.holds).find(|c| !matches.insert(**c)) {
            Some(c) => Err(format!("{c} is replaced twice")),
            None => Ok(()),
        }
    }
}
