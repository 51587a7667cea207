//! Selections, which are shared, and markers, which are not. Both follow every edit.

use std::collections::BTreeMap;

use lychgate_core::{NodeId, Tree};

use super::Editor;
use crate::{EditError, Error, MemberId, Position};

/// A member's selection, in steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// Where it was begun.
    pub position: u32,
    /// How far the caret is from there; negative if it runs backwards.
    pub length: i32,
}

/// A position that follows edits. Text that is inserted exactly there goes after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Marker(u64);

#[derive(Clone, Debug, Default)]
pub(super) struct Markers {
    next: u64,
    anchors: BTreeMap<Marker, NodeId>,
}

impl Markers {
    /// Moves markers off buried nodes, before those are forgotten.
    pub(super) fn settle(&mut self, tree: &Tree) {
        for anchor in self.anchors.values_mut() {
            *anchor = lychgate_ops::Selection { anchor: *anchor, focus: *anchor }.settled(tree).anchor;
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
        let (step, anchor) = self.anchor_at(position)?;
        let (_, focus) = self.anchor_at(step.checked_add_signed(length).ok_or(EditError::BeforeDocument)?)?;
        let selection = Some(lychgate_ops::Selection { anchor, focus });
        if selection != self.client.selection(self.member()) {
            self.undo.end_typing();
        }
        self.client.select(selection);
        Ok(())
    }

    /// Takes this member's cursor away.
    pub fn deselect(&mut self) {
        self.client.select(None);
    }

    /// A member's selection, if they have one.
    pub fn selection(&self, member: MemberId) -> Option<Selection> {
        let (tree, selection) = (self.client.tree(), self.client.selection(member)?);
        let (anchor, focus) = tree.step_of(selection.anchor).zip(tree.step_of(selection.focus))?;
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
        self.client.tree().step_of(*self.markers.anchors.get(&marker)?)
    }

    /// Stops following a position.
    pub fn unmark(&mut self, marker: Marker) {
        self.markers.anchors.remove(&marker);
    }
}
