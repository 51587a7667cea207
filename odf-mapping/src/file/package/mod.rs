//! All of a file but its body and its editable styles: read, kept, and written back in any format.

mod archive;
mod flatten;
mod format;
mod generator;
mod inline;
mod lazy;
mod links;
mod macros;
mod manifest;
mod open;
mod oversize;
mod save;
mod saved_styles;
mod stale;
mod style_names;
#[cfg(test)]
mod tests;
mod xml_file;

use std::sync::Arc;

use archive::{Archive, ArchiveWriter};
pub use format::Format;
pub(crate) use lazy::LazyPackage;
use manifest::Manifest;
pub(super) use oversize::within_limits;
pub(super) use save::Saved;
use xml_file::{FONT_FACES, XmlFile};

use super::parts::Parts;
use super::thumbnail;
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

/// Reads the content of `office:text`, through its end. It is told whether Microsoft Word wrote the file.
type ReadBody<'f> = dyn FnMut(&mut Reader<'_>, bool) -> Result<(), FileError> + 'f;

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

    fn zipped(&self) -> Option<&Zipped> {
        if let Source::Zipped(zipped) = &*self.0 { Some(zipped) } else { None }
    }

    pub(super) fn has_parts(&self) -> bool {
        self.zipped().is_some()
    }

    pub(super) fn has_thumbnail(&self) -> bool {
        let folder = Parts::new([thumbnail::FOLDER.into()]);
        self.zipped().is_some_and(|zipped| zipped.others.paths().any(|path| folder.covers(&path)))
    }

    pub(super) fn font_faces(&self) -> Vec<Element> {
        match &*self.0 {
            Source::Flat(file) => file.section(FONT_FACES).cloned().collect(),
            Source::Zipped(zipped) => {
                let mut content = zipped.content.clone();
                content.declare_fonts(zipped.styles.section(FONT_FACES).cloned());
                content.take(FONT_FACES)
            }
        }
    }

    /// Those of the body's parts that the package has, and that headers, page styles and the like do not need.
    pub(super) fn removable(&self, mut embedded: Parts) -> Parts {
        let Some(zipped) = self.zipped().filter(|_| !embedded.is_empty()) else { return Parts::default() };
        let mut missing = embedded.clone();
        zipped.others.paths().for_each(|path| missing.spare(&path));
        embedded.0.retain(|path| !missing.0.contains(path));
        [&zipped.content, &zipped.styles].into_iter().for_each(|file| embedded.spare_for_xml(&file.root));
        embedded
    }

    pub(super) fn without(&self, gone: &Parts) -> Result<Package, FileError> {
        self.zipped().map_or(Ok(self.clone()), |zipped| Ok(zipped.repacked(gone, None)?.into()))
    }

    /// Whether the package says something that an edit would make untrue, such as the number of words.
    pub(super) fn can_go_stale(&self) -> bool {
        match &*self.0 {
            Source::Flat(file) => stale::can_go_stale(file),
            Source::Zipped(zipped) => {
                let meta = || XmlFile::read(&self.part(META)?).ok();
                stale::can_go_stale(&zipped.content)
                    || zipped.others.paths().any(|path| path == stale::LAYOUT_CACHE)
                    || meta().is_some_and(|meta| stale::can_go_stale(&meta))
            }
        }
    }

    /// The package as it is saved: without some parts, with us as its generator, and without what edits have made untrue.
    pub(super) fn revised(&self, gone: &Parts, is_edited: bool) -> Result<Package, FileError> {
        let refreshed = |mut file: XmlFile| {
            if is_edited {
                stale::refresh(&mut file);
            }
            file
        };
        let signed = |mut file: XmlFile| {
            generator::sign(&mut file);
            refreshed(file)
        };
        match &*self.0 {
            Source::Flat(file) => Ok(Package::flat(signed(file.clone()))),
            Source::Zipped(zipped) => {
                // Metadata that cannot be read is kept as it is.
                let meta = match zipped.others.clone().read(META) {
                    Ok(Some(bytes)) if !bytes.is_empty() => XmlFile::read(&bytes).ok(),
                    Ok(_) => Some(zipped.content.sibling("office:document-meta")),
                    Err(_) => None,
                };
                let mut gone = gone.clone();
                gone.0.extend(is_edited.then(|| stale::LAYOUT_CACHE.into()));
                let Zipped { content, styles, manifest, others } = zipped.repacked(&gone, meta.map(signed))?;
                Ok(Zipped { content: refreshed(content), styles: refreshed(styles), manifest, others }.into())
            }
        }
    }

    /// Refuses the stored form of a zipped package whose directory is damaged, without unpacking anything.
    pub(super) fn check_directory(bytes: &[u8]) -> Result<(), FileError> {
        Archive::open(bytes).map(drop)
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
        let mut expect_end = |reader: &mut Reader<'_>, _| match reader.next_event()? {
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

impl Zipped {
    fn repacked(&self, gone: &Parts, meta: Option<XmlFile>) -> Result<Zipped, FileError> {
        let mut others = ArchiveWriter::new();
        meta.iter().try_for_each(|meta| others.deflate(META, meta.write("").as_bytes()))?;
        others.copy(&mut self.others.clone(), |path| !gone.covers(path) && (path != META || meta.is_none()))?;
        let (content, styles, manifest) = (self.content.clone(), self.styles.clone(), self.manifest.clone());
        let others = Archive::open(Arc::from(others.finish()?))?;
        Ok(Zipped { content, styles, manifest, others })
    }
}

impl From<Zipped> for Package {
    fn from(zipped: Zipped) -> Self {
        Package(Arc::new(Source::Zipped(Box::new(zipped))))
    }
}
