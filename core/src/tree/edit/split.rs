//! Splitting a paragraph, and taking a split back.

use crate::attributes::Attributes;
use crate::error::TreeError;
use crate::ids::IdRange;
use crate::node::Kind;
use crate::path::{Address, Path, Root};
use crate::reserved::PLACE;
use crate::sequence::UnitCount;
use crate::tree::Tree;

impl Tree {
    /// Inserts a paragraph after the one in which `at` lies, and moves all after `at` into it.
    /// The new paragraph takes its name and attributes from the paragraph `like`.
    ///
    /// ```
    /// # use lychgate_core::*;
    /// # let mut tree = Tree::default();
    /// # let text = |text| Node::text(text, Attributes::default());
    /// # tree.append(Root::BODY, vec![Node::element(Kind::Paragraph, "", Attributes::default(), vec![text("cat")])])?;
    /// // The paragraph "cat" becomes "c" and "at".
    /// tree.split(&Path::new(Root::BODY, &[0, 1]), &Path::new(Root::BODY, &[0]))?;
    /// assert_eq!(tree.body().elements().map(|paragraph| paragraph.len()).collect::<Vec<_>>(), [1, 2]);
    /// # Ok::<(), TreeError>(())
    /// ```
    pub fn split(&mut self, at: &Path, like: &Path) -> Result<(), TreeError> {
        let (Some(at), Some(like)) = (at.as_address(), like.as_address()) else {
            // `like` is often made of the numbers of `at.parent()`, and then counts as `at` does.
            return self.split(&self.to_address(at)?, &self.address(like)?);
        };
        let (paragraph, like) = (self.resolve_position(at)?, self.resolve(like)?);
        let (own, model) = (self.data(paragraph), self.data(like));
        if own.kind != Kind::Paragraph || model.kind != Kind::Paragraph || at.0[0] != Root::BODY.0 {
            return Err(TreeError::Structure("only a paragraph of the body can be split"));
        }
        self.ensure_room(1)?;
        let (name, mut attributes) = (model.name.clone(), model.attributes.only(Attributes::is_copied));
        if !attributes.shares(&own.attributes, PLACE) {
            attributes = attributes.with_stack(&PLACE.into(), own.attributes.stack(PLACE));
        }
        self.notes().insertion(paragraph, at.offset(), UnitCount::ONE);
        self.focus = None;
        let id = self.take_ids(1);
        self.writers.note_copies(&attributes, IdRange::new(id, 1));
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
            self.notes().appearance(second);
        }
        self.notes().reshaping(paragraph, [second]);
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
        let (first, parent) = (self.resolve(Address(&path))?, self.resolve(Address(path.parent()))?);
        let second = self.resolve(Address(&path.with_offset(path.offset() + 1)))?;
        if self.data(first).kind != Kind::Paragraph || self.data(second).kind != Kind::Paragraph {
            return Err(TreeError::Structure("only paragraphs can be joined"));
        }
        let tail = self.take_noted(second, 0, self.data(second).inner.slots);
        self.erase_children(parent, path.offset() + 1, 1);
        let (end, steps) = (self.data(first).inner.slots, UnitCount::of(&tail));
        self.arena.insert_runs(first, end, tail);
        self.notes().insertion(first, end, steps);
        self.settle();
        Ok(())
    }
}
