//! Past revisions of a document.
