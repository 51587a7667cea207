//! Removing a container. What its remover saw in it is buried, and it stays in sight while it holds anything else.

use std::collections::BTreeSet;

use crate::attributes::layers::Layer;
use crate::error::TreeError;
use crate::ids::{ChangeId, IdRange, NodeId};
use crate::node::Kind;
use crate::parts::enclosures::Enclosures;
use crate::path::Range;
use crate::reserved::PLACE;
use crate::sequence::{Cursor, ElementKey};
use crate::state::Hold;
use crate::tree::Tree;
use crate::tree::read::view::ElementRef;
use crate::tree::trim::Unsent;

impl ElementRef<'_> {
    /// Whether it is an object or a mark with nothing but marks and data below it, so that nobody can type in it.
    #[doc(hidden)]
    pub fn is_inert(self) -> bool {
        matches!(self.kind(), Kind::Object | Kind::Mark)
            && self.slots().filter_map(|slot| slot.element()).all(Self::is_inert)
    }

    /// Whether it is a container that was removed, and is in sight only for what its remover had not seen.
    #[doc(hidden)]
    pub fn is_vacated(self) -> bool {
        let tree = self.tree();
        self.kind() != Kind::Paragraph && tree.data(tree.line_of(self.key)).has(Hold::Whole)
    }
}

/// A search for the nodes that moves have taken out of a removal's containers.
struct Escapes<'a> {
    tree: &'a Tree,
    containers: &'a BTreeSet<NodeId>,
    unsent: &'a Unsent,
    found: Vec<IdRange>,
    lacks_place: bool,
}

impl Escapes<'_> {
    fn search(&mut self, parent: ElementKey, has_escaped: bool) {
        for slot in self.tree.children_at_home(parent).filter(|slot| !self.containers.contains(&slot.id)) {
            let child = slot.element().map(|child| child.key);
            let has_escaped = has_escaped || child.is_some_and(|block| self.is_moved_out(block));
            self.found.extend(has_escaped.then_some(IdRange::new(slot.id, slot.len)));
            child.into_iter().for_each(|child| self.search(child, has_escaped));
        }
    }

    fn is_moved_out(&mut self, block: ElementKey) -> bool {
        let tree = self.tree;
        let counts = |layer: &&Layer| layer.stands && !layer.writer.is_some_and(|writer| self.unsent.has(writer));
        let stack = tree.data(block).attributes.stack(PLACE);
        let Some(name) = stack.layers().find(counts).and_then(|layer| layer.value.as_deref()) else { return false };
        let Some(place) = tree.by_address().place_named(name) else {
            self.lacks_place = true;
            return false;
        };
        !tree.around_at_home(place).any(|above| self.containers.contains(&above))
    }
}

impl Tree {
    /// Buries containers. Each stays in sight for as long as it holds text or an object.
    #[doc(hidden)]
    pub fn vacate(&mut self, range: &Range, grave: ChangeId) -> Result<(), TreeError> {
        let mut containers = Vec::new();
        self.hold(range, grave, &mut |tree, at| {
            if let Some(key) = tree.arena.run(at).element() {
                tree.enclosures.add_container(grave, tree.data(key).id);
                containers.push(tree.data(key).id);
            }
            tree.soft_hold(at)
        })?;
        if self.enclosures.of.get(&grave).is_some_and(|enclosure| !enclosure.spared.is_empty()) {
            self.enclosures.unsettled.insert(grave);
        } else {
            self.spare(grave, &containers, &Unsent::default());
        }
        self.settle_enclosures();
        Ok(())
    }

    /// Buries nodes for as long as no move takes them out of the containers that the same change vacates.
    #[doc(hidden)]
    pub fn bury_within(&mut self, range: &Range, grave: ChangeId) -> Result<(), TreeError> {
        self.hold(range, grave, &mut |tree, at| {
            tree.enclosures.add_contents(grave, tree.arena.run(at).ids());
            let element = tree.arena.run(at).element().unwrap_or(tree.arena.chunks[at.leaf].owner);
            if tree.has_places() && tree.removers_around(element).contains(&grave) {
                tree.enclosures.unsettled.insert(grave);
            }
            tree.soft_hold(at)
        })?;
        self.settle_enclosures();
        Ok(())
    }

    fn soft_hold(&self, at: Cursor) -> Hold {
        if self.arena.run(at).element().is_some() { Hold::Whole } else { Hold::Removal }
    }

    /// A cell's column, and any other element itself.
    fn line_of(&self, key: ElementKey) -> ElementKey {
        if self.data(key).kind == Kind::Cell { self.arena.column_of(key).unwrap_or(key) } else { key }
    }

