//! Opening and saving whole files.

mod cell_value;
mod containment;
pub(crate) mod keys;
mod names;
pub(crate) mod package;
mod parts;
pub(crate) mod read;
mod shell;
mod thumbnail;
pub(crate) mod tracked;
pub(crate) mod write;

use lychgate_core::Tree;

use crate::model::FileError;
pub use package::Format;
pub use shell::Shell;

/// A document that has just been read.
#[derive(Clone, Debug)]
pub struct Opened {
    /// Its body, lists and styles.
    pub tree: Tree,
    /// The rest.
    pub shell: Shell,
    /// A checksum of what it was read from.
    pub checksum: u32,
}

impl Opened {
    /// Reads an `.odt`, `.ott` or `.fodt` file, whichever the bytes are.
    pub fn file(bytes: &[u8]) -> Result<Self, FileError> {
        read::open(bytes)
    }

    /// Reads the content of `office:text`, in which the standard prefixes need no declaration.
    pub fn body_xml(xml: &str) -> Result<Self, FileError> {
        read::body_xml(xml)
    }
}

/// The content of a tree's `office:text`.
pub fn body_xml(tree: &Tree) -> String {
    write::body(tree, tree.body()).xml
}
