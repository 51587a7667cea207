//! The memory of the update that was lent last, for the next one to use.

use super::{Event, Update};
use crate::Primitive;
use crate::view::Piece;

/// A longer list is given back, so that one large update does not hold its memory for ever.
const MAX_KEPT: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Spare {
    pub(super) lent: Option<Update>,
    /// Those of the last insertion. They outlast the removals that follow it.
    pub(super) pieces: Vec<Piece>,
}

impl Spare {
    /// Empty lists for the next update.
    #[inline]
    pub(super) fn lists(&mut self) -> (Vec<Event>, Vec<Primitive>) {
        self.lent.take_if(|lent| lent.events.capacity().max(lent.primitives.capacity()) > MAX_KEPT);
        let Some(lent) = &mut self.lent else { return (Vec::new(), Vec::new()) };
        if let [Event::Replaced { inserted, .. }] = &mut lent.events[..]
            && inserted.len() == 1
        {
            std::mem::swap(&mut self.pieces, inserted);
        }
        lent.events.clear();
        lent.primitives.clear();
        (std::mem::take(&mut lent.events), std::mem::take(&mut lent.primitives))
    }
}
