//! A selection as a fragment: a flat ODF document with the styles, fonts and pictures that it needs.

use std::collections::{BTreeMap, BTreeSet};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use lychgate_core::{ElementRef, Kind, Node, Root, Tree};

use super::cut::{self, Cut};
use crate::file::Shell;
use crate::file::write;
use crate::model::EditError;
use crate::model::keys::{CONTINUE_LIST, XML_ID};
use crate::model::lists::{note_sources, records_for};
use crate::model::table::{Grid, copy_block, copy_cells};
use crate::model::{styles, walk};
use crate::view::Position;
use lychgate_xml::{self as xml, Element, Writer};

pub(crate) const VERSION_ATTRIBUTE: &str = "{urn:lychgate:fragment}lychgate:version";
pub(crate) const FRAGMENT_VERSION: &str = "1";
pub(crate) const FONT_FACE: &str = "style:font-face";

pub(crate) fn is_style_reference(attribute: &str) -> bool {
    attribute.ends_with("style-name") || attribute == "text:style-override"
}

/// The fragment of a selection, for [`Paste`](crate::edit::operations::Paste). One from a cell to another cell of the same
/// table is the rectangle between them.
pub fn copy(tree: &Tree, shell: &Shell, position: &Position, length: i32) -> Result<String, EditError> {
    let cuts = cut::selection(tree, position, length)?;
    let originals: Vec<_> = cuts.iter().flat_map(elements_of).collect();
    let mut blocks: Vec<Node> = cuts.into_iter().map(to_node).collect();
    cut::drop_leftovers(&mut blocks);
    let mut cutting = Tree::default();
    if !blocks.is_empty() {
        cutting.append(Root::BODY, blocks)?;
    }
    let mut records = records_for(tree, cutting.body());
    note_sources(tree, originals.into_iter(), &mut records);
    let continued = |record: &Node| {
        let [id, target] = [XML_ID, CONTINUE_LIST].map(|key| record.attributes().get(key).map(String::from));
        id.zip(target)
    };
    let continuations: BTreeMap<String, String> = records.iter().filter_map(continued).collect();
    if !records.is_empty() {
        cutting.append(crate::model::LISTS, records)?;
    }

    let written = write::body(tree, cutting.body());
    let mut text = Element { children: Element::parse_fragment(&written.xml)?, ..Element::new("office:text") };
    keep_continuations(&mut text, &continuations);
    inline_pictures(&mut text, &|path| shell.part(tree, path));
    let all = write::all_styles(tree, written.styles);
    let needed = needed_styles(&text, &all.named.iter().chain(&all.automatic).collect::<Vec<_>>());
    let is_needed = |style: &&Element| &*style.name != FONT_FACE && needed.contains(styles::name_of(style));
    let group = |name, styles: &[Element]| Element::new(name).with_elements(styles.iter().filter(is_needed).cloned());
    let groups = [group("office:styles", &all.named), group("office:automatic-styles", &all.automatic)];
    let fonts = needed_fonts(&groups, shell.font_faces().into_iter().chain(all.named));
    let document = Element::new("office:document")
        .with_attribute("office:version", "1.2")
        .with_attribute("office:mimetype", "application/vnd.oasis.opendocument.text")
        .with_attribute(VERSION_ATTRIBUTE, FRAGMENT_VERSION)
        .with_elements((!fonts.is_empty()).then(|| Element::new("office:font-face-decls").with_elements(fonts)))
        .with_elements(groups)
        .with_elements([Element::new("office:body").with_elements([text])]);
    let mut writer = Writer::standalone();
    writer.element(&document);
    Ok(writer.finish())
}

/// The paragraph itself, or all the elements in the block or the cells.
fn elements_of<'a>(cut: &Cut<'a>) -> Vec<ElementRef<'a>> {
    let mut found = Vec::new();
    match cut {
        Cut::Paragraph(paragraph, _) => found.push(*paragraph),
        Cut::Whole(block) => walk(*block, &mut |inner| found.push(inner)),
        Cut::Cells(table, rectangle) => {
            let grid = Grid::of(*table);
            grid.cells(rectangle.within(&grid)).for_each(|cell| walk(cell.element, &mut |inner| found.push(inner)));
        }
    }
    found
}

fn to_node(cut: Cut<'_>) -> Node {
    match cut {
        Cut::Paragraph(paragraph, content) => {
            Node::element(Kind::Paragraph, "", paragraph.attributes().plain(|_| true), content)
        }
        Cut::Whole(block) => copy_block(block),
        Cut::Cells(grid, rectangle) => copy_cells(grid, rectangle.within(&Grid::of(grid))),
    }
}

/// The writer leaves out a continuation of a list that is not in the copy. A list that was cut needs it again.
fn keep_continuations(element: &mut Element, continuations: &BTreeMap<String, String>) {
    let target = element.attribute(XML_ID).and_then(|id| continuations.get(id));
    if let Some(target) = target.filter(|_| &*element.name == "text:list" && element.attribute(CONTINUE_LIST).is_none())
    {
        element.set_attribute(CONTINUE_LIST, target);
    }
    element.elements_mut().for_each(|child| keep_continuations(child, continuations));
}

fn inline_pictures(element: &mut Element, part: &impl Fn(&str) -> Option<Vec<u8>>) {
    if let Some(bytes) = element.attribute("xlink:href").filter(|_| &*element.name == "draw:image").and_then(part) {
        element.attributes.retain(|(name, _)| !name.starts_with("xlink:"));
        let data = Element {
            children: vec![xml::Child::Text(BASE64_STANDARD.encode(bytes))],
            ..Element::new("office:binary-data")
        };
        element.children.insert(0, xml::Child::Element(data));
    }
    element.elements_mut().for_each(|child| inline_pictures(child, part));
}

/// The names of the styles that the text names, that those name, and so on.
fn needed_styles(text: &Element, all: &[&Element]) -> BTreeSet<String> {
    fn references<'a>(element: &'a Element, found: &mut Vec<&'a str>) {
        found.extend(
            element.attributes.iter().filter(|(name, _)| is_style_reference(name)).map(|(_, value)| value.as_str()),
        );
        element.elements().for_each(|child| references(child, found));
    }
    let (mut needed, mut waiting) = (BTreeSet::new(), Vec::new());
    references(text, &mut waiting);
    while let Some(name) = waiting.pop() {
        if !name.is_empty() && needed.insert(name.to_owned()) {
            all.iter().filter(|style| styles::name_of(style) == name).for_each(|style| references(style, &mut waiting));
        }
    }
    needed
}

/// The declarations among `candidates` of the fonts that the styles name. An embedded font's file stays behind.
fn needed_fonts(styles: &[Element], candidates: impl Iterator<Item = Element>) -> Vec<Element> {
    let (mut names, mut waiting) = (BTreeSet::new(), styles.iter().collect::<Vec<_>>());
    while let Some(element) = waiting.pop() {
        let fonts = element.attributes.iter().filter(|(name, _)| name.starts_with("style:font-name"));
        names.extend(fonts.map(|(_, font)| font.as_str()));
        waiting.extend(element.elements());
    }
    let needed = candidates.filter(|face| &*face.name == FONT_FACE && names.remove(styles::name_of(face)));
    needed.map(|face| Element { children: Vec::new(), ..face }).collect()
}
