//! Finding rows, columns and spans without a pass over the table.

use foldhash::HashMap;
use lychgate_core::ElementRef;

use super::{CELL, COVERED_CELL, Cell, MERGED, Merging, NO_AREA, Place, Rectangle, place_of};
use crate::model::keys::AREA;
use crate::model::shown_blocks;

/// A table's shape. Making one costs as much as the table has merged cells.
#[derive(Debug)]
pub(crate) struct Grid<'a> {
    pub(crate) element: ElementRef<'a>,
    /// For each place in a merged area, that area.
    areas: HashMap<Place, Rectangle>,
}

impl<'a> Grid<'a> {
    pub(crate) fn of(element: ElementRef<'a>) -> Self {
        let mut areas = HashMap::default();
        // Of two that overlap, as after concurrent merges, the first stands.
        for area in named_areas(element) {
            if area.places().all(|place| !areas.contains_key(&place)) {
                areas.extend(area.places().map(|place| (place, area)));
            }
        }
        Self { element, areas }
    }

    /// How many rows it has.
    pub(crate) fn height(&self) -> usize {
        self.element.parts() as usize
    }

    /// How many columns it has.
    pub(crate) fn width(&self) -> usize {
        self.element.child(0).map_or(0, ElementRef::parts) as usize
    }

    pub(crate) fn row(&self, index: usize) -> Option<ElementRef<'a>> {
        shown_child(self.element, index)
    }

    pub(crate) fn column(&self, index: usize) -> Option<ElementRef<'a>> {
        shown_child(self.element.child(0)?, index)
    }

    pub(crate) fn cell(&self, place: Place) -> Option<Cell<'a>> {
        Some(Cell { element: shown_child(self.row(place.0)?, place.1)?, merging: self.merging(place) })
    }

    /// The cells of a rectangle that the table has, in reading order.
    pub(crate) fn cells(&self, rectangle: Rectangle) -> impl Iterator<Item = Cell<'a>> {
        rectangle.places().filter_map(|place| self.cell(place))
    }

    pub(crate) fn merging(&self, place: Place) -> Merging {
        match self.areas.get(&place) {
            None => Merging::Alone,
            Some(area) if area.corner() == place => Merging::Spans(area.height(), area.width()),
            Some(area) => Merging::Under(area.top, area.left),
        }
    }

    /// The rows that merged cells reach, in no order. One may come several times.
    pub(crate) fn merged_rows(&self) -> impl Iterator<Item = ElementRef<'a>> {
        let left_edges = self.areas.iter().filter(|((_, column), area)| *column == area.left);
        left_edges.filter_map(|((row, _), _)| self.row(*row))
    }

    /// The merged area that a place lies in, or else the place alone.
    pub(crate) fn area_at(&self, place: Place) -> Rectangle {
        self.areas.get(&place).copied().unwrap_or(Rectangle::at(place))
    }

    /// The merged cell that covers a cell.
    pub(crate) fn cover_of(&self, cell: Cell<'a>) -> Option<ElementRef<'a>> {
        let Merging::Under(row, column) = cell.merging else { return None };
        Some(self.cell((row, column))?.element)
    }

    /// The cell in which the content of a covered cell is shown and saved.
    ///
    /// Concurrent edits can put content under a merged cell, or a new first cell before its content. None of that is
    /// hidden. Only what a file came with under a merged cell stays there.
    pub(crate) fn shown_in(&self, cell: Cell<'a>) -> Option<ElementRef<'a>> {
        let cover = self.cover_of(cell)?;
        let is_as_read = &**cover.name() == CELL
            && &**cell.element.name() == COVERED_CELL
            && cover.attribute(AREA).is_some_and(|area| !area.starts_with(MERGED));
        (!is_as_read).then_some(cover)
    }
}

/// The columns of a table that are in sight.
pub(crate) fn columns_of(table: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    table.child(0).into_iter().flat_map(shown_blocks)
}

fn shown_child(parent: ElementRef<'_>, index: usize) -> Option<ElementRef<'_>> {
    parent.child(parent.offset_of_part(index.try_into().ok()?)?)
}

/// The rectangle around the cells of each name, in the reading order of their first cells.
fn named_areas(table: ElementRef<'_>) -> Vec<Rectangle> {
    let mut by_name: HashMap<&str, (Place, Rectangle)> = HashMap::default();
    for cell in table.area_cells() {
        let Some(name) = cell.attribute(AREA).filter(|name| *name != NO_AREA) else { continue };
        let is_shown = cell.is_shown() && cell.parent().is_some_and(ElementRef::is_shown);
        if is_shown && let Some(place) = place_of(cell) {
            let (first, area) = by_name.entry(name).or_insert((place, Rectangle::at(place)));
            (*first, *area) = (place.min(*first), area.with(Rectangle::at(place)));
        }
    }
    let mut areas: Vec<_> = by_name.into_values().collect();
    areas.sort_unstable_by_key(|(first, _)| *first);
    areas.into_iter().map(|(_, area)| area).collect()
}
