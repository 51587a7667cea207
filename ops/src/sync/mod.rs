//! Synchronisation through one sequencer, without I/O.
//!
//! A client sends changes as soon as it likes, each message naming the revision that it was made on. The sequencer
//! transforms them against what that client had not seen; the client transforms what arrives against what is not
//! acknowledged. Both work through the same grid of steps, and so agree. Lost and doubled messages are told by
//! counting, and are healed by sending again from the client's present state.

mod bridge;
mod carry;
mod client;
mod inbox;
mod log;
mod outbox;
mod pending;
mod sequencer;

pub use client::Client;
use lychgate_core::{ChangeId, NodeId, Path, Tree};
pub use sequencer::{Restored, Sequencer};

use crate::{EditTag, Step};

/// Rules for a tree beyond those of its structure. The sequencer refuses a change that breaks them.
///
/// A rule must give the same answer wherever transformation takes a step, or honest members are refused: judge by the
/// step's content and by the kind and name of its parent.
pub trait Schema: Send + Sync {
    /// Says why the step may not be applied to the tree, if it may not. Its paths are not validated yet.
    fn check(&self, tree: &Tree, step: &Step) -> Result<(), String>;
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
    /// A trim. It is `visible` if it voided part of an unacknowledged change, such as the undo of an expired one.
    Trim {
        /// Whether the visible document may have changed.
        visible: bool,
    },
}

/// Hears of what a message does to a client's tree.
pub trait Observer {
    /// Buried nodes are about to be forgotten: anchors on them must move now.
    fn before_trim(&mut self, _tree: &Tree) {}

    /// The tree has changed. It is mutable so that its record of effects can be taken; leave its content alone.
    fn changed(&mut self, _tree: &mut Tree, _origin: Origin<'_>) {}
}

impl Observer for () {}

/// A selection as the units before its two ends, so that it follows every edit by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Selection {
    /// Where it was begun.
    pub anchor: NodeId,
    /// Where the caret is.
    pub focus: NodeId,
}

impl Selection {
    /// The same positions, held by units that are in sight. Text typed at a scar then stays after the caret.
    #[must_use]
    pub fn settled(self, tree: &Tree) -> Self {
        let settle =
            |node| tree.step_of(node).and_then(|step| tree.caret(step).ok()).map_or(node, |caret| caret.anchor);
        let anchor = settle(self.anchor);
        Self { anchor, focus: if self.focus == self.anchor { anchor } else { settle(self.focus) } }
    }

    fn paths(self, tree: &Tree) -> Option<[Path; 2]> {
        Some([tree.node(self.anchor)?.path(), tree.node(self.focus)?.path()])
    }

    /// The selection that was at `paths` before `steps` were applied.
    fn find<'a>(tree: &Tree, paths: [Path; 2], steps: impl Iterator<Item = &'a Step> + Clone) -> Option<Self> {
        let [anchor, focus] = paths.map(|mut path| {
            crate::transform::follow(&mut path, steps.clone());
            Some(tree.element(path.parent()).ok()?.children_from(path.offset()).next()?.id)
        });
        Some(Self { anchor: anchor?, focus: focus? })
    }
}
