//! An optional record of what edits did to the visible document, in steps.

use super::memo::Memo;
use crate::ids::NodeId;
use crate::node::Kind;
use crate::path::{Offset, Root};
use crate::sequence::{Arena, Cursor, ElementKey, UnitCount};
use crate::state::Visibility;

/// One change to the sequence of visible units. Each is counted in the sequence that those before it left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Splice {
    /// From unit `at` on, `removed` units gave way to `inserted` others.
    Replaced {
        /// The first unit.
        at: u32,
        /// How many went.
        removed: u32,
        /// How many came.
        inserted: u32,
    },
    /// The attributes of `len` units changed.
    Restyled {
        /// The first unit.
        at: u32,
        /// How many.
        len: u32,
    },
}

/// What happened since [`Tree::record_effects`](crate::Tree::record_effects).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Effects {
    /// The changes to visible units, in order.
    pub splices: Vec<Splice>,
    /// The elements, in any root, that came, went, moved or changed. Those below them are not named.
    pub elements: Vec<NodeId>,
    /// Whether a visible element that is no unit changed its attributes.
    pub restyled_containers: bool,
    /// For each root, whether one of its own children came, went or changed.
    pub touched_roots: [bool; Root::COUNT as usize],
}

/// Writes down what an edit does, if a record is kept.
pub(crate) struct Notes<'a> {
    pub(crate) effects: Option<&'a mut Effects>,
    pub(crate) memo: &'a mut Memo,
    pub(crate) arena: &'a Arena,
    /// An element whose [`Arena::content_start`] is known, and that start.
    pub(crate) known_start: Option<(ElementKey, Option<u32>)>,
}

impl Notes<'_> {
    #[inline]
    fn content_start(&self, parent: ElementKey) -> Option<u32> {
        match self.known_start {
            Some((known, start)) if known == parent => start,
            _ => self.arena.content_start(parent),
        }
    }

    #[inline]
    pub(crate) fn insertion(self, parent: ElementKey, offset: Offset, units: UnitCount) {
        if self.effects.is_some() {
            let before = self.arena.weight_before(parent, offset).units;
            self.replacement(parent, before, UnitCount::NONE, units);
        }
    }

    pub(crate) fn removal(self, parent: ElementKey, offset: Offset, units: UnitCount) {
        if self.effects.is_some() {
            let before = self.arena.weight_before(parent, offset).units;
            self.replacement(parent, before, units, UnitCount::NONE);
        }
    }

    /// Units have come or gone at the start of a run.
    #[inline]
    pub(crate) fn run(self, at: Cursor, removed: UnitCount, inserted: UnitCount) {
        if self.effects.is_some() {
            let (parent, before) = (self.arena.chunks[at.leaf].owner, self.arena.before(at).units);
            self.replacement(parent, before, removed, inserted);
        }
    }

    pub(crate) fn appearance(self, element: ElementKey) {
        if let Some(at) = self.arena.cursor_of(element) {
            let units = self.arena.data(element).weight().units;
            self.run(at, UnitCount::NONE, units);
        }
    }

    #[inline]
    pub(crate) fn reshaping(&mut self, parent: ElementKey, elements: impl IntoIterator<Item = ElementKey>) {
        let ids = elements.into_iter().map(|key| self.arena.data(key).id);
        let Some(effects) = &mut self.effects else { return self.memo.note(ids) };
        let known = effects.elements.len();
        effects.elements.extend(ids);
        self.memo.note(effects.elements[known..].iter().copied());
        effects.touched_roots.iter_mut().zip(self.arena.roots).for_each(|(touched, root)| *touched |= root == parent);
    }

    /// Units have come or gone after the first `before` of an element's content.
    #[inline]
    pub(crate) fn replacement(self, parent: ElementKey, before: UnitCount, removed: UnitCount, inserted: UnitCount) {
        let (UnitCount(removed), UnitCount(inserted)) = (removed, inserted);
        if self.effects.is_none() || (removed == 0 && inserted == 0) {
            return;
        }
        if let (Some(start), Some(effects)) = (self.content_start(parent), self.effects) {
            effects.splices.push(Splice::Replaced { at: start + before.0, removed, inserted });
        }
    }

    pub(crate) fn restyling(mut self, at: Cursor) {
        let arena = self.arena;
        let (run, parent) = (arena.run(at), arena.chunks[at.leaf].owner);
        let start = self.content_start(parent).map(|start| start + arena.before(at).units.0);
        let element = run.element().map(|key| arena.data(key));
        let (skip, len) = match element.map(|element| (element.kind, element.visibility)) {
            None => (0, run.weight.units.0),
            Some((Kind::Paragraph, Visibility::Shown)) => (0, 1),
            Some((Kind::Object, Visibility::Shown)) => (run.weight.units.0 - 1, 1),
            Some(_) => (0, 0),
        };
        let mut ancestors = std::iter::successors(Some(parent), |key| arena.parent(*key));
        let is_container = len == 0
            && element.is_some_and(|x| x.visibility == Visibility::Shown)
            && ancestors.all(|key| arena.data(key).visibility != Visibility::Hidden);
        if element.is_some() {
            self.reshaping(parent, run.element());
        }
        let Some(effects) = self.effects else { return };
        effects.restyled_containers |= is_container;
        if let Some(start) = start
            && len > 0
        {
            effects.splices.push(Splice::Restyled { at: start + skip, len });
        }
    }
}
