//! Making a document read as it did at an earlier revision.
