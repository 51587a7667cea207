//! Which comments and floating frames a stretch of steps holds whole. Those are copied and removed with it.

use lychgate_core::{ElementRef, Kind};

use crate::model::anchors::{self, COMMENT, frame_of, is, step_before, threads};
use crate::view::selection::Span;
use crate::view::selection::flow::is_in_line;

/// The steps of a comment or a frame itself.
fn own_steps(element: ElementRef<'_>) -> Span {
    let start = step_before(element);
    Span { start, end: start + element.inner_steps() }
}

/// The last step that a writer sees as the place of an element: the one after the comments and frames that follow it.
fn last_step_at(element: ElementRef<'_>) -> u32 {
    let Some(parent) = element.parent().filter(|_| element.is_in_sight()) else { return anchors::step_of(element) };
    let asides = parent.children_from(element.offset()).take_while(|slot| !is_in_line(slot));
    step_before(element) + asides.map(|slot| slot.steps).sum::<u32>()
}

/// Whether a span holds the thread of a comment or a reply: the comment and all the text that it is about.
pub(crate) fn holds_thread(span: Span, comment: ElementRef<'_>) -> bool {
    let first = threads::first_of(comment);
    let own = own_steps(first);
    if span == own {
        return true;
    }
    let Some(end) = threads::end_of(first).filter(|end| anchors::step_of(*end) >= own.end) else {
        return span.contains(own);
    };
    let range = Span { start: last_step_at(first), end: anchors::step_of(end) };
    // Exactly the commented words, without the comment before them, can be typed anew under that comment.
    let reaches_past = range.start < range.end && span.start <= range.start && span.end > last_step_at(end);
    reaches_past || span.contains(Span { start: own.start, end: range.end })
}

/// Whether a span holds a comment, a reply, or a drawing that floats in a paragraph; `None` for any other element.
pub(crate) fn holds(span: Span, element: ElementRef<'_>) -> Option<bool> {
    let paragraph = element.parent().filter(|parent| parent.kind() == Kind::Paragraph)?;
    if is(element, COMMENT) {
        return Some(span == own_steps(element) || holds_thread(span, element));
    }
    anchors::is_floating(element).then(|| holds_frame(span, element, paragraph.head()))
}

/// As in Writer, a frame goes with the paragraph or the place that it is anchored to, but not with a mere edge of it.
fn holds_frame(span: Span, frame: ElementRef<'_>, paragraph: ElementRef<'_>) -> bool {
    let (own, Some(text)) = (own_steps(frame), Span::inside(paragraph)) else { return false };
    let is_everything = span.start == 0 && span.end.saturating_add(1) >= frame.tree().body().inner_steps();
    if is_everything || span == own {
        return !span.is_empty();
    }
    // A paragraph break alone only joins two paragraphs, even if one of them is empty.
    let is_more_than_break = span.end - span.start > 1;
    let holds_start =
        span.start < text.start || (span.start == text.start && span.end > text.end && is_more_than_break);
    let holds_end = span.end > text.end || (span.end == text.end && span.start < text.start && is_more_than_break);
    if frame_of(frame).unwrap_or(frame).attribute("text:anchor-type") != Some("char") {
        return holds_start && holds_end;
    }
    (span.start < own.start || (own.start == text.start && holds_start))
        && (span.end > own.end || (own.end == text.end && holds_end))
}
