//! A file's tracked changes as they lie in the tree: a record for each at the start of the body, and marks in the text.
//!
//! Suggestions that were made in a session are saved in that form: see [`saving`].

mod alignment;
pub(crate) mod earlier;
pub(crate) mod effects;
mod fitting;
mod marking;
mod records;
pub(crate) mod rows;
pub(crate) mod saving;
mod stretches;

use std::ops::{ControlFlow, Range};

use foldhash::HashMap;
use lychgate_core::{ElementRef, IdRange, Kind, Located, Node, NodeId, Tree};

use crate::model::anchors::displaced::Place;
use crate::model::keys::RESCUED;
use crate::model::opaque::{self, TRACKED_CHANGES};
use crate::model::{FileError, shown_blocks};

pub(crate) const INSERTION: &str = "text:insertion";
pub(crate) const DELETION: &str = "text:deletion";
pub(crate) const FORMAT_CHANGE: &str = "text:format-change";
pub(crate) const CHANGE_INFO: &str = "office:change-info";
pub(crate) const CHANGE_ID: &str = "text:change-id";
pub(crate) const POINT: &str = "text:change";
pub(crate) const START: &str = "text:change-start";
pub(crate) const END: &str = "text:change-end";

/// Starts the ids of the regions that a suggestion is saved as. `suggestion3-2` is the second region of `suggestion3`.
const SAVED: &str = "suggestion";

/// Stands before the number of each region that saving has split one into: `ct7_piece2` is part of `ct7`.
const PIECE: &str = "_piece";

pub(crate) fn mark(name: &str, id: &str) -> Node {
    Node::element(Kind::Mark, name, [(CHANGE_ID, id)].into_iter().collect(), Vec::new())
}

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
    prelude.filter(|block| &**block.name() == TRACKED_CHANGES).flat_map(shown_blocks).filter_map(Region::of)
}

/// The region with this id, or else those that share it.
pub(crate) fn named<'a>(tree: &'a Tree, id: &str) -> Vec<Region<'a>> {
    let is_listed = |x: &ElementRef<'_>| x.is_in_sight() && x.parent().is_some_and(|x| &**x.name() == TRACKED_CHANGES);
    let bearers = ["text:id", "xml:id"].into_iter().flat_map(|key| tree.bearers(key, id)).filter(is_listed);
    match bearers.filter_map(Region::of).filter(|region| region.id == id).min_by_key(|x| x.element.offset()) {
        Some(region) => vec![region],
        None => regions(tree).filter(|region| region.shared_id() == id).collect(),
    }
}

/// A mark of a change, and how many units of the body stand before it.
#[derive(Clone, Copy)]
pub(crate) struct Mark<'a> {
    pub(crate) element: ElementRef<'a>,
    pub(crate) units: u32,
}

impl<'a> Mark<'a> {
    /// `None` if it is gone.
    pub(crate) fn of(element: ElementRef<'a>) -> Option<Self> {
        if !element.is_in_sight() {
            return Some(Self { element, units: Place::of(element)?.step() + 1 });
        }
        let parent = element.parent()?;
        Some(Self { element, units: parent.content_start()? + parent.steps_before(element.offset()) })
    }

    /// The paragraph in which a reader finds it, unless it stands among blocks.
    pub(crate) fn paragraph(self) -> Option<ElementRef<'a>> {
        if !self.is_inline() {
            return None;
        }
        Some(self.element.tree().caret(self.step()).ok()?.parent.head())
    }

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

impl<'a> Extent<'a> {
    /// The nodes that came between its marks. Nodes are numbered as they are read, so what was typed or moved there
    /// since is not among them.
    pub(crate) fn own_ids(self) -> Option<IdRange> {
        let (start, end) = (self.start.element, self.end?.element);
        let is_as_read = start.id() < end.id() && [start, end].iter().all(|mark| mark.attribute(RESCUED).is_none());
        is_as_read.then(|| IdRange { start: start.id().0 + 1, end: end.id().0 })
    }

