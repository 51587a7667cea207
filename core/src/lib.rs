//! Lychgate's tree. It knows no ODF.
//!
//! A [`Tree`] has numbered [`Root`]s and a [`Graveyard`]. Elements live in an arena; characters are leaves, stored
//! as runs. Three rules carry everything that is built on top:
//!
//! - A removed node stays as a *tombstone*, and a [`Path`] counts tombstones. So removing and restoring change no path,
//!   and a tombstone still takes edits.
//! - A node is buried while any grave holds it, and an attribute shows the newest value whose writer stands. Graves
//!   and writers are named by [`ChangeId`] and switched by counters, so undos commute.
//! - Every node has a [`NodeId`] that is its own on this replica for good.

mod attributes;
mod bounded;
mod earlier_names;
mod error;
mod growth;
mod ids;
mod limits;
mod node;
#[doc(hidden)]
pub mod packing;
mod parts;
mod path;
#[doc(hidden)]
pub mod reserved;
mod sequence;
mod state;
mod tree;
mod varint;

pub use attributes::layers::Atom;
pub use attributes::{Attributes, layered};
pub use bounded::read_bounded;
pub use earlier_names::*;
pub use error::TreeError;
pub use growth::growth;
pub use ids::{ChangeId, Clock, IdRange, MemberId, NodeId};
pub use limits::MAX_DEPTH;
pub use node::{Content, Element, Kind, Node, owned_text};
#[doc(hidden)]
pub use parts::bids::{BidId, Bids, Lot, Switch};
pub use parts::effects::{Effects, Splice};
#[doc(hidden)]
pub use parts::enclosures::Enclosures;
pub use parts::graveyard::Graveyard;
pub use path::{Offset, Path, Range, Root};
pub use reserved::KEPT_WHILE_NAMED;
#[doc(hidden)]
pub use reserved::{AREA, OUTLIVES};
pub use state::{Claim, Visibility};
pub use tree::edit::grid::CellIds;
pub use tree::format1::{EXPIRES_WITH, StoredTree};
pub use tree::read::locate::{Caret, Located};
pub use tree::read::view::{Child, Children, ElementRef, Slot, TextRef};
pub use tree::trim::Unsent;
pub use tree::{Checkpoint, Tree};
pub use varint::Varint;
