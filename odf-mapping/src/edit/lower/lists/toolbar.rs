//! The toolbar's list commands, which work on a selection.

use super::items::{listed_in, selected_items};
use super::leaving::unlist_blocks;
use super::making::make_list;
use super::records::Look;
use super::structure::shift;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, blocks, draft};
use crate::edit::lower::selection::Span;
use crate::edit::lower::text::blank::ensure_paragraph;
use lychgate_core::ElementRef;
use lychgate_ops::Transaction;

use crate::edit::operations::{Indent, MakeList, Outdent, UnmakeList};
use crate::model::EditError;
use crate::model::lists::{ListBlock, Role};
use crate::view::Position;

pub(crate) fn make(transaction: &mut Transaction<'_>, operation: &MakeList) -> Lowered {
    ensure_paragraph(transaction)?;
    let look = Look::new(operation.style_name.as_deref(), operation.kind);
    draft(transaction, |tree, draft| {
        let runs = Span::of(tree, &operation.position, operation.length.unwrap_or(0))?.runs(tree)?;
        // A selection across a table or a section makes one list, which counts on from run to run.
        runs.iter().try_fold(None, |list, run| make_list(draft, run, &look, list)).map(drop)
    })
}

/// Makes neighbouring paragraphs one list.
pub(crate) fn make_run(draft: &mut Draft, run: &[ElementRef<'_>], look: &Look) -> Lowered {
    make_list(draft, run, look, None).map(drop)
}

pub(crate) fn unmake(transaction: &mut Transaction<'_>, operation: &UnmakeList) -> Lowered {
    draft(transaction, |tree, draft| {
        for run in Span::of(tree, &operation.position, operation.length.unwrap_or(0))?.runs(tree)? {
            let list_blocks = listed_in(&run).concat();
            if !list_blocks.is_empty() {
                unlist_blocks(draft, blocks(run[0], run[run.len() - 1]), &list_blocks);
            }
        }
        Ok(())
    })
}

pub(crate) fn indent(transaction: &mut Transaction<'_>, operation: &Indent) -> Lowered {
    shift_selection(transaction, &operation.position, operation.length, 1)
}

pub(crate) fn outdent(transaction: &mut Transaction<'_>, operation: &Outdent) -> Lowered {
    shift_selection(transaction, &operation.position, operation.length, -1)
}

fn shift_selection(transaction: &mut Transaction<'_>, position: &Position, length: Option<i32>, by: isize) -> Lowered {
    draft(transaction, |tree, draft| match selected_items(tree, position, length)? {
        lists if lists.is_empty() => Err(EditError::NotInList),
        lists => lists.into_iter().try_for_each(|list_blocks| shift(draft, &with_rest_of_item(list_blocks), by)),
    })
}

/// Adds the further paragraphs of the last item, which would otherwise be left to the item before.
fn with_rest_of_item(mut list_blocks: Vec<ListBlock<'_>>) -> Vec<ListBlock<'_>> {
    if let Some(&last) = list_blocks.last() {
        let is_further = |next: &ListBlock<'_>| next.level == last.level && next.role() == Role::Further;
        list_blocks.extend(last.rest_of_run(true).take_while(is_further));
    }
    list_blocks
}
