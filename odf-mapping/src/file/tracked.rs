//! Tracked changes as they lie in the tree: a record for each at the start of the body, and marks in the text.

use std::ops::ControlFlow;

use foldhash::HashMap;
use lychgate_core::{ElementRef, Kind, Node, Tree};

use crate::model::anchors::displaced::Place;
use crate::model::opaque::TRACKED_CHANGES;
use crate::model::{FileError, shown_blocks};

pub(crate) const INSERTION: &str = "text:insertion";
pub(crate) const DELETION: &str = "text:deletion";
pub(crate) const CHANGE_INFO: &str = "office:change-info";

/// A `text:changed-region`.
#[derive(Clone, Copy)]
pub(crate) struct Region<'a> {
    pub(crate) id: &'a str,
    pub(crate) element: ElementRef<'a>,
    /// The insertion, deletion or change of format in it.
    pub(crate) change: ElementRef<'a>,
}

/// The changes that are neither accepted nor rejected.
pub(crate) fn regions(tree: &Tree) -> impl Iterator<Item = Region<'_>> {
    let prelude = shown_blocks(tree.body()).take_while(|block| block.kind() != Kind::Paragraph);
    prelude.filter(|block| &**block.name() == TRACKED_CHANGES).flat_map(shown_blocks).filter_map(|element| {
        let id = element.attribute("text:id").or_else(|| element.attribute("xml:id"))?;
        Some(Region { id, element, change: shown_blocks(element).next()? })
    })
}

/// A mark of a change, and how many units of the body stand before it.
#[derive(Clone, Copy)]
pub(crate) struct Mark<'a> {
    pub(crate) element: ElementRef<'a>,
    pub(crate) units: u32,
}

impl Mark<'_> {
    pub(crate) fn is_inline(self) -> bool {
        self.element.parent().is_some_and(|parent| parent.kind() == Kind::Paragraph)
    }

    /// Its step. A mark among blocks has that of the paragraph after it, if there is one.
    pub(crate) fn step(self) -> u32 {
        let last = self.element.tree().body().inner_steps().saturating_sub(1);
        if self.is_inline() { self.units.saturating_sub(1) } else { self.units.min(last) }
    }
}

/// Where a change stands. A start whose end is gone or comes before it marks an empty range, as it does when saved.
#[derive(Clone, Copy)]
pub(crate) struct Extent<'a> {
    pub(crate) start: Mark<'a>,
    pub(crate) end: Option<Mark<'a>>,
}

/// The extents of the changes whose marks are in sight.
///
/// With `only`, an id and a step, the search is for that change, begins at that step, and ends as soon as it can.
pub(crate) fn extents<'a>(tree: &'a Tree, only: Option<(&str, u32)>) -> HashMap<&'a str, Extent<'a>> {
    let mut found: HashMap<&str, Extent<'_>> = HashMap::default();
    let _ = visit_marks(tree.body(), 0, only.map_or(0, |(_, step)| step), &mut |id, mark| {
        if only.is_some_and(|(wanted, _)| wanted != id) {
            return ControlFlow::Continue(());
        }
        let is_complete = match &**mark.element.name() {
            "text:change-end" => found.get_mut(id).map(|extent| extent.end.get_or_insert(mark)).is_some(),
            name => {
                found.entry(id).or_insert(Extent { start: mark, end: None });
                name == "text:change"
            }
        };
        if is_complete && only.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    found
}

/// Visits the marks with `from` or more units before them. The content of `parent` has `start` units before it.
fn visit_marks<'a>(
    parent: ElementRef<'a>,
    start: u32,
    from: u32,
    visit: &mut impl FnMut(&'a str, Mark<'a>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let skipped = from.checked_sub(start + 1).and_then(|unit| parent.offset_of_unit(unit));
    let (offset, before) = skipped.unwrap_or((0, 0));
    let mut units = start + before;
    for slot in parent.children_from(offset) {
        match slot.element().filter(|element| &**element.name() != TRACKED_CHANGES) {
            Some(tombstone) if tombstone.is_hidden() => visit_displaced(tombstone, visit)?,
            Some(element) if element.name().starts_with("text:change") => {
                element
                    .attribute("text:change-id")
                    .map_or(ControlFlow::Continue(()), |id| visit(id, Mark { element, units }))?;
            }
            Some(element) => visit_marks(element, units + element.own_start(), from, visit)?,
            None => {}
        }
        units += slot.steps;
    }
    ControlFlow::Continue(())
}

/// Visits the marks that have outlived a removed paragraph.
fn visit_displaced<'a>(
    tombstone: ElementRef<'a>,
    visit: &mut impl FnMut(&'a str, Mark<'a>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    for element in tombstone.elements() {
        if let Some(id) = element.attribute("text:change-id")
            && let Some(place) = Place::of(element)
        {
            visit(id, Mark { element, units: place.step() + 1 })?;
        }
    }
    ControlFlow::Continue(())
}

impl Region<'_> {
    /// The blocks that a deletion took out, as nodes that can be inserted, and the records of their lists.
    pub(crate) fn deleted(self, prefix: &str) -> Result<(Vec<Node>, Vec<Node>), FileError> {
        let blocks = shown_blocks(self.change).filter(|block| &**block.name() != CHANGE_INFO);
        super::read::blocks(&super::write::blocks(self.element.tree(), blocks), prefix)
    }
}
