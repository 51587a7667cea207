//! One XML file of a document, as a root with sections: `office:styles`, `office:body` and so on.

use std::collections::HashSet;

use super::format::{check_media_type, other_kind};
use super::style_names::NAME;
use super::{DEFAULT_VERSION, ReadBody, generator};
use crate::model::FileError;
use lychgate_xml::{Child, Declaration, Element, Event, Reader, Writer, decode};

pub(super) const META_SECTION: &str = "office:meta";
pub(super) const SETTINGS_SECTION: &str = "office:settings";
pub(super) const FONT_FACES: &str = "office:font-face-decls";
pub(super) const NAMED_STYLES: &str = "office:styles";
pub(super) const AUTOMATIC_STYLES: &str = "office:automatic-styles";
pub(super) const MASTER_STYLES: &str = "office:master-styles";
const BODY: &str = "office:body";
const TEXT: &str = "office:text";

/// The sections in the order that the schema asks for.
const SECTIONS: [&str; 8] =
    [META_SECTION, SETTINGS_SECTION, "office:scripts", FONT_FACES, NAMED_STYLES, AUTOMATIC_STYLES, MASTER_STYLES, BODY];

#[derive(Clone, Debug)]
pub(super) struct XmlFile {
    pub(super) root: Element,
    /// The root's own. They are kept because formulas use prefixes inside attribute values.
    pub(super) declarations: Vec<Declaration>,
}

impl XmlFile {
    /// Reads a file whole.
    pub(super) fn read(bytes: &[u8]) -> Result<XmlFile, FileError> {
        Self::read_with(bytes, |reader, root| Ok(reader.element(root.name)?))
    }

    /// Reads the content of a text document, and leaves what is inside `office:text` to `read_body`.
    pub(super) fn read_content(bytes: &[u8], read_body: &mut ReadBody<'_>) -> Result<XmlFile, FileError> {
        Self::read_with(bytes, |reader, root| {
            if !matches!(&*root.name, "office:document" | "office:document-content") {
                return Err(FileError::NotText(format!("XML with the root {:?}", root.name)));
            }
            check_media_type(root.attribute("office:mimetype").unwrap_or(""))?;
            read_around(reader, root, &[BODY, TEXT], read_body)
        })
    }

