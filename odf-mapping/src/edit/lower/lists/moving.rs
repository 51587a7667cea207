//! Moving items up and down, with their further paragraphs and their sublists.

use lychgate_core::{Path, Range};
use lychgate_ops::Transaction;

use super::items::item_starts;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::blocks;
use crate::edit::operations::MoveListItems;
use crate::model::lists::{ListBlock, Role};

pub(crate) fn move_items(transaction: &mut Transaction<'_>, operation: &MoveListItems) -> Lowered {
    let starts = item_starts(transaction.tree(), &operation.position, operation.length)?;
    match plan(&starts, operation.up) {
        Some((range, to)) => Ok(lychgate_ops::move_blocks(transaction, &range, &to)?),
        None => Ok(()),
    }
}

/// The blocks that move and where they go, unless they are at that end of their list.
fn plan(starts: &[ListBlock<'_>], up: bool) -> Option<(Range, Path)> {
    let (first, level) = (*starts.first()?, starts.iter().map(|start| start.level).min()?);
    // Of a selection that reaches out of the list, the items that touch the first are meant.
    let mut touching = row(first, true);
    let last_start = starts.iter().skip(1).map_while(|start| touching.find(|next| next.block == start.block)).last();
    let last = end_of_item(last_start.unwrap_or(first), level);
    let starts_item = |listed: &ListBlock<'_>| listed.level <= level && listed.role() != Role::Further;
    let passed = if up { row(first, false).find(starts_item) } else { row(last, true).find(starts_item) }?;
    let is_same_list = || {
        let mut stretch = (if up { first } else { last }).others(!up);
        passed.list == first.list || stretch.any(|other| other.block == passed.block)
    };
    if passed.level == level && !is_same_list() {
        return None;
    }
    let to = match up {
        true => passed.block.path(),
        // Past an item of a higher level, they become its first children.
        false => {
            let own = |next: &ListBlock<'_>| next.level == passed.level && next.role() == Role::Further;
            let end = if passed.level == level {
                Some(end_of_item(passed, level))
            } else {
                row(passed, true).take_while(own).last()
            };
            let end = end.unwrap_or(passed).block;
            let range = blocks(end, end);
            range.start.with_offset(range.end())
        }
    };
    Some((blocks(first.block, last.block), to))
}

/// The list blocks of any list that follow or precede one without a gap, the nearest first.
fn row(listed: ListBlock<'_>, forward: bool) -> impl Iterator<Item = ListBlock<'_>> {
    std::iter::successors(listed.beside(forward), move |next| next.beside(forward))
}

/// The last block of the item at `level` that a list block is in.
fn end_of_item(listed: ListBlock<'_>, level: usize) -> ListBlock<'_> {
    let is_inside = |next: &ListBlock<'_>| next.level > level || (next.level == level && next.role() == Role::Further);
    row(listed, true).take_while(is_inside).last().unwrap_or(listed)
}
