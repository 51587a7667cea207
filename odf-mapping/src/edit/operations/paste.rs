//! Pasting.

use super::values::Text;
use crate::view::Position;

operations! {
    /// Pastes the first that is given of an ODF fragment, HTML and plain text.
    Paste(position: Position) {
        /// The steps that the paste replaces.
        length: i32,
        /// A fragment that copying made, or the content of an `office:text`.
        odf: Text,
        /// HTML as the clipboard has it. It needs the `html` feature.
        html: Text,
        /// Plain text.
        text: Text,
        /// Whether [`AutoConvert`] follows on what was pasted, as a second undo step.
        auto_convert: bool,
    };
    /// In a selection, makes paragraphs that start with `- ` or `1. ` list items, and web addresses links.
    AutoConvert(position: Position, length: i32);
}
