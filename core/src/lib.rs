//! Lychgate's tree. It knows no ODF.
//!
//! A [`Tree`] has numbered [`Root`]s and a [`Graveyard`]. Elements live in an arena; characters are leaves, stored
//! as runs. Three rules carry everything that is built on top:
//!
//! - A buried node leaves a *scar*, and a [`Path`] counts scars. Burying and reviving change no address, and a path
//!   through a scar leads to the buried node, which still takes edits.
//! - A node is buried while any grave holds it, and an attribute shows the newest value whose writer stands. Graves
//!   and writers are named by [`ChangeId`] and switched by counters, so undos commute.
//! - Every node has a [`NodeId`] that is its own on this replica for good.

mod attributes;
mod bounded;
mod error;
mod graveyard;
mod growth;
mod ids;
#[doc(hidden)]
pub mod layered;
mod layers;
mod ledger;
mod node;
#[doc(hidden)]
pub mod packing;
mod path;
pub mod reserved;
mod sequence;
mod tree;
mod varint;

pub use attributes::{Atom, Attributes};
pub use bounded::read_bounded;
pub use error::TreeError;
pub use graveyard::{Claim, Graveyard};
pub use growth::growth;
pub use ids::{ChangeId, Clock, IdRange, MemberId, NodeId};
pub use node::{Content, Element, Kind, MAX_DEPTH, Node, owned_text};
pub use path::{Offset, Path, Range, Root};
pub use reserved::{AREA, KEPT_WHILE_NAMED, OUTLIVES};
#[doc(hidden)]
pub use tree::Unsent;
pub use tree::{
    Caret, CellIds, Checkpoint, Child, Children, EXPIRES_WITH, Effects, ElementRef, Located, Slot, Splice, StoredTree,
    TextRef, Tree, Visibility,
};
pub use varint::Varint;
mod earlier_names;
pub use earlier_names::*;
