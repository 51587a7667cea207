//! The graveyard root.
//!
//! Its children are graves, one for each change that removed something. A removed node is a tombstone: it stays where it
//! was in the arena and keeps its offset, and its grave lists it. So removing or restoring a node changes no other
//! node's path. Steps name a grave by its change, which no concurrent edit can shift.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::ledger::Ledger;
use crate::{ChangeId, IdRange, NodeId};

/// Why a grave holds a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Claim {
    /// Somebody removed it.
    Removal,
    /// Its insertion was undone. A container stays in sight while it holds what others wrote.
    Withdrawal,
}

/// A [`Claim`] as the tree counts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hold {
    Removal,
    Withdrawal,
    /// A paragraph was removed with all that it held, and not merged into the one before.
    Whole,
}

impl Hold {
    pub(crate) const ALL: [Self; 3] = [Self::Removal, Self::Withdrawal, Self::Whole];
}

impl From<Claim> for Hold {
    fn from(claim: Claim) -> Self {
        if claim == Claim::Removal { Self::Removal } else { Self::Withdrawal }
    }
}

/// A set of [`Hold`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Holds(pub(crate) u8);

impl Holds {
    #[inline]
    pub(crate) fn has(self, hold: Hold) -> bool {
        self.0 >> hold as u8 & 1 == 1
    }

    #[inline]
    pub(crate) fn with(self, hold: Hold) -> Self {
        Self(self.0 | 1 << hold as u8)
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether a paragraph with these holds is to continue the one before.
    pub(crate) fn merges(self) -> bool {
        self.has(Hold::Removal) || self.has(Hold::Withdrawal)
    }
}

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
