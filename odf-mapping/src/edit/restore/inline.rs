//! Comparing two paragraphs: word by word, and then from both ends of each stretch that differs.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use foldhash::quality::RandomState;
use lychgate_core::{Attributes, IdRange, Node, NodeId};

use super::blocks;
use super::edits::{Plan, Spot};
use super::outline::{Item, Part};
use super::pairing::{self, Pair};

/// The attributes that tell one note, comment, frame or bookmark from another.
const NAMES: [&str; 4] = ["text:id", "office:name", "draw:name", "text:name"];

/// A character or an element.
struct Unit<'p, 'a> {
    id: NodeId,
    /// Units with the same key can be made equal without replacing them.
    key: u64,
    attributes: &'a Attributes,
    content: Content<'p, 'a>,
}

enum Content<'p, 'a> {
    Character(char),
    Element(&'p Part<'a>),
}

impl Unit<'_, '_> {
    fn is_letter(&self) -> bool {
        matches!(self.content, Content::Character(character) if character.is_alphanumeric())
    }
}

pub(super) fn compare(plan: &mut Plan<'_>, paragraph: &Part<'_>, goal: &Part<'_>) {
    let (mut present, wanted) = (units(paragraph, plan.seed), units(goal, plan.seed));
    for unit in &mut present {
        // Nothing can be put beside a mark that is read outside its tombstone, so that is made anew.
        if matches!(unit.content, Content::Element(part) if !part.element.is_in_sight()) {
            unit.key = !unit.key;
        }
    }
    let pairs = pair(&present, &wanted, plan.seed);
    let mut spot = Spot::StartOf(paragraph.id());
    for (spare, missing, pair) in pairing::gaps(&pairs, (present.len(), wanted.len())) {
        plan.insert(spot, nodes(&wanted[missing]));
        present[spare].iter().for_each(|unit| plan.remove_nodes(IdRange::new(unit.id, 1)));
        spot = pair.map_or(spot, |(own, _)| Spot::After(present[own].id));
    }
    let is_one_run = |one: &Pair, next: &Pair| {
        let (own, other) = ([&present[one.0], &present[next.0]], [&wanted[one.1], &wanted[next.1]]);
        own[0].id.0 + 1 == own[1].id.0 && is_like_text(own[0], own[1]) && is_like_text(other[0], other[1])
    };
    for run in pairs.chunk_by(is_one_run) {
        let (own, other) = (&present[run[0].0], &wanted[run[0].1]);
        match (&own.content, &other.content) {
            (Content::Element(own), Content::Element(other)) => blocks::adapt(plan, own, other),
            _ => plan.restyle(IdRange::new(own.id, run.len() as u32), own.attributes, other.attributes),
        }
    }
}

fn is_like_text(one: &Unit<'_, '_>, next: &Unit<'_, '_>) -> bool {
    matches!((&one.content, &next.content), (Content::Character(_), Content::Character(_)))
        && one.attributes.address() == next.attributes.address()
}

fn units<'p, 'a>(paragraph: &'p Part<'a>, seed: &RandomState) -> Vec<Unit<'p, 'a>> {
    let mut units = Vec::new();
    for item in &paragraph.items {
        match item {
            Item::Text(first, text) => units.extend(text.chars().zip(first.0..).map(|(character, id)| Unit {
                id: NodeId(id),
                key: character.into(),
                attributes: text.attributes,
                content: Content::Character(character),
            })),
            Item::Element(part) => {
                let (element, fixed) = (part.element, if part.is_editable() { 0 } else { part.content });
                let names = NAMES.map(|key| element.attribute(key));
                let key = seed.hash_one((element.kind() as u8, &**element.name(), names, fixed));
                units.push(Unit {
                    id: part.id(),
                    key,
                    attributes: element.attributes(),
                    content: Content::Element(part),
                });
            }
        }
    }
    units
}

/// The units of each word, and its hash. All that is no letter is a word by itself.
fn words(units: &[Unit<'_, '_>], seed: &RandomState) -> (Vec<Range<usize>>, Vec<u64>) {
    let mut end = 0;
    let word = |word: &[Unit<'_, '_>]| {
        let mut hasher = seed.build_hasher();
        word.iter().for_each(|unit| hasher.write_u64(unit.key));
        end += word.len();
        (end - word.len()..end, hasher.finish())
    };
    units.chunk_by(|one, next| one.is_letter() && next.is_letter()).map(word).unzip()
}

fn pair(present: &[Unit<'_, '_>], wanted: &[Unit<'_, '_>], seed: &RandomState) -> Vec<Pair> {
    let ((left, left_keys), (right, right_keys)) = (words(present, seed), words(wanted, seed));
    let equal = pairing::equal(&left_keys, &right_keys);
    let in_words: Vec<Pair> =
        equal.iter().flat_map(|(own, other)| left[*own].clone().zip(right[*other].clone())).collect();
    let is_equal = |(own, other): &Pair| present[*own].key == wanted[*other].key;
    let mut pairs = Vec::new();
    for (spare, missing, next) in pairing::gaps(&in_words, (present.len(), wanted.len())) {
        let start = spare.clone().zip(missing.clone()).take_while(is_equal).count();
        let end = spare.clone().skip(start).rev().zip(missing.clone().skip(start).rev()).take_while(is_equal).count();
        pairs.extend(spare.clone().zip(missing.clone()).take(start));
        pairs.extend((spare.end - end..spare.end).zip(missing.end - end..missing.end));
        pairs.extend(next);
    }
    pairs
}

fn nodes(units: &[Unit<'_, '_>]) -> Vec<Node> {
    let character = |unit: &Unit<'_, '_>| if let Content::Character(own) = unit.content { Some(own) } else { None };
    let node = |run: &[Unit<'_, '_>]| match run[0].content {
        Content::Element(part) => part.to_node(),
        Content::Character(_) => {
            Node::text(&run.iter().filter_map(character).collect::<String>(), run[0].attributes.plain(|_| true))
        }
    };
    units.chunk_by(is_like_text).map(node).collect()
}
