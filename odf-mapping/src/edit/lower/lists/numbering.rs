//! The commands that change what a list's items are numbered.

use lychgate_core::ElementRef;
use lychgate_ops::Transaction;

use super::items::item_starts;
use super::records;
use super::structure::list_starting;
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
        let item = item_starts(tree, &operation.position, operation.length)?[0];
        if item.role() == Role::Header {
            return Err(EditError::NotAllowedHere("number on a list header"));
        }
        EditError::check_limit("a start value", operation.start_value as usize, MAX_START_VALUE as usize)?;
        draft.ensure(item.block, ROLE, None);
        draft.write(only(item.block), START_VALUE, Some(&operation.start_value.to_string()));
        Ok(())
    })
}

pub(crate) fn continue_list(transaction: &mut Transaction<'_>, operation: &ContinueNumbering) -> Lowered {
    draft(transaction, |tree, draft| {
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
        let Some(target) = named.or_else(|| listed_before(first.block, &has_kind)) else { return Ok(()) };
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

/// The last list block before a block, in document order, that `is_wanted` accepts.
fn listed_before<'a>(block: ElementRef<'a>, is_wanted: &dyn Fn(&ListBlock<'a>) -> bool) -> Option<ListBlock<'a>> {
    fn last_in<'a>(element: ElementRef<'a>, is_wanted: &dyn Fn(&ListBlock<'a>) -> bool) -> Option<ListBlock<'a>> {
        let inner = element.children_before(element.len()).filter(|slot| slot.steps > 0);
        let mut inner = inner.filter_map(|slot| slot.element());
        let own = ListBlock::of(element).filter(|listed| element.is_shown() && is_wanted(listed));
        own.or_else(|| inner.find_map(|child| last_in(child, is_wanted)))
    }
    let earlier = block.ancestors().flat_map(|above| above.siblings(false));
    earlier.filter(|element| !element.is_hidden()).find_map(|element| last_in(element, is_wanted))
}
