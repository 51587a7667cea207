//! After an edit: bringing places and cached visibility up to date.

use foldhash::HashSet;
use smallvec::SmallVec;

use crate::node::Kind;
use crate::sequence::{Cursor, ElementKey, UnitCount};
use crate::state::Visibility;
use crate::tree::Tree;
use crate::tree::read::view::ElementRef;

impl Tree {
    /// Brings the cached visibility up to date after an edit.
    #[inline]
    pub(crate) fn settle(&mut self) {
        if self.places.is_due() {
            self.settle_places();
        }
        if !self.is_settled() {
            self.settle_all();
        }
    }

    #[inline]
    fn is_settled(&self) -> bool {
        self.arena.unsettled.is_empty() && self.arena.changed_blocks.is_empty()
    }

    fn settle_all(&mut self) {
        let mut round = std::mem::take(&mut self.settling);
        while !self.is_settled() {
            self.unsettle_after_changed_blocks();
            std::mem::swap(&mut round, &mut self.arena.unsettled);
            if round.len() > 8 {
                let mut seen = HashSet::default();
                round.retain(|key| seen.insert(*key));
            }
            round.drain(..).for_each(|key| self.settle_element(key));
        }
        self.settling = round;
    }

    fn settle_element(&mut self, key: ElementKey) {
        let Some(element) = self.arena.elements.get(key) else { return };
        let (old, old_steps, kind) = (element.visibility, element.weight().units, element.kind);
        self.unsettle_grid_around(key);
        let new = self.sight().due_visibility(key);
        let Some(at) = self.arena.cursor_of(key).filter(|_| new != old) else { return };
        self.focus = None;
        self.indexes.unlist_names(&self.arena, key);
        self.arena.elements[key].visibility = new;
        self.indexes.list_names(&self.arena, key);
        let weight = self.data(key).weight();
        self.arena.reweigh(at, weight);
        self.arena.mark_vacancy(at.leaf);
        let parent = self.arena.chunks[at.leaf].owner;
        self.notes().reshaping(parent, [key]);
        match (old, new) {
            (Visibility::Shown, Visibility::Joined) => self.notes().run(at, UnitCount::ONE, UnitCount::NONE),
            (Visibility::Joined, Visibility::Shown) => self.notes().run(at, UnitCount::NONE, UnitCount::ONE),
            _ => self.notes().run(at, old_steps, weight.units),
        }
        match kind {
            Kind::Column => self.unsettle_cells(key),
            _ => self.unsettle_after(key),
        }
    }

    /// The value of [`SEAM`] that a merged paragraph needs, if only a move keeps it from the paragraph before.
    #[doc(hidden)]
    pub fn seam(&self, paragraph: ElementRef<'_>) -> Option<String> {
        self.sight().seam_before(self.arena.cursor_of(paragraph.key).filter(|_| !self.sight().can_join(paragraph.key))?)
    }

    /// What stands before a buried paragraph decides whether it can join.
    pub(crate) fn unsettle_after(&mut self, key: ElementKey) {
        if self
            .arena
            .parent(key)
            .is_some_and(|parent| self.data(parent).kind.holds_blocks() && !self.is_root_of_records(parent))
        {
            self.arena.changed_blocks.push(key);
        }
    }

    /// The searches share the way, so a long removed stretch is passed once and not once for each of its paragraphs.
    fn unsettle_after_changed_blocks(&mut self) {
        let mut passed = (self.arena.changed_blocks.len() > 8).then(HashSet::default);
        while let Some(key) = self.arena.changed_blocks.pop() {
            let from = self.arena.cursor_of(key).and_then(|at| self.arena.neighbour(at, true));
            self.unsettle_while(from, |at| passed.as_mut().is_none_or(|passed| passed.insert(*at)));
        }
        self.arena.changed_blocks.shrink_to(64);
    }

    /// The roots beside the body hold records: nothing joins there, and scanning them could take long.
    fn is_root_of_records(&self, parent: ElementKey) -> bool {
        self.arena.roots[1..].contains(&parent)
    }

    pub(crate) fn unsettle_from(&mut self, from: Option<Cursor>) {
        self.unsettle_while(from, |_| true);
    }

    fn unsettle_while(&mut self, from: Option<Cursor>, goes_on: impl FnMut(&Cursor) -> bool) {
        let runs = std::iter::successors(from, |at| self.arena.neighbour(*at, true)).take_while(goes_on);
        let mut solid = runs.filter(|at| self.sight().is_solid(*at) && self.sight().gone_whole(*at).is_none());
        let mut next = SmallVec::<[ElementKey; 2]>::new();
        while let Some(key) = solid.find_map(|at| self.arena.run(at).element()).filter(|x| self.data(*x).is_claimed()) {
            next.push(key);
            // A merge across the edge of a move looks past hidden paragraphs.
            if !self.has_places() || self.data(key).visibility != Visibility::Hidden {
                break;
            }
        }
        drop(solid);
        self.arena.unsettled.extend(next);
    }
}
