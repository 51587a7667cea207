//! Suggestions: changes whose undo is held open.
//!
//! A suggestion is some ordinary changes of one member, which name it in their headers. This ledger keeps what is needed
//! to take them back, and trims leave them alone. A decision is a change too. It restores its own values once, and is
//! in force while that count holds: so its undo, and a rival decision that came first, reopen what it covered.

pub(crate) mod fields;
mod making;
mod rule;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use compact_str::CompactString;
use fields::{Covered, DECIDES, SUGGESTS, Suggests};
use lychgate_core::{ChangeId, IdRange, NodeId, Tree};
use serde::{Deserialize, Serialize};

use crate::{Attribute, Error, Fields, Move, Step, decode, encode};

/// The suggestions that are open, or whose decision can still be undone.
#[derive(Clone, Debug, Default)]
pub struct Suggestions {
    by_name: BTreeMap<ChangeId, Suggestion>,
    /// A suggestion's name at the first of each run of its changes, and at the first of each run of its nodes.
    by_change: BTreeMap<ChangeId, ChangeId>,
    by_node: BTreeMap<u32, ChangeId>,
    version: u64,
}

/// Changes of one member that are accepted or rejected together.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Suggestion {
    name: ChangeId,
    author: CompactString,
    date: CompactString,
    /// In the order in which they were made.
    parts: Vec<Part>,
    /// Each decision, with the serial numbers that it covers.
    decisions: Vec<(ChangeId, Range<u32>)>,
    /// The header of a further part, once one was needed.
    #[serde(skip)]
    header: Fields,
}

/// One change of a suggestion. Its grave and its values are found in the tree.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Part {
    id: ChangeId,
    made: IdRange,
    rare: Option<Box<Rare>>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Rare {
    /// What it removed of its author's own suggestions.
    dropped: Vec<IdRange>,
    switches: Vec<Step>,
}

impl Part {
    /// The change.
    pub fn id(&self) -> ChangeId {
        self.id
    }

    /// The nodes that it made.
    pub fn made(&self) -> IdRange {
        self.made
    }

    /// The nodes in its grave that its author had suggested. They are gone, however it is decided.
    pub fn dropped(&self) -> &[IdRange] {
        self.rare.as_ref().map_or(&[], |rare| &rare.dropped)
    }

    /// The graves that it switched, as an undo or a revert does, each with 1 for a revival and -1 for the opposite.
    pub fn revivals(&self) -> impl Iterator<Item = (ChangeId, i32)> {
        self.switches().iter().filter_map(|step| match step {
            Step::Move(Move::Revive(change)) => Some((*change, 1)),
            Step::Move(Move::Rebury(change)) => Some((*change, -1)),
            _ => None,
        })
    }

    /// The writers that it switched, each with 1 for a retraction and -1 for the opposite.
    pub fn retractions(&self) -> impl Iterator<Item = (ChangeId, i32)> {
        self.switches().iter().filter_map(|step| match step {
            Step::Attribute(Attribute::Retract(change)) => Some((*change, 1)),
            Step::Attribute(Attribute::Restore(change)) => Some((*change, -1)),
            _ => None,
        })
    }

    fn switches(&self) -> &[Step] {
        self.rare.as_ref().map_or(&[], |rare| &rare.switches)
    }
}

fn is_in_force(tree: &Tree, decision: ChangeId) -> bool {
    tree.retractions(decision) < 0
}

impl Suggestion {
    /// The id of its first change, which names it on every replica.
    pub fn name(&self) -> ChangeId {
        self.name
    }

    /// Who made it.
    pub fn author(&self) -> &str {
        &self.author
    }

    /// When it was begun. It may be empty.
    pub fn date(&self) -> &str {
        &self.date
    }

    /// Its changes that no decision covers, the oldest first.
    pub fn open_parts<'a>(&'a self, tree: &'a Tree) -> impl DoubleEndedIterator<Item = &'a Part> {
        self.parts.iter().filter(move |part| self.is_open(tree, part))
    }

    fn is_open(&self, tree: &Tree, part: &Part) -> bool {
        !self.decisions.iter().any(|(id, serials)| serials.contains(&part.id.serial()) && is_in_force(tree, *id))
    }

    fn covered(&self, tree: &Tree) -> Option<Covered> {
        let (first, last) = (self.open_parts(tree).next()?, self.open_parts(tree).next_back()?);
        Some(Covered { suggestion: self.name, serials: first.id.serial()..last.id.serial() + 1 })
    }