    fn read_with(
        bytes: &[u8],
        read_root: impl FnOnce(&mut Reader<'_>, Element) -> Result<Element, FileError>,
    ) -> Result<XmlFile, FileError> {
        let text = decode(bytes)?;
        let mut reader = Reader::new(&text);
        let Event::Start(name) = reader.next_event()? else {
            return Err(FileError::Invalid("the XML has no root element".into()));
        };
        let (declarations, root) = (reader.declarations(), reader.childless_element(name));
        let root = read_root(&mut reader, root)?;
        match reader.next_event()? {
            Event::Eof => Ok(XmlFile { root, declarations }),
            _ => Err(FileError::Invalid("the body was not read to its end".into())),
        }
    }

    /// An empty file of the same document.
    pub(super) fn sibling(&self, root_name: &str) -> XmlFile {
        let root = Element::new(root_name);
        let root =
            self.version().into_iter().fold(root, |root, version| root.with_attribute("office:version", version));
        XmlFile { root, declarations: self.declarations.clone() }
    }

    pub(super) fn version(&self) -> Option<&str> {
        self.root.attribute("office:version")
    }

    /// Gives the root the name and the attributes that a flat file needs.
    pub(super) fn make_flat(&mut self, media_type: &str) {
        self.root.name = "office:document".into();
        self.root.set_attribute("office:mimetype", media_type);
        if self.version().is_none() {
            self.root.set_attribute("office:version", DEFAULT_VERSION);
        }
    }

    /// The elements in a section.
    pub(super) fn section(&self, name: &str) -> impl Iterator<Item = &Element> {
        self.root.child(name).into_iter().flat_map(Element::elements)
    }

    /// Empties a section, and gives its elements.
    pub(super) fn take(&mut self, name: &str) -> Vec<Element> {
        let sections = self.root.elements_mut().filter(|section| *section.name == *name);
        sections.flat_map(|section| std::mem::take(&mut section.children)).filter_map(Child::into_element).collect()
    }

    /// Removes a section, and gives its elements.
    pub(super) fn remove(&mut self, name: &str) -> Vec<Element> {
        let elements = self.take(name);
        self.root.children.retain(|child| !matches!(child, Child::Element(section) if *section.name == *name));
        elements
    }

    /// Adds elements to a section, which is made in its proper place if need be.
    pub(super) fn append(&mut self, name: &str, elements: Vec<Element>) {
        if let Some(section) = self.root.child_mut(name) {
            section.children.extend(elements.into_iter().map(Child::Element));
        } else if !elements.is_empty() {
            let rank = |name: &str| SECTIONS.iter().position(|&section| section == name);
            let is_later = |child: &Child| matches!(child, Child::Element(other) if rank(&other.name) > rank(name));
            let index = self.root.children.iter().position(is_later).unwrap_or(self.root.children.len());
            self.root.children.insert(index, Child::Element(Element::new(name).with_elements(elements)));
        }
    }

    /// Adds the fonts whose names are not declared yet.
    pub(super) fn declare_fonts(&mut self, fonts: impl IntoIterator<Item = Element>) {
        let name = |font: &Element| font.attribute(NAME).map(String::from);
        let mut known: HashSet<_> = self.section(FONT_FACES).map(name).collect();
        self.append(FONT_FACES, fonts.into_iter().filter(|font| known.insert(name(font))).collect());
    }

    /// Adopts the declarations of `other` whose prefixes are free.
    pub(super) fn adopt_declarations(&mut self, other: &[Declaration]) {
        self.declarations.extend_from_slice(other);
        self.declarations.sort_by(|(left, _), (right, _)| left.cmp(right));
        self.declarations.dedup_by(|(later, _), (earlier, _)| later == earlier);
    }

    /// Writes the file, with `body` inside `office:text` if it has that.
    pub(super) fn write(&self, body: &str) -> String {
        let mut writer = Writer::file(&self.declarations);
        write_around(&mut writer, &self.root, &[BODY, TEXT], body);
        writer.finish()
    }
}

/// Reads the children of `parent`, except the content of the one element that `path` leads to.
fn read_around(
    reader: &mut Reader<'_>,
    mut parent: Element,
    path: &[&str],
    read_body: &mut ReadBody<'_>,
) -> Result<Element, FileError> {
    let Some((&step, deeper)) = path.split_first() else { return read_body(reader, false).map(|()| parent) };
    let mut is_found = false;
    loop {
        let child = match reader.next_event()? {
            Event::Start(name) if *name == *step => {
                if std::mem::replace(&mut is_found, true) {
                    return Err(FileError::Invalid(format!("the document has more than one {step}")));
                }
                let is_word = generator::is_word(parent.child(META_SECTION).into_iter().flat_map(Element::elements));
                let mut read_body = |reader: &mut Reader<'_>, was_word: bool| read_body(reader, was_word || is_word);
                read_around(reader, reader.childless_element(name), deeper, &mut read_body)?
            }
            Event::Start(name) => match name.strip_prefix("office:") {
                Some(kind) if step == TEXT && !is_found => return Err(other_kind(kind)),
                _ => reader.element(name)?,
            },
            Event::Text(_) => continue,
            Event::End | Event::Eof if is_found => return Ok(parent),
            Event::End | Event::Eof => return Err(FileError::Invalid(format!("the document has no {step}"))),
        };
        parent.children.push(Child::Element(child));
    }
}

fn write_around(writer: &mut Writer, parent: &Element, path: &[&str], body: &str) {
    writer.start_like(parent);
    match path.split_first() {
        Some((&step, deeper)) => {
            for child in parent.elements() {
                if *child.name == *step { write_around(writer, child, deeper, body) } else { writer.element(child) }
            }
        }
        None => writer.splice(body),
    }
    writer.end();
}
