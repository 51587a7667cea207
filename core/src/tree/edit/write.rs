//! Writing attribute values, and retracting them.

use crate::attributes::Attributes;
use crate::attributes::layers::{Atom, Layer};
use crate::error::TreeError;
use crate::ids::{ChangeId, IdRange, NodeId};
use crate::path::Range;
use crate::reserved::PLACE;
use crate::sequence::{Body, Cursor};
use crate::tree::Tree;

impl Tree {
    /// Gives each node of a range a value for `key`, beneath the top `depth` values that changes have written. Where
    /// a trim has left fewer, the value is covered for good.
    ///
    /// ```
    /// # use lychgate_core::*;
    /// # let mut tree = Tree::default();
    /// # let text = |text| Node::text(text, Attributes::default());
    /// # tree.append(Root::BODY, vec![Node::element(Kind::Paragraph, "", Attributes::default(), vec![text("cat")])])?;
    /// let (first, key) = (Range::new(Path::new(Root::BODY, &[0]), 1), Atom::from("align"));
    /// let [ann, bob] = [1, 2].map(|member| ChangeId::new(MemberId(member), 0));
    /// tree.write(&first, (&key, Some(&"left".into())), ann, 0)?;
    /// tree.write(&first, (&key, Some(&"right".into())), bob, 0)?;
    /// // Undoing Bob's change uncovers Ann's value.
    /// tree.switch_writer(bob, true);
    /// assert_eq!(tree.element(&first.start)?.attribute("align"), Some("left"));
    /// # Ok::<(), TreeError>(())
    /// ```
    pub fn write(
        &mut self,
        range: &Range,
        (key, value): (&Atom, Option<&Atom>),
        writer: ChangeId,
        depth: u32,
    ) -> Result<(), TreeError> {
        let Some(range) = range.as_addresses() else {
            return self.edit_by_path(range, &mut |tree, range| tree.write(range, (key, value), writer, depth));
        };
        let parent = self.resolve_range(range)?;
        let (layer, is_final) =
            (Layer::written(value.cloned(), writer, self.writers.stands(writer)), self.is_expired(writer));
        let mut rewrite = Rewrite::default();
        self.edit_children(parent, range, |tree, at| {
            if !is_final {
                tree.writers.ledger.account(writer).add(tree.arena.run(at).ids(), ());
            }
            tree.restyle(at, &mut rewrite, |_, old| {
                let new = old.with_stack(key, old.stack(key).with(layer.clone(), depth));
                if is_final { new.flattened(|other| other == writer) } else { new }
            });
        });
        self.settle();
        self.settle_enclosures();
        Ok(())
    }

    /// Takes back a [`Tree::write`] without a trace. Only the newest edit can be taken back soundly.
    pub fn unwrite(&mut self, range: &Range, key: &str, depth: u32) -> Result<(), TreeError> {
        let Some(range) = range.as_addresses() else {
            return self.edit_by_path(range, &mut |tree, range| tree.unwrite(range, key, depth));
        };
        let (parent, key, mut rewrite) = (self.resolve_range(range)?, Atom::from(key), Rewrite::default());
        self.edit_children(parent, range, |tree, at| {
            tree.restyle(at, &mut rewrite, |_, old| old.with_stack(&key, old.stack(&key).without(depth)));
        });
        self.settle();
        self.settle_enclosures();
        Ok(())
    }

    /// Whether a change wrote any value that is not final yet.
    pub fn has_values_of(&self, writer: ChangeId) -> bool {
        self.writers.nodes_of(writer).next().is_some()
    }

    /// Whether a change wrote a value on a node, and a trim may have let another cover that for good.
    #[doc(hidden)]
    pub fn may_have_lost_value(&self, writer: ChangeId, node: NodeId) -> bool {
        self.expiry.expired.counts().any(|(_, count)| count > 0)
            && self.writers.nodes_of(writer).any(|ids| ids.contains(node))
    }

    /// Forgets where a change's values lay, once all its writes are taken back.
    pub fn erase_writer(&mut self, writer: ChangeId) {
        self.writers.ledger.remove(&writer);
    }

    /// Counts one undo of all the values that a change wrote, or one redo.
    pub fn switch_writer(&mut self, writer: ChangeId, undo: bool) {
        self.count_writer_switch(writer, undo);
        self.settle_bids();
    }

    pub(super) fn count_writer_switch(&mut self, writer: ChangeId, undo: bool) {
        if self.is_expired(writer) {
            return;
        }
        self.bids.unsettle(writer);
        if self.writers.ledger.account(writer).switch(undo) {
            let ids: Vec<IdRange> = self.writers.nodes_of(writer).collect();
            self.restyle_all(&ids, |_, old| old.remade(|_, stack| stack.switched(writer, !undo)));
            self.spare_moved_blocks();
        }
    }

    /// Makes the values of expired changes on these nodes final.
    pub(crate) fn flatten(&mut self, nodes: &[IdRange]) {
        self.restyle_all(nodes, |tree, old| old.flattened(|writer| tree.is_expired(writer)));
    }

    fn restyle_all(&mut self, nodes: &[IdRange], change: impl Fn(&Self, &Attributes) -> Attributes) {
        let mut rewrite = Rewrite::default();
        nodes.iter().for_each(|ids| self.edit_nodes(*ids, |tree, at| tree.restyle(at, &mut rewrite, &change)));
        self.settle();
    }

    fn restyle(&mut self, at: Cursor, rewrite: &mut Rewrite, change: impl Fn(&Self, &Attributes) -> Attributes) {
        let run = self.arena.run(at);
        let (element, old) = (run.element(), self.slot(run, 0, 1, 0).child.attributes().clone());
        let new = rewrite.0.entry(old.address()).or_insert_with(|| (old.clone(), change(self, &old))).1.clone();
        let shows = (self.effects.is_some() || self.memo.is_kept()) && !old.iter().eq(new.iter());
        match element {
            Some(key) => {
                if !old.shares(&new, PLACE) {
                    self.places.touch(key);
                    self.unsettle_enclosures(key);
                }
                // Whether a merged paragraph joins can depend on its `SEAM`.
                self.arena.unsettled.extend(self.data(key).is_claimed().then_some(key));
                self.indexes.unlist_names(&self.arena, key);
                self.arena.elements[key].attributes = new;
                self.indexes.list_names(&self.arena, key);
                self.indexes.list_merged_cell(&self.arena, key);
            }
            None => {
                if let Body::Text(text) = &mut self.arena.run_mut(at).body {
                    text.attributes = new;
                }
            }
        }
        if shows {
            self.notes().restyling(at);
        }
    }
}

/// What each set of attributes became, so that nodes that shared a set go on sharing one. The old set is kept too, or
/// another could be allocated at the same spot in memory.
#[derive(Default)]
struct Rewrite(foldhash::HashMap<usize, (Attributes, Attributes)>);
