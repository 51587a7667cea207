//! Moving nodes to the graveyard and back into sight.

use crate::error::TreeError;
use crate::ids::{ChangeId, IdRange};
use crate::node::Kind;
use crate::path::Range;
use crate::sequence::{Body, Cursor, ElementKey};
use crate::state::{Claim, Hold, Visibility};
use crate::tree::Tree;

impl Tree {
    /// Moves a range to the change's grave. A buried paragraph leaves its children to the paragraph before.
    ///
    /// ```
    /// # use lychgate_core::*;
    /// # let mut tree = Tree::default();
    /// # let text = |text| Node::text(text, Attributes::default());
    /// # tree.append(Root::BODY, vec![Node::element(Kind::Paragraph, "", Attributes::default(), vec![text("cat")])])?;
    /// // Burying the second of two paragraphs merges them.
    /// tree.split(&Path::new(Root::BODY, &[0, 1]), &Path::new(Root::BODY, &[0]))?;
    /// let second = Path::new(Root::BODY, &[1]);
    /// tree.bury(&Range::new(second.clone(), 1), ChangeId::new(MemberId(1), 0), Claim::Removal)?;
    /// assert_eq!(tree.element(&second)?.visibility(), Visibility::Joined);
    /// # Ok::<(), TreeError>(())
    /// ```
    #[inline]
    pub fn bury(&mut self, range: &Range, grave: ChangeId, claim: Claim) -> Result<(), TreeError> {
        self.hold(range, grave, &mut |_, _| claim.into())?;
        self.settle_bids();
        Ok(())
    }

    /// Buries paragraphs without merging them. Each stays in sight, by itself, for as long as it holds anything.
    #[doc(hidden)]
    pub fn bury_whole(&mut self, range: &Range, grave: ChangeId) -> Result<(), TreeError> {
        self.hold(range, grave, &mut |tree, at| {
            let is_paragraph = tree.arena.run(at).element().is_some_and(|key| tree.data(key).kind == Kind::Paragraph);
            if is_paragraph { Hold::Whole } else { Hold::Removal }
        })?;
        self.settle_bids();
        Ok(())
    }

    /// Lists each run of a range in a grave, with the hold that `hold_for` gives.
    pub(super) fn hold(
        &mut self,
        range: &Range,
        grave: ChangeId,
        hold_for: &mut dyn FnMut(&mut Self, Cursor) -> Hold,
    ) -> Result<(), TreeError> {
        let Some(range) = range.as_addresses() else {
            return self.edit_by_path(range, &mut |tree, range| tree.hold(range, grave, hold_for));
        };
        let parent = self.resolve_range(range)?;
        self.ensure_not_grid_frame(parent, range)?;
        self.edit_children(parent, range, |tree, at| {
            let (hold, run) = (hold_for(tree, at), tree.arena.run(at));
            let ids = run.ids();
            if let Some(element) = run.element().map(|key| &mut tree.arena.elements[key]) {
                element.listings = element.listings.wrapping_add(1);
            }
            let account = tree.graveyard.graves.account(grave);
            account.add(ids, hold);
            if account.stands() {
                tree.count_claim(at, hold, true);
                tree.note_removal(grave, ids, hold, true);
            }
        });
        self.settle();
        Ok(())
    }

    /// Counts one undo of a burial, or one redo. Nodes come back when no grave holds them any more.
    pub fn switch_grave(&mut self, grave: ChangeId, undo: bool) {
        self.count_grave_switch(grave, undo);
        self.settle_bids();
    }

    pub(super) fn count_grave_switch(&mut self, grave: ChangeId, undo: bool) {
        if !self.is_expired(grave) && self.graveyard.graves.account(grave).switch(undo) {
            self.count_grave(grave, !undo);
        }
    }

