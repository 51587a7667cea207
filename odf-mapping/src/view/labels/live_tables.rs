//! The cells of every table as they were last told, and which tables a change makes it necessary to look at again.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use lychgate_core::{ElementRef, Kind, NodeId, Tree};

use crate::model::{STYLES, styles};
use crate::view::{Handle, Table, TableCell, document};

type Cells = Vec<Vec<TableCell>>;

#[derive(Clone, Debug, Default)]
pub(super) struct LiveTables {
    cells: HashMap<NodeId, Cells>,
    /// The tables that use a style, or have used it, by the style's name in the tree.
    users: HashMap<String, BTreeSet<NodeId>>,
}

impl LiveTables {
    pub(super) fn of(tree: &Tree) -> Self {
        let mut live = Self::default();
        for table in document(tree).tables() {
            live.cells.insert(table.0.id(), table.cells());
            live.note_styles(table.0);
        }
        live
    }

    /// Looks again at the tables that the touched elements shape, hold or style.
    pub(super) fn update(&mut self, tree: &Tree, touched: &[NodeId], mut tell: impl FnMut(Handle, Cells)) {
        let is_grid = |element: &ElementRef<'_>| element.kind() == Kind::Grid;
        let mut tables = Vec::new();
        for id in touched {
            tables.extend(self.cells.contains_key(id).then_some(*id));
            let Some(touched) = tree.element_by_id(*id) else { continue };
            match touched.kind() {
                Kind::Row | Kind::Columns | Kind::Column | Kind::Cell => {
                    tables.extend(touched.ancestors().find(is_grid).map(ElementRef::id));
                }
                Kind::Mark if touched.parent() == tree.root(STYLES) => {
                    tables.extend(self.users.get(&**touched.name()).into_iter().flatten());
                }
                _ if touched.parent().is_none() => tables.extend(self.cells.keys()),
                _ => {}
            }
            collect_tables(touched, &mut tables);
        }
        tables.sort_unstable();
        tables.dedup();
        for id in tables {
            let grid = tree.element_by_id(id).filter(|grid| is_grid(grid) && grid.is_in_sight());
            grid.inspect(|grid| self.note_styles(*grid));
            match grid.map(|grid| Table(grid).cells()) {
                Some(cells) if self.cells.get(&id) != Some(&cells) => {
                    self.cells.insert(id, cells.clone());
                    tell(Handle(id), cells);
                }
                None if self.cells.remove(&id).is_some() => tell(Handle(id), Vec::new()),
                _ => {}
            }
        }
    }

    fn note_styles(&mut self, grid: ElementRef<'_>) {
        let lines = || grid.elements();
        let mut named = HashSet::default();
        for part in std::iter::once(grid).chain(lines()).chain(lines().flat_map(ElementRef::elements)) {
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
                styles::lineage(grid.tree(), family, name).filter_map(|style| style.attribute(styles::PARENT));
            for name in std::iter::once(name).chain(parents) {
                self.users.entry(styles::key(family, name)).or_default().insert(grid.id());
            }
        }
    }
}

/// Collects the tables at and below an element, in sight or not.
fn collect_tables(element: ElementRef<'_>, tables: &mut Vec<NodeId>) {
    if element.kind() == Kind::Grid {
        tables.push(element.id());
    }
    element.elements().for_each(|child| collect_tables(child, tables));
}