    fn part(&self, change: ChangeId) -> Option<&Part> {
        self.parts.binary_search_by_key(&change, Part::id).ok().map(|index| &self.parts[index])
    }
}

impl Suggestions {
    /// Whether there are none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.by_name.is_empty()
    }

    /// A number that grows with every change that may have altered a suggestion.
    pub fn version(&self) -> u64 {
        self.version
    }

    /// All of them, by member and then in order of time.
    pub fn iter(&self) -> impl Iterator<Item = &Suggestion> {
        self.by_name.values()
    }

    /// The one with this name.
    pub fn get(&self, name: ChangeId) -> Option<&Suggestion> {
        self.by_name.get(&name)
    }

    /// The one that a change is part of.
    pub fn containing(&self, change: ChangeId) -> Option<&Suggestion> {
        let (_, name) = self.by_change.range(..=change).next_back()?;
        self.get(*name).filter(|suggestion| suggestion.part(change).is_some())
    }

    /// Whether a change is part of a suggestion, and not decided.
    pub fn is_open(&self, tree: &Tree, change: ChangeId) -> bool {
        self.containing(change).is_some_and(|x| x.part(change).is_some_and(|part| x.is_open(tree, part)))
    }

    /// The open parts that made any of some nodes, each with its suggestion and with those nodes.
    fn makers<'a>(&'a self, tree: &'a Tree, ids: IdRange) -> impl Iterator<Item = (&'a Suggestion, &'a Part, IdRange)> {
        let start = self.by_node.range(..=ids.start).next_back().map_or(ids.start, |(start, _)| *start);
        let names: BTreeSet<ChangeId> = self.by_node.range(start..ids.end.max(start)).map(|(_, name)| *name).collect();
        names.into_iter().filter_map(|name| self.get(name)).flat_map(move |suggestion| {
            let later = &suggestion.parts[suggestion.parts.partition_point(|part| part.made.end <= ids.start)..];
            let near = later.iter().take_while(move |part| part.made.start < ids.end);
            near.filter(|part| !part.made.is_empty() && suggestion.is_open(tree, part)).map(move |part| {
                (suggestion, part, IdRange { start: part.made.start.max(ids.start), end: part.made.end.min(ids.end) })
            })
        })
    }

    /// Notes a change that has just been applied.
    #[inline]
    pub(crate) fn note(&mut self, tree: &Tree, (id, made): (ChangeId, IdRange), fields: &Fields, switches: &[Step]) {
        if !fields.is_empty() || !self.is_empty() {
            self.note_in_full(tree, (id, made), fields, switches);
        }
    }

    fn note_in_full(&mut self, tree: &Tree, (id, made): (ChangeId, IdRange), fields: &Fields, switches: &[Step]) {
        let suggests = fields.get(SUGGESTS).and_then(|bytes| decode::<Suggests<'_>>(bytes).ok());
        if let Some(suggests) = &suggests {
            let dropped = self.dropped_by(tree, id, suggests);
            let is_rare = !dropped.is_empty() || !switches.is_empty();
            let rare = is_rare.then(|| Box::new(Rare { dropped, switches: switches.into() }));
            let name = ChangeId::new(id.author(), suggests.first.min(id.serial()));
            let suggestion = self.add(name, (suggests.author, suggests.date), Part { id, made, rare });
            if suggestion.header.is_empty() && suggests.shrinks.is_empty() {
                suggestion.header = fields.clone();
            }
        }
        let decides = fields.get(DECIDES).and_then(|bytes| decode::<Vec<Covered>>(bytes).ok());
        for Covered { suggestion, serials } in decides.into_iter().flatten() {
            if let Some(suggestion) = self.by_name.get_mut(&suggestion) {
                suggestion.decisions.push((id, serials));
            }
        }
        let may_alter = || !switches.is_empty() || tree.grave_stands(id) || tree.has_values_of(id);
        if !self.is_empty() && (suggests.is_some() || may_alter() || self.follows_suggested(tree, made)) {
            self.version += 1;
        }
    }

    /// Whether new nodes stand right after a suggested one, and so may have cut a suggestion in two.
    fn follows_suggested(&self, tree: &Tree, made: IdRange) -> bool {
        let Some(first) = tree.node(NodeId(made.start)) else { return false };
        let Some(before) = first.parent.slots_before(first.slot.offset).next() else { return false };
        self.makers(tree, IdRange::new(before.id, before.len)).next().is_some()
    }

    fn dropped_by(&self, tree: &Tree, change: ChangeId, suggests: &Suggests<'_>) -> Vec<IdRange> {
        let mut dropped = Vec::new();
        for Covered { suggestion, serials } in &suggests.shrinks {
            let Some(own) = self.get(*suggestion).filter(|own| own.author == suggests.author) else { continue };
            for ids in tree.graveyard().nodes(change) {
                let later = &own.parts[own.parts.partition_point(|part| part.made.end <= ids.start)..];
                let near = later.iter().take_while(|part| part.made.start < ids.end);
                let shared = |x: &Part| IdRange { start: x.made.start.max(ids.start), end: x.made.end.min(ids.end) };
                dropped.extend(near.filter(|part| serials.contains(&part.id.serial())).map(shared));
            }
        }
        dropped.dedup_by(|next, last| next.is_empty() || last.absorb(*next));
        dropped
    }

    fn add(&mut self, name: ChangeId, (author, date): (&str, &str), part: Part) -> &mut Suggestion {
        self.index(name, &part);
        let suggestion = self.by_name.entry(name).or_insert_with(|| Suggestion {
            name,
            author: author.into(),
            date: date.into(),
            parts: Vec::new(),
            decisions: Vec::new(),
            header: Fields::default(),
        });
        suggestion.parts.push(part);
        suggestion
    }

    /// The part must be the newest of all.
    fn index(&mut self, name: ChangeId, part: &Part) {
        if self.by_change.range(..=part.id).next_back().is_none_or(|(_, last)| *last != name) {
            self.by_change.insert(part.id, name);
        }
        if !part.made.is_empty() && self.by_node.last_key_value().is_none_or(|(_, last)| *last != name) {
            self.by_node.insert(part.made.start, name);
        }
    }

    fn index_anew(&mut self) {
        let parts = self.iter().flat_map(|x| x.parts.iter().map(|part| (x.name, part.id, part.made)));
        let mut parts: Vec<_> = parts.collect();
        parts.sort_unstable_by_key(|(_, id, made)| (made.start, *id));
        (self.by_change, self.by_node) = Default::default();
        parts.into_iter().for_each(|(name, id, made)| self.index(name, &Part { id, made, rare: None }));
    }

    /// The changes that a trim must leave alone: the parts, and what the acknowledged ones have switched.
    pub(crate) fn pins(&self, is_acknowledged: impl Fn(ChangeId) -> bool) -> Vec<ChangeId> {
        let parts = self.iter().flat_map(|x| &x.parts).filter(|part| is_acknowledged(part.id));
        parts.flat_map(|part| part.switches().iter().filter_map(Step::switched).chain([part.id])).collect()
    }

    /// A trim has made a change void, so it has switched nothing.
    pub(crate) fn void(&mut self, change: ChangeId) {
        let name = self.containing(change).map(Suggestion::name);
        let parts = name.and_then(|name| self.by_name.get_mut(&name)).into_iter().flat_map(|x| &mut x.parts);
        parts.filter(|part| part.id == change).filter_map(|part| part.rare.as_mut()).for_each(|x| x.switches.clear());
        self.version += u64::from(!self.is_empty());
    }

    /// Forgets the decisions that expire, and the parts that they have settled. Returns whether any part went.
    pub(crate) fn close(&mut self, tree: &Tree, expires: impl Fn(ChangeId) -> bool) -> bool {
        let mut has_closed = false;
        for Suggestion { parts, decisions, .. } in self.by_name.values_mut() {
            for (decision, serials) in decisions.extract_if(.., |(decision, _)| expires(*decision)) {
                if is_in_force(tree, decision) {
                    parts.retain(|part| !serials.contains(&part.id.serial()));
                    has_closed = true;
                }
            }
        }
        if has_closed {
            self.by_name.retain(|_, suggestion| !suggestion.parts.is_empty());
            self.index_anew();
        }
        has_closed
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        encode(&self.iter().collect::<Vec<_>>())
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let all: Vec<Suggestion> = decode(bytes)?;
        let is_sound = |x: &Suggestion| {
            x.parts.is_sorted_by(|a, b| a.id < b.id)
                && x.parts.iter().all(|part| part.id.author() == x.name.author() && part.id.serial() < u32::MAX)
        };
        if !all.iter().all(is_sound) {
            return Err(Error::damaged("snapshot", "the changes of a suggestion are out of order"));
        }
        let mut suggestions = Self { by_name: all.into_iter().map(|x| (x.name, x)).collect(), ..Self::default() };
        suggestions.index_anew();
        Ok(suggestions)
    }
}
