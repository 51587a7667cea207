//! All of a file that is not in the tree, and its stored form.

use std::sync::Arc;

use lychgate_core::Tree;
use lychgate_xml::Element;

use super::package::{Format, LazyPackage, Package, Saved, within_limits};
use super::parts::Parts;
use super::{thumbnail, write};
use crate::model::FileError;

/// The stored form is this line, one for the checksum, one for each removable part, an empty one, and the package.
/// Version 1 is the package alone, and a flat file without a checksum is still stored so. Version 2 holds a zipped
/// package, and version `3 flat` a flat one.
const HEADER: &str = "lychgate-shell ";
const ZIPPED_VERSION: &str = "2";
const FLAT_VERSION: &str = "3 flat";

/// All of a file that no edit changes: its other parts, page styles, settings and metadata.
#[derive(Clone, Debug)]
pub struct Shell {
    pub(crate) package: LazyPackage,
    /// The parts that the body embedded when the file was opened, and nothing in the shell refers to.
    removable: Arc<Parts>,
    /// The [checksum](thumbnail::checksum) of the document that the thumbnail, the word count and the like describe.
    /// Without one they are taken to be stale.
    described: Option<u32>,
}

impl Shell {
    /// The shell around a tree whose drawings embed these parts, and that no edit has changed.
    pub(super) fn new(package: Package, tree: &Tree, embedded: Parts) -> Self {
        let described = (package.has_thumbnail() || package.can_go_stale()).then(|| thumbnail::checksum(tree));
        Self { removable: package.removable(embedded).into(), package: LazyPackage::decoded(package), described }
    }

    /// The file of a tree in this shell.
    pub fn save(&self, tree: &Tree, format: Format) -> Result<Vec<u8>, FileError> {
        Ok(self.write(tree, format)?.bytes)
    }

    /// The paths of the parts that [`Shell::save`] leaves out because the format has no place for them. A flat file
    /// cannot hold RDF metadata, dialogs, or macros in other languages than Basic.
    pub fn omitted_parts(&self, tree: &Tree, format: Format) -> Result<Vec<String>, FileError> {
        if format != Format::Fodt || !self.package.get()?.has_parts() {
            return Ok(Vec::new());
        }
        Ok(self.write(tree, format)?.omitted)
    }

    fn write(&self, tree: &Tree, format: Format) -> Result<Saved, FileError> {
        let written = write::body(tree, tree.body());
        let mut body = within_limits(written.xml)?;
        let pictures: Vec<_> = written.references.iter().filter_map(|path| write::picture(tree, path)).collect();
        let mut styles = write::all_styles(tree, written.styles);
        styles.prepare(tree, &body)?;
        let mut gone = Parts::clone(&self.removable);
        written.references.iter().for_each(|reference| gone.spare(reference));
        styles.named.iter().chain(&styles.automatic).for_each(|style| gone.spare_for_xml(style));
        let is_edited = !self.describes(tree);
        let package = self.package.get()?;
        if is_edited {
            body = package.with_links_outside(body);
            gone.0.insert(thumbnail::FOLDER.into());
        }
        package.revised(&gone, is_edited)?.write(format, &styles, &pictures, &body)
    }

    fn describes(&self, tree: &Tree) -> bool {
        self.described.is_some_and(|known| known == thumbnail::checksum(tree))
    }

    /// The bytes of a picture or another part, by the path that the document refers to it with.
    pub fn part(&self, tree: &Tree, path: &str) -> Option<Vec<u8>> {
        let kept =
            self.package.get().ok().and_then(|package| super::parts::paths_of(path).find_map(|x| package.part(&x)));
        kept.or_else(|| Some(write::picture(tree, path)?.bytes))
    }

    /// The fonts that the file declares for its body.
    pub(crate) fn font_faces(&self) -> Vec<Element> {
        self.package.get().map(Package::font_faces).unwrap_or_default()
    }

