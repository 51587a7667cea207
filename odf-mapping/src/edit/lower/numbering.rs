//! The commands that change what a list's items are numbered.

use lychgate_core::{ElementRef, Tree};
use lychgate_ops::Transaction;

use super::drafting::{draft, only};
use super::list_commands::selected_items;
use super::lists::list_starting;
use super::{Lowered, records};
use crate::edit::operations::{ContinueNumbering, RestartNumbering, SetListHeader};
use crate::model::EditError;
use crate::model::keys::{CONTINUE_LIST, CONTINUE_NUMBERING, ROLE, START_VALUE, XML_ID};
use crate::model::lists::{Member, Role};
use crate::view::Position;

/// The block that starts the item of which a member is part.
fn item_start(member: Member<'_>) -> Member<'_> {
    let item = std::iter::once(member).chain(member.others(false)).take_while(|other| other.level >= member.level);
    let mut own = item.filter(|other| other.level == member.level);
    own.find(|other| other.role() != Role::Further).unwrap_or(member)
}

fn first_selected<'a>(tree: &'a Tree, position: &Position, length: Option<i32>) -> Lowered<Member<'a>> {
    selected_items(tree, position, length)?.concat().first().copied().ok_or(EditError::NotInList)
}

pub(crate) fn set_header(transaction: &mut Transaction<'_>, operation: &SetListHeader) -> Lowered {
    draft(transaction, |tree, draft| {
        let mut starts: Vec<Member<'_>> = selected_items(tree, &operation.position, operation.length)?.concat();
        let first = starts.first_mut().ok_or(EditError::NotInList)?;
        *first = item_start(*first);
        let role = if operation.header { Role::Header } else { Role::Item };
        for (_, start) in
            starts.iter().enumerate().filter(|(index, member)| *index == 0 || member.role() != Role::Further)
        {
            draft.write(only(start.block), ROLE, role.value());
        }
        Ok(())
    })
}

pub(crate) fn restart(transaction: &mut Transaction<'_>, operation: &RestartNumbering) -> Lowered {
    draft(transaction, |tree, draft| {
        let item = item_start(first_selected(tree, &operation.position, operation.length)?);
        if item.role() == Role::Header {
            return Err(EditError::NotAllowedHere("number on a list header"));
        }
        draft.ensure(item.block, ROLE, None);
        draft.write(only(item.block), START_VALUE, Some(&operation.start_value.to_string()));
        Ok(())
    })
}

pub(crate) fn continue_list(transaction: &mut Transaction<'_>, operation: &ContinueNumbering) -> Lowered {
    draft(transaction, |tree, draft| {
        let own = first_selected(tree, &operation.position, operation.length)?.first();
        let named = operation.list_position.as_ref().map(|position| list_starting(tree, position)).transpose()?;
        let start =
            |member: Member<'_>| member.onwards().find(Member::is_paragraph).and_then(|x| x.block.content_start());
        if named.is_some_and(|named| start(named) >= start(own)) {
            return Err(EditError::WrongDirection);
        }
        own.onwards()
            .find(|member| member.role() != Role::Header)
            .inspect(|item| draft.ensure(item.block, START_VALUE, None));
        // `text:continue-numbering` reaches only the list just before, and only if that has the same style.
        let Some(target) = named.or_else(|| list_before(own.block).filter(|before| before.style() != own.style()))
        else {
            records::set(draft, own, &[(CONTINUE_NUMBERING, Some("true")), (CONTINUE_LIST, None)]);
            return Ok(());
        };
        let id = target
            .record()
            .and_then(|record| record.attribute(XML_ID))
            .filter(|_| target.list != own.list)
            .map(String::from);
        let id = id.unwrap_or_else(|| {
            let id = format!("list{}", draft.fresh_name());
            records::set(draft, target, &[(XML_ID, Some(&id))]);
            id
        });
        records::set(draft, own, &[(CONTINUE_LIST, Some(&id)), (CONTINUE_NUMBERING, None)]);
        Ok(())
    })
}

/// The first member of the last list before a block, in document order.
fn list_before(block: ElementRef<'_>) -> Option<Member<'_>> {
    fn last_in(element: ElementRef<'_>) -> Option<Member<'_>> {
        let inner =
            element.children_before(element.len()).filter(|slot| slot.steps > 0).filter_map(|slot| slot.element());
        Member::of(element).filter(|_| element.is_shown()).or_else(|| inner.into_iter().find_map(last_in))
    }
    block
        .ancestors()
        .flat_map(|above| above.siblings(false))
        .filter(|x| !x.is_hidden())
        .find_map(last_in)
        .map(Member::first)
}
