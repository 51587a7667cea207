//! How much a document holds: its text, formats and pictures, uncompressed.

use foldhash::{HashMap, HashSet};
use lychgate_core::{Attributes, Child, ElementRef, Kind, Node, Root, Tree};
use lychgate_ops::{Attribute, Move, Scene, Step};

use super::buried;
use crate::file::Shell;
use crate::model::PICTURES;
use crate::model::keys::DATA;

/// What an element counts for, beside its attributes and its content.
const ELEMENT_BYTES: usize = 16;

/// A document's size in bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    /// Of what is in sight.
    pub in_sight: usize,
    /// With what was removed and is not forgotten yet.
    pub whole: usize,
}

#[derive(Default)]
struct Scales<'a> {
    size: Size,
    /// The sets of attributes that are counted, by their addresses: those in sight, and all.
    formats: [HashSet<usize>; 2],
    /// What the document links to, and whether it does so in sight.
    references: HashMap<&'a str, bool>,
}

impl Size {
    /// It takes a pass over the document.
    pub fn of(tree: &Tree, shell: &Shell) -> Self {
        let mut scales = Scales::default();
        for root in (0..Root::COUNT).map(Root).filter(|root| *root != PICTURES).filter_map(|root| tree.root(root)) {
            scales.add_element(root, true);
        }
        let (mut pictures, mut in_shell) = (HashSet::default(), shell.to_snapshot(tree).len());
        for picture in tree.root(PICTURES).into_iter().flat_map(ElementRef::elements) {
            let bytes = attribute_bytes(picture.attributes());
            let is_shown = scales.references.get(&**picture.name()) == Some(&true);
            scales.add(bytes, is_shown && picture.attribute(DATA).is_some() && pictures.insert(&**picture.name()));
        }
        scales.size.whole += in_shell;
        for (path, _) in scales.references.iter().filter(|(_, is_shown)| !**is_shown) {
            if tree.named(PICTURES, path).is_none() {
                in_shell = in_shell.saturating_sub(shell.part(tree, path).map_or(0, |part| part.len()));
            }
        }
        Self { in_sight: scales.size.in_sight + in_shell, ..scales.size }
    }
}

impl<'a> Scales<'a> {
    fn add(&mut self, bytes: usize, is_in_sight: bool) {
        self.size.whole += bytes;
        self.size.in_sight += if is_in_sight { bytes } else { 0 };
    }

    fn add_attributes(&mut self, attributes: &'a Attributes, is_in_sight: bool) {
        if self.formats[1].insert(attributes.address()) {
            self.size.whole += attributes.all_values().map(|(key, value)| value_bytes(key, value)).sum::<usize>();
        }
        if is_in_sight && self.formats[0].insert(attributes.address()) {
            self.size.in_sight += attribute_bytes(attributes);
        }
    }

    fn add_element(&mut self, element: ElementRef<'a>, is_in_sight: bool) {
        let is_in_sight = is_in_sight && !element.is_hidden();
        self.add(ELEMENT_BYTES, is_in_sight);
        self.add_attributes(element.attributes(), is_in_sight);
        if let Some(path) = element.attribute("xlink:href") {
            *self.references.entry(path).or_default() |= is_in_sight;
        }
        element.slots().for_each(|slot| self.add_child(slot.child, is_in_sight));
    }

    fn add_child(&mut self, child: Child<'a>, is_in_sight: bool) {
        match child {
            Child::Element(element) => self.add_element(element, is_in_sight),
            Child::Text(text) => {
                let is_in_sight = is_in_sight && !text.buried;
                self.add(text.chars().map(char::len_utf8).sum(), is_in_sight);
                self.add_attributes(text.attributes, is_in_sight);
            }
        }
    }
}

fn value_bytes(key: &str, value: &str) -> usize {
    // A picture is held in base64.
    key.len() + if key == DATA { value.len() / 4 * 3 } else { value.len() }
}

fn attribute_bytes(attributes: &Attributes) -> usize {
    attributes.iter().map(|(key, value)| value_bytes(key, value)).sum()
}

fn node_bytes(node: &Node) -> usize {
    attribute_bytes(node.attributes())
        + match node {
            Node::Text(text, _) => text.len(),
            Node::Element(element) => {
                ELEMENT_BYTES + element.name.len() + element.children.iter().map(node_bytes).sum::<usize>()
            }
        }
}

/// About how much a change adds to the whole. What it brings back was counted when it was new.
#[inline]
pub fn added_bytes(scene: Scene<'_>, steps: &[Step]) -> usize {
    let of_step = |step: &Step| match (step, step.insertion()) {
        (_, Some(insert)) => {
            let nodes = insert.content.nodes();
            let mut bytes = nodes.iter().map(node_bytes).sum();
            if nodes.first().and_then(Node::kind) == Some(Kind::Column) {
                let rows = scene.parent(&insert.at).and_then(ElementRef::parent).map_or(0, ElementRef::len);
                bytes += rows as usize * nodes.len() * 2 * ELEMENT_BYTES;
            }
            bytes
        }
        (Step::Attribute(Attribute::Write(write)), _) => value_bytes(&write.key, write.value.as_deref().unwrap_or("")),
        (Step::Split(_), _) => ELEMENT_BYTES,
        _ => 0,
    };
    steps.iter().map(of_step).sum()
}

/// About how much a change takes out of sight.
pub fn removed_bytes(scene: Scene<'_>, steps: &[Step]) -> usize {
    let mut scales = Scales::default();
    for step in steps {
        match (buried(step), step) {
            // It takes nothing out of sight unless its bid is lost.
            (_, Step::Move(Move::Stake(..))) => {}
            (Some(range), _) => {
                scene.nodes(range).into_iter().for_each(|node| scales.add_child(node.slot.child, true));
            }
            (_, Step::Merge(_)) => scales.add(ELEMENT_BYTES, true),
            _ => {}
        }
    }
    let pictures = scales.references.iter().filter(|(_, is_shown)| **is_shown);
    let pictures = pictures.filter_map(|(path, _)| scene.replica().tree().named(PICTURES, path));
    scales.size.in_sight + pictures.map(|picture| attribute_bytes(picture.attributes())).sum::<usize>()
}
