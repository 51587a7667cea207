//! The cells of every table as they were last told, and which rows a change makes it necessary to look at again.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};
use lychgate_core::{Effects, ElementRef, Kind, NodeId, Tree};

use super::Lookout;
use crate::model::table::{Grid, columns_of, rows_of};
use crate::model::{STYLES, styles};
use crate::view::table::RowReader;
use crate::view::{Handle, TableCell, document};

type Cells = Vec<Vec<TableCell>>;

/// Beyond so many rows, reading a table anew is faster than fitting each in.
const MAX_SINGLE_ROWS: usize = 256;

#[derive(Clone, Debug, Default)]
pub(super) struct LiveTables {
    tables: HashMap<NodeId, Told>,
    /// The tables that use a style, or have used it, by the style's name in the tree.
    users: HashMap<String, BTreeSet<NodeId>>,
}

/// One table as it was last told.
#[derive(Clone, Debug, Default)]
struct Told {
    rows: Vec<NodeId>,
    cells: Cells,
    /// The rows with merged cells, whose spans an edit in another row can change.
    merged_rows: Vec<NodeId>,
}

/// From row `at` on, `removed` rows gave way to `inserted` others.
#[derive(Clone, Copy)]
struct RowSplice {
    at: usize,
    removed: usize,
    inserted: usize,
}

/// What a change touched of one table.
#[derive(Default)]
struct Touched {
    is_whole: bool,
    rows: Vec<NodeId>,
}

impl Lookout {
    /// Tells which rows of each table a change has altered: the first, how many went, and those that came.
    pub fn follow_table_rows(&mut self, tree: &Tree, effects: &Effects, mut tell: impl FnMut(Handle, u32, u32, Cells)) {
        self.tables.follow(tree, &effects.elements, |table, cells, splices| {
            for RowSplice { at, removed, inserted } in splices {
                tell(table, *at as u32, *removed as u32, cells[*at..at + inserted].to_vec());
            }
        });
    }
}

impl LiveTables {
    pub(super) fn of(tree: &Tree) -> Self {
        let mut live = Self::default();
        for table in document(tree).tables() {
            live.tables.entry(table.0.id()).or_default().read_all(&Grid::of(table.0));
            live.note_styles(table.0, rows_of(table.0));
        }
        live
    }

    /// Tells all cells of each table that the touched elements have altered.
    pub(super) fn update(&mut self, tree: &Tree, touched: &[NodeId], mut tell: impl FnMut(Handle, Cells)) {
        self.follow(tree, touched, |table, cells, _| tell(table, cells.clone()));
    }

    /// The splices of a table are in order and apart, so each one's new rows are still where it put them.
    fn follow(&mut self, tree: &Tree, touched: &[NodeId], mut tell: impl FnMut(Handle, &Cells, &[RowSplice])) {
        for (id, touched) in self.touched_tables(tree, touched) {
            let table = tree.element_by_id(id).filter(|table| table.kind() == Kind::Grid && table.is_in_sight());
            let Some(table) = table else {
                if let Some(told) = self.tables.remove(&id) {
                    tell(Handle(id), &Vec::new(), &[RowSplice { at: 0, removed: told.rows.len(), inserted: 0 }]);
                }
                continue;
            };
            let (grid, told) = (Grid::of(table), self.tables.entry(id).or_default());
            let is_whole = touched.is_whole || told.rows.is_empty() || touched.rows.len() > MAX_SINGLE_ROWS;
            let splices = if is_whole { told.read_all(&grid) } else { told.read_rows(&grid, &touched.rows) };
            if !splices.is_empty() {
                tell(Handle(id), &told.cells, &splices);
            }
            match is_whole {
                true => self.note_styles(table, rows_of(table)),
                false => self.note_styles(table, touched.rows.iter().filter_map(|row| tree.element_by_id(*row))),
            }
        }
    }

