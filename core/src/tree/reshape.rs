//! Splitting a paragraph and moving blocks: the edits that carry nodes to another address.

use super::{Child, ElementRef, Tree};
use crate::sequence::{Run, StepCount};
use crate::{Attributes, IdRange, Kind, MAX_DEPTH, PLACE, Path, Range, Root, TreeError};

impl Tree {
    /// Inserts a paragraph after the one in which `at` lies, and moves all after `at` into it.
    /// The new paragraph takes its name and attributes from the paragraph `like`.
    pub fn split(&mut self, at: &Path, like: &Path) -> Result<(), TreeError> {
        if !at.is_address() || !like.is_address() {
            // `like` is often made of the numbers of `at.parent()`, and then counts as `at` does.
            return self.split(&self.to_address(at)?, &self.address(like)?);
        }
        let (paragraph, like) = (self.resolve_position(at)?, self.resolve(like)?);
        let (own, model) = (self.data(paragraph), self.data(like));
        if own.kind != Kind::Paragraph || model.kind != Kind::Paragraph || at[0] != Root::BODY.0 {
            return Err(TreeError::Structure("only a paragraph of the body can be split"));
        }
        self.ensure_room(1)?;
        let (name, mut attributes) = (model.name.clone(), model.attributes.only(Attributes::is_copied));
        if !attributes.shares(&own.attributes, PLACE) {
            attributes = attributes.with_stack(&PLACE.into(), own.attributes.stack(PLACE));
        }
        self.note_insertion(paragraph, at.offset(), StepCount::ONE);
        self.focus = None;
        let id = self.take_ids(1);
        self.note_copies(&attributes, IdRange::new(id, 1));
        if self.arena.elements.len() == self.arena.elements.capacity() {
            self.arena.fit_elements();
        }

        let tail = self.arena.take_runs(paragraph, at.offset(), self.data(paragraph).inner.slots - at.offset());
        let is_held = self.places.is_held;
        let second = self.new_element(id, Kind::Paragraph, name, attributes);
        self.places.is_held = is_held;
        self.arena.elements[second].is_faded = self.data(paragraph).is_faded;
        let run = self.fill(second, tail);
        if let Some(place) = self.arena.cursor_of(paragraph) {
            let gap = self.arena.cut(place, 1);
            self.arena.insert_run(gap, run);
        }
        self.place_beside(paragraph, second);
        if self.view(paragraph).is_hidden() {
            self.note_appearance(second);
        }
        self.note_reshaping(paragraph, [second]);
        self.unsettle_after(second);
        self.settle();
        Ok(())
    }

    /// Takes back a split physically. Only the newest edit can be taken back soundly.
    pub fn unsplit(&mut self, paragraph: &[u32]) -> Result<(), TreeError> {
        self.with_all_at_home(|tree| tree.join_halves(paragraph))
    }

    fn join_halves(&mut self, paragraph: &[u32]) -> Result<(), TreeError> {
        let path = Path::from(paragraph);
        let (first, parent) = (self.resolve(&path)?, self.resolve(path.parent())?);
        let second = self.resolve(&path.with_offset(path.offset() + 1))?;
        if self.data(first).kind != Kind::Paragraph || self.data(second).kind != Kind::Paragraph {
            return Err(TreeError::Structure("only paragraphs can be joined"));
        }
        let tail = self.take_noted(second, 0, self.data(second).inner.slots);
        self.erase_children(parent, path.offset() + 1, 1);
        let (end, steps) = (self.data(first).inner.slots, StepCount::of(&tail));
        self.arena.insert_runs(first, end, tail);
        self.note_insertion(first, end, steps);
        self.settle();
        Ok(())
    }

    /// Moves blocks of the body to `to`, a position as it is before the move, and gives them new addresses. Format 1
    /// moved blocks so.
    pub fn relocate(&mut self, range: &Range, to: &Path) -> Result<(), TreeError> {
        if range.start.is_address() && to.is_address() {
            return self.with_all_at_home(|tree| tree.carry_blocks(range, to));
        }
        // The blocks give up the places that they had, and take that of the block before which they are put.
        let (places, to) =
            (if to.is_address() { Attributes::default() } else { self.places_at(to) }, self.to_address(to)?);
        let ranges = if range.start.is_address() { [range.clone()].into() } else { self.addresses(range)? };
        let [range] = &ranges[..] else {
            return Err(TreeError::Structure("blocks that a move has brought together move only by `move_blocks`"));
        };
        let blocks: Vec<_> =
            (range.start.offset()..range.end()).filter_map(|x| self.descend(&range.start.with_offset(x))).collect();
        self.relocate(range, &to)?;
        for block in blocks {
            let element = &mut self.arena.elements[block];
            element.attributes = element.attributes.with_stack(&PLACE.into(), places.stack(PLACE));
            let ids = IdRange::new(element.id, 1);
            self.note_copies(&places, ids);
            self.places.touch(block);
        }
        self.settle();
        Ok(())
    }

    fn carry_blocks(&mut self, range: &Range, to: &Path) -> Result<(), TreeError> {
        let (source, target) = (self.resolve_range(range)?, self.resolve_position(to)?);
        let in_body = range.start[0] == Root::BODY.0 && to[0] == Root::BODY.0;
        if !in_body || !self.data(source).kind.holds_blocks() || !self.data(target).kind.holds_blocks() {
            return Err(TreeError::Structure("only blocks of the body can be moved, and only among blocks"));
        }
        let start = range.start.offset();
        if range.encloses(to.parent()) || (source == target && to.offset() > start && to.offset() < range.end()) {
            return Err(TreeError::Structure("blocks cannot be moved into themselves"));
        }
        if to.len() > range.start.len() {
            let moved = self.view(source).slots_from(start).take_while(|slot| slot.offset < range.end());
            if to.len() - 2 + moved.filter_map(|slot| slot.element()).map(height).max().unwrap_or(0) > MAX_DEPTH {
                return Err(TreeError::TooDeep);
            }
        }

        let runs = self.take_noted(source, start, range.len);
        let offset = if source == target && to.offset() > start { to.offset() - range.len } else { to.offset() };
        let (steps, last) = (StepCount::of(&runs), runs.iter().rev().find_map(Run::element));
        self.arena.insert_runs(target, offset, runs);
        self.note_insertion(target, offset, steps);
        self.unsettle_from(self.arena.at_offset(target, offset).map(|(at, _)| at));
        if let Some(last) = last {
            self.unsettle_after(last);
        }
        self.settle();
        Ok(())
    }
}

fn height(element: ElementRef<'_>) -> usize {
    let below = element.slots().map(|slot| match slot.child {
        Child::Element(child) => height(child),
        Child::Text(_) => 0,
    });
    1 + below.max().unwrap_or(0).max(if element.kind() == Kind::Grid { 3 } else { 0 })
}
