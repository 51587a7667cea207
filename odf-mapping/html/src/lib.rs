//! Turns clipboard HTML into a flat ODF text document.
//!
//! It is a part of Lychgate and no part of its API.
//!
//! `parse` builds a `dom`, `clipboard` cuts it down to the selection, `read` makes a `model` of it, and
//! `write` prints that. Only nested tables recurse, and `limits` bounds them. Nothing is ever fetched.

mod attribute_watch;
mod clipboard;
mod css;
mod dom;
mod flow;
mod image;
mod label;
mod limits;
mod list;
mod math;
mod model;
mod paragraph_format;
mod parse;
mod phrase;
mod pictures;
mod properties;
mod read;
mod role;
mod rtf;
mod sink;
mod table;
#[cfg(test)]
mod tests;
mod text_format;
mod word;
mod write;

pub use limits::HtmlError;

/// What a clipboard holds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clipboard<'a> {
    /// The content.
    pub html: &'a str,
    /// The same content as RTF, or nothing. Only its pictures are read.
    pub rtf: &'a str,
    /// The bytes of pictures, by their address in the HTML.
    pub pictures: &'a [(&'a str, &'a [u8])],
}

/// A clipboard as ODF.
#[derive(Clone, Debug)]
pub struct Converted {
    /// An `office:document` that holds the content and the styles which it needs.
    pub fragment: String,
    /// The addresses of the pictures that were left out because they are local and their bytes were not given.
    pub missing_pictures: Vec<String>,
}

/// Converts a clipboard.
pub fn convert(source: &Clipboard<'_>) -> Result<Converted, HtmlError> {
    if source.html.len() > limits::MAX_INPUT_BYTES {
        return Err(HtmlError::InputBytes);
    }
    let mut dom = parse::parse(clipboard::without_header(source.html))?;
    // Style sheets stand outside the selection.
    let sheet = css::Sheet::of(&dom);
    let is_selection = clipboard::keep_selection(&mut dom);
    let mut pictures = pictures::Pictures::new(&dom, source);
    let mut blocks = read::read(&dom, sheet, &mut pictures)?;
    if is_selection {
        phrase::keep_edge_spaces(&dom, &mut blocks);
    }
    let missing_pictures = pictures.missing;
    drop(dom);
    Ok(Converted { fragment: write::document(&blocks)?, missing_pictures })
}
