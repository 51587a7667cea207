//! The seven list operations.

use lychgate_core::{ElementRef, Kind, Tree};
use lychgate_ops::Transaction;

use super::records::Look;
use super::{leaving, records};
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{Draft, blocks, draft};
use crate::edit::lower::selection::{paragraph_range, paragraph_starting};
use crate::edit::lower::text::characters;
use crate::edit::operations::{
    AddList, DemoteListItems, MergeList, PromoteListItems, RemoveList, SetListProperties, SplitList,
};
use crate::model::EditError;
use crate::model::keys::{
    self, CONTINUE_LIST, CONTINUE_NUMBERING, LEFT, LEVEL, LIST, LIST_KIND, ROLE, STYLE_NAME, XML_ID,
};
use crate::model::lists::{
    APART_FROM, FOLLOWS, JOINING, Joining, ListBlock, MAX_LEVEL, Role, Stretch, listed_beside, neighbours,
};
use crate::model::opaque::{Capacity, capacity, is_foreign};
use crate::model::styles::is_plain_name;
use crate::view::Position;
use lychgate_xml::is_name;

/// The first list block of the list whose first paragraph starts at a position.
pub(crate) fn list_starting<'a>(tree: &'a Tree, position: &Position) -> Lowered<ListBlock<'a>> {
    let (step, paragraph) = paragraph_starting(tree, position)?;
    let listed = ListBlock::of(paragraph).ok_or(EditError::NotInList)?;
    if listed.others(false).any(|before| before.is_paragraph()) {
        Err(EditError::NotListStart(step))
    } else {
        Ok(listed.first())
    }
}

pub(crate) fn add(transaction: &mut Transaction<'_>, operation: &AddList) -> Lowered {
    draft(transaction, |tree, draft| {
        let (first, last) =
            paragraph_range(tree, &operation.start_paragraph_position, &operation.end_paragraph_position)?;
        let mut paragraphs = vec![first];
        for block in neighbours(first, true) {
            if paragraphs.last() == Some(&last) {
                break;
            }
            paragraphs.push(block);
        }
        if paragraphs.iter().any(|block| ListBlock::of(*block).is_some()) {
            return Err(EditError::AlreadyInList);
        }
        if paragraphs.iter().any(|block| block.kind() != Kind::Paragraph && block.inner_steps() > 0) {
            return Err(EditError::DifferentParents);
        }
        ensure_lists_allowed(first)?;
        let look = Look::new(operation.style_name.as_deref(), operation.kind);
        let above = listed_beside(first, false).map(|above| (APART_FROM, above.list));
        let name = records::add(tree, draft, look.attributes().chain(above));
        draft.write(blocks(first, last), LIST, Some(&name));
        start_as_items(draft, &paragraphs);
        Ok(())
    })
}

pub(crate) fn ensure_lists_allowed(paragraph: ElementRef<'_>) -> Lowered {
    let is_allowed = paragraph.parent().is_some_and(|parent| capacity(parent.name()) >= Capacity::Lists);
    if is_allowed { Ok(()) } else { Err(EditError::NotAllowedHere("list")) }
}

/// Gives neighbouring plain paragraphs level 1, and clears what an earlier place in a list has left on them.
pub(crate) fn start_as_items(draft: &mut Draft, paragraphs: &[ElementRef<'_>]) {
    // One that has left a list has no level, and must get its old one back if that edit is undone.
    let keeps_level = |paragraph: &ElementRef<'_>| {
        paragraph.attribute(LEFT).is_some() && paragraph.attribute(LEVEL).is_none_or(|level| level == "1")
    };
    for group in paragraphs.split(keeps_level).filter(|group| !group.is_empty()) {
        draft.write(blocks(group[0], group[group.len() - 1]), LEVEL, Some("1"));
    }
    for paragraph in paragraphs {
        draft.imitate(*paragraph, &Default::default(), |key| keys::is_list_place(key) && key != LIST && key != LEVEL);
    }
}

pub(crate) fn remove(transaction: &mut Transaction<'_>, operation: &RemoveList) -> Lowered {
    draft(transaction, |tree, draft| {
        let list_blocks: Vec<ListBlock<'_>> =
            list_starting(tree, &operation.first_paragraph_position)?.onwards().collect();
        if let Some(position) = &operation.last_paragraph_position {
            let (step, last) = paragraph_starting(tree, position)?;
            if list_blocks.iter().rfind(|listed| listed.is_paragraph()).is_none_or(|listed| listed.block != last) {
                return Err(EditError::NotListEnd(step));
            }
        }
        leaving::unlist(draft, &list_blocks);
        Ok(())
    })
}

pub(crate) fn split(transaction: &mut Transaction<'_>, operation: &SplitList) -> Lowered {
    draft(transaction, |tree, draft| {
        let first = list_starting(tree, &operation.source_start_position)?;
        let (_, paragraph) = paragraph_starting(tree, &operation.split_position)?;
        let mut paragraphs = first.onwards().filter(ListBlock::is_paragraph).enumerate();
        match paragraphs.find(|(_, listed)| listed.block == paragraph).ok_or(EditError::OutsideList)? {
            (0, _) => Err(EditError::SplitAtListStart),
            (_, listed) => {
                records::fork(draft, listed);
                if listed.is_cut_off() {
                    draft.ensure(listed.block, ROLE, None);
                }
                Ok(())
            }
        }
    })
}

