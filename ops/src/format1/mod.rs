//! All that exists only for format 1. The rest of the crate uses nothing of it but what is exported here.
//!
//! Format 1 differed in three ways:
//!
//! - A block move was one step, [`Relocate`](crate::Move::Relocate), which gave the blocks new addresses. It still
//!   comes from stored changes, from their undo, and from programs that push it by hand.
//! - A trim dropped removed nodes, and so renumbered offsets.
//! - Its log had no hashes, and its snapshots had another layout.

mod brackets;
mod carry;
mod log;
mod relocation;
mod shift;
mod snapshot;
mod steps;
mod trim;

pub(crate) use brackets::{Bracket, bracket_of, move_back};
pub(crate) use log::{Unstamped, read_record, write_entry};
pub(crate) use relocation::rebase;
pub(crate) use shift::Relocation;
pub(crate) use snapshot::{read_authors, read_own, read_replica};
pub(crate) use steps::{apply, as_step, has_relocation, rewind, span_addresses};
pub(crate) use trim::{forget_beneath, replay_trim, take_trim};

/// The number that its logs and snapshots carry.
pub(crate) const VERSION: u8 = 1;
