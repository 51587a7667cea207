//! What the fuzz targets do, as plain functions, so that a finding can be replayed without a fuzzer.
//!
//! From the repository's root, for each target:
//!
//! ```text
//! mkdir -p fuzz/corpus/odf
//! cargo +nightly fuzz run odf fuzz/corpus/odf fuzz/seeds/odf -- -dict=fuzz/dictionaries/odf.dict -max_total_time=600
//! ```
//!
//! `messages` and `snapshots` share `wire.dict`. `cargo run --example seeds`, in `fuzz`, writes the binary seeds anew.

#![forbid(unsafe_code)]

mod checks;
pub mod html;
pub mod messages;
pub mod oasis;
pub mod odf;
pub mod snapshots;
