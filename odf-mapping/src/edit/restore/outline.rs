//! What a reader sees of a tree, with a hash on each element. Merged paragraphs are one, and tombstones are left out.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::quality::RandomState;
use lychgate_core::{Attributes, Child, ElementRef, Kind, Node, NodeId, TextRef, Tree};

use crate::model::anchors::displaced::Displaced;
use crate::model::keys::AREA;
use crate::model::table::{COVERED_CELL, MERGED, NO_AREA};

pub(super) struct Part<'a> {
    pub(super) element: ElementRef<'a>,
    /// Of all about it.
    pub(super) hash: u64,
    /// Of its items alone.
    pub(super) content: u64,
    pub(super) items: Vec<Item<'a>>,
}

pub(super) enum Item<'a> {
    /// With the id of its first character.
    Text(NodeId, TextRef<'a>),
    Element(Part<'a>),
}

impl<'a> Part<'a> {
    pub(super) fn body(tree: &'a Tree, seed: &RandomState) -> Self {
        Self::of(tree.body(), &Displaced::of(tree), seed)
    }

    pub(super) fn of(element: ElementRef<'a>, displaced: &Displaced<'a>, seed: &RandomState) -> Self {
        let part = |child| Item::Element(Self::of(child, displaced, seed));
        let items: Vec<Item<'a>> = if element.kind() == Kind::Paragraph {
            let slots = element.segments().flat_map(ElementRef::children);
            let mut ids = slots.filter(|slot| matches!(slot.child, Child::Text(text) if !text.buried)).map(|x| x.id);
            let item = |child| match child {
                Child::Text(text) => Some(Item::Text(ids.next()?, text)),
                Child::Element(child) => Some(part(child)),
            };
            displaced.inline(element).filter_map(item).collect()
        } else {
            let item = |slot: lychgate_core::Slot<'a>| match slot.child {
                Child::Text(text) if !text.buried => Some(Item::Text(slot.id, text)),
                Child::Element(child) if child.is_shown() && child.kind() != Kind::Fence => Some(part(child)),
                _ => None,
            };
            element.children().filter_map(item).collect()
        };
        let content = hash_items(&items, seed);
        let own = (element.kind() as u8, name_with(element, element.attributes()));
        Self { element, hash: seed.hash_one((own, hash_values(element.attributes(), seed), content)), content, items }
    }

    pub(super) fn id(&self) -> NodeId {
        self.element.id()
    }

    /// The element after which a next block would stand.
    pub(super) fn last_id(&self) -> NodeId {
        match self.element.kind() {
            Kind::Paragraph => self.element.segments().last().unwrap_or(self.element).id(),
            _ => self.id(),
        }
    }

    pub(super) fn parts(&self) -> Vec<&Self> {
        self.items.iter().filter_map(|item| if let Item::Element(part) = item { Some(part) } else { None }).collect()
    }

    /// Whether members can edit what it holds. A field or a picture is replaced whole.
    pub(super) fn is_editable(&self) -> bool {
        let holds_only_blocks = || self.items.iter().all(|item| matches!(item, Item::Element(_)));
        self.element.kind() == Kind::Paragraph || (self.element.inner_steps() > 0 && holds_only_blocks())
    }

    /// Adds a hash for each word below it.
    pub(super) fn add_words(&self, seed: &RandomState, words: &mut Vec<u64>) {
        for item in &self.items {
            match item {
                Item::Element(part) => part.add_words(seed, words),
                Item::Text(_, text) => {
                    let spelt = text.units.split(|unit| *unit == u16::from(b' ')).filter(|word| !word.is_empty());
                    words.extend(spelt.map(|word| seed.hash_one(word)));
                }
            }
        }
    }

    pub(super) fn to_node(&self) -> Node {
        let node = |item: &Item<'_>| match item {
            Item::Text(_, text) => Node::text(&text.to_string(), text.attributes.plain(|_| true)),
            Item::Element(part) => part.to_node(),
        };
        self.to_node_with(self.items.iter().map(node).collect())
    }

    pub(super) fn to_node_with(&self, children: Vec<Node>) -> Node {
        let element = self.element;
        Node::element(element.kind(), element.name().clone(), element.attributes().plain(|_| true), children)
    }
}

/// An element's name, as far as it would matter with these attributes. The lines and cells that edits make have none.
pub(super) fn name_with<'a>(element: ElementRef<'a>, attributes: &Attributes) -> &'a str {
    let is_as_read = || attributes.get(AREA).is_none_or(|area| area != NO_AREA && !area.starts_with(MERGED));
    match element.kind() {
        Kind::Cell if &**element.name() == COVERED_CELL && is_as_read() => COVERED_CELL,
        Kind::Cell | Kind::Row | Kind::Column => "",
        _ => element.name(),
    }
}

fn hash_values(attributes: &Attributes, seed: &RandomState) -> u64 {
    let mut hasher = seed.build_hasher();
    attributes.iter().for_each(|(key, value)| (&**key, &**value).hash(&mut hasher));
    hasher.finish()
}

/// It is the same however the text is cut into runs.
fn hash_items(items: &[Item<'_>], seed: &RandomState) -> u64 {
    let mut hasher = seed.build_hasher();
    hasher.write_u8(1);
    for item in items {
        match item {
            Item::Element(part) => hasher.write_u64(part.hash),
            Item::Text(_, text) => {
                let format = hash_values(text.attributes, seed);
                text.units.iter().for_each(|unit| hasher.write_u64(format ^ u64::from(*unit)));
            }
        }
    }
    hasher.finish()
}
