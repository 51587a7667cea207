//! The list of a package's parts.

use std::collections::{BTreeSet, HashSet};

use super::{DEFAULT_VERSION, MIMETYPE};
use crate::model::FileError;
use lychgate_xml::{Child, Element, Writer, decode};

const PATH: &str = "manifest:full-path";
const MEDIA_TYPE: &str = "manifest:media-type";
const VERSION: &str = "manifest:version";

#[derive(Clone, Debug)]
pub(super) struct Manifest(Element);

impl Manifest {
    pub(super) fn new() -> Manifest {
        Manifest(Element::new("manifest:manifest"))
    }

    /// Reads a manifest, and refuses one that lists encrypted parts.
    pub(super) fn read(bytes: &[u8]) -> Result<Manifest, FileError> {
        let root = Element::parse(&decode(bytes)?)?;
        if root.elements().any(|entry| entry.child("manifest:encryption-data").is_some()) {
            return Err(FileError::Encrypted);
        }
        Ok(if &*root.name == "manifest:manifest" { Manifest(root) } else { Manifest::new() })
    }

    /// Each listed path with its media type.
    pub(super) fn entries(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.elements().filter_map(|entry| Some((entry.attribute(PATH)?, entry.attribute(MEDIA_TYPE)?)))
    }

    /// Writes the manifest of a package that holds exactly `parts`, given as path and media type. An entry that is
    /// already there keeps what it says.
    pub(super) fn write(&self, media_type: &str, version: Option<&str>, parts: &[(&str, &str)]) -> String {
        let paths: BTreeSet<&str> = parts.iter().map(|&(path, _)| path).collect();
        let exists = |path: &str| match paths.range(path..).next() {
            Some(next) => *next == path || (path.ends_with('/') && next.starts_with(path)),
            None => false,
        };
        let mut whole =
            self.0.elements().find(|entry| entry.attribute(PATH) == Some("/")).cloned().unwrap_or(entry("/", ""));
        whole.set_attribute(MEDIA_TYPE, media_type);
        let mut root =
            Element { name: self.0.name.clone(), attributes: self.0.attributes.clone(), children: Vec::new() };
        // From ODF 1.2 on, LibreOffice calls a package corrupt whose manifest and content differ in version.
        if let Some(version) = version.filter(|&version| version >= "1.2") {
            root.set_attribute(VERSION, version);
            whole.set_attribute(VERSION, version);
        } else if root.attribute(VERSION).is_none() {
            root.set_attribute(VERSION, DEFAULT_VERSION);
        }
        root.children.push(Child::Element(whole));

        let mut listed = HashSet::from(["/", MIMETYPE]);
        for old in self.0.elements() {
            if old.attribute(PATH).is_none_or(|path| exists(path) && listed.insert(path)) {
                root.children.push(Child::Element(old.clone()));
            }
        }
        for &(path, media_type) in parts {
            if !path.ends_with('/') && !path.starts_with("META-INF/") && listed.insert(path) {
                root.children.push(Child::Element(entry(path, media_type)));
            }
        }
        let mut writer = Writer::fragment();
        writer.splice("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        writer.element(&root);
        writer.finish()
    }
}

fn entry(path: &str, media_type: &str) -> Element {
    Element::new("manifest:file-entry").with_attribute(PATH, path).with_attribute(MEDIA_TYPE, media_type)
}
