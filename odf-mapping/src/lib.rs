//! Lychgate's OpenDocument reader and writer, and the lowering of ODF operations.

#[cfg(feature = "html")]
mod html;
mod picture;
