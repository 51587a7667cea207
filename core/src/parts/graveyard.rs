//! The graveyard root.
//!
//! Its children are graves, one for each change that removed something. A removed node is a tombstone: it stays where it
//! was in the arena and keeps its offset, and its grave lists it. So removing or restoring a node changes no other
//! node's path. Primitives name a grave by its change, which no concurrent edit can shift.

use std::collections::BTreeMap;

use crate::ids::{ChangeId, IdRange, NodeId};
use crate::parts::ledger::Ledger;
use crate::state::Hold;

/// The root that holds what was removed.
#[derive(Clone, Debug, Default)]
pub struct Graveyard {
    pub(crate) graves: Ledger<Hold>,
    /// The containers that expired changes removed. An undo that comes too late still lets new text in them show.
    pub(crate) sealed: BTreeMap<ChangeId, Vec<NodeId>>,
}

impl Graveyard {
    /// The graves that hold their nodes now, by author and then in order of time.
    pub fn graves(&self) -> impl Iterator<Item = ChangeId> {
        self.graves.iter().filter(|(_, grave)| grave.stands() && !grave.nodes.is_empty()).map(|(change, _)| change)
    }

    /// The nodes of a change's grave, whether it holds them now or not.
    pub fn nodes(&self, grave: ChangeId) -> impl Iterator<Item = IdRange> {
        self.graves.get(&grave).into_iter().flat_map(|grave| grave.nodes.iter().map(|(ids, _)| *ids))
    }
}
