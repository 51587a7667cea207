//! Bounds that keep recursion and arithmetic safe.

/// How deep elements may nest below a root. It bounds every recursion over a tree.
pub const MAX_DEPTH: usize = 256;

/// The highest offset or length that is read from outside. Sums of such numbers cannot overflow.
pub(crate) const MAX_OFFSET: u32 = 1 << 30;
