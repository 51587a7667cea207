//! What a member who may only suggest can send.

use lychgate_core::{ChangeId, Lot};

use super::fields::{DECIDES, SUGGESTS, Suggests};
use crate::{Attribute, Fields, Move, Step, decode};

impl Fields {
    /// The author in whose name the change is suggested, if it is.
    pub fn suggester(&self) -> Option<&str> {
        decode::<Suggests<'_>>(self.get(SUGGESTS)?).ok().map(|suggests| suggests.author)
    }

    /// Whether the change accepts or rejects suggestions.
    pub fn decides(&self) -> bool {
        self.get(DECIDES).is_some()
    }
}

impl Step {
    /// Whether a rejection of the suggested change `id` takes this step of it back, and it leaves the changes of others
    /// alone. No edit that another member makes at the same time can alter the answer.
    #[doc(hidden)]
    pub fn can_be_suggested(&self, id: ChangeId) -> bool {
        match self {
            Self::Move(Move::Relocate(..)) => false,
            // Decisions bid for names.
            Self::Bid(bid) => !matches!(bid.lot, Lot::Name(_)),
            // The gate checks a value in another member's name.
            Self::Attribute(Attribute::Write(write)) => write.writer == id || write.writer.author() != id.author(),
            _ => self.switched().is_none_or(|other| other.author() == id.author() && other != id),
        }
    }
}
