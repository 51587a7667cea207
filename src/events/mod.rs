//! What changes do to the visible document: enough to update a view without reading the document again.
//!
//! The body is a sequence of *units*, and unit `n` is what stands just before step `n`: a paragraph's start, a UTF-16
//! unit or an object. [`Document::pieces`](crate::view::Document::pieces) gives a view its first state, and
//! [`Editor::watch`](crate::Editor::watch) every change to it.

mod regions;
mod spare;
mod watcher;

pub(crate) use watcher::Watcher;

use serde::{Serialize, Serializer};

use crate::operations::ListKind;
use crate::view::{Document, Handle, Piece, TableCell};
use crate::{ChangeId, ChangeKind, MemberId, Primitive};

/// What one change did. It serializes without its primitives.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Update {
    /// The change, whose id names its author, and its kind. `None` for presence, for a trim, and for several changes
    /// that are [told as one](crate::Editor::join_remote_updates).
    #[serde(serialize_with = "change")]
    #[cfg_attr(feature = "typescript", ts(as = "Option<UpdateChange>"))]
    pub change: Option<(ChangeId, ChangeKind)>,
    /// Where it came from.
    pub origin: Origin,
    /// What a view has to do, in order. Each event counts units as those before it have left them.
    pub events: Vec<Event>,
    /// The change's primitives as they were applied here, which for a remote one is after transformation.
    #[serde(skip)]
    pub primitives: Vec<Primitive>,
}

/// Where an update came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Origin {
    /// An edit or a revert on this editor.
    Local,
    /// An undo on this editor.
    Undo,
    /// A redo on this editor.
    Redo,
    /// The sequencer.
    Remote,
}

/// One change to what a reader sees.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[non_exhaustive]
pub enum Event {
    /// Units went, came, or both.
    #[non_exhaustive]
    Replaced {
        /// The first unit.
        at: u32,
        /// How many went.
        removed: u32,
        /// What came.
        inserted: Vec<Piece>,
    },
    /// Units kept their content and changed their formatting, or their place in a list.
    #[non_exhaustive]
    Restyled {
        /// The first unit.
        at: u32,
        /// The units as they are now.
        pieces: Vec<Piece>,
    },
    /// A paragraph's label came, went or changed.
    #[non_exhaustive]
    Label {
        /// The paragraph.
        paragraph: Handle,
        /// Its label now.
        label: Option<String>,
        /// What its list shows now; `None` outside a list.
        list_kind: Option<ListKind>,
    },
    /// A table came, went or changed its shape.
    #[non_exhaustive]
    Table {
        /// The table.
        table: Handle,
        /// Its cells by row and then by column; none if it is gone.
        cells: Vec<Vec<TableCell>>,
    },
    /// Rows of a table came, went or changed. It takes the place of [`Event::Table`] for a host that has asked for it
    /// with `Editor::watch_table_rows`. A new table starts with no rows, and one that is left with none is gone.
    #[non_exhaustive]
    TableRows {
        /// The table.
        table: Handle,
        /// The first row, from 0.
        at: u32,
        /// How many went.
        removed: u32,
        /// The cells of those that came.
        inserted: Vec<Vec<TableCell>>,
    },
    /// A style was added, changed or removed.
    Styles,
    /// Another member set their selection or took it away. Selections that only follow an edit give no event.
    #[serde(serialize_with = "member")]
    Selection(#[cfg_attr(feature = "typescript", ts(type = "{ member: number }"))] MemberId),
    /// A comment, a bookmark or a floating frame may have come, gone or changed. Those that only follow an edit give no
    /// event. [`Document::anchors`] tells what there is now.
    Anchors,
    /// A suggestion may have come, gone or changed. Those that only follow an edit give no event.
    /// [`Document::tracked_changes`] tells what there is now.
    TrackedChanges,
    /// A section was locked, unlocked, hidden or shown. [`Document::sections`] tells how they are now.
    Sections,
    /// An undo, a redo or a revert of this member's met a trim that had made its target final, and so does nothing. The
    /// update after this one takes back what it had shown.
    #[serde(serialize_with = "too_late")]
    TooLate(#[cfg_attr(feature = "typescript", ts(type = "{ serial: number }"))] ChangeId),
}

impl Event {
    /// The event for a paragraph whose label has changed.
    pub(crate) fn label(document: Document<'_>, paragraph: Handle, label: Option<String>) -> Self {
        Self::Label { paragraph, label, list_kind: document.list_kind(paragraph) }
    }
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct UpdateChange {
    author: u32,
    serial: u32,
    kind: ChangeKind,
}

fn change<S: Serializer>(change: &Option<(ChangeId, ChangeKind)>, serializer: S) -> Result<S::Ok, S::Error> {
    change.map(|(id, kind)| UpdateChange { author: id.author().0, serial: id.serial(), kind }).serialize(serializer)
}

fn member<S: Serializer>(member: &MemberId, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map([("member", member)])
}

fn too_late<S: Serializer>(change: &ChangeId, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map([("serial", change.serial())])
}
