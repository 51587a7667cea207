//! Replacing references to parts by the parts themselves, since a flat file has none.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::archive::Archive;
use super::flatten::flatten;
use super::macros::{self, Libraries};
use super::oversize::{BODY_DEPTH, fit};
use super::stale::LAYOUT_CACHE;
use super::xml_file::XmlFile;
use super::{CONTENT, META, Picture, SETTINGS, STYLES, Zipped};
use crate::file::parts;
use crate::model::FileError;
use crate::model::limits::{MAX_EMBEDDING_DEPTH, MAX_PART_BYTES};
use lychgate_xml::{Child, Declaration, Element, Writer};

const HREF: &str = "xlink:href";

/// What the schema allows on a link to a part, and not beside inlined content.
const LINK_ATTRIBUTES: [&str; 5] = [HREF, "xlink:type", "xlink:show", "xlink:actuate", "draw:filter-name"];

/// The elements that can hold `office:binary-data` in place of a link.
const BINARY_HOLDERS: [&str; 6] = [
    "draw:image",
    "draw:fill-image",
    "draw:object-ole",
    "style:background-image",
    "text:list-level-style-image",
    "svg:font-face-uri",
];

pub(super) struct Inliner<'p> {
    archive: Option<Archive<Arc<[u8]>>>,
    media_types: HashMap<&'p str, &'p str>,
    pictures: HashMap<&'p str, &'p [u8]>,
    /// Those of the embedded documents, for the formulas in them.
    declarations: Vec<Declaration>,
    /// A part counts each time that it is used, so that many references to a large one cannot fill the memory.
    inlined_bytes: usize,
    /// The paths of the parts that have been taken in.
    taken: HashSet<String>,
}

impl<'p> Inliner<'p> {
    pub(super) fn new(source: Option<&'p Zipped>, pictures: &'p [Picture]) -> Self {
        Inliner {
            archive: source.map(|source| source.others.clone()),
            media_types: source.iter().flat_map(|source| source.manifest.entries()).collect(),
            // Reversed, so that the first picture of a path wins, as it does in a package.
            pictures: pictures.iter().rev().map(|picture| (picture.path.as_str(), picture.bytes.as_slice())).collect(),
            declarations: Vec::new(),
            inlined_bytes: 0,
            taken: HashSet::new(),
        }
    }

    /// Writes `file` around `body`, with the parts that either refers to inlined.
    pub(super) fn write(&mut self, mut file: XmlFile, body: &str) -> Result<String, FileError> {
        if self.archive.is_none() && self.pictures.is_empty() {
            return Ok(file.write(body));
        }
        self.inline(&mut file.root, "", 0)?;
        if !BINARY_HOLDERS.iter().chain(&["draw:object"]).any(|name| body.contains(name)) {
            return Ok(file.write(body));
        }
        let mut text = Element { children: Element::parse_fragment(body)?, ..Element::new("office:text") };
        self.inline(&mut text, "", 0)?;
        fit(&mut text, BODY_DEPTH);
        let mut writer = Writer::fragment();
        writer.children(&text.children);
        file.adopt_declarations(&self.declarations);
        Ok(file.write(&writer.finish()))
    }

    /// Puts the package's Basic macros into `content`.
    pub(super) fn add_macros(&mut self, content: &mut XmlFile) -> Result<(), FileError> {
        let mut libraries = Libraries::default();
        for path in self.paths() {
            let Some(library) = macros::library_of(&path).filter(|_| !macros::is_index(&path)) else { continue };
            let module = self.read(&path)?.and_then(|bytes| XmlFile::read(&bytes).ok());
            if !module.is_some_and(|module| libraries.add(library, module.root)) {
                self.taken.remove(&path);
            }
        }
        let Some(script) = libraries.into_script() else { return Ok(()) };
        // The name of the language has a prefix too.
        content.adopt_declarations(&[("ooo".into(), "http://openoffice.org/2004/office".into())]);
        let listeners = content.take("office:scripts");
        content.append("office:scripts", [script].into_iter().chain(listeners).collect());
        Ok(())
    }

