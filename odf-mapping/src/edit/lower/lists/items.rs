//! The list items that a selection touches.

use foldhash::HashSet;
use lychgate_core::{ElementRef, NodeId, Tree};

use crate::edit::lower::Lowered;
use crate::model::EditError;
use crate::model::lists::{ListBlock, neighbours};
use crate::view::Position;
use crate::view::selection::Selection;

/// The selected paragraphs, in runs of neighbours.
pub(crate) fn selected_runs<'a>(
    tree: &'a Tree,
    position: &Position,
    length: Option<i32>,
) -> Lowered<Vec<Vec<ElementRef<'a>>>> {
    Ok(Selection::of(tree, position, length.unwrap_or(0))?.runs())
}

/// The selected list blocks, in groups that touch, with the empty items between them.
pub(crate) fn selected_items<'a>(
    tree: &'a Tree,
    position: &Position,
    length: Option<i32>,
) -> Lowered<Vec<Vec<ListBlock<'a>>>> {
    Ok(selected_runs(tree, position, length)?.iter().flat_map(|run| listed_in(run)).collect())
}

pub(crate) fn listed_in<'a>(paragraphs: &[ElementRef<'a>]) -> Vec<Vec<ListBlock<'a>>> {
    let with_empty_items = |group: &[ElementRef<'a>]| {
        let last = *group.last()?;
        let next = |listed: &ListBlock<'a>| if listed.block == last { None } else { listed.beside(true) };
        Some(std::iter::successors(ListBlock::of(group[0]), next).collect())
    };
    paragraphs.split(|block| ListBlock::of(*block).is_none()).filter_map(with_empty_items).collect()
}

/// The blocks that start the selected items. There is at least one.
pub(crate) fn item_starts<'a>(tree: &'a Tree, position: &Position, length: Option<i32>) -> Lowered<Vec<ListBlock<'a>>> {
    let mut selected = selected_items(tree, position, length)?.into_iter().flatten();
    let first = selected.next().ok_or(EditError::NotInList)?.item_start();
    Ok(std::iter::once(first).chain(selected.filter(|listed| !listed.continues_item())).collect())
}

/// Adds the further paragraphs of the items that are selected in part, also those after a sublist or a table.
pub(crate) fn with_further_paragraphs(runs: Vec<Vec<ElementRef<'_>>>) -> Vec<Vec<ElementRef<'_>>> {
    let mut known: HashSet<NodeId> = runs.iter().flatten().map(|block| block.id()).collect();
    let mut all = Vec::new();
    for mut run in runs {
        for further in further_after(&run).into_iter().filter(|block| known.insert(block.id())) {
            if run.last().copied() != neighbours(further, false).next() {
                all.push(std::mem::take(&mut run));
            }
            run.push(further);
        }
        all.push(run);
    }
    all
}

/// The paragraphs after a run that go on with an item which has a paragraph in it.
fn further_after<'a>(run: &[ElementRef<'a>]) -> Vec<ElementRef<'a>> {
    // The levels of the selected items that are open at the run's end, the outermost first.
    let mut open: Vec<usize> = Vec::new();
    for listed in run.iter().rev().map_while(|block| ListBlock::of(*block)) {
        if open.first().is_none_or(|outermost| listed.level < *outermost) {
            open.insert(0, listed.level);
        }
    }
    let mut further = Vec::new();
    for next in run.last().and_then(|last| ListBlock::of(*last)).into_iter().flat_map(|last| last.row(true)) {
        open.retain(|level| next.is_inside_item(*level));
        match open.last() {
            None => break,
            Some(level) if *level == next.level && next.is_paragraph() => further.push(next.block),
            Some(_) => {}
        }
    }
    further
}

/// The nearest list block before or after a block, in document order, that `is_wanted` accepts.
pub(crate) fn nearest_listed<'a>(
    block: ElementRef<'a>,
    forward: bool,
    is_wanted: &dyn Fn(&ListBlock<'a>) -> bool,
) -> Option<ListBlock<'a>> {
    fn within<'a>(
        element: ElementRef<'a>,
        forward: bool,
        is_wanted: &dyn Fn(&ListBlock<'a>) -> bool,
    ) -> Option<ListBlock<'a>> {
        if let Some(own) = ListBlock::of(element).filter(|listed| element.is_shown() && is_wanted(listed)) {
            return Some(own);
        }
        let search = |slot: lychgate_core::Slot<'a>| match slot.steps {
            0 => None,
            _ => within(slot.element()?, forward, is_wanted),
        };
        if forward {
            element.children().find_map(search)
        } else {
            element.children_before(element.len()).find_map(search)
        }
    }
    let others = block.ancestors().flat_map(|above| above.siblings(forward));
    others.filter(|element| !element.is_hidden()).find_map(|element| within(element, forward, is_wanted))
}
