//! The tracked changes of a document.
