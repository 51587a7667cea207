//! What a change may do to an ODF document: the structure that the mapping relies on, and the limits within which a
//! saved file can be opened again.
//!
//! Lowering checks all of it. The sequencer checks only what lies in the step itself, because how deep its place is
//! depends on what others have done meanwhile, and an honest member is never refused.

use lychgate_core::{Attributes, Child, ElementRef, Kind, Node, Path, Range, Root, Tree};
use lychgate_ops::{Attribute, Move, Schema, Step, Write};

use crate::model::keys::{self, GROUPS, LEVEL, LINK, PLACEHOLDER, RESCUED, SPANS, TAG, WRAPPERS};
use crate::model::limits::{MAX_ATTRIBUTES, MAX_NEW_ATTRIBUTES, MAX_REPEAT, MAX_XML_DEPTH};
use crate::model::lists::MAX_LEVEL;
use crate::model::packed;
use lychgate_xml::{is_name, is_xml_char};

/// The root, `office:body` and `office:text`, and inside a paragraph a link, a span and a `text:s`.
const FRAME_DEPTH: usize = 6;

/// The rules of an OpenDocument text.
#[derive(Clone, Copy, Debug)]
pub struct OdfSchema;

impl Schema for OdfSchema {
    fn check(&self, tree: &Tree, step: &Step) -> Result<(), String> {
        self.check_transformed(tree, step)?;
        match step {
            Step::Insert(insert) => {
                insert.content.nodes().iter().try_for_each(check_new_attributes)?;
                let room = if insert.at.first() == Some(&Root::BODY.0) { room_for } else { height };
                let is_plain_text = |node: &&Node| node.kind().is_none() && node.attributes().is_empty();
                let needed = insert.content.nodes().iter().filter(|node| !is_plain_text(node)).map(room).max();
                needed.map_or(Ok(()), |needed| check_depth_at(tree, &insert.at, needed))
            }
            Step::Attribute(Attribute::Write(Write { range, key, value: Some(value), .. })) => {
                check_property_count(tree, range, key, value)?;
                match wrappers(key, value) {
                    0 => Ok(()),
                    wrappers => check_depth_at(tree, &range.start, wrappers + 1),
                }
            }
            Step::Move(Move::Relocate(range, to)) => parent_of(tree, &range.start)
                .zip(parent_of(tree, to))
                .map_or(Ok(()), |(source, target)| check_move(source, range, target)),
            _ => Ok(()),
        }
    }

    fn check_transformed(&self, tree: &Tree, step: &Step) -> Result<(), String> {
        match step {
            Step::Insert(insert) => {
                let Some(parent) = parent_of(tree, &insert.at) else { return Ok(()) };
                let in_body = insert.at[0] == Root::BODY.0;
                insert.content.nodes().iter().try_for_each(|node| {
                    match node.kind() {
                        None if parent.kind() != Kind::Paragraph => Err("text stands outside a paragraph".into()),
                        _ if in_body => check_node(node, true),
                        None if node.attributes().is_empty() => check_content(node, false),
                        Some(Kind::Mark) if insert.at.len() == 2 => check_content(node, false),
                        _ => Err("only records stand beside the body".into()),
                    }?;
                    check_nesting(height(node))
                })
            }
            Step::Attribute(Attribute::Write(Write { key, value, .. })) => {
                check_attribute(key, value.as_deref())?;
                check_nesting(value.as_deref().map_or(0, |value| wrappers(key, value)))
            }
            _ => Ok(()),
        }
    }
}

fn check_new_attributes(node: &Node) -> Result<(), String> {
    let Node::Element(element) = node else { return Ok(()) };
    let is_copy_of_own = element.attributes.get(RESCUED).is_some();
    if !is_copy_of_own && keys::xml_attributes(&element.attributes).nth(MAX_NEW_ATTRIBUTES).is_some() {
        return Err(format!("over the limit of {MAX_NEW_ATTRIBUTES} for attributes on a new element"));
    }
    element.children.iter().try_for_each(check_new_attributes)
}

/// Refuses a further property on what has all that it may.
fn check_property_count(tree: &Tree, range: &Range, key: &str, value: &str) -> Result<(), String> {
    if value.is_empty() || !keys::is_property(key) {
        return Ok(());
    }
    let Some(parent) = parent_of(tree, &range.start) else { return Ok(()) };
    let is_full = |attributes: &Attributes| {
        let mut set = keys::properties(attributes).filter(|(.., value)| !value.is_empty());
        set.nth(MAX_NEW_ATTRIBUTES - 1).is_some() && attributes.get(key).is_none_or(str::is_empty)
    };
    let mut slots = parent.children_from(range.start.offset()).take_while(|slot| slot.offset < range.end());
    match slots.any(|slot| is_full(slot.child.attributes())) {
        true => Err(format!("over the limit of {MAX_NEW_ATTRIBUTES} for properties that are set on one thing")),
        false => Ok(()),
    }
}

