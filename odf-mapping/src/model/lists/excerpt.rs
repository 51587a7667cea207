//! The records that a copy of some blocks needs.

use foldhash::HashSet;
use lychgate_core::{ElementRef, Node, Tree};

use super::{BESIDE, FOLLOWS, IdNote, List, ListBlock, TAIL_OF};
use crate::model::keys::CONTINUE_LIST;
use crate::model::walk;

/// Copies of the records in `tree` that the blocks below `excerpt` name, and of those that these refer to.
pub(crate) fn records_for<'a>(tree: &'a Tree, excerpt: ElementRef<'a>) -> Vec<Node> {
    let (mut seen, mut waiting, mut records) = (HashSet::default(), Vec::new(), Vec::new());
    walk(excerpt, &mut |block| waiting.extend(ListBlock::of(block).map(|listed| listed.list)));
    while let Some(name) = waiting.pop() {
        if !seen.insert(name) {
            continue;
        }
        let list = List::named(tree, name);
        records.extend(list.record);
        waiting.extend([BESIDE, FOLLOWS, TAIL_OF].into_iter().filter_map(|key| list.attribute(key)));
        for id in list.attribute(CONTINUE_LIST).into_iter().flat_map(|id| IdNote::succession(tree, id)) {
            let notes = [IdNote::Replaced, IdNote::Dangling].into_iter().filter_map(|note| note.find(tree, id));
            records.extend(notes.filter(|note| seen.insert(note.name())));
        }
    }
    records.into_iter().map(ElementRef::to_node).collect()
}
