//! Making a change a suggestion, and deciding on suggestions.

use std::cmp::Reverse;

use lychgate_core::{ChangeId, IdRange, MemberId, Tree};

use super::fields::{Covered, DECIDES, SUGGESTS, Suggests};
use super::{Part, Rare, Suggestion, Suggestions};
use crate::history::Extra;
use crate::invert::take_back;
use crate::replica::Draft;
use crate::{Attribute, Error, Move, Replica, Step, Transaction, decode, encode};

impl Transaction<'_> {
    /// The document with the steps so far, and the changes before this one.
    #[doc(hidden)]
    pub fn replica(&self) -> &Replica {
        self.replica
    }

    /// Makes this change a suggestion. Call it after the last step.
    ///
    /// It becomes part of the member's suggestion `joins`, if there is one. A change that only removes what its author
    /// suggested becomes part of the suggestion that it shrinks.
    #[doc(hidden)]
    #[inline]
    pub fn suggest(&mut self, author: &str, date: &str, joins: Option<ChangeId>) -> Result<ChangeId, Error> {
        let (id, tree, all) = (self.id(), &self.replica.tree, &self.replica.history.suggestions);
        let (mut shrinks, mut others) = (Vec::<Covered>::new(), 0);
        for ids in tree.graveyard().nodes(id) {
            others += ids.end - ids.start;
            for (own, _, shared) in all.makers(tree, ids).filter(|(maker, ..)| maker.author() == author) {
                others -= shared.end - shared.start;
                if shrinks.last().is_none_or(|last| last.suggestion != own.name) {
                    shrinks.extend(own.covered(tree));
                }
            }
        }
        shrinks.sort_by_key(|covered| covered.suggestion);
        shrinks.dedup();
        let shrunk = shrinks.first().filter(|_| others == 0).map(|covered| covered.suggestion);
        let is_own = |x: &&Suggestion| x.name.author() == id.author() && x.author() == author;
        let joined = joins.into_iter().chain(shrunk).find_map(|name| all.get(name).filter(is_own));
        let name = joined.map_or(id, Suggestion::name);
        match joined {
            // Keys share one header.
            Some(x) if shrinks.is_empty() && !x.header.is_empty() && self.draft.fields.is_empty() => {
                self.draft.fields = x.header.clone();
            }
            _ => {
                let date = joined.map_or(date, Suggestion::date);
                self.draft.fields.set(SUGGESTS, &encode(&Suggests { first: name.serial(), author, date, shrinks }))?;
            }
        }
        Ok(name)
    }

    /// Makes an undo or a redo part of the suggestion that it takes back, if all of `changes` were suggested. If
    /// another member decides on those meanwhile, it is left as a suggestion to take them back.
    #[doc(hidden)]
    pub fn suggest_like(&mut self, changes: impl IntoIterator<Item = ChangeId>) -> Result<(), Error> {
        let all = &self.replica.history.suggestions;
        let mut suggestions = changes.into_iter().map(|change| all.containing(change));
        let Some(Some(first)) = suggestions.next() else { return Ok(()) };
        if suggestions.any(|other| other.is_none()) {
            return Ok(());
        }
        let (author, date) = (first.author(), first.date());
        let field = encode(&Suggests { first: first.name.serial(), author, date, shrinks: Vec::new() });
        self.draft.fields.set(SUGGESTS, &field)
    }

    /// Accepts or rejects what is open of these suggestions.
    #[doc(hidden)]
    pub fn decide(&mut self, names: &[ChangeId], accepts: bool) -> Result<(), Error> {
        let (tree, all) = (&self.replica.tree, &self.replica.history.suggestions);
        let mut covered: Vec<Covered> = self.draft.fields.get(DECIDES).map(decode).transpose()?.unwrap_or_default();
        let earlier: Vec<ChangeId> = covered.iter().map(|covered| covered.suggestion).collect();
        let chosen = || names.iter().filter(|name| !earlier.contains(name)).filter_map(|name| all.get(*name));
        covered.extend(chosen().filter_map(|suggestion| suggestion.covered(tree)));
        if covered.len() == earlier.len() {
            return Ok(());
        }
        let mut rejected = Vec::new();
        if !accepts {
            rejected.extend(chosen().flat_map(|suggestion| suggestion.open_parts(tree)).cloned());
        }
        self.draft.fields.set(DECIDES, &encode(&covered))?;
        self.push(Step::Attribute(Attribute::Restore(self.id())))?;
        self.reject(rejected)
    }

    fn reject(&mut self, mut parts: Vec<Part>) -> Result<(), Error> {
        parts.sort_unstable_by_key(|part| Reverse((part.made.start, part.id)));
        let (id, mut changes) = (self.id(), Vec::<(ChangeId, IdRange, Option<Extra>)>::new());
        for part in &parts {
            let extra = Extra { switches: part.switches().into(), ..Extra::default() };
            changes.push((part.id, part.made, Some(extra)));
        }
        let dropped = parts.iter().filter(|part| self.tree().grave_stands(part.id)).flat_map(Part::dropped);
        // No change has this id, so only the nodes count.
        changes.extend(dropped.map(|ids| (ChangeId::new(id.author(), u32::MAX), *ids, None)));
        // A rejection that names its change is void if it comes after a trim has made that final.
        if let Some(oldest) = parts.last() {
            self.push(Step::Attribute(Attribute::Retract(oldest.id)))?;
        }
        take_back(self, changes)?;
        // A hand-built change may have brought a part back more often than anybody took it back.
        for Part { id, .. } in parts {
            let tree = self.tree();
            let retractions = if tree.has_values_of(id) { tree.retractions(id) } else { 1 };
            let revivals = tree.graveyard().nodes(id).next().map_or(1, |_| tree.revivals(id));
            (retractions..1).try_for_each(|_| self.push(Step::Attribute(Attribute::Retract(id))))?;
            (revivals..1).try_for_each(|_| self.push(Step::Move(Move::Revive(id))))?;
        }
        Ok(())
    }
}

