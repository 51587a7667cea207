//! The commands that change what a list's items are numbered.

use lychgate_ops::Transaction;

use super::items::{item_starts, nearest_listed};
use super::structure::list_starting;
use super::{outline, records};
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{draft, only};
use crate::edit::operations::{ContinueNumbering, RestartNumbering, SetListHeader};
use crate::model::EditError;
use crate::model::keys::{CONTINUE_LIST, CONTINUE_NUMBERING, ROLE, START_VALUE, XML_ID};
use crate::model::lists::{FOLLOWS, ListBlock, REACH, Role, Stretch};
use crate::model::numbering::MAX_START_VALUE;

pub(crate) fn set_header(transaction: &mut Transaction<'_>, operation: &SetListHeader) -> Lowered {
    draft(transaction, |tree, draft| {
        let role = if operation.header { Role::Header } else { Role::Item };
        for start in item_starts(tree, &operation.position, operation.length)? {
            draft.write(only(start.block), ROLE, role.value());
        }
        Ok(())
    })
}

pub(crate) fn restart(transaction: &mut Transaction<'_>, operation: &RestartNumbering) -> Lowered {
    draft(transaction, |tree, draft| {
        EditError::check_limit("a start value", operation.start_value as usize, MAX_START_VALUE as usize)?;
        if let Some(heading) = outline::numbered_heading(tree, &operation.position, operation.length)? {
            outline::restart(draft, heading, operation.start_value);
            return Ok(());
        }
        let item = item_starts(tree, &operation.position, operation.length)?[0];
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
        if let Some(heading) = outline::numbered_heading(tree, &operation.position, operation.length)? {
            outline::count_on(draft, heading);
            return Ok(());
        }
        let item = item_starts(tree, &operation.position, operation.length)?[0];
        let named = operation.list_position.as_ref().map(|position| list_starting(tree, position)).transpose()?;
        let is_numbered = |listed: &ListBlock<'_>| listed.is_paragraph() && listed.role() != Role::Header;
        draft.ensure(item.block, START_VALUE, None);
        let has_restarted = item.block.attribute(START_VALUE).is_some();
        if named.is_none() && has_restarted && item.others(false).any(|before| is_numbered(&before)) {
            return Ok(());
        }
        let stretch = Stretch::around(item);
        let first = stretch.end(false);
        if named.is_some_and(|named| named.block.path() >= first.block.path()) {
            return Err(EditError::WrongDirection);
        }
        let first_item = first.onwards().find(is_numbered).unwrap_or(first);
        if first_item.block != item.block {
            draft.ensure(first_item.block, START_VALUE, None);
        }
        let has_kind = |other: &ListBlock<'_>| other.own_list().is_of_kind(stretch.host, first_item.level);
        let Some(target) = named.or_else(|| nearest_listed(first.block, false, &has_kind)) else { return Ok(()) };
        let target = Stretch::around(target).host;
        if target.name == stretch.host.name {
            return Ok(());
        }
        if named.is_none() && target.style() == stretch.host.style() {
            let by_style = [(CONTINUE_NUMBERING, Some("true")), (REACH, Some("")), (CONTINUE_LIST, None)];
            records::set(draft, &stretch, &[&by_style[..], &[(FOLLOWS, None)]].concat());
            return Ok(());
        }
        let id = target.attribute(XML_ID).map_or_else(|| format!("list{}", draft.fresh_name()), String::from);
        records::note(draft, target, XML_ID, Some(&id));
        records::set(draft, &stretch, &[(CONTINUE_LIST, Some(&id)), (CONTINUE_NUMBERING, None), (FOLLOWS, None)]);
        Ok(())
    })
}
