//! The toolbar's list commands, which work on a selection.

mod leaving;
mod making;
mod moving;
mod styling;

pub(super) use leaving::unlist;
use leaving::unlist_blocks;
use lychgate_core::{ElementRef, Tree};
use lychgate_ops::Transaction;
use making::make_list;
pub(crate) use moving::move_items;
pub(crate) use styling::{set_item_style, set_level};

use super::Lowered;
use super::drafting::{Draft, blocks, draft};
use super::lists::shift;
use super::records::Look;
use super::selection::Span;
use super::text::ensure_paragraph;
use crate::edit::operations::{Indent, MakeList, Outdent, UnmakeList};
use crate::model::EditError;
use crate::model::lists::{Member, Role};
use crate::view::Position;

/// The selected members, in groups that touch, with the empty items between them.
pub(super) fn selected_items<'a>(
    tree: &'a Tree,
    position: &Position,
    length: Option<i32>,
) -> Lowered<Vec<Vec<Member<'a>>>> {
    Ok(Span::of(tree, position, length.unwrap_or(0))?.runs(tree)?.iter().flat_map(|run| members_in(run)).collect())
}

fn members_in<'a>(paragraphs: &[ElementRef<'a>]) -> Vec<Vec<Member<'a>>> {
    let members = |group: &[ElementRef<'a>]| {
        let next = |member: &Member<'a>| (group.last() != Some(&member.block)).then(|| member.beside(true)).flatten();
        Some(std::iter::successors(Some(Member::of(*group.first()?)?), next).collect())
    };
    paragraphs.split(|block| Member::of(*block).is_none()).filter_map(members).collect()
}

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
pub(super) fn make_run(draft: &mut Draft, run: &[ElementRef<'_>], look: &Look) -> Lowered {
    make_list(draft, run, look, None).map(drop)
}

pub(crate) fn unmake(transaction: &mut Transaction<'_>, operation: &UnmakeList) -> Lowered {
    draft(transaction, |tree, draft| {
        for run in Span::of(tree, &operation.position, operation.length.unwrap_or(0))?.runs(tree)? {
            let members = members_in(&run).concat();
            if !members.is_empty() {
                unlist_blocks(draft, blocks(run[0], run[run.len() - 1]), &members);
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
        lists => lists.into_iter().try_for_each(|members| shift(draft, &with_rest_of_item(members), by)),
    })
}

/// Adds the further paragraphs of the last item, which would otherwise be left to the item before.
fn with_rest_of_item(mut members: Vec<Member<'_>>) -> Vec<Member<'_>> {
    if let Some(&last) = members.last() {
        let is_further = |next: &Member<'_>| next.level == last.level && next.role() == Role::Further;
        members.extend(last.rest_of_run(true).take_while(is_further));
    }
    members
}