/// A path that leads nowhere is the tree's to refuse.
fn parent_of<'a>(tree: &'a Tree, path: &Path) -> Option<ElementRef<'a>> {
    tree.element(path.parent()).ok()
}

fn check_move(source: ElementRef<'_>, range: &Range, target: ElementRef<'_>) -> Result<(), String> {
    let goes_deeper = depth(target) > depth(source);
    source.children_from(range.start.offset()).take_while(|slot| slot.offset < range.end()).try_for_each(|slot| {
        match slot.child {
            Child::Text(text) if !text.buried => Err("text is moved out of its element".into()),
            Child::Element(block) if goes_deeper => check_nesting(depth(target) + room_for(&block.to_node())),
            _ => Ok(()),
        }
    })
}

/// How many XML elements an attribute puts around its node.
fn wrappers(key: &str, value: &str) -> usize {
    match key {
        LEVEL => 2 * value.parse::<u8>().map_or(0, usize::from),
        WRAPPERS => 2 * packed::records(Some(value)).count(),
        SPANS | LINK | GROUPS => packed::records(Some(value)).count(),
        _ => 0,
    }
}

fn own_depth(attributes: &Attributes) -> usize {
    1 + attributes.iter().map(|(key, value)| wrappers(key, value)).sum::<usize>()
}

fn depth(element: ElementRef<'_>) -> usize {
    element.ancestors().map(|above| own_depth(above.attributes())).sum()
}

fn height(node: &Node) -> usize {
    let below = if let Node::Element(element) = node { element.children.iter().map(height).max() } else { None };
    own_depth(node.attributes()) + below.unwrap_or(0)
}

/// A block needs room for the list that its paragraphs may become.
fn room_for(node: &Node) -> usize {
    height(node) + if matches!(node.kind(), Some(Kind::Grid | Kind::Block)) { 2 * MAX_LEVEL } else { 0 }
}

fn check_depth_at(tree: &Tree, path: &Path, added: usize) -> Result<(), String> {
    parent_of(tree, path).map_or(Ok(()), |parent| check_nesting(depth(parent) + added))
}

fn check_nesting(depth: usize) -> Result<(), String> {
    match FRAME_DEPTH + depth {
        ..=MAX_XML_DEPTH => Ok(()),
        _ => Err(format!("over the limit of {MAX_XML_DEPTH} for the nesting of XML elements")),
    }
}

fn excerpt(name: &str) -> String {
    name.chars().take(40).collect()
}

fn check_node(node: &Node, in_body: bool) -> Result<(), String> {
    if let Node::Element(element) = node {
        let name = &*element.name;
        let fits = match element.kind {
            Kind::Paragraph | Kind::Fence | Kind::Columns => name.is_empty(),
            Kind::Grid => name == "table:table",
            Kind::Row | Kind::Column | Kind::Cell => name.is_empty() || name.starts_with("table:"),
            Kind::Mark if name.is_empty() || name == PLACEHOLDER => true,
            _ => is_name(name) && !matches!(name, "text:p" | "text:h" | "text:list"),
        };
        if !fits || (!in_body && element.kind != Kind::Mark) {
            return Err(format!("a {:?} cannot be named {:?}", element.kind, excerpt(name)));
        }
    }
    check_content(node, in_body)
}

fn check_content(node: &Node, in_body: bool) -> Result<(), String> {
    // A mark may be the copy of any that was read from a file.
    let limit = if node.kind() == Some(Kind::Mark) { MAX_ATTRIBUTES } else { MAX_NEW_ATTRIBUTES };
    if node.attributes().iter().filter(|(key, _)| &***key != RESCUED).nth(limit).is_some() {
        return Err(format!("over the limit of {limit} for attributes on a new node"));
    }
    node.attributes().iter().try_for_each(|(key, value)| check_attribute(key, Some(value)))?;
    match node {
        Node::Text(text, _) if text.chars().all(is_xml_char) => Ok(()),
        Node::Text(..) => Err("text holds a character that XML cannot".into()),
        Node::Element(element) => element.children.iter().try_for_each(|child| check_node(child, in_body)),
    }
}

fn check_attribute(key: &str, value: Option<&str>) -> Result<(), String> {
    let name = key.strip_prefix('!').unwrap_or(key);
    let fits = match name {
        LEVEL => value.is_none_or(|value| value.parse::<u8>().is_ok_and(|level| level > 0)),
        TAG => value.is_none_or(is_name),
        "text:c" | "table:number-rows-repeated" | "table:number-columns-repeated" => {
            value.is_none_or(|value| value.trim().parse::<usize>().is_ok_and(|count| count <= MAX_REPEAT))
        }
        _ => name.starts_with('~') || is_name(name),
    };
    if fits { Ok(()) } else { Err(format!("the attribute {:?} is not valid", excerpt(key))) }
}
