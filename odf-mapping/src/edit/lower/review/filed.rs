//! Decisions on the tracked changes that came in the file.

use lychgate_core::{ElementRef, Kind, NodeId, Range, Tree};
use lychgate_ops::{Step, Transaction};

use super::restoring;
use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{draft, only};
use crate::edit::lower::text::blank::ensure_paragraph;
use crate::edit::lower::text::removal;
use crate::file::tracked::earlier::Earlier;
use crate::file::tracked::rows::{self, FILLER};
use crate::file::tracked::{self, CHANGE_ID, DELETION, Extent, INSERTION, Mark, Region};
use crate::model::table::TABLE_STYLE_NAME;
use crate::model::{shown_blocks, walk};
use crate::view::selection::Span;

/// A region and its marks, by ids that outlast the decisions before its own.
#[derive(Clone, Copy)]
struct Found {
    region: NodeId,
    marks: Option<(NodeId, Option<NodeId>)>,
}

impl Found {
    fn extent(self, tree: &Tree) -> Option<Extent<'_>> {
        let (mark, (start, end)) = (|id| Mark::of(tree.element_by_id(id)?), self.marks?);
        Some(Extent { start: mark(start)?, end: end.and_then(mark) })
    }
}

pub(super) fn decide(
    transaction: &mut Transaction<'_>,
    regions: &[NodeId],
    hint: Option<u32>,
    accepts: bool,
) -> Lowered {
    let found = find(transaction.tree(), regions, hint);
    found.into_iter().try_for_each(|found| decide_one(transaction, found, accepts))
}

/// Formats come first and insertions last, so that no mark has lost its paragraph when its turn comes.
fn find(tree: &Tree, regions: &[NodeId], hint: Option<u32>) -> Vec<Found> {
    let mut regions: Vec<_> = regions.iter().filter_map(|id| Region::of(tree.element_by_id(*id)?)).collect();
    regions.sort_by_key(|region| [DELETION, INSERTION].iter().position(|name| *name == &**region.change.name()));
    let extents = match regions[..] {
        [] => return Vec::new(),
        [only] => {
            let hinted = hint.map(|step| tracked::extents(tree, Some((only.id, step)))).filter(|x| !x.is_empty());
            hinted.unwrap_or_else(|| tracked::extents(tree, Some((only.id, 0))))
        }
        _ => tracked::extents(tree, None),
    };
    let ids = |extent: &Extent<'_>| (extent.start.element.id(), extent.end.map(|end| end.element.id()));
    regions.iter().map(|region| Found { region: region.element.id(), marks: extents.get(region.id).map(ids) }).collect()
}

fn decide_one(transaction: &mut Transaction<'_>, found: Found, accepts: bool) -> Lowered {
    let tree = transaction.tree();
    let Some(region) = tree.element_by_id(found.region).and_then(Region::of) else { return Ok(()) };
    let (kind, extent) = (region.change.name().clone(), found.extent(tree));
    let row = extent.and_then(|extent| rows::flagged_around(extent.start.element)).map(ElementRef::id);
    // The insertion beneath a rejected deletion is still to be decided.
    let stays = region.is_stacked() && !accepts;
    let is_filler = row.is_some() && extent.is_some_and(holds_filler);
    let removes = matches!((&*kind, accepts), (INSERTION, false) | (DELETION, true));
    let removal = extent.filter(|_| removes || is_filler).map(Removal::of);
    let (record, is_point) =
        (if stays { region.change } else { region.element }, extent.is_some_and(|x| x.end.is_none()));
    let record = only(record);

    if let Some(extent) = extent.filter(|_| !accepts && !removes) {
        let (mark, earlier) = (extent.start.element.id(), Earlier::of(region));
        match earlier {
            _ if &*kind == DELETION => restoring::deleted(transaction, found.region, mark, stays && is_point)?,
            Some(Earlier::Paragraph(before)) => restoring::paragraph(transaction, mark, &before)?,
            Some(Earlier::Text(before)) => {
                let ids = extent.own_ids().unwrap_or_default();
                restoring::text(transaction, ids, &before)?;
            }
            None => {}
        }
    }
    transaction.push(Step::remove(record))?;
    let marks =
        found.marks.filter(|_| !stays || is_point).into_iter().flat_map(|(start, end)| end.into_iter().chain([start]));
    for mark in marks {
        transaction.push(Step::remove(Range::new(transaction.path_of(mark)?, 1)))?;
    }
    removal.map_or(Ok(()), |removal| removal.apply(transaction))?;
    row.map_or(Ok(()), |row| settle_row(transaction, row, removes))
}

