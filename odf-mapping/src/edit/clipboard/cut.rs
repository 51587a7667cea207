//! What a selection takes from the document, whatever form the copy has.

use std::ops::{Range, RangeInclusive};

use foldhash::HashMap;
use lychgate_core::{Child, ElementRef, Kind, Node, Slot, Tree, Visibility};

use crate::edit::lower::selection::{Span, overlapping};
use crate::model::EditError;
use crate::model::table::Layout;
use crate::view::{Position, document};

/// One block of a copy.
pub(super) enum Cut<'a> {
    /// A paragraph with its selected content.
    Paragraph(ElementRef<'a>, Vec<Node>),
    /// Any other block, with all that it holds.
    Whole(ElementRef<'a>),
    /// Rows and columns of a table.
    Cells(ElementRef<'a>, Rectangle),
}

pub(super) struct Rectangle {
    pub(super) rows: RangeInclusive<usize>,
    pub(super) columns: RangeInclusive<usize>,
}

impl Rectangle {
    pub(super) const ALL: Self = Self { rows: 0..=usize::MAX, columns: 0..=usize::MAX };

    /// Its part of `cells`, by row, each with its row and column.
    pub(super) fn of<'c, T>(&self, cells: &'c [Vec<T>]) -> Vec<Vec<((usize, usize), &'c T)>> {
        let line = |(row, line): (usize, &'c Vec<T>)| {
            let inside = line.iter().enumerate().filter(|(column, _)| self.columns.contains(column));
            inside.map(|(column, cell)| ((row, column), cell)).collect()
        };
        cells.iter().enumerate().filter(|(row, _)| self.rows.contains(row)).map(line).collect()
    }
}

/// From a cell to another cell of the same table, it is the rectangle between them.
pub(super) fn selection<'a>(tree: &'a Tree, position: &Position, length: i32) -> Result<Vec<Cut<'a>>, EditError> {
    let span = Span::of(tree, position, length)?;
    let mut container = span.container(tree)?;
    if let Some(cells) = rectangle(tree, span, container) {
        return Ok(vec![cells]);
    }
    while let Some(parent) = container.parent().filter(|_| container.kind() == Kind::Paragraph) {
        container = parent;
    }
    Ok(blocks(container, container.content_start().unwrap_or(0), &(span.start..span.end + 1), &span.units()))
}

/// All the blocks of a container.
pub(super) fn content(container: ElementRef<'_>) -> Vec<Cut<'_>> {
    blocks(container, 1, &(0..u32::MAX), &(0..u32::MAX))
}

/// The labels of list items and headings, by the number of the paragraph's handle.
pub(super) fn labels(tree: &Tree) -> HashMap<u32, String> {
    document(tree).labels().iter().map(|(handle, label)| (handle.number(), label.into())).collect()
}

/// The blocks that `touched` reaches, with the `selected` content of their paragraphs.
fn blocks<'a>(container: ElementRef<'a>, start: u32, touched: &Range<u32>, selected: &Range<u32>) -> Vec<Cut<'a>> {
    let mut cuts = Vec::new();
    for (first, slot) in overlapping(container, start, touched) {
        let Some(block) = slot.element().filter(|block| !block.is_hidden() && slot.steps > 0) else { continue };
        if block.kind() == Kind::Paragraph {
            let content = inline(block, first + block.own_start(), selected);
            match cuts.last_mut().filter(|_| block.visibility() == Visibility::Joined) {
                Some(Cut::Paragraph(_, earlier)) => earlier.extend(content),
                _ => cuts.push(Cut::Paragraph(block.head(), content)),
            }
        } else if first >= touched.start && first + slot.steps <= touched.end && stands_alone(block) {
            cuts.push(Cut::Whole(block));
        } else {
            // Of a table or a section that is selected in part, the paragraphs are taken.
            cuts.extend(blocks(block, first, touched, selected));
        }
    }
    cuts
}

/// Rows, cells and the parts of an index, a note or a drawing are valid only inside their whole.
fn stands_alone(block: ElementRef<'_>) -> bool {
    const PARTS: [&str; 5] = ["table:table-", "table:covered-", "text:index-", "text:note-", "draw:text-box"];
    !matches!(block.kind(), Kind::Row | Kind::Cell)
        && !PARTS.iter().any(|start| block.name().starts_with(start))
        && !matches!(&**block.name(), "draw:image" | "text:list-item" | "text:list-header")
}

fn inline(paragraph: ElementRef<'_>, start: u32, selected: &Range<u32>) -> Vec<Node> {
    let cut = |(first, slot): (u32, Slot<'_>)| match slot.child {
        Child::Text(text) if slot.steps > 0 => {
            let units = &text.units[..slot.steps.min(selected.end - first) as usize];
            Some(Node::text(&String::from_utf16_lossy(units), text.attributes.plain(|_| true)))
        }
        Child::Element(element)
            if element.is_shown() && first >= selected.start && first + slot.steps <= selected.end =>
        {
            Some(element.to_node())
        }
        _ => None,
    };
    // Bookmarks and floating frames at the edges go with a paragraph that is selected whole.
    let is_whole = !selected.is_empty() && selected.start <= start && start + paragraph.inner_steps() <= selected.end;
    let reach = if is_whole { 0..u32::MAX } else { selected.clone() };
    overlapping(paragraph, start, &reach).filter_map(cut).collect()
}

fn rectangle<'a>(tree: &'a Tree, span: Span, around: ElementRef<'a>) -> Option<Cut<'a>> {
    let grid = match around.kind() {
        Kind::Grid => around,
        Kind::Row => around.parent()?,
        _ => return None,
    };
    let place = |step| {
        let cell = tree.caret(step).ok()?.parent.ancestors().find(|cell| cell.ancestors().nth(2) == Some(grid))?;
        Layout::place_of(cell)
    };
    let ((top, one), (bottom, other)) = place(span.start).zip(place(span.end))?;
    Some(Cut::Cells(grid, Rectangle { rows: top..=bottom, columns: one.min(other)..=one.max(other) }))
}
