//! Tables that are rectangular by construction.
//!
//! Nobody inserts or buries a cell. The tree makes one wherever a row meets a column, buried ones included, so a
//! new row and a new column get the cell where they cross in whichever order they arrive.

use std::sync::Arc;

use foldhash::HashMap;

use super::visibility::has_content;
use super::{ElementRef, Tree};
use crate::graveyard::Hold;
use crate::reserved::AREA;
use crate::sequence::{ElementKey, Run, StepCount};
use crate::{Kind, NodeId, Offset, Range, TreeError};

/// How many cells one insertion of rows or columns may make.
const MAX_NEW_CELLS: usize = 1 << 20;

/// The id of the cell at each crossing of a row and a column.
#[derive(Clone, Debug)]
pub struct CellIds(Arc<HashMap<(NodeId, NodeId), NodeId>>);

impl Tree {
    /// The ids of all cells, for [`Tree::reissue`].
    pub fn cell_ids(&self) -> CellIds {
        let cells = self.arena.elements.iter().filter(|(_, element)| element.kind == Kind::Cell);
        let crossing = |key| Some((self.data(self.arena.parent(key)?).id, self.data(self.column_of(key)?).id));
        CellIds(Arc::new(cells.filter_map(|(key, cell)| Some((crossing(key)?, cell.id))).collect()))
    }

    /// Makes an erased insertion or split again with the ids that it had, so that handles and undo survive.
    pub fn reissue<T>(&mut self, first: NodeId, cells: &CellIds, edit: impl FnOnce(&mut Self) -> T) -> T {
        let next_id = std::mem::replace(&mut self.next_id, first.0);
        self.reissued_cells = Some(cells.clone());
        let result = edit(self);
        self.reissued_cells = None;
        // What was typed no longer has the newest ids, so it cannot be lengthened.
        self.focus = None;
        self.next_id = self.next_id.max(next_id);
        result
    }

    /// Lists the cells of a new grid that belong to a merged area.
    pub(super) fn list_merged_cells(&mut self, grid: ElementKey) {
        let cells = self.rows(grid).flat_map(|row| self.child_keys(row));
        let merged: Vec<_> = cells.filter(|cell| self.data(*cell).attributes.mentions(AREA)).collect();
        merged.into_iter().for_each(|cell| self.list_merged_cell(cell));
    }

    /// Lists an element whose attributes are new, if it is a cell of a merged area.
    pub(super) fn list_merged_cell(&mut self, key: ElementKey) {
        let element = self.data(key);
        if element.kind == Kind::Cell
            && element.attributes.mentions(AREA)
            && let Some(grid) = self.grandparent(key)
        {
            self.merged_cells.entry(grid).or_default().insert(key);
        }
    }

    fn child_keys(&self, parent: ElementKey) -> impl Iterator<Item = ElementKey> {
        self.view(parent).elements().map(|child| child.key)
    }

    fn rows(&self, grid: ElementKey) -> impl Iterator<Item = ElementKey> {
        self.child_keys(grid).skip(1)
    }

    fn columns(&self, grid: ElementKey) -> impl Iterator<Item = ElementKey> {
        self.child_element(grid, 0).into_iter().flat_map(|columns| self.child_keys(columns))
    }

    fn grandparent(&self, key: ElementKey) -> Option<ElementKey> {
        self.arena.parent(self.arena.parent(key)?)
    }

    pub(super) fn column_of(&self, cell: ElementKey) -> Option<ElementKey> {
        self.child_element(self.child_element(self.grandparent(cell)?, 0)?, self.view(cell).offset())
    }

    /// The rows of a column's grid, each with its cell of that column.
    pub(super) fn cells_of(&self, column: ElementKey) -> impl Iterator<Item = (ElementKey, ElementKey)> {
        let offset = self.view(column).offset();
        let rows = self.grandparent(column).into_iter().flat_map(|grid| self.rows(grid));
        rows.filter_map(move |row| Some((row, self.child_element(row, offset)?)))
    }

    pub(super) fn column_has_content(&self, column: ElementKey) -> bool {
        self.cells_of(column).any(|(row, cell)| !self.data(row).has(Hold::Removal) && has_content(self.view(cell)))
    }

    pub(super) fn has_rows_and_columns(&self, grid: ElementKey) -> bool {
        let has_parts = |key| self.data(key).inner.parts > 0;
        has_parts(grid) && self.child_element(grid, 0).is_some_and(has_parts)
    }

