//! The graveyard root.
//!
//! The graveyard's children are graves, one for each change that buried something. A grave is addressed by that
//! change and not by an offset, so no address in it ever shifts and a large graveyard slows nothing.

use serde::{Deserialize, Serialize};

use crate::ledger::Ledger;
use crate::{ChangeId, IdRange};

/// Why a grave holds a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Claim {
    /// Somebody removed it.
    Removal,
    /// Its insertion was undone. A container stays in sight while it holds what others wrote.
    Withdrawal,
}

/// The root that holds what was removed.
#[derive(Clone, Debug, Default)]
pub struct Graveyard {
    pub(crate) graves: Ledger<Claim>,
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
