//! How large a change may be. Transformation cuts steps into pieces, so a transformed change has more room.

use super::extended::{MAX_VALUE_BYTES, value_bytes};
use super::message::{MAX_CHANGE_BYTES, MAX_TRANSFORMED_BYTES};
use crate::{Error, Step};

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    bytes: usize,
    pub(super) steps: usize,
}

impl Limits {
    pub(crate) const AS_MADE: Self = Self { bytes: MAX_CHANGE_BYTES, steps: 2_000_000 };
    pub(crate) const TRANSFORMED: Self = Self { bytes: MAX_TRANSFORMED_BYTES, steps: 4_000_000 };

    /// Refuses a change of `bytes` that is beyond them.
    #[inline]
    pub(crate) fn ensure(self, steps: &[Step], bytes: usize) -> Result<(), Error> {
        if bytes > self.bytes {
            return Err(Error::Limit { what: "size of a change in bytes", limit: self.bytes });
        }
        if steps.len() > 1 && value_bytes(steps) > MAX_VALUE_BYTES {
            return Err(Error::Limit { what: "size of all values in a change in bytes", limit: MAX_VALUE_BYTES });
        }
        // Each step and each node takes a byte at least, so a short change has few of either.
        let is_crowded = |step: &Step| step.insertion().is_some_and(|insert| !insert.content.can_travel());
        if bytes > Self::AS_MADE.steps && (steps.len() > self.steps || steps.iter().any(is_crowded)) {
            return Err(Error::Limit { what: "number of steps or new nodes in a change", limit: self.steps });
        }
        Ok(())
    }
}
