//! A tree as bytes.

mod pack;
mod unpack;
