//! An optional record of what edits did to the visible document, in steps.

use crate::ids::NodeId;
use crate::node::Kind;
use crate::path::{Offset, Root};
use crate::sequence::{Cursor, ElementKey, UnitCount};
use crate::state::Visibility;
use crate::tree::Tree;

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

/// What happened since [`Tree::record_effects`].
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

impl Tree {
    /// Starts to record, if the tree does not already.
    pub fn record_effects(&mut self) {
        self.effects.get_or_insert_default();
    }

    /// Empties the record, and keeps its storage for the next change.
    #[doc(hidden)]
    #[inline]
    pub fn restart_effects(&mut self) {
        const KEPT: usize = 64;
        let effects = self.effects.get_or_insert_default();
        effects.splices.clear();
        effects.elements.clear();
        (effects.restyled_containers, effects.touched_roots) = Default::default();
        if effects.splices.capacity().max(effects.elements.capacity()) > KEPT {
            *effects = Effects::default();
        }
    }

    /// The record so far.
    pub fn effects(&self) -> Option<&Effects> {
        self.effects.as_ref()
    }

    /// Ends the record and returns it.
    pub fn take_effects(&mut self) -> Option<Effects> {
        self.effects.take()
    }

    #[inline]
    pub(crate) fn note_insertion(&mut self, parent: ElementKey, offset: Offset, units: UnitCount) {
        if self.effects.is_some() {
            self.note_at(parent, UnitCount(self.view(parent).steps_before(offset)), UnitCount::NONE, units);
        }
    }

    pub(crate) fn note_removal(&mut self, parent: ElementKey, offset: Offset, units: UnitCount) {
        if self.effects.is_some() {
            self.note_at(parent, UnitCount(self.view(parent).steps_before(offset)), units, UnitCount::NONE);
        }
    }

    #[inline]
    pub(crate) fn note_run(&mut self, at: Cursor, removed: UnitCount, inserted: UnitCount) {
        if self.effects.is_some() {
            self.note_at(self.arena.chunks[at.leaf].owner, self.arena.before(at).units, removed, inserted);
        }
    }

    pub(crate) fn note_appearance(&mut self, element: ElementKey) {
        if let Some(at) = self.arena.cursor_of(element) {
            self.note_run(at, UnitCount::NONE, self.data(element).weight().units);
        }
    }

    #[inline]
    pub(crate) fn note_reshaping(&mut self, parent: ElementKey, elements: impl IntoIterator<Item = ElementKey>) {
        if let Some(effects) = &mut self.effects {
            effects.elements.extend(elements.into_iter().map(|key| self.arena.elements[key].id));
            effects
                .touched_roots
                .iter_mut()
                .zip(self.arena.roots)
                .for_each(|(touched, root)| *touched |= root == parent);
        }
    }

    #[inline]
    pub(crate) fn note_at(&mut self, parent: ElementKey, before: UnitCount, removed: UnitCount, inserted: UnitCount) {
        let (UnitCount(removed), UnitCount(inserted)) = (removed, inserted);
        let is_wanted = self.effects.is_some() && (removed != 0 || inserted != 0);
        let start = is_wanted.then(|| self.view(parent).content_start()).flatten();
        if let (Some(start), Some(effects)) = (start, &mut self.effects) {
            effects.splices.push(Splice::Replaced { at: start + before.0, removed, inserted });
        }
    }

    pub(crate) fn note_restyling(&mut self, at: Cursor) {
        let (run, parent) = (self.arena.run(at), self.view(self.arena.chunks[at.leaf].owner));
        let start = parent.content_start().map(|start| start + self.arena.before(at).units.0);
        let element = run.element().map(|key| self.data(key));
        let (skip, len) = match element.map(|element| (element.kind, element.visibility)) {
            None => (0, run.weight.units.0),
            Some((Kind::Paragraph, Visibility::Shown)) => (0, 1),
            Some((Kind::Object, Visibility::Shown)) => (run.weight.units.0 - 1, 1),
            Some(_) => (0, 0),
        };
        let key = run.element();
        let is_container =
            len == 0 && element.is_some_and(|x| x.visibility == Visibility::Shown) && parent.is_in_sight();
        if key.is_some() {
            self.note_reshaping(self.arena.chunks[at.leaf].owner, key);
        }
        let Some(effects) = &mut self.effects else { return };
        effects.restyled_containers |= is_container;
        effects.splices.extend(start.filter(|_| len > 0).map(|start| Splice::Restyled { at: start + skip, len }));
    }
}