impl Replica {
    /// A copy of the tree after some steps that nobody will hear of. Its nodes have the ids that they have here.
    #[doc(hidden)]
    pub fn altered<E: From<Error>>(
        &self,
        build: impl FnOnce(&mut Transaction<'_>) -> Result<(), E>,
    ) -> Result<Tree, E> {
        let mut replica = self.clone();
        replica.tree.take_effects();
        let draft = Draft::new(&replica, replica.history.next_id(MemberId(u32::MAX)));
        build(&mut Transaction { replica: &mut replica, draft, steps: &mut Vec::new(), schema: None })?;
        replica.tree.hold_places(false);
        Ok(replica.tree)
    }

    /// Makes retained changes suggestions on this copy alone, in place of those that it had. Each group is changes of
    /// one member, the oldest first, with their author and their date. What they made and took back among themselves
    /// does not show.
    #[doc(hidden)]
    pub fn hold_open<'a>(&mut self, groups: impl IntoIterator<Item = (&'a [ChangeId], &'a str, &'a str)>) {
        let mut all = Suggestions::default();
        for (changes, author, date) in groups {
            for id in changes {
                all.add(changes[0], (author, date), Part { id: *id, made: self.history.made(*id), rare: None });
            }
        }
        all.index_anew();
        let rare = |part: &Part| {
            let mut switches = self.history.extra(part.id).map(|extra| extra.switches.clone()).unwrap_or_default();
            switches.retain(|step| step.switched().is_some_and(|other| all.containing(other).is_none()));
            let buried = self.tree.graveyard().nodes(part.id);
            let dropped: Vec<_> = buried.flat_map(|ids| all.makers(&self.tree, ids)).map(|(.., ids)| ids).collect();
            (!switches.is_empty() || !dropped.is_empty()).then(|| Box::new(Rare { dropped, switches }))
        };
        let rares: Vec<_> = all.iter().flat_map(|suggestion| &suggestion.parts).map(rare).collect();
        all.by_name.values_mut().flat_map(|x| &mut x.parts).zip(rares).for_each(|(part, rare)| part.rare = rare);
        self.history.suggestions = all;
    }
}
