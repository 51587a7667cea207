//! Lychgate's primitives and their synchronisation. It knows no ODF.
//!
//! A change is a list of [`Step`]s, made in a [`Transaction`] on a [`Replica`]. [`transform`] rewrites two concurrent
//! steps so that either can follow the other. A [`Client`] and a [`Sequencer`] exchange changes as bytes; they do no
//! I/O and read no clock.

mod addresses;
mod apply;
mod bidding;
mod blocks;
mod containers;
mod describe;
mod earlier_names;
mod error;
mod format1;
mod format2;
mod header;
mod history;
mod invert;
mod past;
mod replica;
mod step;
mod sync;
mod transform;
mod trim;
mod wire;

pub use apply::{apply, rewind};
#[doc(hidden)]
pub use bidding::{Subject, exclusively};
pub use blocks::{keep_joined, move_blocks};
pub use earlier_names::*;
pub use error::Error;
#[doc(hidden)]
pub use header::Fields;
#[doc(hidden)]
pub use history::suggestions::{Suggestion, Suggestions};
pub use history::{EditTag, History, Retained, Revision};
pub use invert::invert;
pub use replica::{Replica, Transaction};
pub use step::{Attribute, Bid, Follows, Insert, InsertLike, Merge, Move, Split, Step, Steps, Write};
#[doc(hidden)]
pub use sync::{Anchors, Proposal, Shape, Veto, address_of, caret_position, content_digest, node_near};
pub use sync::{AnySchema, Client, Observer, Origin, Restored, Schema, Selection, Sequencer};
#[doc(hidden)]
pub use sync::{Judge, Scene, Trial};
pub use transform::{transform, transform_all};
pub use wire::{MAX_MESSAGE_BYTES, MAX_SNAPSHOT_BYTES, decode, encode};