fn holds_filler(extent: Extent<'_>) -> bool {
    let texts: Vec<_> = extent.own_pieces().map(|piece| piece.slot.child).collect();
    matches!(texts[..], [lychgate_core::Child::Text(text)] if text.chars().eq(FILLER.chars()))
}

/// What goes with a rejected insertion, or with an accepted deletion whose text the file left in the body.
#[derive(Default)]
struct Removal {
    spans: Vec<Span>,
    /// The blocks that held nothing else.
    blocks: Option<Range>,
    /// The paragraph in which it starts, if that is to keep its format though all of its own text goes.
    keeps: Option<(u32, lychgate_core::Attributes)>,
}

impl Removal {
    fn of(extent: Extent<'_>) -> Self {
        let (start, Some(end)) = (extent.start, extent.end) else { return Self::default() };
        let units = extent.own_units();
        if !extent.is_whole(&units) {
            let tree = start.element.tree();
            let span = |x: &std::ops::Range<u32>| Span { start: step_before(tree, x.start), end: x.end - 1 };
            return Self { spans: units.iter().map(span).collect(), ..Self::default() };
        }
        let (first, last) = (start.element, end.element);
        let span = Span { start: start.step(), end: end.units.saturating_sub(1).max(start.step()) };
        // A container must keep somewhere to type.
        let leaves_some = |parent: ElementRef<'_>| (1..parent.inner_steps()).contains(&(end.units - start.units));
        let are_blocks =
            !start.is_inline() && first.parent() == last.parent() && first.parent().is_some_and(leaves_some);
        let inside = |mark: Mark<'_>| mark.paragraph().and_then(Span::inside);
        let keeps = start.paragraph().filter(|_| {
            inside(start).is_some_and(|own| own.start == span.start && own.end < span.end)
                && inside(end).is_some_and(|own| own.end == span.end && own.start < span.end)
        });
        Self {
            spans: vec![span],
            blocks: are_blocks.then(|| Range::new(first.path(), last.offset() - first.offset())),
            keeps: keeps.map(|paragraph| (span.start, paragraph.attributes().clone())),
        }
    }

    fn apply(self, transaction: &mut Transaction<'_>) -> Lowered {
        self.spans.into_iter().rev().try_for_each(|span| removal::remove(transaction, span))?;
        if let Some(blocks) = self.blocks {
            transaction.push(Step::remove(blocks))?;
        }
        let Some((step, attributes)) = self.keeps else { return Ok(()) };
        draft(transaction, |tree, draft| {
            draft.imitate(tree.caret(step)?.parent.head(), &attributes, |key| !key.ends_with(":id"));
            Ok(())
        })
    }
}

/// The step from which a unit is removed. The start of a paragraph is no break if none in its container is right before.
fn step_before(tree: &Tree, unit: u32) -> u32 {
    let before = unit.saturating_sub(1);
    let (Ok(last), Ok(own)) = (tree.caret(before), tree.caret(unit)) else { return before };
    let is_start = Span::inside(own.parent.head()).is_some_and(|span| span.start == unit);
    // A note goes from the step before it.
    let enters_note = own.parent.ancestors().any(|above| above == last.parent);
    if is_start && !enters_note && last.parent.parent() != own.parent.parent() { unit } else { before }
}

/// Once all changes in a flagged row are decided, it goes if the last one has left it empty, and is a plain row otherwise.
fn settle_row(transaction: &mut Transaction<'_>, row: NodeId, has_removed: bool) -> Lowered {
    draft(transaction, |tree, draft| {
        let Some(row) = tree.element_by_id(row).filter(|row| row.is_in_sight()) else { return Ok(()) };
        let mut is_open = false;
        walk(row, &mut |element| is_open |= element.attribute(CHANGE_ID).is_some());
        if is_open {
            return Ok(());
        }
        if has_removed && shown_blocks(row).all(|cell| cell.inner_steps() <= 1) {
            let table = row.parent().filter(|table| shown_blocks(*table).all(|x| x == row || x.kind() != Kind::Row));
            draft.remove(table.unwrap_or(row));
        } else if let Some(own) = rows::own_style(row) {
            draft.ensure(row, TABLE_STYLE_NAME, Some(own).filter(|own| !own.is_empty()));
        }
        Ok(())
    })?;
    ensure_paragraph(transaction)
}
