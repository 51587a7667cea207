//! Lychgate for WebAssembly. The npm package in `web` gives these classes their types and their documentation.
//!
//! Structured values cross the boundary as JSON, in the forms that serde gives them. Keystrokes and their updates cross
//! as numbers, because JSON would cost several times as much as the edit.

mod boundary;
mod editor;
mod permit;
mod player;
mod query;
mod revisions;
mod sequencer;
mod suggesting;
mod updates;
