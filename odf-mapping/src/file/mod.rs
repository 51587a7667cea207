//! Opening and saving whole files.

pub(crate) mod package;
pub(crate) mod read;
pub(crate) mod write;

use std::sync::Arc;

use lychgate_core::Tree;

use crate::file::package::Package;
use crate::model::FileError;
pub use package::Format;

/// All of a file that no edit changes: its other parts, page styles, settings and metadata.
#[derive(Clone, Debug)]
pub struct Shell {
    pub(crate) package: Package,
}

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
        let (tree, package) = read::open(bytes)?;
        Ok(Self { tree, shell: Shell { package }, checksum: crc32fast::hash(bytes) })
    }

    /// Reads the content of `office:text`, in which the standard prefixes need no declaration.
    pub fn body_xml(xml: &str) -> Result<Self, FileError> {
        let shell = Shell { package: Package::empty() };
        Ok(Self { tree: read::body_xml(xml)?, shell, checksum: crc32fast::hash(xml.as_bytes()) })
    }
}

impl Shell {
    /// The file of a tree in this shell.
    pub fn save(&self, tree: &Tree, format: Format) -> Result<Vec<u8>, FileError> {
        let written = write::body(tree, tree.body());
        let pictures: Vec<_> = written.references.iter().filter_map(|path| write::picture(tree, path)).collect();
        self.package.save(format, &write::all_styles(tree, written.styles), &pictures, &written.xml)
    }

    /// The bytes of a picture or another part, by the path that the document refers to it with.
    pub fn part(&self, tree: &Tree, path: &str) -> Option<Vec<u8>> {
        self.package.part(path.strip_prefix("./").unwrap_or(path)).or_else(|| Some(write::picture(tree, path)?.bytes))
    }

    /// The shell for a snapshot.
    pub fn to_bytes(&self) -> Arc<[u8]> {
        self.package.to_bytes().into()
    }

    /// Reads what [`Shell::to_bytes`] wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FileError> {
        Ok(Self { package: Package::from_bytes(bytes)? })
    }
}

/// The content of a tree's `office:text`.
pub fn body_xml(tree: &Tree) -> String {
    write::body(tree, tree.body()).xml
}
