//! Going back to a past revision.
