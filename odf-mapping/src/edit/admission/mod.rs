//! Which changes a host lets in: those that a member's role allows, and that the document has room for.
//!
//! Both are judged on a change's steps, never on the kind that its author declares.

mod authorship;
mod commenting;
mod permit;
mod size;

use lychgate_core::Range;
use lychgate_ops::{Move, Step};
pub use permit::{Permit, Role, judge, sign};
pub use size::{Size, added_bytes, removed_bytes};

/// The nodes that a step buries, in whichever way.
#[inline]
fn buried(step: &Step) -> Option<&Range> {
    let Step::Move(movement) = step else { return None };
    match movement {
        Move::Bury(range, _)
        | Move::BuryWhole(range)
        | Move::BuryWithin(range)
        | Move::Vacate(range)
        | Move::Stake(range, _) => Some(range),
        _ => None,
    }
}
