//! The edits of one round. They name nodes by id, so none shifts another.

use foldhash::quality::RandomState;
use lychgate_core::{Atom, Attributes, IdRange, Kind, Node, NodeId, Path, Range, Root};
use lychgate_ops::{Error, Move, Step, Transaction, move_blocks};

use super::outline::{Item, Part};

#[derive(Clone, Copy)]
pub(super) enum Spot {
    StartOf(NodeId),
    After(NodeId),
    EndOf(Root),
}

pub(super) struct Plan<'s> {
    pub(super) seed: &'s RandomState,
    pub(super) may_rearrange: bool,
    /// The first and the last element of each stretch that moves.
    moves: Vec<([NodeId; 2], Spot)>,
    insertions: Vec<(Spot, Vec<Node>)>,
    writes: Vec<(IdRange, Atom, Option<Atom>)>,
    removals: Vec<IdRange>,
    /// Paragraphs that go without being merged.
    emptied: Vec<IdRange>,
}

impl<'s> Plan<'s> {
    pub(super) fn new(seed: &'s RandomState, may_rearrange: bool) -> Self {
        let (moves, insertions, writes, removals, emptied) = Default::default();
        Self { seed, may_rearrange, moves, insertions, writes, removals, emptied }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.moves.is_empty()
            && self.insertions.is_empty()
            && self.writes.is_empty()
            && self.removals.is_empty()
            && self.emptied.is_empty()
    }

    pub(super) fn relocate(&mut self, ends: [NodeId; 2], to: Spot) {
        self.moves.push((ends, to));
    }

    pub(super) fn insert(&mut self, at: Spot, nodes: Vec<Node>) {
        if !nodes.is_empty() {
            self.insertions.push((at, nodes));
        }
    }

    pub(super) fn restyle(&mut self, ids: IdRange, present: &Attributes, wanted: &Attributes) {
        let spare = present.iter().filter(|(key, _)| wanted.get(key).is_none()).map(|(key, _)| (key, None));
        let other = wanted.iter().filter(|(key, value)| present.get(key) != Some(value));
        let writes = spare.chain(other.map(|(key, value)| (key, Some(value.clone()))));
        self.writes.extend(writes.map(|(key, value)| (ids, key.clone(), value)));
    }

    pub(super) fn restyle_element(&mut self, present: &Part<'_>, wanted: &Part<'_>) {
        self.restyle(IdRange::new(present.id(), 1), present.element.attributes(), wanted.element.attributes());
    }

    pub(super) fn remove_nodes(&mut self, ids: IdRange) {
        if !self.removals.last_mut().is_some_and(|last| last.absorb(ids)) {
            self.removals.push(ids);
        }
    }

    pub(super) fn remove(&mut self, part: &Part<'_>) {
        if part.element.kind() != Kind::Paragraph {
            return self.removals.push(IdRange::new(part.id(), 1));
        }
        for item in &part.items {
            match item {
                Item::Text(id, text) => self.remove_nodes(IdRange::new(*id, text.chars().count() as u32)),
                Item::Element(inner) => self.remove(inner),
            }
        }
        self.emptied.extend(part.element.segments().map(|segment| IdRange::new(segment.id(), 1)));
    }

    /// Removals come last, so that no table is ever without a row.
    pub(super) fn apply(self, transaction: &mut Transaction<'_>) -> Result<(), Error> {
        for ([first, last], to) in self.moves {
            let (start, end) = (transaction.path_of(first)?, transaction.path_of(last)?);
            let len = (end.offset() + 1).saturating_sub(start.offset());
            move_blocks(transaction, &Range::new(start, len), &to.path(transaction)?)?;
        }
        for (at, nodes) in self.insertions {
            transaction.push(Step::insert(at.path(transaction)?, nodes))?;
        }
        for (ids, key, value) in self.writes {
            for range in ranges(transaction, ids) {
                transaction.write(range, key.clone(), value.as_deref())?;
            }
        }
        for ids in self.removals {
            ranges(transaction, ids).into_iter().try_for_each(|range| transaction.push(Step::remove(range)))?;
        }
        for ids in self.emptied {
            for range in ranges(transaction, ids) {
                transaction.push(Step::Move(Move::BuryWhole(range)))?;
            }
        }
        Ok(())
    }
}

impl Spot {
    fn path(self, transaction: &Transaction<'_>) -> Result<Path, Error> {
        let tree = transaction.tree();
        Ok(match self {
            Self::StartOf(parent) if parent == tree.body().id() => tree.body().path().child(0),
            Self::StartOf(parent) => transaction.path_of(parent)?.child(0),
            Self::After(node) => transaction.path_of(node).map(|path| path.with_offset(path.offset() + 1))?,
            Self::EndOf(root) => Path::new(root, &[tree.root(root).map_or(0, |root| root.len())]),
        })
    }
}

fn ranges(transaction: &Transaction<'_>, ids: IdRange) -> Vec<Range> {
    transaction.tree().pieces(ids).map(|piece| Range::new(piece.path(), piece.slot.len)).collect()
}
