//! Finding an element by a name that it bears, without a pass over the tree.
//!
//! An attribute is a name if its key ends in `name` or `:id`. Marks, objects and containers are listed under their
//! names while they are not hidden themselves, so tombstones slow no search. The list is not stored.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::{ElementRef, Tree, Visibility};
use crate::Kind;
use crate::reserved::OUTLIVES;
use crate::sequence::ElementKey;

/// Each element beside the hash of each of its names.
#[derive(Clone, Debug, Default)]
pub(super) struct Bearers(BTreeSet<(u64, ElementKey)>);

fn hash(key: &str, value: &str) -> u64 {
    FixedState::default().hash_one((key, value))
}

impl Tree {
    /// The elements of any root that have this name and are not hidden themselves, in no particular order.
    #[doc(hidden)]
    pub fn bearers<'a>(&'a self, key: &str, value: &str) -> Vec<ElementRef<'a>> {
        let hash = hash(key, value);
        // The default key would sort last.
        let lowest = ElementKey::from(slotmap::KeyData::from_ffi(0));
        let listed = self.bearers.0.range((hash, lowest)..).take_while(|(other, _)| *other == hash);
        let alive = listed.filter(|(_, key)| self.arena.elements.contains_key(*key)).map(|(_, key)| self.view(*key));
        alive.filter(|element| !element.is_hidden() && element.attribute(key) == Some(value)).collect()
    }

    /// Lists an element under its names, after it was made or its attributes or visibility changed.
    #[inline]
    pub(super) fn list_names(&mut self, key: ElementKey) {
        if self.data(key).visibility != Visibility::Hidden {
            self.for_names(key, |bearers, entry| _ = bearers.insert(entry));
        }
    }

    /// Takes it off the list, before such a change and before it is erased.
    #[inline]
    pub(super) fn unlist_names(&mut self, key: ElementKey) {
        self.for_names(key, |bearers, entry| _ = bearers.remove(&entry));
    }

    /// Takes an element that is about to be erased off the list, with all below it.
    pub(super) fn unlist_all_names(&mut self, key: ElementKey) {
        self.unlist_names(key);
        self.merged_cells.remove(&key);
        let children: Vec<ElementKey> = self.view(key).elements().map(|child| child.key).collect();
        children.into_iter().for_each(|child| self.unlist_all_names(child));
    }

    #[inline]
    fn for_names(&mut self, key: ElementKey, edit: impl Fn(&mut BTreeSet<(u64, ElementKey)>, (u64, ElementKey))) {
        let element = &self.arena.elements[key];
        if !matches!(element.kind, Kind::Mark | Kind::Object | Kind::Block) {
            return;
        }
        for (name, value) in element.attributes.iter() {
            if name.ends_with("name") || name.ends_with(":id") || &**name == OUTLIVES {
                edit(&mut self.bearers.0, (hash(name, value), key));
            }
        }
    }
}
