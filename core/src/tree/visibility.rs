//! Which elements a reader sees.
//!
//! Visibility is a pure function of the tree, cached in each element. Conflicts that would need a repair, such as a
//! merge across a table that came between, resolve here, the same on every replica and in whatever order.

use super::{Child, ElementRef, Tree};
use crate::Kind;
use crate::sequence::{Cursor, ElementKey};

/// Whether an element is in sight, provided that its parent is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    /// It is there.
    Shown,
    /// A merged paragraph: it is buried, and its children continue the paragraph before.
    Joined,
    /// It is out of sight, with all that it holds.
    Hidden,
}

impl Tree {
    /// Brings the cached visibility up to date after an edit.
    #[inline]
    pub(super) fn settle(&mut self) {
        if !self.arena.unsettled.is_empty() {
            self.settle_all();
        }
    }

    fn settle_all(&mut self) {
        let mut round = std::mem::take(&mut self.settling);
        while !self.arena.unsettled.is_empty() {
            std::mem::swap(&mut round, &mut self.arena.unsettled);
            if round.len() > 8 {
                let mut seen = foldhash::HashSet::default();
                round.retain(|key| seen.insert(*key));
            }
            round.drain(..).for_each(|key| self.settle_element(key));
        }
        self.settling = round;
    }

    fn settle_element(&mut self, key: ElementKey) {
        let Some(element) = self.arena.elements.get(key) else { return };
        let (old, old_steps, kind) = (element.visibility, element.weight().steps, element.kind);
        self.unsettle_grid_around(key);
        let new = self.due_visibility(key);
        let Some(at) = self.arena.cursor_of(key).filter(|_| new != old) else { return };
        self.focus = None;
        self.arena.elements[key].visibility = new;
        let weight = self.data(key).weight();
        self.arena.reweigh(at, weight);
        self.note_reshaping(self.arena.chunks[at.leaf].owner, [key]);
        match (old, new) {
            (Visibility::Shown, Visibility::Joined) => self.note_run(at, 1, 0),
            (Visibility::Joined, Visibility::Shown) => self.note_run(at, 0, 1),
            _ => self.note_run(at, old_steps, weight.steps),
        }
        match kind {
            Kind::Column => self.unsettle_cells(key),
            _ => self.unsettle_after(key),
        }
    }

    pub(super) fn due_visibility(&self, key: ElementKey) -> Visibility {
        let element = self.data(key);
        let shown = match element.kind {
            Kind::Paragraph if !element.is_claimed() => true,
            Kind::Paragraph if self.can_join(key) => return Visibility::Joined,
            Kind::Paragraph => element.inner.steps > 0,
            Kind::Cell => self.column_of(key).is_none_or(|column| self.view(column).is_shown()),
            Kind::Grid if !self.has_rows_and_columns(key) => false,
            _ if element.removals != 0 => false,
            _ if element.withdrawals == 0 => true,
            Kind::Column => self.column_has_content(key),
            _ => has_content(self.view(key)),
        };
        if shown { Visibility::Shown } else { Visibility::Hidden }
    }

    /// Whether a paragraph stands before this one with nothing in sight between.
    fn can_join(&self, paragraph: ElementKey) -> bool {
        let before = self.arena.cursor_of(paragraph).and_then(|at| self.arena.neighbour(at, false));
        self.next_solid(before, false).is_some_and(|key| {
            self.data(key).kind == Kind::Paragraph && self.data(key).visibility != Visibility::Hidden
        })
    }

    /// The first paragraph or shown block from `at` on. Merges reach across all else.
    fn next_solid(&self, mut at: Option<Cursor>, forward: bool) -> Option<ElementKey> {
        loop {
            let solid = self.arena.run(at?).element().filter(|key| match self.data(*key).kind {
                Kind::Paragraph => true,
                Kind::Mark => false,
                _ => self.data(*key).visibility == Visibility::Shown,
            });
            if solid.is_some() {
                return solid;
            }
            at = self.arena.neighbour(at?, forward);
        }
    }

    /// What stands before a buried paragraph decides whether it can join.
    pub(super) fn unsettle_after(&mut self, key: ElementKey) {
        if self.arena.parent(key).is_some_and(|parent| self.data(parent).kind.holds_blocks() && !self.is_table(parent))
        {
            self.unsettle_from(self.arena.cursor_of(key).and_then(|at| self.arena.neighbour(at, true)));
        }
    }

    /// The roots beside the body are tables of records: nothing joins there, and scanning them could take long.
    fn is_table(&self, parent: ElementKey) -> bool {
        self.roots[1..].contains(&parent)
    }

    pub(super) fn unsettle_from(&mut self, at: Option<Cursor>) {
        let next = self.next_solid(at, true).filter(|key| self.data(*key).is_claimed());
        self.arena.unsettled.extend(next);
    }
}

/// Whether there is text or an object in sight below an element, as opposed to empty structure.
pub(super) fn has_content(element: ElementRef<'_>) -> bool {
    element.children().filter(|slot| slot.steps > 0).any(|slot| match slot.child {
        Child::Text(_) => true,
        Child::Element(child) => child.kind() == Kind::Object || has_content(child),
    })
}
