//! Lychgate's OpenDocument reader and writer, and the lowering of ODF operations.

mod error;
pub mod limits;
mod numbering;
mod package;
pub mod xml;

pub use error::FileError;
pub use package::Format;
#[cfg(feature = "html")]
mod html;
mod picture;
