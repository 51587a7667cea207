//! Real-time collaboration and exact undo on OpenDocument text, for editor engines to embed.
//!
//! Each member has an [`Editor`]. One [`Sequencer`] for each document orders their changes. Neither does any I/O or
//! reads a clock: the host carries their messages, over any transport.
//!
//! ```
//! use lychgate::operations::{InsertText, RemoveText};
//! use lychgate::{Editor, MemberId};
//!
//! let mut editor = Editor::from_xml("<text:p>Hello world</text:p>", MemberId(1))?;
//! editor.apply(RemoveText::new(6, 5))?;
//! editor.apply(InsertText::new(6, "there"))?;
//! assert_eq!(editor.document().text(), "Hello there");
//! while editor.undo()? {}
//! assert_eq!(editor.document().text(), "Hello world");
//! # Ok::<(), lychgate::Error>(())
//! ```
//!
//! This crate is the promised API. The `lychgate-*` crates beneath it are its parts.

mod commands;
mod editor;
mod error;
pub mod events;
mod files;
pub mod oasis;
pub mod query;
pub mod revisions;
#[cfg(feature = "script")]
pub mod script;
mod sequencer;

pub use commands::Authorship;
pub use editor::{Change, Editor, Grave, Marker, Presence, Primitive, Selection, Undelivered};
pub use error::Error;
pub use lychgate_core::{ChangeId, MemberId};
pub use lychgate_odf::admission::{Permit, Role};
pub use lychgate_odf::{ChangeKind, EditError, FileError, Format, Position, operations};
pub use lychgate_ops::Revision;
pub use sequencer::{Digest, Proposal, Sequencer};

/// Reading a document as a person sees it. [`Editor::document`] gives the view.
pub mod view {
    #[doc(hidden)]
    pub use lychgate_odf::view::Run;
    pub use lychgate_odf::view::{
        Anchor, AnchorKind, Block, Bookmark, Border, CellLook, Color, Comment, Common, Container, ContainerKind,
        Document, Handle, Heading, Image, Indentation, Inline, Labels, LineStyle, Note, NoteClass, Object, ObjectKind,
        Paragraph, ParagraphFormat, Piece, PieceKind, Search, Section, Selected, SelectedCells, SelectionFormat, Style,
        TabAlign, TabStop, Table, TableCell, TextFormat, Toggle, TrackedChange, TrackedKind, TrackedPart,
        TrackedSubject, TrackedValue, VerticalAlign,
    };
}

#[cfg(doctest)]
#[doc = include_str!("../docs/editing.md")]
struct EditingGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/conflicts.md")]
struct Conflicts;

#[cfg(doctest)]
#[doc = include_str!("../docs/lists.md")]
struct Lists;

#[cfg(all(doctest, feature = "html"))]
#[doc = include_str!("../docs/paste.md")]
struct Pasting;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/scripting.md")]
struct Scripting;

#[cfg(doctest)]
#[doc = include_str!("../docs/tables.md")]
struct Tables;

#[cfg(doctest)]
#[doc = include_str!("../docs/anchored.md")]
struct Anchored;

#[cfg(all(doctest, feature = "script"))]
#[doc = include_str!("../docs/history.md")]
struct History;

#[cfg(doctest)]
#[doc = include_str!("../docs/suggestions.md")]
struct Suggestions;
