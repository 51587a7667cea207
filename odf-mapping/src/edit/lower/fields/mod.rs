//! What makes a document more than its text: captions, references, fields, contents, sections and pages.

pub(super) mod captions;
pub(super) mod contents;
pub(super) mod pages;
pub(super) mod references;
pub(super) mod sections;
pub(super) mod values;
