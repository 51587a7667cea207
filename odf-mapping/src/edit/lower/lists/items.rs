//! The list items that a selection touches.

use lychgate_core::{ElementRef, Tree};

use crate::edit::lower::Lowered;
use crate::edit::lower::selection::Span;
use crate::model::EditError;
use crate::model::lists::{Member, Role};
use crate::view::Position;

/// The selected members, in groups that touch, with the empty items between them.
pub(crate) fn selected_items<'a>(
    tree: &'a Tree,
    position: &Position,
    length: Option<i32>,
) -> Lowered<Vec<Vec<Member<'a>>>> {
    Ok(Span::of(tree, position, length.unwrap_or(0))?.runs(tree)?.iter().flat_map(|run| members_in(run)).collect())
}

pub(crate) fn members_in<'a>(paragraphs: &[ElementRef<'a>]) -> Vec<Vec<Member<'a>>> {
    let members = |group: &[ElementRef<'a>]| {
        let next = |member: &Member<'a>| (group.last() != Some(&member.block)).then(|| member.beside(true)).flatten();
        Some(std::iter::successors(Some(Member::of(*group.first()?)?), next).collect())
    };
    paragraphs.split(|block| Member::of(*block).is_none()).filter_map(members).collect()
}

/// The block that starts the item of which a member is part.
fn item_start(member: Member<'_>) -> Member<'_> {
    let item = std::iter::once(member).chain(member.others(false)).take_while(|other| other.level >= member.level);
    let mut own = item.filter(|other| other.level == member.level);
    own.find(|other| other.role() != Role::Further).unwrap_or(member)
}

/// The blocks that start the selected items. There is at least one.
pub(crate) fn item_starts<'a>(tree: &'a Tree, position: &Position, length: Option<i32>) -> Lowered<Vec<Member<'a>>> {
    let mut members = selected_items(tree, position, length)?.into_iter().flatten();
    let first = item_start(members.next().ok_or(EditError::NotInList)?);
    Ok(std::iter::once(first).chain(members.filter(|member| member.role() != Role::Further)).collect())
}
