//! Moving items up and down, with their further paragraphs, their sublists and their tables.

use std::cell::OnceCell;

use lychgate_core::{ElementRef, Path, Range};
use lychgate_ops::Transaction;

use super::items::item_starts;
use super::records;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, blocks, draft};
use crate::edit::operations::MoveListItems;
use crate::model::keys::LIST;
use crate::model::lists::{IN_ITEM, ListBlock, is_table, neighbours};
use crate::model::numbering::Counter;

pub(crate) fn move_items(transaction: &mut Transaction<'_>, operation: &MoveListItems) -> Lowered {
    let planned = draft(transaction, |tree, draft| {
        let starts = item_starts(tree, &operation.position, operation.length)?;
        let level = starts.iter().map(|start| start.level).min().unwrap_or(1);
        Ok(Mover { first: starts[0], level, counter: OnceCell::new() }.plan(draft, &starts, operation.up))
    })?;
    match planned {
        Some((range, to)) => Ok(lychgate_ops::move_blocks(transaction, &range, &to)?),
        None => Ok(()),
    }
}

struct Mover<'a> {
    /// The first block that moves.
    first: ListBlock<'a>,
    /// The outermost level among the items that move.
    level: usize,
    /// Counting takes a pass over the document, and is needed only where a table parts two lists.
    counter: OnceCell<Counter>,
}

impl<'a> Mover<'a> {
    /// The blocks that move and where they go, unless they are at that end of their list.
    fn plan(&self, draft: &mut Draft, starts: &[ListBlock<'a>], up: bool) -> Option<(Range, Path)> {
        let (first, level) = (self.first, self.level);
        // Of a selection that reaches out of the list, the items that touch the first are meant.
        let mut touching = self.row(first, true);
        let last_start = starts[1..].iter().map_while(|start| touching.find(|next| next.block == start.block)).last();
        let last = self.last_in_item(last_start.unwrap_or(first), level);
        let edge = if up { first } else { last };
        let passed = self.row(edge, !up).find(|other| !other.is_inside_item(level) && !other.continues_item())?;
        let last_passed = match passed.level == level {
            true => self.last_in_item(passed, level),
            // Past an item of a higher level, they become its first children.
            false => {
                let is_own = |next: &ListBlock<'_>| next.level == passed.level && next.continues_item();
                self.row(passed, true).take_while(is_own).last().unwrap_or(passed)
            }
        };
        let is_in_stretch = || edge.others(!up).any(|other| other.block == passed.block);
        if passed.level == level && passed.list != first.list && !is_in_stretch() {
            if !self.counts_with(first, passed) {
                return None;
            }
            let (earlier, later, end) = if up { (passed, first, last) } else { (first, passed, last_passed) };
            hand_over(draft, later, end, earlier);
        }
        let (end, end_passed) = (self.take_tables(draft, last), self.take_tables(draft, last_passed));
        let behind = blocks(end_passed, end_passed);
        let to = if up { passed.block.path() } else { behind.start.with_offset(behind.end()) };
        Some((blocks(first.block, end), to))
    }

    /// The next list block, also past tables if the list goes on there.
    fn step(&self, from: ListBlock<'a>, forward: bool) -> Option<ListBlock<'a>> {
        from.beside(forward).or_else(|| {
            let next = from.past_tables(forward)?;
            let is_in_item = next.is_inside_item(self.level) || from.continues_item() && !forward;
            (is_in_item || self.counts_with(from, next) || self.counts_with(self.first, next)).then_some(next)
        })
    }

    fn row(&self, from: ListBlock<'a>, forward: bool) -> impl Iterator<Item = ListBlock<'a>> {
        std::iter::successors(self.step(from, forward), move |next| self.step(*next, forward))
    }

    fn counts_with(&self, one: ListBlock<'a>, other: ListBlock<'a>) -> bool {
        let tree = one.block.tree();
        let counter = || self.counter.get_or_init(|| Counter::of(tree, tree.body()));
        one.list == other.list || counter().count_together(one.block.id(), other.block.id())
    }

    /// The last list block of the item at `level` that a block is in.
    fn last_in_item(&self, listed: ListBlock<'a>, level: usize) -> ListBlock<'a> {
        self.row(listed, true).take_while(|next| next.is_inside_item(level)).last().unwrap_or(listed)
    }

    /// The end of an item whose last list block is `last`. The tables after that are the item's if the list goes on
    /// after them. They are marked, so that they stay its own when it becomes the last item.
    fn take_tables(&self, draft: &mut Draft, last: ListBlock<'a>) -> ElementRef<'a> {
        let is_own = |table: &ElementRef<'a>| {
            is_table(*table) && (table.attribute(IN_ITEM).is_some() || self.step(last, true).is_some())
        };
        let tables: Vec<ElementRef<'a>> = neighbours(last.block, true).take_while(is_own).collect();
        tables.iter().for_each(|table| draft.ensure(*table, IN_ITEM, Some("")));
        tables.last().copied().unwrap_or(last.block)
    }
}

/// A list cannot continue one that comes after it. So the later of two items that change places joins the list of the
/// earlier, from which the rest of its own list counts on.
fn hand_over(draft: &mut Draft, later: ListBlock<'_>, end: ListBlock<'_>, earlier: ListBlock<'_>) {
    records::merge_into(draft, later.own_list(), earlier.own_list());
    for listed in std::iter::once(later).chain(later.row(true)) {
        if listed.list == later.list {
            draft.ensure(listed.block, LIST, Some(earlier.list));
        }
        if listed.block == end.block {
            break;
        }
    }
}