    pub(super) fn unsettle_cells(&mut self, column: ElementKey) {
        let cells: Vec<ElementKey> = self.cells_of(column).map(|(_, cell)| cell).collect();
        self.arena.unsettled.extend(cells);
    }

    /// A grid depends on its columns, and a withdrawn column on what its cells hold.
    pub(super) fn unsettle_grid_around(&mut self, key: ElementKey) {
        let dependent = match self.data(key).kind {
            Kind::Columns => self.arena.parent(key),
            Kind::Cell => self.column_of(key).filter(|column| self.data(*column).has(Hold::Withdrawal)),
            _ => None,
        };
        self.arena.unsettled.extend(dependent);
    }

    pub(super) fn unsettle_columns_of_row(&mut self, row: ElementKey) {
        if let Some(grid) = self.arena.parent(row).filter(|_| self.data(row).kind == Kind::Row) {
            let withdrawn: Vec<_> =
                self.columns(grid).filter(|column| self.data(*column).has(Hold::Withdrawal)).collect();
            self.arena.unsettled.extend(withdrawn);
        }
    }

    pub(super) fn ensure_not_grid_frame(&self, parent: ElementKey, range: &Range) -> Result<(), TreeError> {
        match self.data(parent).kind {
            Kind::Row => Err(TreeError::Structure("a cell goes only with its row or column")),
            Kind::Grid if range.start.offset() == 0 => Err(TreeError::Structure("a grid keeps its holder of columns")),
            _ => Ok(()),
        }
    }

    /// How many ids the cells need that come with `lines` new children of `parent`.
    pub(super) fn ids_for_cells(&self, parent: ElementKey, lines: usize) -> Result<usize, TreeError> {
        let across = match self.data(parent).kind {
            Kind::Grid => self.child_element(parent, 0),
            Kind::Columns => self.arena.parent(parent),
            _ => None,
        };
        match across.map_or(0, |key| self.data(key).inner.slots as usize).saturating_mul(lines) {
            cells @ ..=MAX_NEW_CELLS => Ok(2 * cells),
            _ => Err(TreeError::Structure("too many cells at once")),
        }
    }

    /// Makes the cells of `lines`, if they are rows or columns, which now stand at `offset`.
    pub(super) fn make_cells(&mut self, parent: ElementKey, offset: Offset, lines: &[ElementKey]) {
        let (rows, columns, offset): (Vec<_>, Vec<_>, _) = match (self.data(parent).kind, self.arena.parent(parent)) {
            (Kind::Grid, _) => (lines.to_vec(), self.columns(parent).collect(), 0),
            (Kind::Columns, Some(grid)) => (self.rows(grid).collect(), lines.to_vec(), offset),
            _ => return,
        };
        for row in rows {
            let cells: Vec<Run> = columns.iter().map(|column| self.blank_cell(row, *column)).collect();
            let steps = StepCount::of(&cells);
            self.arena.insert_runs(row, offset, cells);
            self.note_insertion(row, offset, steps);
        }
    }

    fn blank_cell(&mut self, row: ElementKey, column: ElementKey) -> Run {
        let crossing = (self.data(row).id, self.data(column).id);
        let reissued = self.reissued_cells.as_ref().and_then(|cells| cells.0.get(&crossing).copied());
        let id = reissued.unwrap_or_else(|| self.take_ids(2));
        let paragraph = self.new_nameless(NodeId(id.0 + 1), Kind::Paragraph);
        let content = self.fill(paragraph, Vec::new());
        let cell = self.new_nameless(id, Kind::Cell);
        self.fill(cell, vec![content])
    }

    /// Erases the cells of a range, if it is one of columns.
    pub(super) fn erase_cells(&mut self, parent: ElementKey, range: &Range) {
        if let Some(grid) = self.arena.parent(parent).filter(|_| self.data(parent).kind == Kind::Columns) {
            for row in self.rows(grid).collect::<Vec<_>>() {
                self.erase_children(row, range.start.offset(), range.len);
            }
        }
    }
}

impl ElementRef<'_> {
    /// The cells of a grid whose attributes mention [`AREA`], hidden ones too, in no particular order.
    pub fn area_cells(self) -> impl Iterator<Item = Self> {
        let tree = self.tree();
        let listed = tree.merged_cells.get(&self.key).into_iter().flatten();
        let kept = listed.filter(|cell| tree.arena.elements.contains_key(**cell)).map(|cell| tree.view(*cell));
        kept.filter(|cell| cell.attributes().mentions(AREA))
    }
}
