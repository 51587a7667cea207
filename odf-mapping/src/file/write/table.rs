//! From a grid to a table's XML: groups are opened again, and what is still alike is written as a repeat.

use foldhash::HashMap;
use lychgate_core::{ElementRef, Kind, Node, NodeId};

use super::Scribe;
use super::table_styles::has_properties;
use crate::file::cell_value::current_attributes;
use crate::file::keys::IMPLIED;
use crate::model::keys::{self, ABSENT, BREAK, GROUPS, PRELUDE, REPEAT};
use crate::model::packed::{self, PackedElement};
use crate::model::table::formula::{FORMULA, Formulas};
use crate::model::table::{
    CELL, COLUMNS_REPEATED, COLUMNS_SPANNED, COVERED_CELL, Cell, Layout, Merging, ROWS_REPEATED, ROWS_SPANNED,
    TABLE_STYLE_NAME,
};
use crate::model::{shown_blocks, shown_inline};
use lychgate_xml::Element;

/// For each merged cell, the covered cells whose content it shows after its own.
type Guests<'a> = HashMap<NodeId, Vec<ElementRef<'a>>>;

impl<'a> Scribe<'a> {
    pub(super) fn table(&mut self, grid: ElementRef<'a>) {
        let layout = Layout::of(grid);
        let styles = self.table_styles(grid, &layout);
        self.xml.start("table:table");
        styles.table.iter().for_each(|style| self.xml.attribute(TABLE_STYLE_NAME, style));
        self.named_attributes(grid);
        self.xml
            .children(&grid.attribute(PRELUDE).and_then(|xml| Element::parse_fragment(xml).ok()).unwrap_or_default());
        self.columns(&layout, styles.columns.as_deref());
        self.rows(&layout);
        self.xml.end();
    }

    fn columns(&mut self, layout: &Layout<'a>, styles: Option<&[String]>) {
        let is_declared = |column: &ElementRef<'_>| styles.is_some() || column.attribute(ABSENT).is_none();
        let declared = layout.columns.iter().rposition(is_declared).map_or(0, |last| last + 1);
        let style = |index: usize| styles.map(|styles| styles[index].as_str());
        let columns: Vec<_> = (0..declared).map(|index| (layout.columns[index], style(index))).collect();
        let mut groups = Vec::new();
        for repeated in columns.chunk_by(|a, b| are_repeats(a.0, b.0) && a.1 == b.1) {
            let (column, style) = repeated[0];
            self.enter_groups(&mut groups, column.attribute(GROUPS));
            self.start_repeated(("table:table-column", style), column, COLUMNS_REPEATED, repeated.len());
            self.xml.end();
        }
        self.enter_groups(&mut groups, None);
    }