    fn paths(&self) -> Vec<String> {
        self.archive.iter().flat_map(|archive| archive.paths()).collect()
    }

    /// The parts that have not been taken in, but for those that only serve a package or that a program makes anew.
    pub(super) fn omitted(&self) -> Vec<String> {
        const DERIVED: [&str; 4] = ["META-INF/", "Thumbnails/", "ObjectReplacements/", LAYOUT_CACHE];
        // `manifest.rdf` lists the other files of metadata, and LibreOffice writes an empty `current.xml`.
        const INDEXES: [&str; 3] = ["manifest.rdf", "accelerator/current.xml", "/"];
        let is_lost = |path: &String| {
            !self.taken.contains(path)
                && !macros::is_index(path)
                && !DERIVED.iter().any(|start| path.starts_with(start))
                && !INDEXES.iter().any(|end| path.ends_with(end))
        };
        self.paths().into_iter().filter(is_lost).collect()
    }

    /// Reads an XML part. An empty one counts as missing.
    pub(super) fn read_xml(&mut self, path: &str) -> Result<Option<XmlFile>, FileError> {
        self.read(path)?.filter(|bytes| !bytes.is_empty()).map(|bytes| XmlFile::read(&bytes)).transpose()
    }

    fn read(&mut self, path: &str) -> Result<Option<Vec<u8>>, FileError> {
        let packed = self.archive.as_mut().map(|archive| archive.read(path)).transpose()?.flatten();
        let bytes = packed.or_else(|| self.pictures.get(path).map(|bytes| bytes.to_vec()));
        self.taken.insert(path.into());
        self.inlined_bytes += bytes.as_ref().map_or(0, Vec::len);
        // Base64 makes four bytes of three, and the file should open again.
        FileError::check_limit("bytes inlined into a flat file", self.inlined_bytes, MAX_PART_BYTES / 4 * 3)?;
        Ok(bytes)
    }

    /// Inlines all that `element` refers to. It belongs to the document in `folder`, embedded `depth` times.
    fn inline(&mut self, element: &mut Element, folder: &str, depth: usize) -> Result<(), FileError> {
        for child in element.elements_mut() {
            self.inline(child, folder, depth)?;
        }
        let Some(href) = element.attribute(HREF) else { return Ok(()) };
        for path in parts::paths_of(href).map(|href| format!("{folder}{href}")) {
            let content = match &*element.name {
                "draw:object" => self.embedded_document(&format!("{path}/"), depth + 1)?,
                name if BINARY_HOLDERS.contains(&name) => self.read(&path)?.map(|bytes| binary_data(&bytes)),
                _ => None,
            };
            if let Some(content) = content {
                element.attributes.retain(|(name, _)| !LINK_ATTRIBUTES.contains(&&**name));
                element.children.insert(0, Child::Element(content));
                break;
            }
        }
        Ok(())
    }

    fn embedded_document(&mut self, folder: &str, depth: usize) -> Result<Option<Element>, FileError> {
        let Some(content) = self.read_xml(&format!("{folder}{CONTENT}"))? else { return Ok(None) };
        FileError::check_limit("the nesting of embedded documents", depth, MAX_EMBEDDING_DEPTH)?;
        if &*content.root.name == "math:math" {
            return Ok(Some(content.root));
        }
        let Some(&media_type) = self.media_types.get(folder) else { return Ok(None) };
        let [styles, meta, settings] = [STYLES, META, SETTINGS].map(|part| self.read_xml(&format!("{folder}{part}")));
        let mut file = flatten(media_type, content, styles?, meta?, settings?);
        self.inline(&mut file.root, folder, depth)?;
        file.adopt_declarations(&self.declarations);
        self.declarations = file.declarations;
        Ok(Some(file.root))
    }
}

fn binary_data(bytes: &[u8]) -> Element {
    Element { children: vec![Child::Text(STANDARD.encode(bytes))], ..Element::new("office:binary-data") }
}
