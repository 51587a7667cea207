//! Which elements a reader sees.
//!
//! Visibility is a pure function of the tree, cached in each element. Conflicts that would need a repair, such as a
//! merge across a table that came between, resolve here, the same on every replica and in whatever order.

use smallvec::SmallVec;

use super::{Child, ElementRef, Tree};
use crate::Kind;
use crate::graveyard::{Hold, Holds};
use crate::reserved::SEAM;
use crate::sequence::{Cursor, ElementData, ElementKey, StepCount};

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
        if self.places.is_due() {
            self.settle_places();
        }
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
        self.unlist_names(key);
        self.arena.elements[key].visibility = new;
        self.list_names(key);
        let weight = self.data(key).weight();
        self.arena.reweigh(at, weight);
        self.arena.mark_vacancy(at.leaf);
        self.note_reshaping(self.arena.chunks[at.leaf].owner, [key]);
        match (old, new) {
            (Visibility::Shown, Visibility::Joined) => self.note_run(at, StepCount::ONE, StepCount::NONE),
            (Visibility::Joined, Visibility::Shown) => self.note_run(at, StepCount::NONE, StepCount::ONE),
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
            Kind::Place => false,
            Kind::Paragraph if element.has(Hold::Whole) && element.inner.steps == StepCount::NONE => false,
            Kind::Paragraph if element.holds().merges() && self.can_join(key) => return Visibility::Joined,
            Kind::Paragraph => element.inner.steps != StepCount::NONE,
            Kind::Cell => self.column_of(key).is_none_or(|column| self.view(column).is_shown()),
            Kind::Grid if !self.has_rows_and_columns(key) => false,
            _ if element.has(Hold::Removal) => false,
            _ if !element.has(Hold::Withdrawal) => true,
            Kind::Column => self.column_has_content(key),
            _ => has_content(self.view(key)),
        };
        if shown { Visibility::Shown } else { Visibility::Hidden }
    }

    /// Whether the paragraph that this one is to continue stands before it, with nothing in sight between.
    fn can_join(&self, paragraph: ElementKey) -> bool {
        let Some(mut at) = self.arena.cursor_of(paragraph) else { return false };
        if let Some(seam) = self.data(paragraph).attributes.get(SEAM) {
            return self.seam_before(at).is_some_and(|now| now == seam);
        }
        let mut holds = self.data(paragraph).holds();
        // A stub of merged paragraphs has no cached answer, so the question is put again for it.
        while let Some(before) = self.joined_to(at, holds).filter(|before| self.is_unparted(*before, at)) {
            let run = self.arena.run(before);
            match (run.element().map(|key| self.data(key)), run.forgotten_paragraphs()) {
                (Some(element), _) => {
                    return element.kind == Kind::Paragraph && element.visibility != Visibility::Hidden;
                }
                (None, stub) => (at, holds) = (before, stub.unwrap_or_default()),
            }
        }
        false
    }

    /// The paragraph or the shown block before a merged paragraph. A merge reaches across a paragraph that is gone
    /// whole, but an undone split does not: that was its other half.
    fn joined_to(&self, mut at: Cursor, own: Holds) -> Option<Cursor> {
        loop {
            at = self.arena.neighbour(at, false)?;
            match self.gone_whole(at) {
                Some(holds) if !holds.merges() && !own.has(Hold::Removal) => return None,
                None if self.is_solid(at) => return Some(at),
                _ => {}
            }
        }
    }

    /// The holds of a run, if it is of paragraphs that were removed whole and are out of sight.
    fn gone_whole(&self, at: Cursor) -> Option<Holds> {
        let run = self.arena.run(at);
        let hidden = run.element().map(|key| self.data(key)).filter(|x| x.visibility == Visibility::Hidden);
        hidden.map(ElementData::holds).or(run.forgotten_paragraphs()).filter(|holds| holds.has(Hold::Whole))
    }

    /// Whether a run is of paragraphs, or a block that keeps paragraphs apart.
    fn is_solid(&self, at: Cursor) -> bool {
        let run = self.arena.run(at);
        run.element().map(|key| self.data(key)).map_or(run.forgotten_paragraphs().is_some(), |element| {
            match element.kind {
                Kind::Paragraph => true,
                Kind::Mark => false,
                _ => element.visibility == Visibility::Shown,
            }
        })
    }

    /// Whether no move has come between two runs.
    fn is_unparted(&self, before: Cursor, at: Cursor) -> bool {
        !self.has_moved_blocks() || (self.place_of(before) == self.place_of(at) && !self.follows_gap(at))
    }

    /// The names of the places of a paragraph and of the one in sight before it, if there is one.
    fn seam_before(&self, at: Cursor) -> Option<String> {
        let element = |at: &Cursor| self.arena.run(*at).element().map(|key| self.data(key));
        let mut earlier = std::iter::successors(Some(at), |at| self.arena.neighbour(*at, false)).skip(1);
        let before = earlier
            .find(|at| element(at).is_some_and(|x| x.visibility != Visibility::Hidden && x.kind != Kind::Mark))?;
        let [other, own] = [before, at].map(|at| self.place_of(at).map_or("", |place| &self.data(place).name));
        (element(&before)?.kind == Kind::Paragraph).then(|| format!("{other} {own}"))
    }

    /// The value of [`SEAM`] that a merged paragraph needs, if only a move keeps it from the paragraph before.
    #[doc(hidden)]
    pub fn seam(&self, paragraph: ElementRef<'_>) -> Option<String> {
        self.seam_before(self.arena.cursor_of(paragraph.key).filter(|_| !self.can_join(paragraph.key))?)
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

    pub(super) fn unsettle_from(&mut self, from: Option<Cursor>) {
        let runs = std::iter::successors(from, |at| self.arena.neighbour(*at, true));
        let mut solid = runs.filter(|at| self.is_solid(*at) && self.gone_whole(*at).is_none());
        let mut next = SmallVec::<[ElementKey; 2]>::new();
        while let Some(key) = solid.find_map(|at| self.arena.run(at).element()).filter(|x| self.data(*x).is_claimed()) {
            next.push(key);
            // A merge across the edge of a move looks past hidden paragraphs.
            if !self.has_places() || self.data(key).visibility != Visibility::Hidden {
                break;
            }
        }
        self.arena.unsettled.extend(next);
    }
}

/// Whether there is text or an object in sight below an element, as opposed to empty structure.
pub(super) fn has_content(element: ElementRef<'_>) -> bool {
    element.slots().filter(|slot| slot.steps > 0).any(|slot| match slot.child {
        Child::Text(_) => true,
        Child::Element(child) => child.kind() == Kind::Object || has_content(child),
    })
}