    fn rows(&mut self, layout: &Layout<'a>) {
        let mut guests = Guests::default();
        for (cell, host) in layout.cells.iter().flatten().filter_map(|x| Some((x.element, layout.shown_in(*x)?))) {
            if !is_blank(cell) || (host.parts() == 0 && cell.parts() > 0 && !guests.contains_key(&host.id())) {
                guests.entry(host.id()).or_default().push(cell);
            }
        }
        let mut formulas = Formulas::new(layout.grid.element.tree());
        let rows: Vec<_> = layout.rows.iter().zip(&layout.cells).collect();
        let mut groups = Vec::new();
        for repeated in
            rows.chunk_by(|a, b| are_repeats(*a.0, *b.0) && a.1.iter().zip(b.1).all(|(a, b)| look_alike(a, b, &guests)))
        {
            let (row, cells) = repeated[0];
            self.enter_groups(&mut groups, row.attribute(GROUPS));
            if row.attribute(BREAK).is_some() {
                self.xml.element(&Element::new("text:soft-page-break"));
            }
            self.start_repeated(("table:table-row", None), *row, ROWS_REPEATED, repeated.len());
            self.cells(cells, layout, &guests, &mut formulas);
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

    /// `style` replaces the element's own.
    fn start_repeated(
        &mut self,
        (name, style): (&str, Option<&str>),
        element: ElementRef<'a>,
        count_name: &str,
        count: usize,
    ) {
        self.xml.start(name);
        style.iter().for_each(|style| self.xml.attribute(TABLE_STYLE_NAME, style));
        if count > 1 {
            self.xml.attribute(count_name, &count.to_string());
        }
        let is_worked_out = |name: &str| match name {
            ROWS_SPANNED | COLUMNS_SPANNED => element.attribute(keys::AREA).is_some(),
            _ => name == FORMULA && element.kind() == Kind::Cell,
        };
        self.attributes_of(element, current_attributes(element).filter(|(name, _)| !is_worked_out(name)));
    }

    fn cells(&mut self, cells: &[Cell<'a>], layout: &Layout<'a>, guests: &Guests<'a>, formulas: &mut Formulas<'a>) {
        let is_there = |Cell { element, merging }: &Cell<'_>| {
            element.attribute(ABSENT).is_none()
                || element.parts() > 0
                || has_properties(*element)
                || *merging != Merging::Alone
        };
        let present = &cells[..cells.iter().rposition(is_there).map_or(cells.len().min(1), |last| last + 1)];
        let mut neighbour_style = cells.iter().find_map(|cell| cell.element.attribute(TABLE_STYLE_NAME));
        for repeated in present.chunk_by(|a, b| are_repeats(a.element, b.element) && look_alike(a, b, guests)) {
            let (cell, element) = (repeated[0], repeated[0].element);
            let own_style = element.attribute(TABLE_STYLE_NAME);
            let style =
                has_properties(element).then(|| self.derived_style("table-cell", own_style, element.attributes()));
            let name = if cell.is_covered() { COVERED_CELL } else { CELL };
            self.start_repeated((name, style.as_deref()), element, COLUMNS_REPEATED, repeated.len());
            if element.attribute(FORMULA).is_some()
                && let Some((_, formula)) = current_attributes(element).find(|(name, _)| *name == FORMULA)
            {
                self.xml.attribute(FORMULA, &formulas.current(layout.grid.element, formula));
            }
            if let Merging::Spans(rows, columns) = cell.merging {
                for (name, span) in [(ROWS_SPANNED, rows), (COLUMNS_SPANNED, columns)] {
                    if span > 1 || element.attribute(name) == Some("1") {
                        self.xml.attribute(name, &span.to_string());
                    }
                }
            }
            // Where a new row crosses a new column, nobody has given the cell a style.
            let is_crossing = element.name().is_empty() && keys::xml_attributes(element.attributes()).next().is_none();
            self.attributes(neighbour_style.filter(|_| is_crossing).map(|style| (TABLE_STYLE_NAME, style)).into_iter());
            neighbour_style = own_style.or(neighbour_style.filter(|_| is_crossing));
            let is_guest = |host: ElementRef<'_>| guests.get(&host.id()).is_some_and(|all| all.contains(&element));
            if !layout.shown_in(cell).is_some_and(is_guest) {
                self.blocks(element);
                guests.get(&element.id()).into_iter().flatten().for_each(|guest| self.blocks(*guest));
            }
            self.xml.end();
        }
    }
}

/// Whether a cell holds no more than one empty paragraph.
fn is_blank(cell: ElementRef<'_>) -> bool {
    cell.inner_steps() <= 1 && shown_blocks(cell).all(|block| shown_inline(block).next().is_none())
}

fn are_repeats(a: ElementRef<'_>, b: ElementRef<'_>) -> bool {
    a.attribute(REPEAT).is_some() && a.attribute(REPEAT) == b.attribute(REPEAT) && have_same_attributes(a, b)
}

fn have_same_attributes(a: ElementRef<'_>, b: ElementRef<'_>) -> bool {
    let (a, b) = (a.attributes(), b.attributes());
    keys::xml_attributes(a).eq(keys::xml_attributes(b)) && keys::properties(a).eq(keys::properties(b))
}

fn look_alike(a: &Cell<'_>, b: &Cell<'_>, guests: &Guests<'_>) -> bool {
    // Of repeated rows only the last can have the cells below it that bear out a span, but all of them state it.
    let spans = |cell: &Cell<'_>| {
        let stated = |name| cell.element.attribute(name).and_then(|span| span.trim().parse().ok()).unwrap_or(1);
        match cell.merging {
            Merging::Spans(rows, columns) => (rows, columns),
            _ if cell.element.attribute(keys::AREA).is_some() => (1, 1),
            _ => (stated(ROWS_SPANNED), stated(COLUMNS_SPANNED)),
        }
    };
    (a.is_covered(), spans(a)) == (b.is_covered(), spans(b))
        && have_same_attributes(a.element, b.element)
        && [a, b].iter().all(|cell| !guests.contains_key(&cell.element.id()))
        && content(a.element.to_node()) == content(b.element.to_node())
}

/// The content of an element, without what the block moves of format 1 have left in it.
fn content(element: Node) -> Vec<Node> {
    let Node::Element(element) = element else { return Vec::new() };
    let clean = |node: Node| match &node {
        Node::Element(x)
            if matches!(x.kind, Kind::Fence | Kind::Mark) && x.name.is_empty() && x.children.is_empty() =>
        {
            None
        }
        Node::Element(x) => Some(Node::element(x.kind, x.name.clone(), x.attributes.clone(), content(node))),
        Node::Text(..) => Some(node),
    };
    element.children.into_iter().filter_map(clean).collect()
}

/// Whether this is the paragraph that an empty cell was given, and nobody has made use of it.
pub(super) fn is_unused_paragraph(paragraph: ElementRef<'_>) -> bool {
    let is_alone = |cell: ElementRef<'_>| cell.name().ends_with("table-cell") && cell.parts() == 1;
    paragraph.attribute(IMPLIED).is_some()
        && paragraph.parent().is_some_and(is_alone)
        && paragraph.attributes().iter().all(|(key, _)| &**key == IMPLIED)
        && shown_inline(paragraph).next().is_none()
}
