//! Images.

use super::values::{Bytes, Text};
use crate::view::Position;

operations! {
    /// Inserts an as-char image. Give it either `data` or `url`.
    InsertImage(position: Position) {
        /// Where the image is. It is never fetched.
        #[serde(alias = "href")]
        url: Text,
        /// The image's file, to be embedded.
        data: Bytes,
        /// Its width in hundredths of a millimetre; by default from its pixels.
        width: u32,
        /// Its height in hundredths of a millimetre; by default from its pixels.
        height: u32,
        /// What it shows.
        description: Text,
    };
    /// Resizes or describes the as-char image just after a position. One side alone keeps its proportions.
    UpdateImage(position: Position) {
        /// Its width in hundredths of a millimetre.
        width: u32,
        /// Its height in hundredths of a millimetre.
        height: u32,
        /// What it shows; empty for no description.
        description: Text,
    };
    /// Removes the as-char image just after a position.
    RemoveImage(position: Position);
}
