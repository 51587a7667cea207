//! Accepting and rejecting tracked changes.