    /// The tables that the touched elements shape, hold or style.
    fn touched_tables(&self, tree: &Tree, elements: &[NodeId]) -> BTreeMap<NodeId, Touched> {
        let (mut touched, mut whole) = (BTreeMap::<NodeId, Touched>::new(), Vec::new());
        for id in elements {
            whole.extend(self.tables.contains_key(id).then_some(*id));
            let Some(element) = tree.element_by_id(*id) else { continue };
            let around = |kind| element.ancestors().find(|above| above.kind() == kind).map(ElementRef::id);
            match element.kind() {
                Kind::Row | Kind::Cell => {
                    if let Some((table, row)) = around(Kind::Grid).zip(around(Kind::Row)) {
                        let rows = &mut touched.entry(table).or_default().rows;
                        rows.extend((rows.last() != Some(&row)).then_some(row));
                    }
                }
                Kind::Columns | Kind::Column => whole.extend(around(Kind::Grid)),
                Kind::Mark if element.parent() == tree.root(STYLES) => {
                    // The tables inside one take its direction.
                    let users = self.users.get(&**element.name()).into_iter().flatten();
                    users
                        .filter_map(|user| tree.element_by_id(*user))
                        .for_each(|user| collect_tables(user, &mut whole));
                }
                _ if element.parent().is_none() => whole.extend(self.tables.keys()),
                _ => {}
            }
            collect_tables(element, &mut whole);
        }
        whole.into_iter().for_each(|table| touched.entry(table).or_default().is_whole = true);
        touched
    }

    fn note_styles<'a>(&mut self, table: ElementRef<'a>, rows: impl Iterator<Item = ElementRef<'a>>) {
        let rows_and_cells = rows.flat_map(|row| std::iter::once(row).chain(row.elements()));
        let mut named = HashSet::default();
        for part in std::iter::once(table).chain(columns_of(table)).chain(rows_and_cells) {
            let family = match part.kind() {
                Kind::Grid => "table",
                Kind::Row => "table-row",
                Kind::Column => "table-column",
                _ => "table-cell",
            };
            named.extend(part.attribute("table:style-name").map(|name| (family, name)));
            named.extend(part.attribute("table:default-cell-style-name").map(|name| ("table-cell", name)));
        }
        for (family, name) in named {
            let parents =
                styles::lineage(table.tree(), family, name).filter_map(|style| style.attribute(styles::PARENT));
            for name in std::iter::once(name).chain(parents) {
                self.users.entry(styles::key(family, name)).or_default().insert(table.id());
            }
        }
    }
}

impl Told {
    fn read_all(&mut self, grid: &Grid<'_>) -> Vec<RowSplice> {
        let cells = RowReader::new(grid).all();
        self.rows = rows_of(grid.element).map(ElementRef::id).collect();
        self.merged_rows = grid.merged_rows().map(ElementRef::id).collect();
        let old = std::mem::replace(&mut self.cells, cells);
        if old == self.cells {
            return Vec::new();
        }
        vec![RowSplice { at: 0, removed: old.len(), inserted: self.cells.len() }]
    }

    /// Goes from the top down, so that all rows before the one in hand are up to date and its number is the table's.
    fn read_rows(&mut self, grid: &Grid<'_>, touched: &[NodeId]) -> Vec<RowSplice> {
        let (table, height) = (grid.element, self.rows.len());
        let were_merged = std::mem::replace(&mut self.merged_rows, grid.merged_rows().map(ElementRef::id).collect());
        let due = touched.iter().chain(&were_merged).chain(&self.merged_rows);
        let due: BTreeMap<_, _> =
            due.filter_map(|row| table.tree().element_by_id(*row)).map(|row| (row.offset(), row)).collect();
        let (mut reader, mut splices) = (RowReader::new(grid), Vec::<RowSplice>::new());
        for (offset, row) in due {
            let at = (table.parts_before(offset) as usize).min(self.rows.len());
            let removed = usize::from(self.rows.get(at) == Some(&row.id()));
            let new = Vec::from_iter(row.is_shown().then(|| reader.row(at, row)));
            if self.cells[at..at + removed] == new {
                continue;
            }
            let inserted = new.len();
            self.rows.splice(at..at + removed, std::iter::repeat_n(row.id(), inserted));
            self.cells.splice(at..at + removed, new);
            match splices.last_mut().filter(|last| last.at + last.inserted == at) {
                Some(last) => (last.removed, last.inserted) = (last.removed + removed, last.inserted + inserted),
                None => splices.push(RowSplice { at, removed, inserted }),
            }
        }
        // A row that was taken back without a trace cannot be found by its id.
        if self.rows.len() != grid.height() {
            self.read_all(grid);
            return vec![RowSplice { at: 0, removed: height, inserted: self.rows.len() }];
        }
        splices
    }
}

/// Collects the tables at and below an element, in sight or not.
fn collect_tables(element: ElementRef<'_>, tables: &mut Vec<NodeId>) {
    if element.kind() == Kind::Grid {
        tables.push(element.id());
    }
    element.elements().for_each(|child| collect_tables(child, tables));
}
