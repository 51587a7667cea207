//! Lychgate's OpenDocument reader and writer, and the lowering of ODF operations.

mod picture;
