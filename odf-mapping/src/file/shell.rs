//! All of a file that is not in the tree, and its stored form.

use std::sync::Arc;

use lychgate_core::Tree;
use lychgate_xml::Element;

use super::package::{Format, LazyPackage, Package};
use super::parts::Parts;
use super::{thumbnail, write};
use crate::model::FileError;

/// The stored form is this line, one for the thumbnail's checksum, one for each removable part, an empty one, and the
/// package. Version 1 is the package alone, and a flat file, which has no parts, is still stored so.
const HEADER: &str = "lychgate-shell ";
const VERSION: &str = "2";

/// All of a file that no edit changes: its other parts, page styles, settings and metadata.
#[derive(Clone, Debug)]
pub struct Shell {
    pub(crate) package: LazyPackage,
    /// The parts that the body embedded when the file was opened, and nothing in the shell refers to.
    removable: Arc<Parts>,
    /// The [checksum](thumbnail::checksum) of the document that the thumbnail shows.
    thumbnail: Option<u32>,
}

impl Shell {
    /// The shell around a tree whose drawings embed these parts, and that no edit has changed.
    pub(super) fn new(package: Package, tree: &Tree, embedded: Parts) -> Self {
        let thumbnail = package.has_thumbnail().then(|| thumbnail::checksum(tree));
        Self { removable: package.removable(embedded).into(), package: LazyPackage::decoded(package), thumbnail }
    }

    /// The file of a tree in this shell.
    pub fn save(&self, tree: &Tree, format: Format) -> Result<Vec<u8>, FileError> {
        let written = write::body(tree, tree.body());
        let pictures: Vec<_> = written.references.iter().filter_map(|path| write::picture(tree, path)).collect();
        let styles = write::all_styles(tree, written.styles);
        let mut gone = Parts::clone(&self.removable);
        written.references.iter().for_each(|reference| gone.spare(reference));
        styles.named.iter().chain(&styles.automatic).for_each(|style| gone.spare_for_xml(style));
        if !self.has_current_thumbnail(tree) {
            gone.0.insert(thumbnail::FOLDER.into());
        }
        self.package.get()?.revised(&gone)?.save(format, &styles, &pictures, &written.xml)
    }

    fn has_current_thumbnail(&self, tree: &Tree) -> bool {
        self.thumbnail.is_some_and(|known| known == thumbnail::checksum(tree))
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
        stored(self.thumbnail, &self.removable, self.package.bytes())
    }

    /// The shell for a snapshot of `tree`. It lacks a stale thumbnail, and the parts that no undo can bring back.
    pub fn to_snapshot(&self, tree: &Tree) -> Arc<[u8]> {
        let mut gone = Parts::clone(&self.removable);
        gone.spare_for_tree(tree);
        let removable = Parts(&self.removable.0 - &gone.0);
        let thumbnail = self.thumbnail.filter(|_| self.has_current_thumbnail(tree));
        if thumbnail != self.thumbnail {
            gone.0.insert(thumbnail::FOLDER.into());
        }
        match (!gone.is_empty()).then(|| self.package.get()?.without(&gone)) {
            Some(Ok(package)) => stored(thumbnail, &removable, &package.to_bytes().into()),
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
        Ok(Self::new(package, tree, embedded))
    }

    fn lazy(bytes: &[u8]) -> Result<Self, FileError> {
        let damaged = || FileError::Invalid("the shell of a snapshot is damaged".into());
        let (mut thumbnail, mut removable, mut package) = (None, Parts::default(), bytes);
        if let Some(rest) = bytes.strip_prefix(HEADER.as_bytes()) {
            let end = memchr::memmem::find(rest, b"\n\n").ok_or_else(damaged)?;
            let mut lines = str::from_utf8(&rest[..end]).map_err(|_| damaged())?.split('\n');
            if lines.next() != Some(VERSION) {
                return Err(FileError::Invalid(
                    "the shell of a snapshot has a version that this release cannot read".into(),
                ));
            }
            thumbnail = match lines.next().ok_or_else(damaged)? {
                "-" => None,
                digits => Some(u32::from_str_radix(digits, 16).map_err(|_| damaged())?),
            };
            (removable, package) = (Parts::new(lines.map(String::from)), &rest[end + 2..]);
            Package::check_directory(package)?;
        }
        Ok(Self { package: LazyPackage::stored(package), removable: removable.into(), thumbnail })
    }
}

fn stored(thumbnail: Option<u32>, removable: &Parts, package: &Arc<[u8]>) -> Arc<[u8]> {
    if !package.starts_with(b"PK") {
        return package.clone();
    }
    let thumbnail = thumbnail.map_or("-".into(), |checksum| format!("{checksum:08x}"));
    let paths: String = removable.0.iter().flat_map(|path| [path, "\n"]).collect();
    [format!("{HEADER}{VERSION}\n{thumbnail}\n{paths}\n").as_bytes(), package].concat().into()
}
