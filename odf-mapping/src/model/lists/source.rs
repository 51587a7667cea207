//! The list that copied items came from. Pasted into the same document, they count with it again, as in Writer.
//!
//! Documents have no identity, and two of them can give a list the same name. So a copy also names one paragraph of the
//! list by a fingerprint of its text. A cut leaves that text in place as a tombstone, so it is found until the next trim.

use foldhash::HashMap;
use lychgate_core::{Child, ElementRef, Node, Tree};

use super::{List, ListBlock};
use crate::model::fingerprint;
use crate::model::keys::LIST;
use crate::model::numbering::Counter;

/// On a `text:list` in a fragment: the fingerprint, and the name of the list to count with.
const SOURCE: &str = "{urn:lychgate:fragment}lychgate:source";

/// Of a paragraph's list and of its own text, removed or not.
fn fingerprint_of(paragraph: ElementRef<'_>) -> String {
    let mut bytes = paragraph.attribute(LIST).unwrap_or_default().as_bytes().to_vec();
    for slot in paragraph.children() {
        if let Child::Text(text) = slot.child {
            bytes.extend(text.units.iter().flat_map(|unit| unit.to_le_bytes()));
        }
    }
    fingerprint(&bytes)
}

/// Notes on the records of a copy where their numbered items, which are among `copied`, came from.
pub(crate) fn note_sources<'a>(tree: &'a Tree, copied: impl Iterator<Item = ElementRef<'a>>, records: &mut [Node]) {
    let mut longest: HashMap<&str, ListBlock<'a>> = HashMap::default();
    for listed in copied.filter_map(ListBlock::of).filter(ListBlock::is_paragraph) {
        let known = longest.entry(listed.list).or_insert(listed);
        if listed.block.len() > known.block.len() {
            *known = listed;
        }
    }
    longest.retain(|_, listed| listed.own_list().shows_numbers(1) || listed.shows_numbers());
    if longest.is_empty() {
        return;
    }
    let counter = Counter::of(tree, tree.body());
    for record in records {
        let Node::Element(record) = record else { continue };
        let Some(listed) = longest.get(&*record.name) else { continue };
        // Only the first list of a count can stand anywhere: the later ones continue what is before them.
        let first = counter.first_list_of_count(listed.block.id()).map(|name| List::named(tree, name));
        let list = first.filter(|first| first.style() == listed.style()).map_or(listed.list, |first| first.name);
        record.attributes = record.attributes.with(SOURCE, &format!("{} {list}", fingerprint_of(listed.block)));
    }
}

/// Puts pasted blocks back into the lists of this document that they came from, and drops the records that they then do
/// not need. It takes a pass over the document if that has a list of such a name.
pub(crate) fn return_to_sources(tree: &Tree, blocks: &mut [Node], records: &mut Vec<Node>) {
    let mut present = None;
    let mut renamed: HashMap<String, String> = HashMap::default();
    records.retain_mut(|record| {
        let Node::Element(record) = record else { return true };
        let Some((print, list)) = record.attributes.get(SOURCE).and_then(|x| x.split_once(' ')) else { return true };
        let is_here = List::named(tree, list).record.is_some()
            && present.get_or_insert_with(|| fingerprints(tree)).contains(print);
        if is_here {
            renamed.insert(record.name.to_string(), list.into());
        }
        record.attributes = record.attributes.plain(|key| key != SOURCE);
        !is_here
    });
    if !renamed.is_empty() {
        rename(blocks, &renamed);
    }
}

fn fingerprints(tree: &Tree) -> foldhash::HashSet<String> {
    let (mut found, mut waiting) = (foldhash::HashSet::default(), vec![tree.body()]);
    while let Some(element) = waiting.pop() {
        found.extend(ListBlock::of(element).filter(ListBlock::is_paragraph).map(|_| fingerprint_of(element)));
        waiting.extend(element.elements());
    }
    found
}

fn rename(blocks: &mut [Node], renamed: &HashMap<String, String>) {
    for block in blocks {
        let Node::Element(block) = block else { continue };
        if let Some(list) = block.attributes.get(LIST).and_then(|list| renamed.get(list)) {
            block.attributes = block.attributes.with(LIST, list);
        }
        rename(&mut block.children, renamed);
    }
}
