//! A selection as plain text.

use foldhash::HashMap;
use lychgate_core::{ElementRef, Kind, Node, Tree};

use super::cut::{self, Cut, Rectangle};
use crate::model::EditError;
use crate::model::lists::Member;
use crate::model::opaque::is_drawing;
use crate::model::table::Layout;
use crate::view::Position;

/// A line for each paragraph and each row, with tabs between cells. Where more than one paragraph is selected, labels
/// come before their text.
pub fn copy_text(tree: &Tree, position: &Position, length: i32) -> Result<String, EditError> {
    let cuts = cut::selection(tree, position, length)?;
    let labels = if matches!(cuts[..], [Cut::Paragraph(..)]) { HashMap::default() } else { cut::labels(tree) };
    Ok(lines(&cuts, &labels))
}

fn lines(cuts: &[Cut<'_>], labels: &HashMap<u32, String>) -> String {
    let line = |cut: &Cut<'_>| match cut {
        Cut::Paragraph(paragraph, content) => {
            let depth = Member::of(*paragraph).map_or(0, |member| member.level - 1);
            let label = labels.get(&paragraph.id().0).map(|label| format!("{}{} ", "    ".repeat(depth), shown(label)));
            label.into_iter().chain(content.iter().map(text_of)).collect()
        }
        Cut::Cells(grid, rectangle) => rows(*grid, rectangle, labels),
        Cut::Whole(grid) if grid.kind() == Kind::Grid => rows(*grid, &Rectangle::ALL, labels),
        Cut::Whole(container) => lines(&cut::content(*container), labels),
    };
    cuts.iter().map(line).collect::<Vec<String>>().join("\n")
}

fn rows(grid: ElementRef<'_>, rectangle: &Rectangle, labels: &HashMap<u32, String>) -> String {
    let (layout, mut rows) = (Layout::of(grid), Vec::new());
    for row in rectangle.of(&layout.cells) {
        let contents =
            row.iter().map(|(_, cell)| if cell.is_covered() { Vec::new() } else { cut::content(cell.element) });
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
