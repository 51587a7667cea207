//! Copying a selection as a fragment: a flat ODF document with the styles and pictures that it needs.

use std::collections::BTreeSet;
use std::ops::Range;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use lychgate_core::{Child, ElementRef, Kind, Node, Root, Tree, Visibility};

use crate::edit::lower::selection::{Span, overlapping};
use crate::file::Shell;
use crate::file::write;
use crate::model::EditError;
use crate::model::styles;
use crate::model::table::Layout;
use crate::view::Position;
use lychgate_xml::{self as xml, Element, Writer};

pub(crate) const VERSION_ATTRIBUTE: &str = "{urn:lychgate:fragment}lychgate:version";
pub(crate) const FRAGMENT_VERSION: &str = "1";

pub(crate) fn is_style_reference(attribute: &str) -> bool {
    attribute.ends_with("style-name") || attribute == "text:style-override"
}

/// The fragment of a selection, for [`Paste`](crate::edit::operations::Paste). One from a cell to another cell of the same
/// table is the rectangle between them.
pub fn copy(tree: &Tree, shell: &Shell, position: &Position, length: i32) -> Result<String, EditError> {
    let span = Span::of(tree, position, length)?;
    let mut container = span.container(tree)?;
    let blocks = match container.kind() {
        Kind::Grid | Kind::Row => vec![rectangle(tree, span, container)?],
        _ => {
            while container.kind() != Kind::Cell
                && container.parent().is_some()
                && (container.kind() == Kind::Paragraph || container.name().starts_with("table:"))
            {
                container = container.parent().unwrap_or(container);
            }
            cut_blocks(container, container.content_start().unwrap_or(0), &(span.start..span.end + 1), &span.units())
        }
    };
    let mut cutting = Tree::default();
    if !blocks.is_empty() {
        cutting.append(Root::BODY, blocks)?;
    }
    let records: Vec<Node> = crate::model::root_children(tree, crate::model::LISTS).map(ElementRef::to_node).collect();
    if !records.is_empty() {
        cutting.append(crate::model::LISTS, records)?;
    }

    let written = write::body(tree, cutting.body());
    let mut text = Element { children: Element::parse_fragment(&written.xml)?, ..Element::new("office:text") };
    inline_pictures(&mut text, &|path| shell.part(tree, path));
    let all = write::all_styles(tree, written.styles);
    let needed = needed_styles(&text, &all.named.iter().chain(&all.automatic).collect::<Vec<_>>());
    let group = |name, styles: Vec<Element>| {
        Element::new(name).with_elements(styles.into_iter().filter(|x| needed.contains(styles::name_of(x))))
    };
    let document = Element::new("office:document")
        .with_attribute("office:version", "1.2")
        .with_attribute("office:mimetype", "application/vnd.oasis.opendocument.text")
        .with_attribute(VERSION_ATTRIBUTE, FRAGMENT_VERSION)
        .with_elements([
            group("office:styles", all.named),
            group("office:automatic-styles", all.automatic),
            Element::new("office:body").with_elements([text]),
        ]);
    let mut writer = Writer::standalone();
    writer.element(&document);
    Ok(writer.finish())
}

/// The blocks that `touched` reaches, with the `selected` content of their paragraphs.
fn cut_blocks(container: ElementRef<'_>, start: u32, touched: &Range<u32>, selected: &Range<u32>) -> Vec<Node> {
    let mut blocks: Vec<Node> = Vec::new();
    for (first, slot) in overlapping(container, start, touched) {
        let Some(block) = slot.element().filter(|block| !block.is_hidden() && slot.steps > 0) else { continue };
        if block.kind() == Kind::Paragraph {
            let content = cut_inline(block, first + block.own_start(), selected);
            match blocks.last_mut().filter(|_| block.visibility() == Visibility::Joined) {
                Some(Node::Element(head)) => head.children.extend(content),
                _ => {
                    blocks.push(Node::element(Kind::Paragraph, "", block.head().attributes().plain(|_| true), content))
                }
            }
        } else if first >= touched.start && first + slot.steps <= touched.end && stands_alone(block) {
            blocks.push(block.to_node());
        } else {
            // Of a table or a section that is selected in part, the paragraphs are taken.
            blocks.extend(cut_blocks(block, first, touched, selected));
        }
    }
    blocks
}

/// Rows, cells and the parts of an index are valid only inside their whole.
fn stands_alone(block: ElementRef<'_>) -> bool {
    let is_part = |start: &&str| block.name().starts_with(start);
    !matches!(block.kind(), Kind::Row | Kind::Cell)
        && !["table:table-", "table:covered-", "text:index-", "draw:text-box"].iter().any(is_part)
}

fn cut_inline(paragraph: ElementRef<'_>, start: u32, selected: &Range<u32>) -> Vec<Node> {
    let cut = |(first, slot): (u32, lychgate_core::Slot<'_>)| match slot.child {
        Child::Text(text) if slot.steps > 0 => {
            let units = &text.units[..slot.steps.min(selected.end - first) as usize];
            Some(Node::text(&String::from_utf16_lossy(units), text.attributes.plain(|_| true)))
        }
        Child::Element(element)
            if element.is_shown() && first >= selected.start && first + slot.steps <= selected.end =>
        {
            Some(element.to_node())
        }
        _ => None,
    };
    overlapping(paragraph, start, selected).filter_map(cut).collect()
}

fn rectangle(tree: &Tree, span: Span, around: ElementRef<'_>) -> Result<Node, EditError> {
    let grid = around.ancestors().find(|element| element.kind() == Kind::Grid).ok_or(EditError::NotInTable)?;
    let place = |step| {
        let cell = tree.caret(step).ok()?.parent.ancestors().find(|cell| cell.ancestors().nth(2) == Some(grid))?;
        Layout::place_of(cell)
    };
    let ((top, one), (bottom, other)) = place(span.start).zip(place(span.end)).ok_or(EditError::NotInTable)?;
    let mut table = grid.to_node();
    if let Node::Element(table) = &mut table {
        table.children.truncate(bottom + 2);
        table.children.drain(1..=top);
        for line in &mut table.children {
            if let Node::Element(line) = line {
                line.children.truncate(one.max(other) + 1);
                line.children.drain(..one.min(other));
            }
        }
    }
    Ok(table)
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
