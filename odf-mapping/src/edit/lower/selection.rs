//! From positions to the paragraphs and the text that they select.

use lychgate_core::{ElementRef, Kind, Range, Slot, Tree};

use super::Lowered;
use crate::model::EditError;
use crate::model::lists::neighbours;
use crate::view::Position;
pub(crate) use crate::view::selection::span::{Span, chars_within, overlapping};

impl Span {
    pub(crate) fn of(tree: &Tree, position: &Position, length: impl Into<i64>) -> Lowered<Self> {
        let anchor = position.step(tree)?;
        let focus = u32::try_from((i64::from(anchor) + length.into()).min(u32::MAX.into()))
            .map_err(|_| EditError::BeforeDocument)?;
        tree.caret(anchor)?;
        if focus != anchor {
            tree.caret(focus)?;
        }
        Ok(Self { start: anchor.min(focus), end: anchor.max(focus) })
    }

    /// The innermost container that holds the paragraphs of both ends.
    pub(crate) fn container(self, tree: &Tree) -> Lowered<ElementRef<'_>> {
        let (first, last) = (tree.caret(self.start)?.parent, tree.caret(self.end)?.parent);
        let shared = first.ancestors().skip(1).find(|above| last.ancestors().skip(1).any(|other| other == *above));
        Ok(shared.unwrap_or(tree.body()))
    }

    /// The paragraphs that it touches, in document order, but for those in the notes and frames of others among them.
    pub(crate) fn paragraphs(self, tree: &Tree) -> Lowered<Vec<ElementRef<'_>>> {
        fn collect<'a>(
            parent: ElementRef<'a>,
            start: u32,
            units: &std::ops::Range<u32>,
            found: &mut Vec<ElementRef<'a>>,
        ) {
            for (first, child) in
                overlapping(parent, start, units).filter_map(|(first, slot)| Some((first, slot.element()?)))
            {
                match child.kind() {
                    _ if child.is_hidden() => {}
                    Kind::Paragraph if child.is_shown() || found.is_empty() => found.push(child.head()),
                    Kind::Paragraph => {}
                    _ => collect(child, first, units, found),
                }
            }
        }
        let (container, mut found) = (self.container(tree)?, Vec::new());
        collect(container, container.content_start().unwrap_or(0), &(self.start..self.end + 1), &mut found);
        Ok(found)
    }

    /// The same paragraphs, in runs of neighbours.
    pub(crate) fn runs(self, tree: &Tree) -> Lowered<Vec<Vec<ElementRef<'_>>>> {
        let next = |block| neighbours(block, true).find(|next| !crate::model::lists::is_placeholder(*next));
        Ok(self.paragraphs(tree)?.chunk_by(|a, b| next(*a) == Some(*b)).map(<[_]>::to_vec).collect())
    }

    /// What it selects in each paragraph, from the first selected character or object to the last.
    pub(crate) fn inline_ranges(self, tree: &Tree) -> Vec<Range> {
        fn collect(parent: ElementRef<'_>, start: u32, units: &std::ops::Range<u32>, ranges: &mut Vec<Range>) {
            let mut own: Option<(u32, u32)> = None;
            for (first, slot) in overlapping(parent, start, units).filter(|(_, slot)| slot.steps > 0) {
                let len = match slot.element() {
                    Some(child) => {
                        collect(child, first + child.own_start(), units, ranges);
                        u32::from(child.kind() == Kind::Object && units.contains(&(first + slot.steps - 1)))
                    }
                    None => chars_within(&slot, first, units),
                };
                if len > 0 {
                    own = Some((own.map_or(slot.offset, |(start, _)| start), slot.offset + len));
                }
            }
            ranges.extend(own.map(|(start, end)| Range::new(parent.path().child(start), end - start)));
        }
        let mut ranges = Vec::new();
        collect(tree.body(), 0, &self.units(), &mut ranges);
        ranges
    }
}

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
