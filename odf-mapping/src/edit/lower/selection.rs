//! Paragraphs that positions name, and what follows a place in one.

use lychgate_core::{ElementRef, Slot, Tree};

use super::Lowered;
use crate::model::EditError;
use crate::view::Position;

/// The paragraph whose first step a position is.
pub(crate) fn paragraph_starting<'a>(tree: &'a Tree, position: &Position) -> Lowered<(u32, ElementRef<'a>)> {
    let step = position.step(tree)?;
    let caret = tree.caret(step)?;
    if caret.before.is_none() { Ok((step, caret.parent)) } else { Err(EditError::NotParagraphStart(step)) }
}

/// Two paragraphs of one parent, in order, that are named by their first steps.
pub(crate) fn paragraph_range<'a>(
    tree: &'a Tree,
    start: &Position,
    end: &Position,
) -> Lowered<(ElementRef<'a>, ElementRef<'a>)> {
    let ((start, first), (end, last)) = (paragraph_starting(tree, start)?, paragraph_starting(tree, end)?);
    match () {
        () if first.parent() != last.parent() => Err(EditError::DifferentParents),
        () if end < start => Err(EditError::Backwards),
        () => Ok((first, last)),
    }
}

/// Whether a paragraph holds nothing that takes a step.
pub(crate) fn is_blank(paragraph: ElementRef<'_>) -> bool {
    paragraph.segments().all(|segment| segment.inner_steps() == 0)
}

/// The first child at or after `offset` in a paragraph, or in those merged into it, that takes a step.
pub(crate) fn next_unit(paragraph: ElementRef<'_>, offset: u32) -> Option<Slot<'_>> {
    let skipped = std::iter::once(paragraph.steps_before(offset)).chain(std::iter::repeat(0));
    paragraph
        .segments()
        .zip(skipped)
        .find_map(|(segment, unit)| segment.children_from(segment.offset_of_unit(unit)?.0).next())
}