    /// The whole shell in its stored form.
    pub fn to_bytes(&self) -> Arc<[u8]> {
        stored(self.described, &self.removable, self.package.bytes())
    }

    /// The shell for a snapshot of `tree`. It lacks a stale thumbnail, and the parts that no undo can bring back.
    pub fn to_snapshot(&self, tree: &Tree) -> Arc<[u8]> {
        let mut gone = Parts::clone(&self.removable);
        gone.spare_for_tree(tree);
        let removable = Parts(&self.removable.0 - &gone.0);
        let mut described = self.described;
        if described.is_some() && !self.describes(tree) && self.package.get().is_ok_and(Package::has_thumbnail) {
            described = None;
            gone.0.insert(thumbnail::FOLDER.into());
        }
        match (!gone.is_empty()).then(|| self.package.get()?.without(&gone)) {
            Some(Ok(package)) => stored(described, &removable, &package.to_bytes().into()),
            _ => self.to_bytes(),
        }
    }

    /// Reads what [`Shell::to_bytes`] or [`Shell::to_snapshot`] wrote, and checks all of it.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FileError> {
        let shell = Self::lazy(bytes)?;
        shell.package.get()?;
        Ok(shell)
    }

    /// Reads the shell in a snapshot of `tree`. The XML in a zipped one is not read before it is needed.
    pub fn from_snapshot(bytes: &[u8], tree: &Tree) -> Result<Self, FileError> {
        if bytes.starts_with(HEADER.as_bytes()) {
            return Self::lazy(bytes);
        }
        // Version 1 does not say what the body embedded, or what the thumbnail shows.
        let package = Package::from_bytes(bytes)?;
        let package =
            if package.has_thumbnail() { package.without(&Parts::new([thumbnail::FOLDER.into()]))? } else { package };
        let embedded = if package.has_parts() { Parts::embedded_in(tree) } else { Parts::default() };
        Ok(Self {
            removable: package.removable(embedded).into(),
            package: LazyPackage::decoded(package),
            described: None,
        })
    }

    fn lazy(bytes: &[u8]) -> Result<Self, FileError> {
        let damaged = || FileError::Invalid("the shell of a snapshot is damaged".into());
        let (mut described, mut removable, mut package) = (None, Parts::default(), bytes);
        if let Some(rest) = bytes.strip_prefix(HEADER.as_bytes()) {
            let end = memchr::memmem::find(rest, b"\n\n").ok_or_else(damaged)?;
            let mut lines = str::from_utf8(&rest[..end]).map_err(|_| damaged())?.split('\n');
            let version = lines.next();
            if !matches!(version, Some(ZIPPED_VERSION | FLAT_VERSION)) {
                return Err(FileError::Invalid(
                    "the shell of a snapshot has a version that this release cannot read".into(),
                ));
            }
            described = match lines.next().ok_or_else(damaged)? {
                "-" => None,
                digits => Some(u32::from_str_radix(digits, 16).map_err(|_| damaged())?),
            };
            (removable, package) = (Parts::new(lines.map(String::from)), &rest[end + 2..]);
            match version {
                Some(ZIPPED_VERSION) => Package::check_directory(package)?,
                _ => drop(Package::from_bytes(package)?),
            }
        }
        Ok(Self { package: LazyPackage::stored(package), removable: removable.into(), described })
    }
}

fn stored(described: Option<u32>, removable: &Parts, package: &Arc<[u8]>) -> Arc<[u8]> {
    let version = match (package.starts_with(b"PK"), described) {
        (true, _) => ZIPPED_VERSION,
        (false, Some(_)) => FLAT_VERSION,
        (false, None) => return package.clone(),
    };
    let checksum = described.map_or("-".into(), |checksum| format!("{checksum:08x}"));
    let paths: String = removable.0.iter().flat_map(|path| [path, "\n"]).collect();
    [format!("{HEADER}{version}\n{checksum}\n{paths}\n").as_bytes(), package].concat().into()
}
