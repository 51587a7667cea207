//! Synchronisation through one sequencer, without I/O.
//!
//! A client sends changes as soon as it likes, each message naming the revision that it was made on. The sequencer
//! transforms them against what that client had not seen; the client transforms what arrives against what is not
//! acknowledged. Both work through the same grid of steps, and so agree. Lost and doubled messages are told by
//! counting, and are healed by sending again from the client's present state.
//!
//! Counting cannot tell two histories of equal length apart, so three hashes travel with it. The *hash of the log*
//! runs over all entries. A change's *stamp* is the hash of the log that it was made on, run on over the change as it
//! was made; transformation leaves it alone. A member's *lineage* runs over the stamps of all their changes.

mod access;
mod anchors;
mod arrivals;
mod bridge;
mod client;
mod connection;
mod digest;
mod feed;
mod gate;
mod hosting;
mod inbox;
mod intake;
mod log;
mod outbox;
mod pending;
mod presence;
mod recall;
mod saving;
mod sending;
mod sequencer;
mod trial;
mod trimming;
mod writers;

pub use access::{Proposal, Veto};
pub(crate) use anchors::ids_in;
pub use anchors::{Anchors, Selection, Shape, address_of, caret_position, node_near};
pub use client::Client;
pub(crate) use connection::{Connection, Ending};
pub use digest::content_digest;
use lychgate_core::{ChangeId, MemberId, Path, Range, Tree};
pub(crate) use saving::Own;
pub(crate) use sequencer::Authors;
pub use sequencer::{Restored, Sequencer};
pub use trial::{Judge, Scene, Trial};

use crate::{EditTag, Step, format1};

/// Rules for a tree beyond those of its structure. The sequencer refuses a change that breaks them.
pub trait Schema: Send + Sync {
    /// Says why the step may not be applied to the tree, if it may not. Its paths are not validated yet.
    fn check(&self, tree: &Tree, step: &Step) -> Result<(), String>;

    /// The part of [`check`](Self::check) that the sequencer applies; by default all of it.
    ///
    /// It must give the same answer wherever transformation takes a step, or honest members are refused: judge by the
    /// step's content and by the kind and name of its parent.
    fn check_transformed(&self, tree: &Tree, step: &Step) -> Result<(), String> {
        self.check(tree, step)
    }

    /// Says why blocks may not be moved to a position, if they may not. By default [`check`](Self::check) is asked,
    /// with a [`Move::Relocate`](crate::Move::Relocate) that stands for the move.
    fn check_move(&self, tree: &Tree, blocks: &Range, to: &Path) -> Result<(), String> {
        self.check(tree, &format1::as_step(blocks, to))
    }

    /// The same for the sequencer, which asks once for each unbroken range of the moved blocks. By default
    /// [`check_transformed`](Self::check_transformed) is asked.
    fn check_transformed_move(&self, tree: &Tree, blocks: &Range, to: &Path) -> Result<(), String> {
        self.check_transformed(tree, &format1::as_step(blocks, to))
    }
}

/// The schema that allows all that the tree does.
#[derive(Clone, Copy, Debug)]
pub struct AnySchema;

impl Schema for AnySchema {
    fn check(&self, _: &Tree, _: &Step) -> Result<(), String> {
        Ok(())
    }
}

/// Why a client's tree changed while it took a message.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Origin<'a> {
    /// Another member's change, with its steps as they were applied here.
    Change(ChangeId, EditTag, &'a [Step]),
    /// A trim. It is `visible` if it voided an unacknowledged change, such as the undo of an expired one.
    Trim {
        /// Whether the visible document may have changed.
        visible: bool,
    },
}

/// Hears of what a message does to a client's tree.
pub trait Observer {
    /// Buried nodes are about to be forgotten: anchors on them must move now.
    fn before_trim(&mut self, _tree: &Tree) {}

    /// A trim that renumbered offsets has changed what is in sight, and the tree has no record of how.
    #[doc(hidden)]
    fn rebuilt(&mut self, _tree: &Tree) {}

    /// The tree has changed. It is mutable so that its record of effects can be taken; leave its content alone.
    fn changed(&mut self, _tree: &mut Tree, _origin: Origin<'_>) {}

    /// A trim has made a change final that these unacknowledged undos, redos or reverts name. They now do nothing.
    fn voided(&mut self, _changes: &[ChangeId]) {}

    /// Another member's selection or profile was set or taken away.
    fn presence_changed(&mut self, _member: MemberId) {}
}

impl Observer for () {}
