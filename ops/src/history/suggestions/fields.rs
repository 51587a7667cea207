//! The header fields with which a change says that it is a suggestion, or decides on some.

use std::ops::Range;

use lychgate_core::ChangeId;
use serde::{Deserialize, Serialize};

use crate::{Error, decode};

pub(crate) const SUGGESTS: u32 = 1;
pub(crate) const DECIDES: u32 = 3;

/// The change is part of a suggestion of its member's. Every part repeats the author and the date, since the earlier
/// ones may have been decided and forgotten by the time it arrives.
#[derive(Serialize, Deserialize)]
pub(crate) struct Suggests<'a> {
    /// The serial number of the suggestion's first change.
    pub(crate) first: u32,
    pub(crate) author: &'a str,
    pub(crate) date: &'a str,
    /// The author's own suggestions from which the change removes something.
    pub(crate) shrinks: Vec<Covered>,
}

/// The changes of one suggestion that a member saw open. What its author adds meanwhile is not among them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Covered {
    pub(crate) suggestion: ChangeId,
    pub(crate) serials: Range<u32>,
}

/// Refuses one of these fields if it cannot be read.
pub(crate) fn validate(number: u32, bytes: &[u8]) -> Result<(), Error> {
    match number {
        SUGGESTS => decode::<Suggests<'_>>(bytes).map(drop),
        DECIDES => decode::<Vec<Covered>>(bytes).map(drop),
        _ => Ok(()),
    }
}
