//! Fits the marks of a file's tracked changes to what is still their own, for saving.
//!
//! In a file a change covers all between its marks. So one that members have typed or moved something into is saved as
//! a region for each stretch of its own, and one that they have emptied is not saved.

use std::ops::Range as Units;

use foldhash::HashSet;
use lychgate_core::{Node, NodeId, Range, Tree};
use lychgate_ops::{Error, Step, Transaction};

use super::alignment::Spot;
use super::earlier::Earlier;
use super::stretches::Stretches;
use super::{END, Extent, PIECE, Region, START, extents, mark, regions};

/// The steps that make a tree's marks say what its view says.
#[derive(Default)]
pub(super) struct Fitting {
    marks: Vec<(Spot, Node)>,
    /// New regions, each with the one that it is a piece of.
    pieces: Vec<(NodeId, Node)>,
    spare: Vec<NodeId>,
}

impl Fitting {
    /// For the regions that `is_meant` accepts.
    pub(super) fn of(tree: &Tree, is_meant: impl Fn(&Region<'_>) -> bool) -> Self {
        let mut fitting = Self::default();
        let mut taken: HashSet<String> = regions(tree).map(|region| region.id.into()).collect();
        if taken.is_empty() {
            return fitting;
        }
        let (mut extents, mut stretches) = (extents(tree, None), Stretches::default());
        for region in regions(tree).filter(is_meant) {
            let Some(extent @ Extent { start, end: Some(end) }) = extents.remove(region.id) else { continue };
            let units = extent.own_units();
            if fits(extent, &units) || !covers_text(region) {
                continue;
            }
            fitting.spare.push(end.element.id());
            if units.is_empty() && extent.is_emptied() {
                fitting.spare.extend([start.element.id(), region.element.id()]);
                continue;
            }
            // With none, the start stays, and is written as an empty range.
            let own = stretches.of(tree.body(), &units);
            if !own.is_empty() {
                fitting.spare.push(start.element.id());
                fitting.enclose(region, &own, &mut taken);
            }
        }
        fitting
    }

    fn enclose(&mut self, region: Region<'_>, stretches: &[[Spot; 2]], taken: &mut HashSet<String>) {
        if let [[start, end]] = *stretches {
            return self.marks.extend([(start, mark(START, region.id)), (end, mark(END, region.id))]);
        }
        self.spare.push(region.element.id());
        let names = (1..).map(|number| format!("{}{PIECE}{number}", region.unsplit_id()));
        for ([start, end], id) in stretches.iter().zip(names.filter(|id| taken.insert(id.clone()))) {
            self.marks.extend([(*start, mark(START, &id)), (*end, mark(END, &id))]);
            let mut piece = region.element.to_node();
            if let Node::Element(piece) = &mut piece {
                piece.attributes = piece.attributes.with("xml:id", &id).with("text:id", &id);
            }
            self.pieces.push((region.element.id(), piece));
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.spare.is_empty()
    }

    pub(super) fn apply(mut self, transaction: &mut Transaction<'_>) -> Result<(), Error> {
        // Where two changes meet, the first ends before the second starts.
        self.marks.sort_by_key(|(spot, mark)| (*spot, matches!(mark, Node::Element(x) if &*x.name == START)));
        for (spot, mark) in self.marks.into_iter().rev() {
            transaction.push(Step::insert(super::saving::path_at(transaction, spot)?, mark))?;
        }
        for (region, piece) in self.pieces {
            transaction.push(Step::insert(transaction.path_of(region)?, piece))?;
        }
        for node in self.spare {
            transaction.push(Step::remove(Range::new(transaction.path_of(node)?, 1)))?;
        }
        Ok(())
    }
}

/// Whether the marks are right where they stand. Those of a change that nobody has touched always are.
fn fits(extent: Extent<'_>, units: &[Units<u32>]) -> bool {
    let (Some(ids), Some(end)) = (extent.own_ids(), extent.end) else { return true };
    let (start, end) = (extent.start.element, end.element);
    if !extent.is_whole(units) || !start.is_in_sight() || !end.is_in_sight() {
        return false;
    }
    if ids.is_empty() {
        return start.parent() == end.parent() && start.offset() + 1 == end.offset();
    }
    !units.is_empty() || extent.own_pieces().map(|piece| piece.slot.len).sum::<u32>() == ids.end - ids.start
}

/// The marks of a deletion that holds its text, and of a paragraph's format, only name a place.
fn covers_text(region: Region<'_>) -> bool {
    region.taken_out().is_none() && !matches!(Earlier::of(region), Some(Earlier::Paragraph(_)))
}
