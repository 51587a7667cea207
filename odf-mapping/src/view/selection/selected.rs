//! The public form of a selection.

use std::ops::Range;

use lychgate_core::ElementRef;
use serde::Serialize;

use super::span::{Span, overlapping};
use super::{Selection, flow};
use crate::model::EditError;
use crate::view::{Document, Handle, Position};

/// What a position and a length select, as every operation understands them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Selected {
    /// The steps to highlight, in document order. The text of the notes, comments and frames that it passes is left
    /// out. A bare caret or an empty cell gives an empty range.
    pub ranges: Vec<Range<u32>>,
    /// The rectangle, if the ends lie in different cells of one table.
    pub cells: Option<SelectedCells>,
    /// The note, comment or drawing in whose text it lies; `None` in the body.
    pub flow: Option<Handle>,
}

/// A rectangle of cells. Rows and columns count from 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct SelectedCells {
    /// The table.
    pub table: Handle,
    /// Its selected rows.
    pub rows: Range<u32>,
    /// Its selected columns.
    pub columns: Range<u32>,
}

impl Document<'_> {
    /// What a position and a length select: text in one flow, or a rectangle of cells.
    pub fn selected(self, position: impl Into<Position>, length: i32) -> Result<Selected, EditError> {
        let selection = Selection::of(self.tree, &position.into(), length)?;
        let cells = selection.cells().map(|cells| SelectedCells {
            table: Handle(cells.table.id()),
            rows: cells.rectangle.top as u32..cells.rectangle.bottom as u32 + 1,
            columns: cells.rectangle.left as u32..cells.rectangle.right as u32 + 1,
        });
        // Views name a text box by the frame around it.
        let is_part_of_aside = |above: &ElementRef<'_>| flow::is_flow(*above) && above.parent().is_some();
        let flow = selection.flow().ancestors().take_while(is_part_of_aside).last().map(|aside| Handle(aside.id()));
        let ranges = selection.parts().into_iter().flat_map(|(container, span)| own_steps(container, span)).collect();
        Ok(Selected { ranges, cells, flow })
    }
}

/// A span without the steps of other flows.
fn own_steps(container: ElementRef<'_>, span: Span) -> Vec<Range<u32>> {
    let mut gaps = Vec::new();
    collect_other_flows(container, container.content_start().unwrap_or(0), &span.units(), &mut gaps);
    let starts = std::iter::once(span.start).chain(gaps.iter().map(|gap| gap.end));
    let ends = gaps.iter().map(|gap| gap.start).chain([span.end]);
    let mut ranges: Vec<_> = starts.zip(ends).map(|(start, end)| start..end).filter(|x| !x.is_empty()).collect();
    if ranges.is_empty() {
        ranges.push(span.start..span.start);
    }
    ranges
}

fn collect_other_flows(parent: ElementRef<'_>, start: u32, units: &Range<u32>, found: &mut Vec<Span>) {
    for (first, slot) in overlapping(parent, start, units) {
        let Some(child) = slot.element().filter(|child| slot.steps > 0 && child.inner_steps() > 0) else { continue };
        if flow::is_flow(child) {
            let start = first.saturating_sub(1);
            found.push(Span { start, end: start + child.inner_steps() });
        } else {
            collect_other_flows(child, first + child.own_start(), units, found);
        }
    }
}
