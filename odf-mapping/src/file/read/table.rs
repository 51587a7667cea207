//! From a table's XML to a grid: groups become attributes, repeats are spelled out, and ragged rows are padded.
//! A table that holds anything else among its rows or cells stays a plain block, whose text can still be edited.

use lychgate_core::{Attributes, Element, Kind, Node};

use super::list::tagged;
use super::{Loader, count};
use crate::model::FileError;
use crate::model::keys::{ABSENT, AREA, BREAK, GROUPS, PRELUDE, REPEAT, xml_attributes};
use crate::model::table::{
    CELL, COLUMN, COLUMNS_REPEATED, COLUMNS_SPANNED, COVERED_CELL, ROW, ROWS_REPEATED, ROWS_SPANNED,
};
use crate::model::{opaque, packed};
use lychgate_xml::Writer;

const PAGE_BREAK: &str = "text:soft-page-break";

fn name(node: &Node) -> &str {
    if let Node::Element(element) = node { &element.name } else { "" }
}

fn children(node: &Node) -> &[Node] {
    if let Node::Element(element) = node { &element.children } else { &[] }
}

fn is_group_of(line: &str, name: &str) -> bool {
    match line {
        COLUMN => matches!(name, "table:table-columns" | "table:table-header-columns" | "table:table-column-group"),
        _ => matches!(name, "table:table-rows" | "table:table-header-rows" | "table:table-row-group"),
    }
}

/// Whether the nodes are all rows, or all columns, in groups or not.
fn are_lines(line: &str, nodes: &[Node]) -> bool {
    let is_cell = |cell: &Node| matches!(name(cell), CELL | COVERED_CELL);
    let is_regular = |(index, node): (usize, &Node)| match name(node) {
        COLUMN => line == COLUMN && children(node).is_empty(),
        ROW => line == ROW && !children(node).is_empty() && children(node).iter().all(is_cell),
        PAGE_BREAK => line == ROW && nodes.get(index + 1).is_some_and(|next| name(next) == ROW),
        group => is_group_of(line, group) && !children(node).is_empty() && are_lines(line, children(node)),
    };
    nodes.iter().enumerate().all(is_regular)
}

fn size(node: &Node) -> usize {
    match node {
        Node::Text(text, _) => text.len().div_ceil(16),
        Node::Element(element) => 1 + element.children.iter().map(size).sum::<usize>(),
    }
}

impl Loader {
    pub(super) fn table(&mut self, mut table: Element) -> Result<Node, FileError> {
        let starts = |line: &'static str| move |node: &Node| name(node) == line || is_group_of(line, name(node));
        let nodes = &table.children;
        let rows_at = nodes.iter().position(|x| starts(ROW)(x) || name(x) == PAGE_BREAK).unwrap_or(nodes.len());
        let columns_at = nodes[..rows_at].iter().position(starts(COLUMN)).unwrap_or(rows_at);
        let is_plain = nodes[..columns_at].iter().all(|node| node.kind() == Some(Kind::Mark));
        if !(is_plain
            && rows_at < nodes.len()
            && are_lines(COLUMN, &nodes[columns_at..rows_at])
            && are_lines(ROW, &nodes[rows_at..]))
        {
            table.kind = Kind::Block;
            return Ok(Node::Element(Box::new(table)));
        }

        let (mut rows, mut columns) = (Vec::new(), Vec::new());
        self.lines(table.children.split_off(rows_at), "", &mut rows)?;
        self.lines(table.children.split_off(columns_at), "", &mut columns)?;
        let width = rows.iter().map(|row| row.children.len()).chain([columns.len()]).max().unwrap_or(0);
        self.expand(rows.iter().map(|row| width - row.children.len()).sum())?;
        let absent: Attributes = [(ABSENT, "")].into_iter().collect();
        for row in &mut rows {
            row.children.resize(width, Node::element(Kind::Cell, CELL, absent.clone(), Vec::new()));
        }
        columns.resize(
            width,
            Element { kind: Kind::Column, name: COLUMN.into(), attributes: absent, children: Vec::new() },
        );
        self.mark_areas(&mut rows);

        if !table.children.is_empty() {
            let mut prelude = Writer::fragment();
            prelude.children(&table.children.iter().map(opaque::to_xml).collect::<Vec<_>>());
            table.attributes = table.attributes.with(PRELUDE, &prelude.finish());
        }
        let boxed = |line| Node::Element(Box::new(line));
        let columns = Node::element(Kind::Columns, "", Attributes::default(), columns.into_iter().map(boxed).collect());
        let children = std::iter::once(columns).chain(rows.into_iter().map(boxed)).collect();
        Ok(Node::element(Kind::Grid, table.name, table.attributes, children))
    }

