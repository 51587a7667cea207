//! Replacing references to parts by the parts themselves, since a flat file has none.

use std::collections::HashMap;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::archive::Archive;
use super::flatten::flatten;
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
        }
    }

    /// Writes `file` around `body`, with the parts that either refers to inlined.
    pub(super) fn write(mut self, mut file: XmlFile, body: &str) -> Result<Vec<u8>, FileError> {
        if self.archive.is_none() && self.pictures.is_empty() {
            return Ok(file.write(body).into_bytes());
        }
        self.inline(&mut file.root, "", 0)?;
        if !BINARY_HOLDERS.iter().chain(&["draw:object"]).any(|name| body.contains(name)) {
            return Ok(file.write(body).into_bytes());
        }
        let mut text = Element { children: Element::parse_fragment(body)?, ..Element::new("office:text") };
        self.inline(&mut text, "", 0)?;
        let mut writer = Writer::fragment();
        writer.children(&text.children);
        file.adopt_declarations(&self.declarations);
        Ok(file.write(&writer.finish()).into_bytes())
    }

    /// Reads an XML part. An empty one counts as missing.
    pub(super) fn read_xml(&mut self, path: &str) -> Result<Option<XmlFile>, FileError> {
        self.read(path)?.filter(|bytes| !bytes.is_empty()).map(|bytes| XmlFile::read(&bytes)).transpose()
    }

    fn read(&mut self, path: &str) -> Result<Option<Vec<u8>>, FileError> {
        let packed = self.archive.as_mut().map(|archive| archive.read(path)).transpose()?.flatten();
        let bytes = packed.or_else(|| self.pictures.get(path).map(|bytes| bytes.to_vec()));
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