    /// An element and the containers in which it was made, with a column for each cell.
    fn around_at_home(&self, key: ElementKey) -> impl Iterator<Item = NodeId> {
        let home =
            |key: &ElementKey| self.data(*key).moved.as_ref().map(|moved| moved.home).or(self.arena.parent(*key));
        std::iter::successors(Some(key), home).map(|key| self.data(self.line_of(key)).id)
    }

    fn removers_around(&self, key: ElementKey) -> Vec<ChangeId> {
        self.around_at_home(key).flat_map(|above| self.enclosures.removers_of(above)).collect()
    }

    /// The elements whose children a removed container takes along: itself, or a column's cells.
    pub(crate) fn holders_in(&self, container: NodeId) -> Vec<ElementKey> {
        match self.element_by_id(container) {
            Some(column) if column.kind() == Kind::Column => self.arena.cells_of(column.key).map(|x| x.1).collect(),
            other => other.into_iter().map(|element| element.key).collect(),
        }
    }

    /// A block's moves have changed.
    pub(crate) fn unsettle_enclosures(&mut self, block: ElementKey) {
        if !self.enclosures.is_empty() {
            let removers = self.removers_around(block);
            self.enclosures.unsettled.extend(removers);
        }
    }

    /// Elements have come, and a place may be among them.
    pub(crate) fn offer_places(&mut self) {
        if std::mem::take(&mut self.enclosures.awaits_place) {
            self.settle_all_enclosures();
        }
    }

    pub(crate) fn settle_all_enclosures(&mut self) {
        self.enclosures.unsettled.extend(self.enclosures.of.keys());
        self.settle_enclosures();
    }

    pub(crate) fn settle_enclosures(&mut self) {
        self.spare_moved_blocks();
        self.settle_bids();
    }

    pub(crate) fn spare_moved_blocks(&mut self) {
        while let Some(grave) = self.enclosures.unsettled.pop_first() {
            self.spare_in_all(grave, &Unsent::default());
        }
    }

    pub(crate) fn spare_in_all(&mut self, grave: ChangeId, unsent: &Unsent) {
        let containers = self.enclosures.of.get(&grave).into_iter().flat_map(|enclosure| &enclosure.containers);
        self.spare(grave, &containers.copied().collect::<Vec<_>>(), unsent);
    }

    /// Takes out of the grave what has escaped from these containers, and puts back all else that was spared.
    fn spare(&mut self, grave: ChangeId, among: &[NodeId], unsent: &Unsent) {
        let Some(enclosure) = self.enclosures.of.get(&grave) else { return };
        let containers = &enclosure.containers;
        let mut escapes = Escapes { tree: self, containers, unsent, found: Vec::new(), lacks_place: false };
        among.iter().flat_map(|id| self.holders_in(*id)).for_each(|holder| escapes.search(holder, false));
        let Escapes { found, lacks_place, .. } = escapes;
        if found.is_empty() && enclosure.spared.is_empty() {
            self.enclosures.awaits_place |= lacks_place;
            return;
        }
        let found = IdRange::united(found);
        let escaped = IdRange::united(enclosure.contents.iter().flat_map(|ids| ids.parted_by(&found).0).collect());
        let part = |entries: &[(IdRange, Hold)]| {
            let (mut inside, mut outside) = (Vec::new(), Vec::new());
            for (ids, hold) in entries {
                let parts = ids.parted_by(&escaped);
                inside.extend(parts.0.into_iter().map(|ids| (ids, *hold)));
                outside.extend(parts.1.into_iter().map(|ids| (ids, *hold)));
            }
            (inside, outside)
        };
        let (still_spared, returning) = part(&enclosure.spared);
        let account = self.graveyard.graves.account(grave);
        let ((leaving, staying), stands) = (part(&account.nodes), account.stands());
        account.nodes = staying.into_iter().chain(returning.iter().copied()).collect();
        for (entries, holds) in [(&leaving, false), (&returning, true)] {
            for (ids, hold) in entries {
                self.count_listings(*ids, if holds { 1 } else { -1 });
                if stands {
                    self.count_entry(grave, *ids, *hold, holds);
                }
            }
        }
        self.enclosures.awaits_place |= lacks_place;
        self.enclosures.of.entry(grave).or_default().spared = [still_spared, leaving].concat();
        self.settle();
    }

    /// What removals of containers have buried with them, which [`Tree::pack`] leaves out.
    #[doc(hidden)]
    pub fn enclosures(&self) -> &Enclosures {
        &self.enclosures
    }

    /// Gives that to a tree that was just unpacked.
    #[doc(hidden)]
    pub fn restore_enclosures(&mut self, enclosures: Enclosures) {
        self.enclosures = enclosures;
        self.enclosures.index();
    }
}
