//! A selection as plain text.

use std::cell::LazyCell;

use lychgate_core::{ElementRef, Kind, Node, Tree};

use super::cut::{self, Cut, Rectangle};
use crate::model::EditError;
use crate::model::anchors::is;
use crate::model::keys::{STYLE_NAME, TAG};
use crate::model::lists::ListBlock;
use crate::model::opaque::is_drawing;
use crate::model::styles;
use crate::model::table::{Cell, Grid};
use crate::view::Position;

/// Gives the label of a paragraph.
type Labels<'a> = &'a dyn Fn(ElementRef<'_>) -> Option<String>;

/// A line for each paragraph and each row, with tabs between cells. Where more than one paragraph is selected, labels
/// come before their text.
pub fn copy_text(tree: &Tree, position: &Position, length: i32) -> Result<String, EditError> {
    let cuts = cut::without_hidden(cut::selection(tree, position, length)?);
    // Counting the labels takes a pass over the document, so it waits for a paragraph that may have one.
    let all = LazyCell::new(|| cut::labels(tree));
    let is_one_paragraph = matches!(cuts[..], [Cut::Paragraph(..)]);
    let label_of = |paragraph: ElementRef<'_>| {
        let is_numbered = |x: ElementRef<'_>| is(x, "text:numbered-paragraph");
        let may_have_one = paragraph.attribute(TAG).is_some()
            || ListBlock::of(paragraph).is_some()
            || paragraph.attribute(STYLE_NAME).is_some_and(|style| styles::outline_level(tree, style).is_some())
            || paragraph.parent().is_some_and(is_numbered);
        if is_one_paragraph || !may_have_one { None } else { all.get(&paragraph.id().0).cloned() }
    };
    Ok(lines(&cuts, &label_of))
}

fn lines(cuts: &[Cut<'_>], labels: Labels<'_>) -> String {
    let line = |cut: &Cut<'_>| match cut {
        Cut::Paragraph(paragraph, content) => {
            let depth = ListBlock::of(*paragraph).map_or(0, |member| member.level - 1);
            let label = labels(*paragraph).map(|label| format!("{}{} ", "    ".repeat(depth), shown(&label)));
            label.into_iter().chain(content.iter().map(text_of)).collect()
        }
        Cut::Cells(grid, rectangle) => rows(*grid, rectangle, labels),
        Cut::Whole(grid) if grid.kind() == Kind::Grid => rows(*grid, &Rectangle::ALL, labels),
        Cut::Whole(container) => lines(&cut::content(*container), labels),
    };
    cuts.iter().map(line).collect::<Vec<String>>().join("\n")
}

fn rows<'a>(grid: ElementRef<'a>, rectangle: &Rectangle, labels: Labels<'_>) -> String {
    let (grid, mut rows) = (Grid::of(grid), Vec::new());
    let part = rectangle.within(&grid);
    for row in part.top..=part.bottom {
        let content = |cell: Cell<'a>| if cell.is_covered() { Vec::new() } else { cut::content(cell.element) };
        let contents = (part.left..=part.right).filter_map(|column| grid.cell((row, column))).map(content);
        // A spreadsheet would take these for the end of the cell.
        let cells = contents.map(|content| lines(&content, labels).replace(['\n', '\t'], " "));
        rows.push(cells.collect::<Vec<_>>().join("\t"));
    }
    rows.join("\n")
}

/// A bullet from a symbol font means nothing without that font.
pub(super) fn shown(label: &str) -> &str {
    if label.starts_with(|c| ('\u{e000}'..='\u{f8ff}').contains(&c)) { "•" } else { label }
}

/// What a piece of a paragraph shows in its line: of a field its value, and of a note its number.
pub(super) fn text_of(node: &Node) -> String {
    match node {
        Node::Text(text, _) => text.to_string(),
        Node::Element(element) => match &*element.name {
            "text:note-body" | "text:ruby-text" | "text:number" | "office:annotation" => String::new(),
            name if is_drawing(name) || name.ends_with("script") => String::new(),
            _ => element.children.iter().map(text_of).collect(),
        },
    }
}
