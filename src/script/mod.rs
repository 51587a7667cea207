//! The test API: several members, one sequencer and a simulated network, driven from Rust or by JSON scripts.
//!
//! It goes through the real client, wire encoding and undo code. Nothing is delivered until a step says so.
//!
//! ```
//! use lychgate::operations::RemoveText;
//! use lychgate::script::Session;
//!
//! Session::from_xml("<text:p>abcd</text:p>", &["ann", "bob"])?
//!     .edit("ann", RemoveText::new(0, 3))?
//!     .edit("bob", RemoveText::new(1, 3))?
//!     .sync()?
//!     .expect_text("")?
//!     .undo("ann")?
//!     .undo("bob")?
//!     .sync()?
//!     .expect_text("abcd")?;
//! # Ok::<(), lychgate::script::Failure>(())
//! ```

mod expect;
mod failure;
mod lines;
mod meaning;
mod outline;
mod past;
mod player;
mod reading;
mod reply;
mod session;
mod steps;

pub use failure::Failure;
pub use outline::outline;
pub use player::Player;
pub use session::Session;
