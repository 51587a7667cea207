//! Lowers accepting and rejecting tracked changes.
