//! What one change has written, and how far it is taken back.

use crate::attributes::Attributes;
use crate::ids::{ChangeId, IdRange};
use crate::tree::Tree;

impl Tree {
    /// Whether a change's grave holds its nodes now.
    #[doc(hidden)]
    pub fn grave_stands(&self, change: ChangeId) -> bool {
        self.graveyard.graves.get(&change).is_some_and(|grave| grave.stands())
    }

    /// How often a change's grave was revived, less how often it was buried again.
    #[doc(hidden)]
    pub fn revivals(&self, change: ChangeId) -> i32 {
        self.graveyard.graves.get(&change).map_or(0, |grave| grave.undone)
    }

    /// How often a change's values were retracted, less how often they were restored.
    #[doc(hidden)]
    pub fn retractions(&self, change: ChangeId) -> i32 {
        self.writers.ledger.get(&change).map_or(0, |account| account.undone)
    }

    /// The nodes that may hold a change's values, in order.
    #[doc(hidden)]
    pub fn written_by(&self, change: ChangeId) -> Vec<IdRange> {
        let nodes = self.writers.ledger.get(&change).into_iter().flat_map(|account| &account.nodes);
        IdRange::united(nodes.map(|(ids, ())| *ids).collect())
    }
}

impl Attributes {
    /// As they would be if each writer for whom `stands` has an answer stood, or did not.
    #[doc(hidden)]
    #[must_use]
    pub fn supposing(&self, stands: impl Fn(ChangeId) -> Option<bool>) -> Self {
        self.remade(|_, stack| stack.restood(&stands))
    }
}
