//! Taking paragraphs out of a list. The other items are left alone, and each paragraph remembers the place that it had.

use lychgate_core::{ElementRef, Range};

use super::records;
use crate::edit::lower::drafting::{Draft, blocks};
use crate::model::keys::{LEFT, LEVEL, LIST};
use crate::model::lists::{List, ListBlock, MAX_LEVEL, is_placeholder};

/// The place in a list that a paragraph has left.
#[derive(Clone, Copy)]
pub(crate) struct Former<'a> {
    pub(crate) list: List<'a>,
    pub(crate) level: usize,
    /// Equal on the paragraphs that left together.
    pub(crate) occasion: &'a str,
}

impl<'a> Former<'a> {
    pub(crate) fn of(paragraph: ElementRef<'a>) -> Option<Self> {
        let (level, rest) = paragraph.attribute(LEFT)?.split_once(' ')?;
        let (occasion, name) = rest.split_once(' ')?;
        let (list, level) = (List::named(paragraph.tree(), name), level.parse::<usize>().ok()?.clamp(1, MAX_LEVEL));
        list.record.map(|_| Self { list, level, occasion })
    }
}

/// The groups of list blocks that touch and have one list and one level.
fn alike<'m, 'a>(list_blocks: &'m [ListBlock<'a>]) -> impl Iterator<Item = (ListBlock<'a>, Range)> + 'm {
    let is_alike = |a: &ListBlock<'a>, b: &ListBlock<'a>| {
        (a.list, a.level) == (b.list, b.level) && a.beside(true).is_some_and(|next| next.block == b.block)
    };
    list_blocks.chunk_by(is_alike).map(|alike| (alike[0], blocks(alike[0].block, alike[alike.len() - 1].block)))
}

/// Notes that list blocks, which are given in order, are about to leave their lists.
pub(crate) fn note_leaving(draft: &mut Draft, list_blocks: &[ListBlock<'_>]) {
    records::note_scattering(draft, list_blocks.iter().map(|listed| listed.block));
    let occasion = draft.fresh_name();
    for (first, range) in alike(list_blocks) {
        draft.write(range, LEFT, Some(&format!("{} {occasion} {}", first.level, first.list)));
    }
    for run in list_blocks.chunk_by(|a, b| a.list == b.list) {
        let is_end = |listed: ListBlock<'_>, forward| listed.rest_of_run(forward).all(|other| !other.is_paragraph());
        if is_end(run[0], false) && is_end(run[run.len() - 1], true) {
            records::bequeath(draft, run[0].own_list(), None);
        }
    }
}

/// Makes neighbouring list blocks plain paragraphs.
pub(crate) fn unlist(draft: &mut Draft, list_blocks: &[ListBlock<'_>]) {
    if let Some((first, last)) = list_blocks.first().zip(list_blocks.last()) {
        unlist_blocks(draft, blocks(first.block, last.block), list_blocks);
    }
}

/// Makes a range of blocks plain. The write covers those that are plain already, so that they stay so if another
/// member's edit lists them meanwhile, or is undone.
pub(crate) fn unlist_blocks(draft: &mut Draft, range: Range, list_blocks: &[ListBlock<'_>]) {
    note_leaving(draft, list_blocks);
    draft.write(range, LIST, None);
    // Then a new list need not write a level, which would hide the old one if this edit is undone.
    alike(list_blocks).filter(|(first, _)| first.level > 1).for_each(|(_, range)| _ = draft.write(range, LEVEL, None));
    list_blocks.iter().filter(|listed| is_placeholder(listed.block)).for_each(|listed| draft.remove(listed.block));
}
