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
mod limits;
mod list;
mod model;
mod paragraph_format;
mod parse;
mod phrase;
mod read;
mod role;
mod sink;
mod styles;
mod table;
#[cfg(test)]
mod tests;
mod text_format;
mod word;
mod write;
mod xml;

pub use limits::HtmlError;

/// Converts `html` to an `office:document` that holds its content and the styles which that content needs.
pub fn to_fragment(html: &str) -> Result<String, HtmlError> {
    if html.len() > limits::MAX_INPUT_BYTES {
        return Err(HtmlError::InputBytes);
    }
    let mut dom = parse::parse(clipboard::without_header(html))?;
    let is_selection = clipboard::keep_selection(&mut dom);
    let mut blocks = read::read(&dom)?;
    if is_selection {
        phrase::keep_edge_spaces(&dom, &mut blocks);
    }
    drop(dom);
    write::document(&blocks)
}
