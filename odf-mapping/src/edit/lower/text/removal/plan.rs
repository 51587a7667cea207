//! What a removal takes and what it leaves. It saves by default: only what is known to be content goes.

use lychgate_core::{Child, ElementRef, Kind, NodeId, Offset, Path, Range};

use crate::model::anchors::displaced::Side;
use crate::model::anchors::{
    COMMENT, COMMENT_END, ends_of, is, is_floating, is_point_target, is_target, serves_references, threads,
};
use crate::model::lists::is_placeholder;
use crate::model::opaque::is_foreign;
use crate::model::walk;
use crate::view::anchors::extent;
use crate::view::selection::Span;
use crate::view::selection::span::{chars_within, overlapping};

type Units = std::ops::Range<u32>;

#[derive(Default)]
pub(crate) struct Removal {
    /// What is selected. Without it, every comment and frame that is met goes.
    span: Option<Span>,
    pub(crate) ranges: Vec<Range>,
    /// The paragraphs that go with all they hold, and with the break after them.
    pub(super) whole: Vec<NodeId>,
    /// The other paragraphs whose start is in the range, and whether all that they held goes too.
    pub(super) breaks: Vec<(NodeId, bool)>,
    /// The marks that stay though the text around them goes.
    pub(super) survivors: Vec<(Path, Side)>,
    /// The parts of the threads and the ends of the bookmarks that go, wherever they stand.
    pub(super) threads: Vec<NodeId>,
    /// Where the next survivor is read: after the last paragraph that stays, once there is one.
    side: Side,
}

impl Removal {
    pub(super) fn of(body: ElementRef<'_>, span: Span) -> Self {
        let mut removal = Self { span: Some(span), ..Self::default() };
        removal.collect(body, &body.path(), 0, &span.units());
        removal
    }

    /// `path` is that of `parent`, whose content starts at unit `start`.
    pub(crate) fn collect(&mut self, parent: ElementRef<'_>, path: &Path, start: u32, units: &Units) {
        self.collect_in(parent, path, start, units, false);
    }

    fn collect_in(&mut self, parent: ElementRef<'_>, path: &Path, start: u32, units: &Units, is_doomed: bool) {
        // A selection from a block's first step holds that block, though its first unit lies before that step.
        let from = units.start.saturating_sub(u32::from(parent.kind().holds_blocks()));
        let reach = if parent.kind() == Kind::Paragraph { with_edges(parent, start, units) } else { from..units.end };
        let mut is_whole = false;
        for (first, slot) in overlapping(parent, start, &reach) {
            let element = match slot.child {
                Child::Element(element) if !element.is_hidden() => element,
                Child::Text(_) if slot.steps > 0 => {
                    extend(&mut self.ranges, path, slot.offset, chars_within(&slot, first, units));
                    continue;
                }
                _ => continue,
            };
            let is_covered = |steps: u32| match first >= units.start {
                true => first + steps <= units.end,
                false => first >= from && first + steps < units.end,
            };
            if element.kind() == Kind::Paragraph {
                if element.is_shown() {
                    let steps = 1 + element.segments().map(ElementRef::inner_steps).sum::<u32>();
                    let children = || element.segments().flat_map(ElementRef::elements).filter(|x| x.is_shown());
                    is_whole = first >= from
                        && first + steps < units.end
                        && children().all(|x| x.inner_steps() == 0 || self.goes_whole(x))
                        && self.is_followed(element, first + steps, units);
                    if !is_whole && first >= units.start {
                        let is_emptied = steps > 1 && is_covered(steps) && children().all(|x| self.goes_whole(x));
                        self.breaks.push((slot.id, is_emptied));
                    }
                }
                self.whole.extend(is_whole.then_some(slot.id));
                self.collect_in(element, &path.child(slot.offset), first + element.own_start(), units, is_whole);
                self.side = if is_whole { self.side } else { Side::Before };
            } else if parent.kind() == Kind::Paragraph && slot.steps == 0 && !is_floating(element) {
                self.mark(element, path, slot.offset, is_doomed, first > units.start && first < units.end);
            } else if is_covered(slot.steps) && self.goes_whole(element) {
                // A note or a frame whose own step is selected goes with all that it holds only if that is selected too.
                extend(&mut self.ranges, path, slot.offset, 1);
                self.leave(element);
            } else if is_doomed {
                self.survivors.push((path.child(slot.offset), self.side));
            } else if slot.steps > 0 && !(is_covered(slot.steps) && self.holds(element).is_some()) {
                self.collect_in(element, &path.child(slot.offset), first, units, false);
            }
        }
    }

