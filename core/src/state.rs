//! Why a node is buried, and whether it is in sight. `docs/architecture.md` has the table of all states.

use serde::{Deserialize, Serialize};

/// Why a grave holds a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Claim {
    /// Somebody removed it.
    Removal,
    /// Its insertion was undone. A container stays in sight while it holds what others wrote.
    Withdrawal,
}

/// A [`Claim`] as the tree counts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Hold {
    Removal,
    Withdrawal,
    /// A paragraph or a container was removed with all that it held. It stays while it holds anything else.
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

/// Whether an element is in sight, provided that its parent is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    /// It is there.
    Shown,
    /// A merged paragraph: it is buried, and its children continue the paragraph before.
    Joined,
    /// It is out of sight, with all that it holds.
    Hidden,
}
