//! Pasting.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::values::{Bytes, Text};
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
        /// The clipboard's RTF. Word puts the bytes of the HTML's pictures there, and nothing else is taken from it.
        rtf: Text,
        /// The bytes of the HTML's pictures. One at a `file:` or `blob:` address is left out without them.
        pictures: Pictures,
        /// Plain text.
        text: Text,
        /// Whether a table that is pasted in a table replaces the content of the cells from the caret on, as in a
        /// spreadsheet. Otherwise only empty cells are filled.
        fill_cells: bool,
        /// Whether [`AutoConvert`] follows on what was pasted, as a second undo step.
        auto_convert: bool,
    };
    /// In a selection, makes paragraphs that start with `- ` or `1. ` list items, and web addresses links.
    AutoConvert(position: Position, length: i32);
}

/// The bytes of pictures, by the address that pasted HTML gives them. In JSON the bytes are base64.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Pictures(
    #[cfg_attr(feature = "typescript", ts(as = "BTreeMap<String, String>"))] pub(crate) BTreeMap<String, Bytes>,
);

impl Pictures {
    /// Also has the picture whose `src` is `address`.
    #[must_use]
    pub fn with(mut self, address: &str, bytes: &[u8]) -> Self {
        self.0.insert(address.into(), bytes.into());
        self
    }
}

/// What a [`Paste`] leaves out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Omissions {
    /// The addresses of the pictures that only the copying program can read, and whose bytes were not given.
    pub pictures: Vec<String>,
    /// How many notes and comments cannot stand at the caret, such as a note in a note.
    pub notes: u32,
}
