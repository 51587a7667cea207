//! The paragraphs and the text of a selection. Those of other flows are never among them.

use lychgate_core::{ElementRef, Kind, Range};

use super::span::{Span, chars_within, overlapping};
use super::{Selection, flow};
use crate::model::anchors::step_before;
use crate::model::lists::{is_placeholder, neighbours};
use crate::model::table::place_of;

type Units = std::ops::Range<u32>;

impl<'a> Selection<'a> {
    /// The paragraphs that it touches, in document order.
    pub(crate) fn paragraphs(&self) -> Vec<ElementRef<'a>> {
        let mut found = Vec::new();
        for (container, span) in self.parts() {
            let start = container.content_start().unwrap_or(0);
            collect_paragraphs(container, start, &(span.start..span.end + 1), &mut found);
        }
        found
    }

    /// The same paragraphs, in runs of neighbours.
    pub(crate) fn runs(&self) -> Vec<Vec<ElementRef<'a>>> {
        let next = |block| neighbours(block, true).find(|next| !is_placeholder(*next));
        self.paragraphs().chunk_by(|a, b| next(*a) == Some(*b)).map(<[_]>::to_vec).collect()
    }

    /// What it selects in each paragraph, from the first selected character or object to the last.
    pub(crate) fn inline_ranges(&self) -> Vec<Range> {
        let mut ranges = Vec::new();
        for (container, span) in self.parts() {
            collect_inline(container, container.content_start().unwrap_or(0), &span.units(), &mut ranges);
        }
        ranges
    }

    /// Whether all of an element lies in it, edges included: a paragraph's text, a table, a note, a comment, a mark.
    pub(crate) fn holds(&self, element: ElementRef<'_>) -> bool {
        if let Some(cells) = self.cells() {
            let cell = element.ancestors().find(|cell| cell.ancestors().nth(2) == Some(cells.table));
            let place = cell.and_then(place_of);
            return cells.elements.binary_search_by_key(&place, |cell| place_of(*cell)).is_ok();
        }
        let container = self.container();
        if !element.ancestors().skip(1).any(|above| above == container) {
            return false;
        }
        let is_inline = element.parent().is_some_and(|parent| parent.kind() == Kind::Paragraph);
        let extent = Span::inside(element).filter(|_| !is_inline).unwrap_or_else(|| {
            let start = step_before(element);
            Span { start, end: start + element.inner_steps() + u32::from(element.kind() == Kind::Object) }
        });
        self.span().contains(extent)
    }
}

fn collect_paragraphs<'a>(parent: ElementRef<'a>, start: u32, units: &Units, found: &mut Vec<ElementRef<'a>>) {
    for (first, slot) in overlapping(parent, start, units) {
        let Some(child) = slot.element().filter(|child| !child.is_hidden()) else { continue };
        match child.kind() {
            Kind::Paragraph if child.is_shown() || found.is_empty() => found.push(child.head()),
            Kind::Paragraph => {}
            _ if flow::is_flow(child) => {}
            _ => collect_paragraphs(child, first, units, found),
        }
    }
}

fn collect_inline(parent: ElementRef<'_>, start: u32, units: &Units, ranges: &mut Vec<Range>) {
    let mut own: Option<(u32, u32)> = None;
    for (first, slot) in overlapping(parent, start, units).filter(|(_, slot)| slot.steps > 0) {
        let len = match slot.element() {
            None => chars_within(&slot, first, units),
            Some(child) if child.kind() == Kind::Object => u32::from(units.contains(&(first + slot.steps - 1))),
            Some(child) if flow::is_flow(child) => 0,
            Some(child) => {
                collect_inline(child, first + child.own_start(), units, ranges);
                0
            }
        };
        if len > 0 {
            own = Some((own.map_or(slot.offset, |(start, _)| start), slot.offset + len));
        }
    }
    ranges.extend(own.map(|(start, end)| Range::new(parent.path().child(start), end - start)));
}
