//! What the sequencer lets into an ODF document. Honest members' changes pass by construction.
//!
//! It guards the structure that the mapping relies on. Whatever it lets through is written as well-formed XML.

use lychgate_core::{Attributes, Kind, Node, Root, Tree};
use lychgate_ops::{Attribute, Move, Schema, Step};

use crate::model::keys::{LEVEL, PLACEHOLDER, TAG};
use crate::xml::{is_name, is_xml_char};

/// The rules of an OpenDocument text.
#[derive(Clone, Copy, Debug)]
pub struct OdfSchema;

impl Schema for OdfSchema {
    fn check(&self, tree: &Tree, step: &Step) -> Result<(), String> {
        let in_body = |path: &[u32]| path.first() == Some(&Root::BODY.0);
        match step {
            Step::Insert(insert) => {
                // A path that leads nowhere is the tree's to refuse.
                let Ok(parent) = tree.element(insert.at.parent()) else { return Ok(()) };
                insert.content.nodes().iter().try_for_each(|node| match (node.kind(), in_body(&insert.at)) {
                    (None, _) if parent.kind() != Kind::Paragraph => Err("text stands outside a paragraph".into()),
                    (_, true) => check_node(node, true),
                    (Some(Kind::Mark), false) if insert.at.len() == 2 => check_content(node, false),
                    _ => Err("only records stand beside the body".into()),
                })
            }
            Step::Attribute(Attribute::Write(write)) => check_attribute(&write.key, write.value.as_deref()),
            Step::Move(Move::Relocate(range, _)) => {
                let blocks =
                    tree.element(range.start.parent()).into_iter().flat_map(|x| x.children_from(range.start.offset()));
                match blocks.take_while(|slot| slot.offset < range.end()).all(|slot| slot.element().is_some()) {
                    true => Ok(()),
                    false => Err("text is moved out of its element".into()),
                }
            }
            _ => Ok(()),
        }
    }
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
            return Err(format!(
                "a {:?} cannot be named {:?}",
                element.kind,
                name.chars().take(40).collect::<String>()
            ));
        }
    }
    check_content(node, in_body)
}

fn check_content(node: &Node, in_body: bool) -> Result<(), String> {
    check_attributes(node.attributes())?;
    match node {
        Node::Text(text, _) if text.chars().all(is_xml_char) => Ok(()),
        Node::Text(..) => Err("text holds a character that XML cannot".into()),
        Node::Element(element) => element.children.iter().try_for_each(|child| check_node(child, in_body)),
    }
}

fn check_attributes(attributes: &Attributes) -> Result<(), String> {
    attributes.iter().try_for_each(|(key, value)| check_attribute(key, Some(value)))
}

fn check_attribute(key: &str, value: Option<&str>) -> Result<(), String> {
    let name = key.strip_prefix('!').unwrap_or(key);
    let fits = match name {
        LEVEL => value.is_none_or(|value| value.parse::<u8>().is_ok_and(|level| level > 0)),
        TAG => value.is_none_or(is_name),
        _ => name.starts_with('~') || is_name(name),
    };
    if fits {
        Ok(())
    } else {
        Err(format!("the attribute {:?} is not valid", key.chars().take(40).collect::<String>()))
    }
}
