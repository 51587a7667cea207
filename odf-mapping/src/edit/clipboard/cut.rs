//! What a selection takes from the document, whatever form the copy has.

use std::ops::RangeInclusive;

use foldhash::HashMap;
use lychgate_core::{Attributes, Child, ElementRef, Kind, Node, Tree};

use crate::model::EditError;
use crate::model::anchors::displaced::{Displaced, is_left_by_removal};
use crate::model::anchors::is_point_target;
use crate::model::protection::{is_hidden_text, is_in_hidden_section};
use crate::model::table::{self, Grid};
use crate::view::anchors::extent;
use crate::view::selection::span::overlapping;
use crate::view::selection::{Selection, Span};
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

    /// The part of it that a table has.
    pub(super) fn within(&self, grid: &Grid<'_>) -> table::Rectangle {
        table::Rectangle {
            top: *self.rows.start(),
            left: *self.columns.start(),
            bottom: grid.height().saturating_sub(1).min(*self.rows.end()),
            right: grid.width().saturating_sub(1).min(*self.columns.end()),
        }
    }
}

/// From a cell to another cell of the same table, it is the rectangle between them.
pub(super) fn selection<'a>(tree: &'a Tree, position: &Position, length: i32) -> Result<Vec<Cut<'a>>, EditError> {
    let selection = Selection::of(tree, position, length)?;
    if let Some(cells) = selection.cells() {
        let (rows, columns) =
            (cells.rectangle.top..=cells.rectangle.bottom, cells.rectangle.left..=cells.rectangle.right);
        return Ok(vec![Cut::Cells(cells.table, Rectangle { rows, columns })]);
    }
    let (span, container) = (selection.span(), selection.container());
    let cutter = Cutter { span: Some(span), displaced: Displaced::of(tree) };
    Ok(cutter.blocks(container, container.content_start().unwrap_or(0)))
}

/// What a reader sees of a container.
pub(super) fn content(container: ElementRef<'_>) -> Vec<Cut<'_>> {
    without_hidden(Cutter { span: None, displaced: Displaced::default() }.blocks(container, 1))
}

/// For text and HTML, which could not keep it hidden. A fragment can, and a cut must not lose it.
pub(super) fn without_hidden(mut cuts: Vec<Cut<'_>>) -> Vec<Cut<'_>> {
    cuts.retain_mut(|cut| match cut {
        Cut::Paragraph(paragraph, content) => {
            content.retain(|node| !is_hidden_text(*paragraph, node.attributes()));
            let is_all_hidden = content.is_empty() && is_hidden_text(*paragraph, &Attributes::default());
            !is_all_hidden && !is_in_hidden_section(*paragraph)
        }
        Cut::Whole(block) | Cut::Cells(block, _) => !is_in_hidden_section(*block),
    });
    cuts
}

/// The labels of list items and headings, by the number of the paragraph's handle.
pub(super) fn labels(tree: &Tree) -> HashMap<u32, String> {
    document(tree).labels().iter().map(|(handle, label)| (handle.number(), label.into())).collect()
}

struct Cutter<'a> {
    /// What is selected; `None` for everything.
    span: Option<Span>,
    displaced: Displaced<'a>,
}

impl<'a> Cutter<'a> {
    fn span(&self) -> Span {
        self.span.unwrap_or(Span { start: 0, end: u32::MAX - 1 })
    }

    /// The blocks that the selection touches in a container whose content starts at unit `start`.
    fn blocks(&self, container: ElementRef<'a>, start: u32) -> Vec<Cut<'a>> {
        let (mut cuts, touched) = (Vec::new(), self.span().start..self.span().end + 1);
        for (first, slot) in overlapping(container, start, &touched) {
            let Some(block) = slot.element().filter(|block| !block.is_hidden()) else { continue };
            if block.kind() == Kind::Paragraph {
                // A paragraph is taken with all that is merged into it, since even an empty part may hold marks.
                if block.is_shown() || cuts.is_empty() {
                    let head = block.head();
                    let start = if head == block { first + 1 } else { head.content_start().unwrap_or(first) };
                    cuts.push(Cut::Paragraph(head, self.inline(head, start)));
                }
            } else if slot.steps == 0 {
                continue;
            } else if first >= touched.start && first + slot.steps <= touched.end && stands_alone(block) {
                cuts.push(Cut::Whole(block));
            } else {
                // Of a table or a section that is selected in part, the paragraphs are taken.
                cuts.extend(self.blocks(block, first));
            }
        }
        cuts
    }

    /// The selected content of a paragraph, which starts at unit `start`.
    fn inline(&self, paragraph: ElementRef<'a>, start: u32) -> Vec<Node> {
        let (span, mut step, mut nodes) = (self.span(), start - 1, Vec::new());
        if span.is_empty() {
            return nodes;
        }
        let end = step + paragraph.segments().map(ElementRef::inner_steps).sum::<u32>();
        let is_whole = span.contains(Span { start: step, end });
        for child in self.displaced.inline(paragraph) {
            let steps = match child {
                Child::Text(text) => text.units.len() as u32,
                Child::Element(element) => element.inner_steps() + u32::from(element.kind() == Kind::Object),
            };
            let own = Span { start: step, end: step + steps };
            step = own.end;
            match child {
                Child::Text(text) => {
                    let [from, to] = [span.start, span.end].map(|x| (x.clamp(own.start, own.end) - own.start) as usize);
                    if from < to {
                        let selected = String::from_utf16_lossy(&text.units[from..to]);
                        nodes.push(Node::text(&selected, text.attributes.plain(|_| true)));
                    }
                }
                Child::Element(element) if self.takes(element, own, is_whole) => nodes.push(table::copy_block(element)),
                Child::Element(_) => {}
            }
        }
        nodes
    }

    /// Whether a child of a paragraph, which has the steps `own`, is copied. The writer leaves out half a range.
    fn takes(&self, element: ElementRef<'_>, own: Span, is_paragraph_whole: bool) -> bool {
        let Some(span) = self.span else { return true };
        if element.is_in_sight()
            && let Some(is_held) = extent::holds(span, element)
        {
            return is_held;
        }
        if !span.contains(own) {
            return false;
        }
        is_paragraph_whole
            || !own.is_empty()
            || ((own.start > span.start || element.name().ends_with("-start"))
                && (own.end < span.end || element.name().ends_with("-end")))
    }
}

/// Takes out the bookmarks on a point whose text was removed earlier. A paste would take them for cut, and move them.
pub(super) fn drop_leftovers(nodes: &mut Vec<Node>) {
    nodes.retain_mut(|node| {
        let Node::Element(element) = node else { return true };
        drop_leftovers(&mut element.children);
        !is_point_target(&element.name) || !is_left_by_removal(&element.attributes)
    });
}

/// Rows, cells and the parts of an index, a note or a drawing are valid only inside their whole.
fn stands_alone(block: ElementRef<'_>) -> bool {
    const PARTS: [&str; 5] = ["table:table-", "table:covered-", "text:index-", "text:note-", "draw:text-box"];
    !matches!(block.kind(), Kind::Row | Kind::Cell)
        && !PARTS.iter().any(|start| block.name().starts_with(start))
        && !matches!(&**block.name(), "draw:image" | "text:list-item" | "text:list-header")
}
