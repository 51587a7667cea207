//! The graveyard root, and the ledger of attribute writers that works like it.
//!
//! The graveyard's children are graves, one for each change that buried something. A grave is addressed by that
//! change and not by an offset, so no address in it ever shifts and a large graveyard slows nothing.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::{ChangeId, IdRange};

/// Why a grave holds a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Claim {
    /// Somebody removed it.
    Removal,
    /// Its insertion was undone. A container stays in sight while it holds what others wrote.
    Withdrawal,
}

/// The nodes that one change touched, and whether that change stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Record<T> {
    /// How often it was taken back, less how often it was brought back. A count, so that both commute.
    pub(crate) undone: i32,
    pub(crate) nodes: SmallVec<[(IdRange, T); 1]>,
}

impl<T> Default for Record<T> {
    fn default() -> Self {
        Self { undone: 0, nodes: SmallVec::new() }
    }
}

impl<T: PartialEq> Record<T> {
    pub(crate) fn stands(&self) -> bool {
        self.undone <= 0
    }

    pub(crate) fn add(&mut self, ids: IdRange, tag: T) {
        if !self.nodes.last_mut().is_some_and(|(last, last_tag)| *last_tag == tag && last.absorb(ids)) {
            self.nodes.push((ids, tag));
        }
    }

    /// Counts one undo or redo, and tells whether that turned the record over.
    pub(crate) fn switch(&mut self, undo: bool) -> bool {
        let stood = self.stands();
        self.undone = self.undone.wrapping_add(if undo { 1 } else { -1 });
        stood != self.stands()
    }
}

pub(crate) type Ledger<T> = BTreeMap<ChangeId, Record<T>>;

/// The root that holds what was removed.
#[derive(Clone, Debug, Default)]
pub struct Graveyard {
    pub(crate) graves: Ledger<Claim>,
}

impl Graveyard {
    /// The graves that hold their nodes now, by author and then in order of time.
    pub fn graves(&self) -> impl Iterator<Item = ChangeId> {
        self.graves.iter().filter(|(_, grave)| grave.stands() && !grave.nodes.is_empty()).map(|(change, _)| *change)
    }

    /// The nodes of a change's grave, whether it holds them now or not.
    pub fn nodes(&self, grave: ChangeId) -> impl Iterator<Item = IdRange> {
        self.graves.get(&grave).into_iter().flat_map(|grave| grave.nodes.iter().map(|(ids, _)| *ids))
    }
}