    /// Takes back all of a change's burials without a trace.
    pub fn erase_grave(&mut self, grave: ChangeId) {
        if self.graveyard.graves.get(&grave).is_some_and(|account| account.stands()) {
            self.count_grave(grave, false);
        }
        for ids in self.graveyard.nodes(grave).collect::<Vec<_>>() {
            self.count_listings(ids, -1);
        }
        self.graveyard.graves.remove(&grave);
        self.enclosures.remove(grave);
        self.settle_bids();
    }

    /// The elements among the nodes `ids`.
    pub(crate) fn elements_among(&self, ids: IdRange) -> Vec<ElementKey> {
        self.pieces(ids).filter_map(|located| Some(located.slot.element()?.key)).collect()
    }

    pub(crate) fn count_listings(&mut self, ids: IdRange, change: i16) {
        for key in self.elements_among(ids) {
            let listings = &mut self.arena.elements[key].listings;
            *listings = listings.wrapping_add_signed(change);
        }
    }

    fn count_grave(&mut self, grave: ChangeId, holds: bool) {
        for (ids, hold) in self.graveyard.graves.get(&grave).map(|account| account.nodes.clone()).unwrap_or_default() {
            self.count_entry(grave, ids, hold, holds);
        }
        self.settle();
    }

    pub(super) fn count_entry(&mut self, grave: ChangeId, ids: IdRange, hold: Hold, holds: bool) {
        self.edit_nodes(ids, |tree, at| tree.count_claim(at, hold, holds));
        self.note_removal(grave, ids, hold, holds);
    }

    #[inline]
    fn note_removal(&mut self, grave: ChangeId, ids: IdRange, hold: Hold, holds: bool) {
        if hold == Hold::Removal && self.bids.has_matches() {
            self.bids.note_removal(ids, grave, holds);
        }
    }

    /// Counts the claims of all graves on a tree that was just read.
    pub(crate) fn count_graves(&mut self) {
        let graveyard = std::mem::take(&mut self.graveyard);
        for (_, account) in graveyard.graves.iter() {
            for (ids, hold) in &account.nodes {
                self.edit_nodes(*ids, |tree, at| {
                    if let Some(key) = tree.arena.run(at).element() {
                        let listings = &mut tree.arena.elements[key].listings;
                        *listings = listings.wrapping_add(1);
                    }
                    if account.stands() {
                        tree.count_claim(at, *hold, true);
                    }
                });
            }
        }
        for id in graveyard.sealed.values().flatten() {
            self.edit_nodes(IdRange::new(*id, 1), |tree, at| tree.count_claim(at, Hold::Removal, true));
        }
        self.graveyard = graveyard;
    }

    pub(crate) fn count_claim(&mut self, at: Cursor, hold: Hold, holds: bool) {
        let change = if holds { 1 } else { -1 };
        let in_paragraph = self.data(self.arena.chunks[at.leaf].owner).kind == Kind::Paragraph;
        let run = self.arena.run_mut(at);
        match &mut run.body {
            Body::Text(text) => {
                text.claims = text.claims.wrapping_add_signed(change);
                let (old, new) = (run.weight, text.weight(run.weight.slots, in_paragraph));
                self.arena.reweigh(at, new);
                self.notes().run(at, old.units, new.units);
            }
            &mut Body::Element(key) => {
                let count = &mut self.arena.elements[key].claims[hold as usize];
                *count = count.wrapping_add_signed(change);
                self.unsettle_claimed(key);
            }
            Body::Stub(_) => {}
        }
    }

    /// Notes all that depends on an element's holds.
    pub(crate) fn unsettle_claimed(&mut self, key: ElementKey) {
        self.arena.unsettled.push(key);
        let element = self.data(key);
        match element.kind {
            // Whether the next paragraph can join depends on this one's holds, even while this one stays hidden.
            Kind::Paragraph if element.has(Hold::Whole) || element.visibility == Visibility::Hidden => {
                self.unsettle_after(key);
            }
            Kind::Paragraph => {}
            _ => {
                self.unsettle_columns_of_row(key);
                self.places.doubt();
            }
        }
    }
}
