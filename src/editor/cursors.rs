//! Selections, which are shared, and markers, which are not. Both follow every edit.

use std::collections::BTreeMap;

use lychgate_core::{NodeId, Path, Tree};
use lychgate_ops::{Anchors, address_of, caret_position, node_near};
use serde::{Deserialize, Serialize};

use super::Editor;
use crate::{EditError, Error, MemberId, Position};

/// A member's selection, in steps. What others type at either edge stays outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Selection {
    /// Where it was begun.
    pub position: u32,
    /// How far the caret is from there; negative if it runs backwards.
    pub length: i32,
}

/// A position that follows edits. Text that is inserted exactly there goes after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Marker(#[cfg_attr(feature = "typescript", ts(type = "number"))] u64);

#[derive(Clone, Debug, Default)]
pub(super) struct Markers {
    next: u64,
    anchors: BTreeMap<Marker, NodeId>,
    /// During a trim, for each marker: the unit in sight before it, and its address.
    ways_out: Vec<(NodeId, Option<Path>)>,
}

impl Markers {
    pub(super) fn before_trim(&mut self, tree: &Tree) {
        let in_sight = |anchor| lychgate_ops::Selection { anchor, focus: anchor }.settled(tree).anchor;
        self.ways_out = self.anchors.values().map(|anchor| (in_sight(*anchor), address_of(tree, *anchor))).collect();
    }

    /// Moves the markers whose nodes are forgotten. What was in sight is too, if the trim has voided an undo.
    pub(super) fn after_trim(&mut self, tree: &Tree) {
        for (anchor, (in_sight, address)) in self.anchors.values_mut().zip(std::mem::take(&mut self.ways_out)) {
            let kept = [*anchor, in_sight].into_iter().find(|node| tree.node(*node).is_some());
            *anchor = kept.or_else(|| node_near(tree, &address?)).unwrap_or(*anchor);
        }
    }
}

impl Editor {
    fn anchor_at(&self, position: impl Into<Position>) -> Result<(u32, NodeId), Error> {
        let step = self.document().step(position)?;
        Ok((step, self.client.tree().caret(step).map_err(EditError::from)?.anchor))
    }

    /// Sets this member's selection. It is shared as presence, is no part of history, and ends a run of typing.
    pub fn select(&mut self, position: impl Into<Position>, length: i32) -> Result<(), Error> {
        let (anchor, _) = self.anchor_at(position)?;
        let (focus, caret) = self.anchor_at(anchor.checked_add_signed(length).ok_or(EditError::BeforeDocument)?)?;
        let selection = Anchors::at(self.client.tree(), [anchor, focus]);
        if selection != self.client.anchors(self.member()) {
            self.undo.end_typing();
        }
        self.lowerer.move_to(caret);
        self.client.set_anchors(selection);
        Ok(())
    }

    /// Takes this member's cursor away.
    pub fn deselect(&mut self) {
        self.client.select(None);
    }

    /// A member's selection, if they have one.
    pub fn selection(&self, member: MemberId) -> Option<Selection> {
        let [anchor, focus] = self.client.anchors(member)?.steps(self.client.tree())?;
        Some(Selection { position: anchor, length: focus.wrapping_sub(anchor).cast_signed() })
    }

    /// The selections of all members who have one, this one's included.
    pub fn selections(&self) -> Vec<(MemberId, Selection)> {
        self.client.selections().filter_map(|(member, _)| Some((member, self.selection(member)?))).collect()
    }

    /// Starts to follow a position. Markers are not part of a snapshot.
    pub fn mark(&mut self, position: impl Into<Position>) -> Result<Marker, Error> {
        let (marker, (_, anchor)) = (Marker(self.markers.next), self.anchor_at(position)?);
        self.markers.next += 1;
        self.markers.anchors.insert(marker, anchor);
        Ok(marker)
    }

    /// Where a marker is now. In removed text it waits at the scar, and is back in place when that is undone.
    pub fn marked_position(&self, marker: Marker) -> Option<u32> {
        caret_position(self.client.tree(), *self.markers.anchors.get(&marker)?)
    }

    /// Stops following a position.
    pub fn unmark(&mut self, marker: Marker) {
        self.markers.anchors.remove(&marker);
    }
}
