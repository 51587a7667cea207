//! Writing attribute values, and retracting them.

use super::{Child, Tree};
use crate::attributes::Layer;
use crate::sequence::{Body, Cursor, ElementKey};
use crate::{Atom, Attributes, ChangeId, Range, TreeError};

impl Tree {
    /// Gives each node of a range a value for `key`, beneath the top `depth` values that changes have written.
    pub fn write(
        &mut self,
        range: &Range,
        (key, value): (&Atom, Option<&Atom>),
        writer: ChangeId,
        depth: u32,
    ) -> Result<(), TreeError> {
        let parent = self.resolve_range(range)?;
        self.ensure_depth(parent, range, key, depth as usize)?;
        let stands = self.writers.get(&writer).is_none_or(|record| record.stands());
        let layer = Layer { key: key.clone(), value: value.cloned(), writer: Some(writer), stands };
        let mut rewrite = Rewrite::new(|old: &Attributes| old.with_layer(layer.clone(), depth as usize));
        self.edit_children(parent, range, |tree, at| {
            tree.writers.record(writer).add(tree.arena.run(at).ids(), ());
            tree.restyle(at, &mut rewrite);
        });
        Ok(())
    }

    /// Takes back a [`Tree::write`] without a trace. Only the newest edit can be taken back soundly.
    pub fn unwrite(&mut self, range: &Range, key: &str, depth: u32) -> Result<(), TreeError> {
        let parent = self.resolve_range(range)?;
        self.ensure_depth(parent, range, key, depth as usize + 1)?;
        let mut rewrite = Rewrite::new(|old: &Attributes| old.without_layer(key, depth as usize));
        self.edit_children(parent, range, |tree, at| tree.restyle(at, &mut rewrite));
        Ok(())
    }

    /// Whether a change wrote any value that is not final yet.
    pub fn has_values_of(&self, writer: ChangeId) -> bool {
        self.writers.get(&writer).is_some_and(|record| !record.nodes.is_empty())
    }

    /// Forgets where a change's values lay, once all its writes are taken back.
    pub fn erase_writer(&mut self, writer: ChangeId) {
        self.writers.remove(&writer);
    }

    /// Counts one undo of all the values that a change wrote, or one redo.
    pub fn switch_writer(&mut self, writer: ChangeId, undo: bool) {
        if self.is_expired(writer) {
            return;
        }
        let record = self.writers.record(writer);
        if record.switch(undo) {
            let mut rewrite = Rewrite::new(|old: &Attributes| old.with_standing(writer, !undo));
            for (ids, ()) in record.nodes.clone() {
                self.edit_nodes(ids, |tree, at| tree.restyle(at, &mut rewrite));
            }
        }
    }

    fn ensure_depth(&self, parent: ElementKey, range: &Range, key: &str, depth: usize) -> Result<(), TreeError> {
        let deep_enough = |child: Child<'_>| child.attributes().written_depth(key) >= depth;
        let slots = || self.view(parent).children_from(range.start.offset());
        if depth == 0 || slots().take_while(|slot| slot.offset < range.end()).all(|slot| deep_enough(slot.child)) {
            Ok(())
        } else {
            Err(TreeError::Structure("a value cannot go beneath values that were never written"))
        }
    }

    fn restyle(&mut self, at: Cursor, rewrite: &mut Rewrite<impl Fn(&Attributes) -> Attributes>) {
        let attributes = match self.arena.run(at).element() {
            Some(key) => &mut self.arena.elements[key].attributes,
            None => match &mut self.arena.run_mut(at).body {
                Body::Text(text) => &mut text.attributes,
                Body::Element(_) => return,
            },
        };
        let new = rewrite.apply(attributes);
        let old = std::mem::replace(attributes, new.clone());
        if self.effects.is_some() && !old.iter().eq(new.iter()) {
            self.note_restyling(at);
        }
    }
}

/// Changes sets of attributes so that nodes that shared a set go on sharing one.
struct Rewrite<F> {
    change: F,
    done: foldhash::HashMap<usize, (Attributes, Attributes)>,
}

impl<F: Fn(&Attributes) -> Attributes> Rewrite<F> {
    fn new(change: F) -> Self {
        Self { change, done: foldhash::HashMap::default() }
    }

    fn apply(&mut self, old: &Attributes) -> Attributes {
        // The old set is kept too, or another could be given its address.
        self.done.entry(old.address()).or_insert_with(|| (old.clone(), (self.change)(old))).1.clone()
    }
}
