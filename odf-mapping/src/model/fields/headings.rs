//! Which heading something stands under.

use lychgate_core::{ElementRef, Kind};

use crate::model::keys::{OUTLINE_LEVEL, STYLE_NAME, TAG};
use crate::model::opaque::is_drawing;
use crate::model::styles;

/// The outline level of a paragraph that is a heading, by its element or by its style.
pub(crate) fn level_of(block: ElementRef<'_>) -> Option<u32> {
    if block.kind() != Kind::Paragraph || !block.is_shown() {
        return None;
    }
    if block.attribute(TAG).is_some() {
        return Some(block.attribute(OUTLINE_LEVEL).and_then(|level| level.trim().parse().ok()).unwrap_or(1));
    }
    styles::outline_level(block.tree(), block.attribute(STYLE_NAME)?)
}

/// The last heading of `deepest` or a higher level that holds an element or comes before it.
pub(crate) fn above(element: ElementRef<'_>, deepest: u32) -> Option<ElementRef<'_>> {
    let mut blocks = element.ancestors().filter(|x| x.parent().is_some_and(|x| x.kind() != Kind::Paragraph));
    blocks.find_map(|block| {
        let is_heading = level_of(block).is_some_and(|level| level <= deepest);
        if is_heading { Some(block) } else { block.unhidden_siblings(false).find_map(|x| last_in(x, deepest)) }
    })
}

/// The last heading before a block.
pub(crate) fn before(block: ElementRef<'_>) -> Option<ElementRef<'_>> {
    let among_siblings = block.unhidden_siblings(false).find_map(|x| last_in(x, u32::MAX));
    among_siblings.or_else(|| above(block.parent()?, u32::MAX))
}

fn last_in(block: ElementRef<'_>, deepest: u32) -> Option<ElementRef<'_>> {
    if block.kind() == Kind::Paragraph {
        return level_of(block).is_some_and(|level| level <= deepest).then_some(block);
    }
    if is_drawing(block.name()) {
        return None;
    }
    let children = block.children_before(block.len()).filter(|slot| slot.steps > 0);
    children.filter_map(|slot| slot.element()).find_map(|child| last_in(child, deepest))
}
