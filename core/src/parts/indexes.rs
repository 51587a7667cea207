//! Finding elements without a pass over the tree. Nothing here is stored: it is built again on loading.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;
use smallvec::SmallVec;

use crate::attributes::layers::Atom;
use crate::node::Kind;
use crate::path::Root;
use crate::reserved::{AREA, OUTLIVES};
use crate::sequence::{Arena, ElementData, ElementKey};
use crate::state::Visibility;

#[derive(Clone, Debug, Default)]
pub(crate) struct Indexes {
    /// For each root but the body, all its children by their names.
    records: [HashMap<Atom, SmallVec<[ElementKey; 1]>>; Root::COUNT as usize],
    /// The marks, objects and blocks that are not hidden themselves, each beside the hash of each name that it bears.
    bearers: BTreeSet<(u64, ElementKey)>,
    /// For each grid, its cells that have ever had an [`AREA`].
    merged_cells: HashMap<ElementKey, BTreeSet<ElementKey>>,
}

fn hash(key: &str, value: &str) -> u64 {
    FixedState::default().hash_one((key, value))
}

/// The hashes of the names that an element bears.
fn names_of(element: &ElementData) -> impl Iterator<Item = u64> {
    let can_bear = matches!(element.kind, Kind::Mark | Kind::Object | Kind::Block);
    let attributes = can_bear.then(|| element.attributes.iter()).into_iter().flatten();
    let names = attributes.filter(|(key, _)| key.ends_with("name") || key.ends_with(":id") || &***key == OUTLIVES);
    names.map(|(key, value)| hash(key, value))
}

fn root_of_records(arena: &Arena, parent: ElementKey) -> Option<usize> {
    arena.roots.iter().position(|root| *root == parent).filter(|root| *root != 0)
}

impl Indexes {
    pub(crate) fn records(&self, root: Root, name: &str) -> &[ElementKey] {
        self.records.get(root.0 as usize).and_then(|names| names.get(name)).map_or(&[], |keys| keys)
    }

    pub(crate) fn record_count(&self, root: usize) -> usize {
        self.records[root].values().map(|keys| keys.len()).sum()
    }

    /// Lists new children, if their parent is a root of records.
    pub(crate) fn register_names(&mut self, arena: &Arena, parent: ElementKey, children: &[ElementKey]) {
        let Some(root) = root_of_records(arena, parent) else { return };
        for key in children {
            self.records[root].entry(arena.data(*key).name.clone()).or_default().push(*key);
        }
    }

    pub(crate) fn unregister_name(&mut self, arena: &Arena, parent: ElementKey, key: ElementKey) {
        let Some(root) = root_of_records(arena, parent) else { return };
        let name = &arena.data(key).name;
        let Some(keys) = self.records[root].get_mut(name) else { return };
        keys.retain(|other| *other != key);
        if keys.is_empty() {
            self.records[root].remove(name);
        }
    }

    /// The elements that are listed under the hash of this name. Other names can have the same hash.
    pub(crate) fn bearers(&self, key: &str, value: &str) -> impl Iterator<Item = ElementKey> {
        let hash = hash(key, value);
        // The default key would sort last.
        let lowest = ElementKey::from(slotmap::KeyData::from_ffi(0));
        self.bearers.range((hash, lowest)..).take_while(move |(other, _)| *other == hash).map(|(_, key)| *key)
    }

    /// Lists an element under its names, after it was made or its attributes or visibility changed.
    #[inline]
    pub(crate) fn list_names(&mut self, arena: &Arena, key: ElementKey) {
        if arena.data(key).visibility != Visibility::Hidden {
            names_of(arena.data(key)).for_each(|hash| _ = self.bearers.insert((hash, key)));
        }
    }

    /// Takes it off that list, before such a change.
    #[inline]
    pub(crate) fn unlist_names(&mut self, arena: &Arena, key: ElementKey) {
        names_of(arena.data(key)).for_each(|hash| _ = self.bearers.remove(&(hash, key)));
    }

    /// Takes an element that is about to be erased off the lists, with all below it.
    pub(crate) fn unlist_all_names(&mut self, arena: &Arena, key: ElementKey) {
        self.unlist_names(arena, key);
        self.merged_cells.remove(&key);
        arena.child_keys(key).for_each(|child| self.unlist_all_names(arena, child));
    }

    /// Some of them may have been erased, or lost their area.
    pub(crate) fn merged_cells(&self, grid: ElementKey) -> impl Iterator<Item = ElementKey> {
        self.merged_cells.get(&grid).into_iter().flatten().copied()
    }

    /// Lists the cells of a new grid that belong to a merged area.
    pub(crate) fn list_merged_cells(&mut self, arena: &Arena, grid: ElementKey) {
        arena.rows(grid).flat_map(|row| arena.child_keys(row)).for_each(|cell| self.list_merged_cell(arena, cell));
    }

    /// Lists an element whose attributes are new, if it is a cell of a merged area.
    pub(crate) fn list_merged_cell(&mut self, arena: &Arena, key: ElementKey) {
        let element = arena.data(key);
        if element.kind == Kind::Cell
            && element.attributes.mentions(AREA)
            && let Some(grid) = arena.grandparent(key)
        {
            self.merged_cells.entry(grid).or_default().insert(key);
        }
    }
}
