//! The toolbar's list commands, which work on a selection.

use lychgate_core::{ElementRef, Tree};
use lychgate_ops::Transaction;

use super::Lowered;
use super::drafting::{Draft, blocks, draft};
use super::lists::{ensure_lists_allowed, join_first, shift, start_as_items};
use super::records::{self, Look};
use super::selection::Span;
use super::text::ensure_paragraph;
use crate::edit::operations::{Indent, MakeList, Outdent, UnmakeList};
use crate::model::EditError;
use crate::model::keys::{INNER, LIST, LIST_KIND, STYLE_NAME, STYLE_OVERRIDE, XML_ID};
use crate::model::lists::{Member, Role, is_placeholder, neighbours};
use crate::view::Position;

/// The selected members of each list, with the empty items between them.
pub(super) fn selected_items<'a>(
    tree: &'a Tree,
    position: &Position,
    length: Option<i32>,
) -> Lowered<Vec<Vec<Member<'a>>>> {
    Ok(Span::of(tree, position, length.unwrap_or(0))?.runs(tree)?.iter().flat_map(|run| lists_in(run)).collect())
}

fn lists_in<'a>(run: &[ElementRef<'a>]) -> Vec<Vec<Member<'a>>> {
    let list_of = |block: &ElementRef<'a>| Member::of(*block).map(|member| member.list);
    let members = |alike: &[ElementRef<'a>]| {
        let mut is_done = false;
        let is_selected = |member: &Member<'a>| !std::mem::replace(&mut is_done, alike.last() == Some(&member.block));
        Some(Member::of(alike[0])?.onwards().take_while(is_selected).collect())
    };
    run.chunk_by(|a, b| list_of(a) == list_of(b)).filter_map(members).collect()
}

pub(crate) fn make(transaction: &mut Transaction<'_>, operation: &MakeList) -> Lowered {
    ensure_paragraph(transaction)?;
    let look = Look::new(operation.style_name.as_deref(), operation.kind);
    draft(transaction, |tree, draft| {
        let runs = Span::of(tree, &operation.position, operation.length.unwrap_or(0))?.runs(tree)?;
        runs.iter().try_for_each(|run| make_run(draft, run, &look))
    })
}

/// Makes neighbouring paragraphs one list.
pub(super) fn make_run(draft: &mut Draft, run: &[ElementRef<'_>], look: &Look) -> Lowered {
    let Some((&first, &last)) = run.first().zip(run.last()) else { return Ok(()) };
    ensure_lists_allowed(first)?;
    let has_look = |member: &Member<'_>| member.style() == look.style.as_deref();
    let before = neighbours(first, false).next().and_then(Member::of);
    let joined = [before, Member::of(first), Member::of(last)].into_iter().flatten().find(has_look);
    let lists = lists_in(run);
    let name = joined.map_or_else(
        || {
            // A list that is restyled from its start stays that list: it keeps its id and what it continues.
            let restyled = Member::of(first).filter(|member| member.others(false).next().is_none());
            let id = restyled.and_then(|member| Some((XML_ID, member.record()?.attribute(XML_ID)?)));
            let kept = restyled
                .into_iter()
                .flat_map(records::copied_attributes)
                .filter(|(key, _)| ![STYLE_NAME, LIST_KIND].contains(key));
            records::add(first.tree(), draft, kept.chain(id).chain(look.attributes()))
        },
        |member| member.list.to_owned(),
    );
    draft.write(blocks(first, last), LIST, Some(&name));

    for plain in run.split(|block| Member::of(*block).is_some()) {
        start_as_items(draft, plain);
    }
    for members in &lists {
        let is_start = members[0].others(false).next().is_none();
        if is_start && (before.as_ref().is_some_and(has_look) || members[0].block != first) {
            join_first(draft, members[0]);
        }
        if members[0].list == name {
            continue;
        }
        if !has_look(&members[0]) {
            members.iter().for_each(|member| {
                draft.imitate(member.block, &Default::default(), |key| key == INNER || key == STYLE_OVERRIDE)
            });
        }
        let mut tail = members[members.len() - 1].others(true).next();
        // A list that has the style already is not cut where the selection ends: its numbers would restart there.
        if let Some(tail) = tail.take_if(|tail| has_look(tail)) {
            records::move_to(draft, tail, &name);
        }
        if let Some(tail) = tail.filter(|_| !is_start || members[0].block == first) {
            records::fork(draft, tail);
        }
        match joined {
            _ if !is_start || (tail.is_some() && members[0].block != first) => {}
            Some(joined) => records::retire_into(draft, members[0], joined),
            None => records::retire(draft, members[0], None),
        }
    }
    Ok(())
}

pub(crate) fn unmake(transaction: &mut Transaction<'_>, operation: &UnmakeList) -> Lowered {
    draft(transaction, |tree, draft| {
        selected_items(tree, &operation.position, operation.length)?.iter().for_each(|members| unlist(draft, members));
        Ok(())
    })
}

/// Makes neighbouring members of one list plain paragraphs. What follows them becomes a list of its own.
pub(super) fn unlist(draft: &mut Draft, members: &[Member<'_>]) {
    let Some((&first, &last)) = members.first().zip(members.last()) else { return };
    draft.write(blocks(first.block, last.block), LIST, None);
    members.iter().filter(|member| is_placeholder(member.block)).for_each(|member| draft.remove(member.block));
    match (first.others(false).next(), last.others(true).next()) {
        (Some(_), Some(tail)) => drop(records::fork(draft, tail)),
        (None, None) => records::retire(draft, first, None),
        _ => {}
    }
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
        members.extend(last.others(true).take_while(|next| next.level == last.level && next.role() == Role::Further));
    }
    members
}
