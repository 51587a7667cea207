//! Which changes a host lets in: those that a member's role allows, and that the document has room for.
//!
//! Both are judged on a change's steps, never on the kind that its author declares.

mod authorship;
mod commenting;
mod permit;
mod size;

pub use permit::{Permit, Role, judge, sign};
pub use size::{Size, added_bytes, removed_bytes};
