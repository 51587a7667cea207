//! Which elements a reader sees.
//!
//! Visibility is a pure function of the tree, cached in each element. Conflicts that would need a repair, such as a
//! merge across a table that came between, resolve here, the same on every replica and in whatever order.

use crate::node::Kind;
use crate::parts::places::Addresses;
use crate::reserved::SEAM;
use crate::sequence::{Arena, Cursor, ElementData, ElementKey, UnitCount};
use crate::state::{Hold, Holds, Visibility};

/// The rules of visibility. They only read.
#[derive(Clone, Copy)]
pub(crate) struct Sight<'a> {
    arena: &'a Arena,
    addresses: Addresses<'a>,
}

impl ElementData {
    /// Whether it has a hold under which a container stays in sight for its content.
    pub(crate) fn is_held_softly(&self) -> bool {
        self.has(Hold::Withdrawal) || self.has(Hold::Whole)
    }
}

impl<'a> Sight<'a> {
    pub(crate) fn new(addresses: Addresses<'a>) -> Self {
        Self { arena: addresses.arena, addresses }
    }

    pub(crate) fn due_visibility(&self, key: ElementKey) -> Visibility {
        let element = self.arena.data(key);
        let shown = match element.kind {
            Kind::Paragraph if !element.is_claimed() => true,
            Kind::Place => false,
            Kind::Paragraph if element.has(Hold::Whole) && element.inner.units == UnitCount::NONE => false,
            Kind::Paragraph if element.holds().merges() && self.can_join(key) => return Visibility::Joined,
            Kind::Paragraph => element.inner.units != UnitCount::NONE,
            Kind::Cell => {
                self.arena.column_of(key).is_none_or(|column| self.arena.data(column).visibility == Visibility::Shown)
            }
            Kind::Grid if !self.arena.has_rows_and_columns(key) => false,
            _ if element.has(Hold::Removal) => false,
            _ if !element.is_held_softly() => true,
            Kind::Column => self.arena.column_has_content(key),
            _ => self.arena.has_content(key),
        };
        if shown { Visibility::Shown } else { Visibility::Hidden }
    }

    /// Whether the paragraph that this one is to continue stands before it, with nothing in sight between.
    pub(crate) fn can_join(&self, paragraph: ElementKey) -> bool {
        let Some(mut at) = self.arena.cursor_of(paragraph) else { return false };
        if let Some(seam) = self.arena.data(paragraph).attributes.get(SEAM) {
            return self.seam_before(at).is_some_and(|now| now == seam);
        }
        let mut holds = self.arena.data(paragraph).holds();
        // A stub of merged paragraphs has no cached answer, so the question is put again for it.
        while let Some(before) = self.joined_to(at, holds).filter(|before| self.is_unparted(*before, at)) {
            let run = self.arena.run(before);
            match (run.element().map(|key| self.arena.data(key)), run.forgotten_paragraphs()) {
                (Some(element), _) => {
                    return element.kind == Kind::Paragraph && element.visibility != Visibility::Hidden;
                }
                (None, stub) => (at, holds) = (before, stub.unwrap_or_default()),
            }
        }
        false
    }

    /// The paragraph or the shown block before a merged paragraph. A merge looks past a paragraph that was
    /// removed whole. An undone split does not, since the removed one was the half that it would have joined.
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
    pub(crate) fn gone_whole(&self, at: Cursor) -> Option<Holds> {
        let run = self.arena.run(at);
        let is_hidden_paragraph = |x: &&ElementData| x.kind == Kind::Paragraph && x.visibility == Visibility::Hidden;
        let hidden = run.element().map(|key| self.arena.data(key)).filter(is_hidden_paragraph);
        hidden.map(ElementData::holds).or(run.forgotten_paragraphs()).filter(|holds| holds.has(Hold::Whole))
    }

    /// Whether a run is of paragraphs, or a block that keeps paragraphs apart.
    pub(crate) fn is_solid(&self, at: Cursor) -> bool {
        let run = self.arena.run(at);
        run.element().map(|key| self.arena.data(key)).map_or(run.forgotten_paragraphs().is_some(), |element| {
            match element.kind {
                Kind::Paragraph => true,
                Kind::Mark => false,
                _ => element.visibility == Visibility::Shown,
            }
        })
    }

    /// Whether no move has come between two runs.
    fn is_unparted(&self, before: Cursor, at: Cursor) -> bool {
        !self.addresses.places.has_moved_blocks()
            || (self.addresses.place_of(before) == self.addresses.place_of(at) && !self.addresses.follows_gap(at))
    }

    /// The names of the places of a paragraph and of the one in sight before it, if there is one.
    pub(crate) fn seam_before(&self, at: Cursor) -> Option<String> {
        let element = |at: &Cursor| self.arena.run(*at).element().map(|key| self.arena.data(key));
        let mut earlier = std::iter::successors(Some(at), |at| self.arena.neighbour(*at, false)).skip(1);
        let before = earlier
            .find(|at| element(at).is_some_and(|x| x.visibility != Visibility::Hidden && x.kind != Kind::Mark))?;
        let [other, own] =
            [before, at].map(|at| self.addresses.place_of(at).map_or("", |place| &self.arena.data(place).name));
        (element(&before)?.kind == Kind::Paragraph).then(|| format!("{other} {own}"))
    }
}