    /// Collects the rows or columns among `nodes`, which lie in the packed `groups`.
    fn lines(&mut self, nodes: Vec<Node>, groups: &str, lines: &mut Vec<Element>) -> Result<(), FileError> {
        let mut after_break = false;
        for node in nodes {
            let Node::Element(mut line) = node else { continue };
            let repeated = match &*line.name {
                COLUMN => COLUMNS_REPEATED,
                ROW => ROWS_REPEATED,
                PAGE_BREAK => {
                    after_break = true;
                    continue;
                }
                group => {
                    let mut inner = groups.to_owned();
                    packed::push(
                        &mut inner,
                        &format!("{group} {}", self.fresh_name()),
                        xml_attributes(&line.attributes),
                    );
                    FileError::check_limit(
                        "bytes of attributes on a table's groups",
                        inner.len(),
                        crate::model::limits::MAX_WRAPPER_BYTES,
                    )?;
                    self.lines(line.children, &inner, lines)?;
                    continue;
                }
            };
            line.kind = if repeated == ROWS_REPEATED { Kind::Row } else { Kind::Column };
            if !groups.is_empty() {
                line.attributes = line.attributes.with(GROUPS, groups);
            }
            let mut cells = Vec::new();
            for cell in std::mem::take(&mut line.children) {
                let Node::Element(cell) = cell else { continue };
                self.repeat(Element { kind: Kind::Cell, ..*cell }, COLUMNS_REPEATED, &mut cells)?;
            }
            line.children = cells.into_iter().map(|cell| Node::Element(Box::new(cell))).collect();
            let first = lines.len();
            self.repeat(*line, repeated, lines)?;
            if std::mem::take(&mut after_break) {
                lines[first].attributes = lines[first].attributes.with(BREAK, "");
            }
        }
        Ok(())
    }

    fn repeat(&mut self, mut element: Element, key: &str, all: &mut Vec<Element>) -> Result<(), FileError> {
        let times = count(element.attributes.get(key))?.max(1);
        if times > 1 {
            self.expand((1 + element.children.iter().map(size).sum::<usize>()).saturating_mul(times - 1))?;
            element.attributes = element.attributes.plain(|other| other != key).with(REPEAT, &self.fresh_name());
        }
        all.extend(std::iter::repeat_n(element, times));
        Ok(())
    }

    /// Names each merged area on all its cells. Spans that the covered cells do not bear out stay plain attributes.
    fn mark_areas(&mut self, rows: &mut [Element]) {
        for top in 0..rows.len() {
            for left in 0..rows[top].children.len() {
                let origin = &rows[top].children[left];
                let span = |key| count(origin.attributes().get(key)).unwrap_or(1).max(1);
                let (height, width) = (span(ROWS_SPANNED), span(COLUMNS_SPANNED));
                let block =
                    || (top..top + height).flat_map(|row| (left..left + width).map(move |column| (row, column)));
                let is_free = |cell: &Node| name(cell) == COVERED_CELL && cell.attributes().get(AREA).is_none();
                let is_covered = |(row, column): (usize, usize)| {
                    rows.get(row).and_then(|x| x.children.get(column)).is_some_and(is_free)
                };
                if name(origin) == CELL && (height, width) != (1, 1) && block().skip(1).all(is_covered) {
                    let area = self.fresh_name();
                    for (row, column) in block() {
                        let cell = &mut rows[row].children[column];
                        *cell = tagged(std::mem::replace(cell, Node::text("", Attributes::default())), AREA, &area);
                    }
                }
            }
        }
    }
}
