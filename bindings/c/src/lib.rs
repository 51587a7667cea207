//! Lychgate for C and C++: each function converts its arguments and calls the `lychgate` crate.
//!
//! Pointers arrive as optional references, so that only `values` needs `unsafe`. The caller's side of that bargain is
//! at the top of the header.

mod boundary;
mod editor;
mod revisions;
mod sequencer;
mod values;
mod version;
mod view;
