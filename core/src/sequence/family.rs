//! An element's relatives: its children, and the rows, columns and cells of a grid.

use super::{Arena, Body, ElementData, ElementKey, Run, UnitCount, Weight};
use crate::node::Kind;
use crate::path::Offset;
use crate::state::{Hold, Visibility};

impl Arena {
    #[inline]
    pub(crate) fn data(&self, key: ElementKey) -> &ElementData {
        &self.elements[key]
    }

    /// An element's offset in its parent; a root's number for a root.
    pub(crate) fn offset_of(&self, key: ElementKey) -> Offset {
        self.cursor_of(key).map_or(self.data(key).id.0, |at| self.before(at).slots)
    }

    /// The number of the first unit that an element's children give; `None` if it is out of sight or not in the body.
    pub(crate) fn content_start(&self, mut key: ElementKey) -> Option<u32> {
        let mut units = 0;
        while let Some(at) = self.cursor_of(key) {
            units += match (self.data(key).visibility, self.data(key).kind) {
                (Visibility::Hidden, _) => return None,
                (Visibility::Shown, Kind::Paragraph) => 1,
                _ => 0,
            };
            units += self.before(at).units.0;
            key = self.chunks[at.leaf].owner;
        }
        (key == self.roots[0]).then_some(units)
    }

    /// The weight of an element's children before `offset`.
    pub(crate) fn weight_before(&self, key: ElementKey, offset: Offset) -> Weight {
        let Some((at, mut before)) = self.seek(key, |weight| weight.slots, offset) else {
            return self.elements.get(key).map_or(Weight::ZERO, |element| element.inner);
        };
        let run = self.run(at);
        if let Body::Text(text) = &run.body {
            before += text.weight(offset - before.slots, run.weight.parts > 0);
        }
        before
    }

    fn runs_in(&self, parent: ElementKey) -> impl Iterator<Item = &Run> {
        let first = self.data(parent).children.and_then(|top| self.edge(top, true));
        std::iter::successors(first, |at| self.neighbour(*at, true)).map(|at| self.run(at))
    }

    /// All child elements, places and tombstones too.
    pub(crate) fn child_keys(&self, parent: ElementKey) -> impl Iterator<Item = ElementKey> {
        let limit = if self.data(parent).may_hold_elements { usize::MAX } else { 0 };
        self.runs_in(parent).take(limit).filter_map(Run::element)
    }

    /// Whether there is text or an object in sight below an element, as opposed to empty structure.
    pub(crate) fn has_content(&self, element: ElementKey) -> bool {
        let mut in_sight = self.runs_in(element).filter(|run| run.weight.units != UnitCount::NONE);
        in_sight.any(|run| run.element().is_none_or(|x| self.data(x).kind == Kind::Object || self.has_content(x)))
    }

    #[inline]
    pub(crate) fn child_element(&self, parent: ElementKey, offset: Offset) -> Option<ElementKey> {
        self.run(self.at_offset(parent, offset)?.0).element()
    }

    pub(crate) fn rows(&self, grid: ElementKey) -> impl Iterator<Item = ElementKey> {
        self.child_keys(grid).skip(1)
    }

    pub(crate) fn columns(&self, grid: ElementKey) -> impl Iterator<Item = ElementKey> {
        self.child_element(grid, 0).into_iter().flat_map(|columns| self.child_keys(columns))
    }

    pub(crate) fn grandparent(&self, key: ElementKey) -> Option<ElementKey> {
        self.parent(self.parent(key)?)
    }

    pub(crate) fn column_of(&self, cell: ElementKey) -> Option<ElementKey> {
        self.child_element(self.child_element(self.grandparent(cell)?, 0)?, self.offset_of(cell))
    }

    /// The rows of a column's grid, each with its cell of that column.
    pub(crate) fn cells_of(&self, column: ElementKey) -> impl Iterator<Item = (ElementKey, ElementKey)> {
        let offset = self.offset_of(column);
        let rows = self.grandparent(column).into_iter().flat_map(|grid| self.rows(grid));
        rows.filter_map(move |row| Some((row, self.child_element(row, offset)?)))
    }

    pub(crate) fn column_has_content(&self, column: ElementKey) -> bool {
        self.cells_of(column).any(|(row, cell)| !self.data(row).has(Hold::Removal) && self.has_content(cell))
    }

    pub(crate) fn has_rows_and_columns(&self, grid: ElementKey) -> bool {
        let has_parts = |key| self.data(key).inner.parts > 0;
        has_parts(grid) && self.child_element(grid, 0).is_some_and(has_parts)
    }
}