    /// Decides on a mark in a paragraph. One that `is_inside` has removed text on both sides.
    fn mark(&mut self, mark: ElementRef<'_>, parent: &Path, offset: Offset, is_doomed: bool, is_inside: bool) {
        let ended = if is(mark, COMMENT_END) { threads::ended_by(mark) } else { None };
        if let Some(comment) = ended.filter(|comment| self.span.is_some_and(|x| extent::holds_thread(x, *comment))) {
            return self.take_thread(threads::first_of(comment));
        }
        let is_of_layout = matches!(&**mark.name(), "text:soft-page-break" | "text:number");
        if ((is_doomed || is_inside) && self.goes_whole(mark)) || (is_doomed && is_of_layout) {
            extend(&mut self.ranges, parent, offset, 1);
            self.leave(mark);
        } else if is_doomed || (is_inside && is_point_target(mark.name())) {
            // A paste tells by this that the mark was cut with its text, and not only copied.
            self.survivors.push((parent.child(offset), self.side));
        }
    }

    /// Looks after what reaches out of an element that goes whole: its threads go too, and its bookmarks stay.
    fn leave(&mut self, block: ElementRef<'_>) {
        let holds_text = |x: ElementRef<'_>| matches!(x.kind(), Kind::Paragraph | Kind::Cell) || is(x, "text:section");
        let mut visit = |inner: ElementRef<'_>| {
            let name = inner.name();
            if is(inner, COMMENT) && threads::first_of(inner) == inner {
                self.take_thread(inner);
            } else if serves_references(inner) {
                self.threads.extend(ends_of(inner).into_iter().map(ElementRef::id));
            } else if inner.kind() == Kind::Mark
                && inner != block
                && (is_target(name) || is(inner, COMMENT_END) || is_foreign(name))
                // What lies deeper is part of a drawing, or of a foreign element that is saved whole.
                && inner.parent().is_some_and(holds_text)
            {
                self.survivors.push((inner.path(), self.side));
            }
        };
        visit(block);
        walk(block, &mut visit);
    }

    fn take_thread(&mut self, comment: ElementRef<'_>) {
        self.threads.extend(threads::parts_of(comment).into_iter().map(ElementRef::id));
    }

    fn holds(&self, element: ElementRef<'_>) -> Option<bool> {
        extent::holds(self.span?, element)
    }

    /// Whether an element that lies wholly in the range is removed, and not merely emptied or left alone.
    fn goes_whole(&self, element: ElementRef<'_>) -> bool {
        if let Some(is_held) = self.holds(element) {
            return is_held;
        }
        let name = &**element.name();
        // A drawing on a page stands between paragraphs, and stays.
        let floats_in_text = || is_floating(element) && element.parent().is_some_and(|x| x.kind() == Kind::Paragraph);
        match element.kind() {
            Kind::Object | Kind::Grid => true,
            Kind::Block => {
                let is_whole = matches!(name, "table:table" | "text:section" | COMMENT | "text:numbered-paragraph");
                let is_index =
                    matches!(name, "text:table-of-content" | "text:bibliography") || name.ends_with("-index");
                is_whole || is_index || floats_in_text()
            }
            Kind::Mark if serves_references(element) => true,
            Kind::Mark => floats_in_text() || is_placeholder(element) || matches!(name, "text:span" | "text:a"),
            _ => false,
        }
    }

    /// Whether something stays after a paragraph, which ends before unit `next`, so that its container is not left empty.
    fn is_followed(&self, paragraph: ElementRef<'_>, next: u32, units: &Units) -> bool {
        let has_steps = |block: &ElementRef<'_>| block.is_shown() && block.own_start() + block.inner_steps() > 0;
        let mut end = next;
        paragraph.unhidden_siblings(true).filter(has_steps).any(|block| {
            end += block.inner_steps();
            block.kind() == Kind::Paragraph || end >= units.end || !self.goes_whole(block)
        })
    }
}

/// `units`, widened so that they take in the marks at those ends of a paragraph's content that they reach.
fn with_edges(paragraph: ElementRef<'_>, start: u32, units: &Units) -> Units {
    let first = if units.start <= start { 0 } else { units.start };
    first..if start + paragraph.inner_steps() <= units.end { u32::MAX } else { units.end }
}

pub(super) fn extend(ranges: &mut Vec<Range>, parent: &Path, offset: Offset, len: Offset) {
    match ranges.last_mut().filter(|last| last.end() == offset && last.start.parent() == &parent[..]) {
        Some(last) => last.len += len,
        None => ranges.push(Range::new(parent.child(offset), len)),
    }
}
