//! What a member who may only suggest can send.

use lychgate_core::ChangeId;

use super::fields::{DECIDES, SUGGESTS, Suggests};
use crate::{Attribute, Fields, Move, Step, decode};

impl Fields {
    /// The author that the change `id` is suggested by, if a rejection takes all of its steps back and it leaves
    /// others' suggestions alone. No edit that another member makes at the same time can alter the answer.
    pub fn suggester(&self, id: ChangeId, steps: &[Step]) -> Option<&str> {
        let suggests: Suggests<'_> = decode(self.get(SUGGESTS)?).ok()?;
        let is_held_open = |step: &Step| match step {
            Step::Move(Move::Relocate(..)) => false,
            // The gate checks a value in another member's name.
            Step::Attribute(Attribute::Write(write)) => write.writer == id || write.writer.author() != id.author(),
            _ => step.switched().is_none_or(|other| other.author() == id.author() && other != id),
        };
        (self.get(DECIDES).is_none() && steps.iter().all(is_held_open)).then_some(suggests.author)
    }
}
