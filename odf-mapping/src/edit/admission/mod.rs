//! Which changes a host lets in: those that a member's role allows, and that the document has room for.
//!
//! Both are judged on a change's steps, never on the kind that its author declares.

mod permit;

pub use permit::{Permit, Role};
