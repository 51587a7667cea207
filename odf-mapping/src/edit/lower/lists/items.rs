//! The list items that a selection touches.

use lychgate_core::{ElementRef, Tree};

use crate::edit::lower::Lowered;
use crate::edit::lower::selection::Span;
use crate::model::EditError;
use crate::model::lists::{ListBlock, Role};
use crate::view::Position;

/// The selected list blocks, in groups that touch, with the empty items between them.
pub(crate) fn selected_items<'a>(
    tree: &'a Tree,
    position: &Position,
    length: Option<i32>,
) -> Lowered<Vec<Vec<ListBlock<'a>>>> {
    Ok(Span::of(tree, position, length.unwrap_or(0))?.runs(tree)?.iter().flat_map(|run| listed_in(run)).collect())
}

pub(crate) fn listed_in<'a>(paragraphs: &[ElementRef<'a>]) -> Vec<Vec<ListBlock<'a>>> {
    let list_blocks = |group: &[ElementRef<'a>]| {
        let next =
            |listed: &ListBlock<'a>| (group.last() != Some(&listed.block)).then(|| listed.beside(true)).flatten();
        Some(std::iter::successors(Some(ListBlock::of(*group.first()?)?), next).collect())
    };
    paragraphs.split(|block| ListBlock::of(*block).is_none()).filter_map(list_blocks).collect()
}

/// The block that starts the item of which a list block is part.
fn item_start(listed: ListBlock<'_>) -> ListBlock<'_> {
    let item = std::iter::once(listed).chain(listed.others(false)).take_while(|other| other.level >= listed.level);
    let mut own = item.filter(|other| other.level == listed.level);
    own.find(|other| other.role() != Role::Further).unwrap_or(listed)
}

/// The blocks that start the selected items. There is at least one.
pub(crate) fn item_starts<'a>(tree: &'a Tree, position: &Position, length: Option<i32>) -> Lowered<Vec<ListBlock<'a>>> {
    let mut list_blocks = selected_items(tree, position, length)?.into_iter().flatten();
    let first = item_start(list_blocks.next().ok_or(EditError::NotInList)?);
    Ok(std::iter::once(first).chain(list_blocks.filter(|listed| listed.role() != Role::Further)).collect())
}
