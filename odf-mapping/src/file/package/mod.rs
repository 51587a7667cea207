//! All of a file but its body and its editable styles: read, kept, and written back in any format.

mod archive;
mod flatten;
mod format;
mod inline;
mod manifest;
mod open;
mod save;
mod style_names;
#[cfg(test)]
mod tests;
mod xml_file;

use std::sync::Arc;

use archive::Archive;
pub use format::Format;
use manifest::Manifest;
use xml_file::XmlFile;

use crate::model::FileError;
use lychgate_xml::{Element, Event, Reader};

const CONTENT: &str = "content.xml";
const STYLES: &str = "styles.xml";
const META: &str = "meta.xml";
const SETTINGS: &str = "settings.xml";
const MIMETYPE: &str = "mimetype";
const MANIFEST: &str = "META-INF/manifest.xml";

/// The parts that every save writes anew.
const REWRITTEN: [&str; 4] = [MIMETYPE, CONTENT, STYLES, MANIFEST];

/// The ODF version of new documents, and of flat files that state none.
const DEFAULT_VERSION: &str = "1.2";

/// Reads the content of `office:text`, through its end.
type ReadBody<'f> = dyn FnMut(&mut Reader<'_>) -> Result<(), FileError> + 'f;

/// The styles that can be edited.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Styles {
    /// The children of `office:styles`.
    pub(crate) named: Vec<Element>,
    /// The children of the content's `office:automatic-styles`.
    pub(crate) automatic: Vec<Element>,
}

/// A part to add to the package.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Picture {
    pub(crate) path: String,
    pub(crate) media_type: String,
    pub(crate) bytes: Vec<u8>,
}

/// A file with its body and its [`Styles`] taken out. It never changes, and clones share it.
#[derive(Clone, Debug)]
pub(crate) struct Package(Arc<Source>);

#[derive(Debug)]
enum Source {
    Flat(XmlFile),
    Zipped(Box<Zipped>),
}

#[derive(Debug)]
struct Zipped {
    content: XmlFile,
    styles: XmlFile,
    manifest: Manifest,
    /// The parts that are not [`REWRITTEN`].
    others: Archive<Arc<[u8]>>,
}

impl Package {
    /// The package of a new document.
    pub(crate) fn empty() -> Package {
        let body = Element::new("office:body").with_elements([Element::new("office:text")]);
        let root = Element::new("office:document").with_elements([body]);
        Package::flat(XmlFile { root, declarations: Vec::new() })
    }

    /// The unpacked bytes of a part that is kept as it came. `None` if it is missing, damaged or too large.
    pub(crate) fn part(&self, path: &str) -> Option<Vec<u8>> {
        match &*self.0 {
            Source::Flat(_) => None,
            Source::Zipped(zipped) => zipped.others.clone().read(path).ok()?,
        }
    }

    /// The package for a snapshot: a file of its own kind with no body and no styles.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let format = match *self.0 {
            Source::Flat(_) => Format::Fodt,
            Source::Zipped(_) => Format::Odt,
        };
        // Nothing is converted or added, and the parts were copied this way once before, so this does not fail.
        self.save(format, &Styles::default(), &[], "").unwrap_or_default()
    }

    /// The inverse of [`Package::to_bytes`].
    pub(crate) fn from_bytes(bytes: &[u8]) -> Result<Package, FileError> {
        let mut expect_end = |reader: &mut Reader<'_>| match reader.next_event()? {
            Event::End => Ok(()),
            _ => Err(FileError::Invalid("the package of a snapshot has a body".into())),
        };
        Ok(Package::open(bytes, &mut expect_end)?.0)
    }

    fn flat(mut file: XmlFile) -> Package {
        file.make_flat(Format::Fodt.media_type());
        Package(Arc::new(Source::Flat(file)))
    }
}