pub(crate) fn merge(transaction: &mut Transaction<'_>, operation: &MergeList) -> Lowered {
    draft(transaction, |tree, draft| {
        let source = list_starting(tree, &operation.source_start_position)?;
        let destination = list_starting(tree, &operation.destination_start_position)?;
        if operation.source_start_position.step(tree)? < operation.destination_start_position.step(tree)? {
            return Err(EditError::WrongDirection);
        }
        let last = destination.onwards().last().unwrap_or(destination);
        if neighbours(last.block, true).next() != Some(source.block) {
            return Err(EditError::ListsNotAdjacent);
        }
        let [merged, into] = [source, destination].map(|first| Stretch::around(first).host);
        records::move_to(draft, source, into.name);
        join_first(draft, source);
        records::merge_into(draft, merged, into);
        Ok(())
    })
}

/// Keeps the look of a list's first block when another list comes before it: only a list's first item can be a header.
pub(crate) fn join_first(draft: &mut Draft, first: ListBlock<'_>) {
    match first.role() {
        Role::Header if first.level == 1 => draft.ensure(first.block, ROLE, Role::Further.value()),
        Role::Further if !first.is_cut_off() => draft.ensure(first.block, ROLE, None),
        _ => {}
    }
}

pub(crate) fn set_properties(transaction: &mut Transaction<'_>, operation: &SetListProperties) -> Lowered {
    draft(transaction, |tree, draft| {
        let first = list_starting(tree, &operation.first_paragraph_position)?;
        let look = operation.list_properties.0.get(STYLE_NAME).map(|style| Look::new(style.as_deref(), None));
        let mut changes: Vec<_> =
            look.iter().flat_map(|look| [(STYLE_NAME, look.style.as_deref()), (LIST_KIND, Some(look.kind))]).collect();
        let stretch = Stretch::around(first);
        // A list that took the style of those that it touched now has one of its own.
        if look.is_some() && stretch.host.joining() != Joining::Never {
            changes.push((JOINING, None));
        }
        for (name, value) in operation.list_properties.0.iter().filter(|(name, _)| *name != STYLE_NAME) {
            let (name, value) = (if name == "text:continue-id" { CONTINUE_LIST } else { name }, value.as_deref());
            let is_valid = match name {
                XML_ID | CONTINUE_LIST => value.is_none_or(is_plain_name),
                CONTINUE_NUMBERING => matches!(value, None | Some("true" | "false")),
                _ if is_name(name) && is_foreign(name) => {
                    value.is_none_or(|value| characters::ensure_xml(value).is_ok())
                }
                _ => return Err(EditError::InvalidValue(format!("a list has no attribute {name:?}"))),
            };
            if !is_valid {
                return Err(EditError::InvalidValue(format!("{:?} is no valid {name}", value.unwrap_or_default())));
            }
            changes.push((name, value));
            changes.extend(matches!(name, CONTINUE_LIST | CONTINUE_NUMBERING).then_some((FOLLOWS, None)));
        }
        if !changes.is_empty() {
            records::set(draft, &stretch, &changes);
        }
        Ok(())
    })
}

pub(crate) fn promote(transaction: &mut Transaction<'_>, operation: &PromoteListItems) -> Lowered {
    shift_range(
        transaction,
        [&operation.list_position, &operation.start_paragraph_position, &operation.end_paragraph_position],
        -1,
    )
}

pub(crate) fn demote(transaction: &mut Transaction<'_>, operation: &DemoteListItems) -> Lowered {
    shift_range(
        transaction,
        [&operation.list_position, &operation.start_paragraph_position, &operation.end_paragraph_position],
        1,
    )
}

fn shift_range(transaction: &mut Transaction<'_>, [list, start, end]: [&Position; 3], by: isize) -> Lowered {
    draft(transaction, |tree, draft| {
        let (list, (first, last)) = (list_starting(tree, list)?, paragraph_range(tree, start, end)?);
        let mut list_blocks = Vec::new();
        for listed in list.onwards().skip_while(|listed| listed.block != first) {
            list_blocks.push(listed);
            if listed.block == last {
                return shift(draft, &list_blocks, by);
            }
        }
        Err(EditError::OutsideList)
    })
}

/// Changes the level of neighbouring list blocks.
pub(crate) fn shift(draft: &mut Draft, list_blocks: &[ListBlock<'_>], by: isize) -> Lowered {
    for alike in list_blocks.chunk_by(|a, b| a.level == b.level) {
        let level = match alike[0].level.saturating_add_signed(by) {
            _ if !alike.iter().any(ListBlock::is_paragraph) => {
                alike[0].level.saturating_add_signed(by).clamp(1, MAX_LEVEL)
            }
            0 => return Err(EditError::AtTopLevel),
            level if level > MAX_LEVEL && by > 0 => return Err(EditError::AtDeepestLevel),
            level => level,
        };
        draft.write(blocks(alike[0].block, alike[alike.len() - 1].block), LEVEL, Some(&level.to_string()));
    }
    Ok(())
}
