//! What changes do to the visible document: enough to update a view without reading the document again.
//!
//! The body is a sequence of *units*, and unit `n` is what stands just before step `n`: a paragraph's start, a UTF-16
//! unit or an object. [`Document::pieces`](crate::view::Document::pieces) gives a view its first state, and
//! [`Editor::watch`](crate::Editor::watch) every change to it.

mod regions;
mod watcher;

pub(crate) use watcher::Watcher;

use crate::view::{Handle, Piece, TableCell};
use crate::{ChangeId, ChangeKind, MemberId, Primitive};

/// What one change did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Update {
    /// The change, whose id names its author, and its kind. `None` for presence and for a trim.
    pub change: Option<(ChangeId, ChangeKind)>,
    /// Where it came from.
    pub origin: Origin,
    /// What a view has to do, in order. Each event counts units as those before it have left them.
    pub events: Vec<Event>,
    /// The change's primitives as they were applied here, which for a remote one is after transformation.
    pub primitives: Vec<Primitive>,
}

/// Where an update came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
#[derive(Clone, Debug, PartialEq, Eq)]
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
    },
    /// A table came, went or changed its shape.
    #[non_exhaustive]
    Table {
        /// The table.
        table: Handle,
        /// Its cells by row and then by column; none if it is gone.
        cells: Vec<Vec<TableCell>>,
    },
    /// A style was added, changed or removed.
    Styles,
    /// Another member set their selection or took it away. Selections that only follow an edit give no event.
    Selection(MemberId),
}
