//! Copies of tables. A copy has no tombstones, so its formulas name cells as they are now.

use lychgate_core::{Element, ElementRef, Kind, Node};

use super::formula::{FORMULA, Formulas};
use super::{CELL, COLUMN, Grid, ROW, Rectangle};
use crate::model::{fields, walk};

/// A copy of an element with all that is in sight below it. Its fields have the text that they show now.
pub(crate) fn copy_block(block: ElementRef<'_>) -> Node {
    let mut tables = Vec::from_iter((block.kind() == Kind::Grid).then_some(block));
    walk(block, &mut |element| tables.extend((element.kind() == Kind::Grid).then_some(element)));
    let mut copy = block.to_node();
    fields::fill_in(&mut copy, block);
    if !tables.is_empty() {
        renew_all(&mut copy, &mut tables.into_iter(), &mut Formulas::new(block.tree()));
    }
    copy
}

/// A table of some cells of another. A formula that names other cells is left out, and its cell keeps its value.
pub(crate) fn copy_cells(table: ElementRef<'_>, part: Rectangle) -> Node {
    let grid = Grid::of(table);
    let holder = |like: ElementRef<'_>, children| {
        Node::element(like.kind(), like.name().clone(), like.attributes().plain(|_| true), children)
    };
    let columns = (part.left..=part.right).map_while(|column| grid.column(column)).map(ElementRef::to_node).collect();
    let mut children = Vec::from_iter(table.child(0).map(|all| holder(all, columns)));
    for (index, row) in (part.top..=part.bottom).map_while(|index| Some((index, grid.row(index)?))) {
        let cells = (part.left..=part.right).map_while(|column| grid.cell((index, column)));
        children.push(holder(row, cells.map(|cell| copy_block(cell.element)).collect()));
    }
    let mut copy = holder(table, children);
    if let Node::Element(copy) = &mut copy {
        renew(copy, table, Some(part), &mut Formulas::new(table.tree()));
    }
    copy
}

/// `tables` are the originals of the tables in `copy`, in document order.
fn renew_all<'a>(copy: &mut Node, tables: &mut impl Iterator<Item = ElementRef<'a>>, formulas: &mut Formulas<'a>) {
    let Node::Element(copy) = copy else { return };
    if copy.kind == Kind::Grid
        && let Some(table) = tables.next()
    {
        renew(copy, table, None, formulas);
    }
    copy.children.iter_mut().for_each(|child| renew_all(child, tables, formulas));
}

/// Makes the copy of a table with formulas like one that has just been read.
fn renew<'a>(copy: &mut Element, table: ElementRef<'a>, part: Option<Rectangle>, formulas: &mut Formulas<'a>) {
    for line in elements(copy) {
        if line.kind == Kind::Row {
            line.name = ROW.into();
        }
        for child in elements(line) {
            if child.name.is_empty() {
                child.name = if child.kind == Kind::Column { COLUMN } else { CELL }.into();
            }
            let Some(formula) = child.attributes.get(FORMULA) else { continue };
            child.attributes = match formulas.in_copy(table, formula, part) {
                Some(formula) => child.attributes.with(FORMULA, &formula),
                None => child.attributes.plain(|key| key != FORMULA),
            };
        }
    }
}

fn elements(parent: &mut Element) -> impl Iterator<Item = &mut Element> {
    parent.children.iter_mut().filter_map(|child| match child {
        Node::Element(element) => Some(&mut **element),
        Node::Text(..) => None,
    })
}
