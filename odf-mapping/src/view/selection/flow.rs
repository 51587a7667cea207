//! Flows. A flow is text that a caret moves through: the body, or one note, comment or text box.

use lychgate_core::{Caret, ElementRef, Kind, NodeId, Offset, Slot, Tree};

use super::span::Span;
use crate::model::EditError;
use crate::model::anchors::{COMMENT, is, step_before};
use crate::model::opaque::is_drawing;

/// Whether the paragraphs in an element are no part of the text around it.
pub(crate) fn is_flow(element: ElementRef<'_>) -> bool {
    match element.kind() {
        Kind::Paragraph | Kind::Cell | Kind::Row => false,
        _ => {
            is_drawing(element.name())
                || is(element, COMMENT)
                || element.parent().is_none_or(|parent| parent.kind() == Kind::Paragraph)
        }
    }
}

/// The flow in which an element stands.
pub(crate) fn around(element: ElementRef<'_>) -> ElementRef<'_> {
    flows_around(element).next().unwrap_or(element)
}

/// The innermost first, and the root last.
fn flows_around(element: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    element.ancestors().skip(1).filter(|above| is_flow(*above))
}

/// Whether a child of a paragraph is a character or an object. A comment or a floating frame has steps, but is neither.
pub(crate) fn is_in_line(slot: &Slot<'_>) -> bool {
    slot.steps > 0 && slot.element().is_none_or(|element| element.kind() == Kind::Object)
}

/// The caret at an offset in a paragraph. No step names one that follows a comment or a floating text box.
pub(crate) fn caret_in(paragraph: ElementRef<'_>, offset: Offset) -> Caret<'_> {
    let head = paragraph.head();
    let before = backwards(paragraph, offset).find(is_in_line);
    Caret {
        path: paragraph.path().child(offset),
        parent: paragraph,
        anchor: before.map_or(head.id(), |slot| NodeId(slot.id.0 + slot.len - 1)),
        before: before.map(|slot| slot.child.attributes()),
        follows_narrow_character: false,
    }
}

/// The children of a paragraph from a caret on, with those of the paragraphs that are merged into it.
pub(crate) fn onwards<'a>(caret: &Caret<'a>) -> impl Iterator<Item = Slot<'a>> + use<'a> {
    let later = caret.parent.segments().skip(1).flat_map(|segment| segment.children());
    caret.parent.children_from(caret.path.offset()).chain(later)
}

/// Those before an offset, the nearest first, back to the start of the paragraph that a reader sees.
pub(crate) fn backwards(segment: ElementRef<'_>, offset: Offset) -> impl Iterator<Item = Slot<'_>> {
    let earlier = std::iter::successors(Some(segment), |later| match later.is_shown() {
        true => None,
        false => later.unhidden_siblings(false).find(|block| block.kind() == Kind::Paragraph),
    });
    segment.children_before(offset).chain(earlier.skip(1).flat_map(|earlier| earlier.children_before(earlier.len())))
}

/// A caret that is remembered across an edit. Its step may have become the last of a comment, and it is not in that.
#[derive(Clone, Copy, Debug)]
pub(crate) struct InFlow {
    pub(crate) flow: NodeId,
    pub(crate) step: u32,
}

impl InFlow {
    /// The caret, which may follow a comment.
    pub(crate) fn caret(self, tree: &Tree) -> Result<Caret<'_>, EditError> {
        let end = End::at(tree, self.step)?;
        Ok(end.clone().lifted(self.flow_around(&end), true).unwrap_or(end).caret)
    }

    /// The step for a cursor: the one before the comments and frames that the caret follows.
    pub(crate) fn cursor(self, tree: &Tree) -> Result<u32, EditError> {
        let mut end = End::at(tree, self.step)?;
        let flow = self.flow_around(&end);
        while let Some(aside) = end.aside_in(flow).filter(|aside| is_in_paragraph(*aside)) {
            end = End::at(tree, step_before(aside))?;
        }
        Ok(end.step)
    }

    fn flow_around<'a>(self, end: &End<'a>) -> ElementRef<'a> {
        let paragraph = end.caret.parent;
        flows_around(paragraph).find(|flow| flow.id() == self.flow).unwrap_or_else(|| around(paragraph))
    }
}

fn is_in_paragraph(element: ElementRef<'_>) -> bool {
    element.parent().is_some_and(|parent| parent.kind() == Kind::Paragraph)
}

/// One end of a selection.
#[derive(Clone, Debug)]
pub(super) struct End<'a> {
    pub(super) step: u32,
    pub(super) caret: Caret<'a>,
}

impl<'a> End<'a> {
    pub(super) fn at(tree: &'a Tree, step: u32) -> Result<Self, EditError> {
        Ok(Self { step, caret: tree.caret(step)? })
    }

    /// The outermost note, comment or drawing around it that stands in `flow`.
    fn aside_in(&self, flow: ElementRef<'a>) -> Option<ElementRef<'a>> {
        flows_around(self.caret.parent).take_while(|inner| *inner != flow).last()
    }

    /// The nearest place in `flow`, after this one or before it.
    fn lifted(mut self, flow: ElementRef<'a>, forward: bool) -> Option<Self> {
        while let Some(aside) = self.aside_in(flow) {
            let (parent, inside) = (aside.parent()?, Span::inside(aside)?);
            if parent.kind() != Kind::Paragraph {
                // A frame on a page stands between paragraphs.
                let step = if forward { inside.end + 1 } else { inside.start.checked_sub(1)? };
                self = Self::at(flow.tree(), step).ok()?;
                continue;
            }
            // An object has a step of its own after its text. The last step in anything else is also the one after it.
            let after = inside.end + u32::from(aside.kind() == Kind::Object);
            return Some(match forward || self.step == after {
                true => Self { step: after, caret: caret_in(parent, aside.offset() + 1) },
                false => Self { step: step_before(aside), caret: caret_in(parent, aside.offset()) },
            });
        }
        (around(self.caret.parent) == flow).then_some(self)
    }
}

/// Brings two ends into the innermost flow that holds both. They move towards each other, so a note, comment or frame
/// that is selected only in part is left out.
pub(super) fn lift<'a>(start: End<'a>, end: End<'a>) -> Result<(End<'a>, End<'a>), EditError> {
    let (first, last) = (start.caret.parent, end.caret.parent);
    if first == last || around(first) == around(last) {
        return Ok((start, end));
    }
    let shared = flows_around(first).find(|flow| flows_around(last).any(|other| other == *flow));
    let lifted = shared.and_then(|flow| start.clone().lifted(flow, true).zip(end.lifted(flow, false)));
    if let Some(ends) = lifted.filter(|(start, end)| start.step <= end.step) {
        return Ok(ends);
    }
    // No text lies between them, as from one shape to the next. The selection ends with the flow in which it starts.
    let flow = around(first);
    let last_step = Span::inside(flow).map_or(start.step, |inside| inside.end);
    let end = End::at(flow.tree(), last_step)?.lifted(flow, false).unwrap_or_else(|| start.clone());
    Ok((start, end))
}
