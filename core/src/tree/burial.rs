//! Moving nodes to the graveyard and back to their scars.

use super::Tree;
use crate::sequence::{Body, Cursor};
use crate::{ChangeId, Claim, Kind, Range, TreeError};

impl Tree {
    /// Moves a range to the change's grave. A buried paragraph leaves its children to the paragraph before.
    pub fn bury(&mut self, range: &Range, grave: ChangeId, claim: Claim) -> Result<(), TreeError> {
        let parent = self.resolve_range(range)?;
        self.ensure_not_grid_frame(parent, range)?;
        self.edit_children(parent, range, |tree, at| {
            let record = tree.graveyard.graves.record(grave);
            record.add(tree.arena.run(at).ids(), claim);
            if record.stands() {
                tree.count_claim(at, claim, true);
            }
        });
        self.settle();
        Ok(())
    }

    /// Counts one undo of a burial, or one redo. Nodes come back when no grave holds them any more.
    pub fn switch_grave(&mut self, grave: ChangeId, undo: bool) {
        if !self.is_expired(grave) && self.graveyard.graves.record(grave).switch(undo) {
            self.count_grave(grave, !undo);
        }
    }

    /// Takes back all of a change's burials without a trace.
    pub fn erase_grave(&mut self, grave: ChangeId) {
        if self.graveyard.graves.get(&grave).is_some_and(|record| record.stands()) {
            self.count_grave(grave, false);
        }
        self.graveyard.graves.remove(&grave);
    }

    pub(super) fn count_grave(&mut self, grave: ChangeId, holds: bool) {
        for (ids, claim) in self.graveyard.graves.get(&grave).map(|record| record.nodes.clone()).unwrap_or_default() {
            self.edit_nodes(ids, |tree, at| tree.count_claim(at, claim, holds));
        }
        self.settle();
    }

    fn count_claim(&mut self, at: Cursor, claim: Claim, holds: bool) {
        let change = if holds { 1 } else { -1 };
        let in_paragraph = self.data(self.arena.chunks[at.leaf].owner).kind == Kind::Paragraph;
        let run = self.arena.run_mut(at);
        match &mut run.body {
            Body::Text(text) => {
                text.claims = text.claims.wrapping_add_signed(change);
                let (old, new) = (run.weight, text.weight(run.weight.slots, in_paragraph));
                self.arena.reweigh(at, new);
                self.note_run(at, old.steps, new.steps);
            }
            &mut Body::Element(key) => {
                let element = &mut self.arena.elements[key];
                let count = if claim == Claim::Removal { &mut element.removals } else { &mut element.withdrawals };
                *count = count.wrapping_add_signed(change);
                self.arena.unsettled.push(key);
                self.unsettle_columns_of_row(key);
            }
        }
    }
}
