//! From a grid to a table's XML: groups are opened again, and what is still alike is written as a repeat.

use lychgate_core::ElementRef;

use super::Scribe;
use crate::model::keys::{self, ABSENT, BREAK, GROUPS, PRELUDE, REPEAT};
use crate::model::packed::{self, PackedElement};
use crate::model::table::{
    CELL, COLUMNS_REPEATED, COLUMNS_SPANNED, COVERED_CELL, Cell, Layout, Merging, ROWS_REPEATED, ROWS_SPANNED,
};
use lychgate_xml::Element;

const CELL_STYLE_NAME: &str = "table:style-name";

impl<'a> Scribe<'a> {
    /// Writes all but the end tag.
    pub(super) fn table(&mut self, grid: ElementRef<'a>) {
        self.xml.start("table:table");
        self.attributes(keys::xml_attributes(grid.attributes()));
        self.xml
            .children(&grid.attribute(PRELUDE).and_then(|xml| Element::parse_fragment(xml).ok()).unwrap_or_default());
        let layout = Layout::of(grid);

        let mut groups = Vec::new();
        let declared =
            layout.columns.iter().rposition(|column| column.attribute(ABSENT).is_none()).map_or(0, |last| last + 1);
        for repeated in layout.columns[..declared].chunk_by(|a, b| are_repeats(*a, *b)) {
            self.enter_groups(&mut groups, repeated[0].attribute(GROUPS));
            self.start_repeated("table:table-column", repeated[0], COLUMNS_REPEATED, repeated.len());
            self.xml.end();
        }
        self.enter_groups(&mut groups, None);

        let rows: Vec<_> = layout.rows.iter().zip(&layout.cells).collect();
        for repeated in
            rows.chunk_by(|a, b| are_repeats(*a.0, *b.0) && a.1.iter().zip(b.1).all(|(a, b)| look_alike(a, b)))
        {
            let (row, cells) = repeated[0];
            self.enter_groups(&mut groups, row.attribute(GROUPS));
            if row.attribute(BREAK).is_some() {
                self.xml.element(&Element::new("text:soft-page-break"));
            }
            self.start_repeated("table:table-row", *row, ROWS_REPEATED, repeated.len());
            self.cells(cells);
            self.xml.end();
        }
        self.enter_groups(&mut groups, None);
    }

    fn enter_groups(&mut self, open: &mut Vec<PackedElement<'a>>, groups: Option<&'a str>) {
        let shared = open.iter().zip(packed::records(groups)).take_while(|(a, b)| *a == b).count();
        open.drain(shared..).for_each(|_| self.xml.end());
        for group in packed::records(groups).skip(shared) {
            self.xml.start(group.head().split(' ').next().unwrap_or_default());
            self.attributes(group.attributes());
            open.push(group);
        }
    }

    fn start_repeated(&mut self, name: &str, element: ElementRef<'a>, count_name: &str, count: usize) {
        self.xml.start(name);
        if count > 1 {
            self.xml.attribute(count_name, &count.to_string());
        }
        let is_worked_out =
            |name: &str| element.attribute(keys::AREA).is_some() && matches!(name, ROWS_SPANNED | COLUMNS_SPANNED);
        self.attributes(keys::xml_attributes(element.attributes()).filter(|(name, _)| !is_worked_out(name)));
    }

    fn cells(&mut self, cells: &[Cell<'a>]) {
        let is_there = |cell: &Cell<'_>| cell.element.attribute(ABSENT).is_none() || cell.element.parts() > 0;
        let present = &cells[..cells.iter().rposition(is_there).map_or(cells.len().min(1), |last| last + 1)];
        let mut neighbour_style = cells.iter().find_map(|cell| cell.element.attribute(CELL_STYLE_NAME));
        for repeated in present.chunk_by(|a, b| are_repeats(a.element, b.element) && look_alike(a, b)) {
            let cell = repeated[0];
            self.start_repeated(
                if cell.is_covered() { COVERED_CELL } else { CELL },
                cell.element,
                COLUMNS_REPEATED,
                repeated.len(),
            );
            if let Merging::Spans(rows, columns) = cell.merging {
                for (name, span) in [(ROWS_SPANNED, rows), (COLUMNS_SPANNED, columns)] {
                    if span > 1 || cell.element.attribute(name) == Some("1") {
                        self.xml.attribute(name, &span.to_string());
                    }
                }
            }
            // Where a new row crosses a new column, nobody has given the cell a style.
            let is_crossing = cell.element.name().is_empty() && cell.element.attributes().is_empty();
            self.attributes(neighbour_style.filter(|_| is_crossing).map(|style| (CELL_STYLE_NAME, style)).into_iter());
            neighbour_style = cell.element.attribute(CELL_STYLE_NAME).or(neighbour_style.filter(|_| is_crossing));
            self.blocks(cell.element);
            self.xml.end();
        }
    }
}

fn are_repeats(a: ElementRef<'_>, b: ElementRef<'_>) -> bool {
    a.attribute(REPEAT).is_some() && a.attribute(REPEAT) == b.attribute(REPEAT) && have_same_attributes(a, b)
}

fn have_same_attributes(a: ElementRef<'_>, b: ElementRef<'_>) -> bool {
    keys::xml_attributes(a.attributes()).eq(keys::xml_attributes(b.attributes()))
}

fn look_alike(a: &Cell<'_>, b: &Cell<'_>) -> bool {
    let content = |cell: &Cell<'_>| match cell.element.to_node() {
        lychgate_core::Node::Element(element) => element.children,
        lychgate_core::Node::Text(..) => Vec::new(),
    };
    let spans =
        |cell: &Cell<'_>| if let Merging::Spans(rows, columns) = cell.merging { (rows, columns) } else { (1, 1) };
    (a.is_covered(), spans(a)) == (b.is_covered(), spans(b))
        && have_same_attributes(a.element, b.element)
        && content(a) == content(b)
}
