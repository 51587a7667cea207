//! The earlier name of [`Lowerer`](super::Lowerer).

pub use super::Lowerer as CaretFormats;
