//! The rules of ODF that concurrent edits put at risk, checked on the XML. `.ci/run` adds the whole schema.

use std::collections::HashSet;

use lychgate::view::{Block, Document, Inline, TableCell};
use lychgate_odf::xml::Element;

fn descendants(element: &Element) -> Vec<&Element> {
    element.elements().flat_map(|child| std::iter::once(child).chain(descendants(child))).collect()
}

fn is(element: &Element, names: &[&str]) -> bool {
    names.contains(&&*element.name)
}

fn number(element: &Element, name: &str) -> usize {
    element.attribute(name).map_or(1, |count| count.parse().unwrap())
}

pub(crate) fn check(xml: &str) -> Result<(), String> {
    let body =
        Element { children: Element::parse_fragment(xml).map_err(|error| error.to_string())?, ..Element::new("body") };
    let all = descendants(&body);
    let mut ids = HashSet::new();
    if let Some(id) = all.iter().filter_map(|element| element.attribute("xml:id")).find(|id| !ids.insert(*id)) {
        return Err(format!("the xml:id {id} is doubled"));
    }
    if let Some(id) = all.iter().filter_map(|list| list.attribute("text:continue-list")).find(|id| !ids.contains(id)) {
        return Err(format!("text:continue-list {id} dangles"));
    }
    all.iter()
        .chain([&&body])
        .try_for_each(|element| check_list(element).and_then(|()| check_table(element)))
        .map_err(String::from)
}

fn check_list(parent: &Element) -> Result<(), &'static str> {
    let is_list = is(parent, &["text:list"]);
    if parent.elements().any(|child| is_list != is(child, &["text:list-item", "text:list-header"])) {
        Err("a list holds a non-item, or an item is outside a list")
    } else if parent.elements().skip(1).any(|child| is(child, &["text:list-header"])) {
        Err("a list header is not first")
    } else if is_list && !descendants(parent).iter().any(|x| is(x, &["text:p", "text:h"])) {
        Err("a list has no paragraph")
    } else {
        Ok(())
    }
}

fn check_table(table: &Element) -> Result<(), &'static str> {
    fn spelled<'a>(parent: &'a Element, names: &[&str], count: &str) -> Vec<&'a Element> {
        parent.elements().filter(|x| is(x, names)).flat_map(|x| std::iter::repeat_n(x, number(x, count))).collect()
    }
    if !is(table, &["table:table"]) {
        return Ok(());
    }
    let width = spelled(table, &["table:table-column"], "table:number-columns-repeated").len();
    let cells = |row| spelled(row, &["table:table-cell", "table:covered-table-cell"], "table:number-columns-repeated");
    let rows: Vec<_> =
        spelled(table, &["table:table-row"], "table:number-rows-repeated").into_iter().map(cells).collect();
    if width == 0 || rows.is_empty() || rows.iter().any(|row| row.len() != width) {
        return Err("a table is not rectangular");
    }
    let mut cover = vec![vec![0; width]; rows.len()];
    for (top, left, cell) in
        rows.iter().enumerate().flat_map(|(y, row)| row.iter().enumerate().map(move |(x, cell)| (y, x, cell)))
    {
        for row in (top..top + number(cell, "table:number-rows-spanned")).filter(|_| is(cell, &["table:table-cell"])) {
            for column in left..left + number(cell, "table:number-columns-spanned") {
                *cover.get_mut(row).and_then(|row| row.get_mut(column)).ok_or("a cell spans beyond its table")? += 1;
            }
        }
    }
    if cover.iter().flatten().all(|count| *count == 1) { Ok(()) } else { Err("the spans of a table do not tile it") }
}

/// All keeps its place, but an object in a comment and a note in a note are saved after what holds them.
pub(crate) fn compare_reopened(saved: Document<'_>, reopened: Document<'_>) -> Result<(), String> {
    const OBJECT: char = '\u{fffc}';
    let threads = saved.comments();
    let mut comments = threads.iter().flat_map(|thread| std::iter::once(thread).chain(&thread.replies));
    let notes = saved.notes();
    let has_nested_note = notes.iter().any(|outer| {
        let steps = outer.position + 1..=outer.position + outer.text.encode_utf16().count() as u32;
        notes.iter().any(|inner| steps.contains(&inner.position))
    });
    let moves_objects = has_nested_note || comments.any(|comment| comment.text.contains(OBJECT));
    let [saved, reopened] = [saved, reopened].map(|document| {
        let mut texts = texts(document, document.blocks());
        texts.iter_mut().for_each(|text| text.retain(|c| c != OBJECT || !moves_objects));
        if has_nested_note {
            texts.sort();
        }
        (texts, document.text().matches(OBJECT).count())
    });
    if saved == reopened { Ok(()) } else { Err(format!("saving and opening changed\n{saved:?} to\n{reopened:?}")) }
}

/// The paragraphs of some blocks, in the order in which a reader sees them.
fn texts(document: Document<'_>, blocks: Vec<Block<'_>>) -> Vec<String> {
    let of_block = |block| match block {
        Block::Paragraph(paragraph) => {
            let held = paragraph.runs().into_iter().flat_map(|run| match run {
                Inline::Object(_, inner) | Inline::Anchored(inner) => texts(document, inner.blocks()),
                _ => Vec::new(),
            });
            std::iter::once(paragraph.text()).chain(held).collect()
        }
        Block::Table(table) => {
            let cells = table.cells().concat();
            cells.iter().filter(|cell| cell.shown_in().is_none()).flat_map(|x| in_cell(document, x, &cells)).collect()
        }
        Block::Container(container) => texts(document, container.blocks()),
        other => panic!("{other:?}"),
    };
    blocks.into_iter().flat_map(of_block).collect()
}

/// A merged cell shows what was written under it too, and a cell without a paragraph shows as an empty one.
fn in_cell(document: Document<'_>, cell: &TableCell, cells: &[TableCell]) -> Vec<String> {
    let blocks = |cell: &TableCell| match document.block(cell.handle()) {
        Some(Block::Container(container)) => container.blocks(),
        _ => Vec::new(),
    };
    let is_blank = |blocks: &[Block<'_>]| matches!(blocks, [Block::Paragraph(only)] if only.runs().is_empty());
    let mut shown = Some(blocks(cell)).filter(|own| cell.span().is_some() || !is_blank(own)).unwrap_or_default();
    for guest in cells.iter().filter(|x| x.shown_in() == Some(cell.handle())).map(blocks) {
        if shown.is_empty() || !is_blank(&guest) {
            shown.extend(guest);
        }
    }
    if shown.is_empty() && cell.span().is_some() { vec![String::new()] } else { texts(document, shown) }
}