    /// Those of its own nodes that are in sight.
    pub(crate) fn own_pieces(self) -> impl Iterator<Item = Located<'a>> {
        self.start.element.tree().pieces(self.own_ids().unwrap_or_default()).filter(effects::is_in_sight)
    }

    /// Whether it had nodes, and no element but markers is left of them. Its units tell whether text is.
    pub(crate) fn is_emptied(self) -> bool {
        let is_content = |piece: Located<'_>| piece.slot.element().is_some_and(|x| !opaque::is_marker(x.name()));
        self.own_ids().is_some_and(|ids| !ids.is_empty()) && !self.own_pieces().any(is_content)
    }

    /// Whether `units` are all that stands between its marks.
    pub(crate) fn is_whole(self, units: &[Range<u32>]) -> bool {
        let between = self.start.units..self.end.map_or(0, |end| end.units);
        if between.is_empty() { units.is_empty() } else { matches!(units, [only] if *only == between) }
    }

    /// The units of its own nodes, in order.
    pub(crate) fn own_units(self) -> Vec<Range<u32>> {
        let tree = self.start.element.tree();
        let mut units: Vec<Range<u32>> = Vec::new();
        if self.own_ids().is_none() {
            units.extend(self.end.map(|end| self.start.units..end.units));
        }
        for Located { slot, .. } in self.own_pieces() {
            let own =
                slot.element().map_or(slot.steps, |x| u32::from(matches!(x.kind(), Kind::Paragraph | Kind::Object)));
            let last = tree.step_of(NodeId(slot.id.0 + slot.len - 1));
            units.extend(last.map(|last| (last + 1).saturating_sub(own)..last + 1));
        }
        // Where a mark's paragraph was removed whole, the next one has taken its place, and its break.
        if let Some(end) = self.end.filter(|_| self.own_ids().is_some()) {
            if !self.start.element.is_in_sight() {
                units.iter_mut().for_each(|units| units.start = units.start.max(self.start.units));
            }
            let follows_break =
                end.units > self.start.units && tree.caret(end.step()).is_ok_and(|x| x.before.is_none());
            if !end.element.is_in_sight() && follows_break && !units.iter().any(|x| x.contains(&end.step())) {
                units.push(end.step()..end.units);
            }
        }
        units.retain(|units| !units.is_empty());
        units.sort_unstable_by_key(|units| units.start);
        units.dedup_by(|next, last| {
            let follows = next.start == last.end;
            last.end = if follows { next.end } else { last.end };
            follows
        });
        units
    }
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
            END => found.get_mut(id).map(|extent| extent.end.get_or_insert(mark)).is_some(),
            name => {
                found.entry(id).or_insert(Extent { start: mark, end: None });
                name == POINT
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
            Some(element) if element.name().starts_with(POINT) => {
                element
                    .attribute(CHANGE_ID)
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
        if let Some(id) = element.attribute(CHANGE_ID)
            && let Some(place) = Place::of(element)
        {
            visit(id, Mark { element, units: place.step() + 1 })?;
        }
    }
    ControlFlow::Continue(())
}

impl<'a> Region<'a> {
    pub(crate) fn of(element: ElementRef<'a>) -> Option<Self> {
        let id = element.attribute("text:id").or_else(|| element.attribute("xml:id"))?;
        Some(Self { id, element, change: changes(element).next()? })
    }

    /// The id by which it is listed and decided. The regions of a saved suggestion share one, and so do the pieces of
    /// a region.
    pub(crate) fn shared_id(self) -> &'a str {
        self.suggestion().unwrap_or(self.unsplit_id())
    }

    /// The id of the saved suggestion that it is part of.
    fn suggestion(self) -> Option<&'a str> {
        let (shared, own) = self.unsplit_id().split_once('-')?;
        (is_number(own) && is_number(shared.strip_prefix(SAVED)?)).then_some(shared)
    }

    fn unsplit_id(self) -> &'a str {
        match self.id.rsplit_once(PIECE) {
            Some((whole, number)) if is_number(number) => whole,
            _ => self.id,
        }
    }

    /// Whether it deleted what another change had inserted. LibreOffice writes both in one region.
    pub(crate) fn is_stacked(self) -> bool {
        &**self.change.name() == DELETION && changes(self.element).nth(1).is_some()
    }

    pub(crate) fn info(self) -> Option<ElementRef<'a>> {
        shown_blocks(self.change).find(|child| &**child.name() == CHANGE_INFO)
    }

    /// Its `dc:creator` or its `dc:date`.
    pub(crate) fn fact(self, name: &str) -> String {
        let fact = self.info().and_then(|info| shown_blocks(info).find(|child| **child.name() == *name));
        let fact = fact.and_then(|fact| opaque::to_xml(&fact.to_node()).into_element());
        fact.map(|fact| fact.text().trim().to_owned()).unwrap_or_default()
    }

    /// What it took out of the body, if it is a deletion that did not leave its text there.
    pub(crate) fn taken_out(self) -> Option<Vec<Node>> {
        if &**self.change.name() != DELETION {
            return None;
        }
        let (blocks, _) = self.deleted("").ok()?;
        (!blocks.is_empty()).then_some(blocks)
    }

    /// The blocks that a deletion took out, as nodes that can be inserted, and the records of their lists.
    pub(crate) fn deleted(self, prefix: &str) -> Result<(Vec<Node>, Vec<Node>), FileError> {
        let blocks = shown_blocks(self.change).filter(|block| &**block.name() != CHANGE_INFO);
        super::read::blocks(&super::write::blocks(self.element.tree(), blocks), prefix)
    }
}

fn is_number(text: &str) -> bool {
    text.parse::<u32>().is_ok()
}

/// Foreign elements in a region are no changes.
fn changes(region: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    shown_blocks(region).filter(|child| child.name().starts_with("text:"))
}
