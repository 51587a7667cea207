//! Tables that are rectangular by construction.
//!
//! Nobody inserts or buries a cell. The tree makes one wherever a row meets a column, buried ones included, so a
//! new row and a new column get the cell where they cross in whichever order they arrive.

use std::sync::Arc;

use foldhash::HashMap;

use crate::error::TreeError;
use crate::ids::NodeId;
use crate::node::Kind;
use crate::path::{AddressRange, Offset};
use crate::reserved::AREA;
use crate::sequence::{ElementKey, Run, UnitCount};
use crate::tree::Tree;
use crate::tree::read::view::ElementRef;

/// How many cells one insertion of rows or columns may make.
const MAX_NEW_CELLS: usize = 1 << 20;

/// The id of the cell at each crossing of a row and a column.
#[derive(Clone, Debug)]
pub struct CellIds(Arc<HashMap<(NodeId, NodeId), NodeId>>);

impl Tree {
    /// The ids of all cells, for [`Tree::reissue`].
    pub fn cell_ids(&self) -> CellIds {
        let cells = self.arena.elements.iter().filter(|(_, element)| element.kind == Kind::Cell);
        let crossing = |key| Some((self.data(self.arena.parent(key)?).id, self.data(self.arena.column_of(key)?).id));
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

    pub(crate) fn unsettle_cells(&mut self, column: ElementKey) {
        let cells: Vec<ElementKey> = self.arena.cells_of(column).map(|(_, cell)| cell).collect();
        self.arena.unsettled.extend(cells);
    }

    /// A grid depends on its columns, and a softly held column on what its cells hold.
    pub(crate) fn unsettle_grid_around(&mut self, key: ElementKey) {
        let dependent = match self.data(key).kind {
            Kind::Columns => self.arena.parent(key),
            Kind::Cell => self.arena.column_of(key).filter(|column| self.data(*column).is_held_softly()),
            _ => None,
        };
        self.arena.unsettled.extend(dependent);
    }

    pub(crate) fn unsettle_columns_of_row(&mut self, row: ElementKey) {
        if let Some(grid) = self.arena.parent(row).filter(|_| self.data(row).kind == Kind::Row) {
            let soft: Vec<_> = self.arena.columns(grid).filter(|column| self.data(*column).is_held_softly()).collect();
            self.arena.unsettled.extend(soft);
        }
    }

    pub(crate) fn ensure_not_grid_frame(&self, parent: ElementKey, range: AddressRange<'_>) -> Result<(), TreeError> {
        match self.data(parent).kind {
            Kind::Row => Err(TreeError::Structure("a cell goes only with its row or column")),
            Kind::Grid if range.start.offset() == 0 => Err(TreeError::Structure("a grid keeps its holder of columns")),
            _ => Ok(()),
        }
    }

    /// How many ids the cells need that come with `lines` new children of `parent`.
    pub(crate) fn ids_for_cells(&self, parent: ElementKey, lines: usize) -> Result<usize, TreeError> {
        let across = match self.data(parent).kind {
            Kind::Grid => self.arena.child_element(parent, 0),
            Kind::Columns => self.arena.parent(parent),
            _ => None,
        };
        match across.map_or(0, |key| self.data(key).inner.slots as usize).saturating_mul(lines) {
            cells @ ..=MAX_NEW_CELLS => Ok(2 * cells),
            _ => Err(TreeError::Structure("too many cells at once")),
        }
    }

    /// Makes the cells of `lines`, if they are rows or columns, which now stand at `offset`.
    pub(crate) fn make_cells(&mut self, parent: ElementKey, offset: Offset, lines: &[ElementKey]) {
        let (rows, columns, offset): (Vec<_>, Vec<_>, _) = match (self.data(parent).kind, self.arena.parent(parent)) {
            (Kind::Grid, _) => (lines.to_vec(), self.arena.columns(parent).collect(), 0),
            (Kind::Columns, Some(grid)) => (self.arena.rows(grid).collect(), lines.to_vec(), offset),
            _ => return,
        };
        for row in rows {
            let cells: Vec<Run> = columns.iter().map(|column| self.blank_cell(row, *column)).collect();
            let steps = UnitCount::of(&cells);
            self.arena.insert_runs(row, offset, cells);
            self.notes().insertion(row, offset, steps);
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
    pub(crate) fn erase_cells(&mut self, parent: ElementKey, range: AddressRange<'_>) {
        if let Some(grid) = self.arena.parent(parent).filter(|_| self.data(parent).kind == Kind::Columns) {
            for row in self.arena.rows(grid).collect::<Vec<_>>() {
                self.erase_children(row, range.start.offset(), range.len);
            }
        }
    }
}

impl ElementRef<'_> {
    /// The cells of a grid whose attributes mention [`AREA`], hidden ones too, in no particular order.
    pub fn area_cells(self) -> impl Iterator<Item = Self> {
        let tree = self.tree();
        let listed = tree.indexes.merged_cells(self.key);
        let kept = listed.filter(|cell| tree.arena.elements.contains_key(*cell)).map(|cell| tree.view(cell));
        kept.filter(|cell| cell.attributes().mentions(AREA))
    }
}
