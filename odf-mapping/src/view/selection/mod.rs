//! What a position and a length select: text in one flow, or a rectangle of cells.
//!
//! Steps run through notes, comments, text boxes and cells in reading order, and a writer's selection does not. Every
//! command asks here, so that all mean the same by it.

mod content;
pub(crate) mod flow;
mod selected;
pub(crate) mod span;

use lychgate_core::{Caret, ElementRef, Kind, Tree};
pub use selected::{Selected, SelectedCells};
pub(crate) use span::Span;

use super::position::Position;
use crate::model::EditError;
use crate::model::table::{Grid, Rectangle, place_of};
use flow::End;

/// A selection whose ends are checked, and lie in one flow.
#[derive(Clone, Debug)]
pub(crate) struct Selection<'a> {
    given: Span,
    start: End<'a>,
    end: End<'a>,
    cells: Option<Cells<'a>>,
}

/// A rectangle of more than one cell.
#[derive(Clone, Debug)]
pub(crate) struct Cells<'a> {
    pub(crate) table: ElementRef<'a>,
    pub(crate) rectangle: Rectangle,
    /// In reading order, with those that a merged cell in the rectangle covers.
    pub(crate) elements: Vec<ElementRef<'a>>,
}

impl<'a> Selection<'a> {
    /// A negative length runs backwards.
    pub(crate) fn of(tree: &'a Tree, position: &Position, length: impl Into<i64>) -> Result<Self, EditError> {
        let anchor = position.step(tree)?;
        let focus = u32::try_from((i64::from(anchor) + length.into()).min(u32::MAX.into()))
            .map_err(|_| EditError::BeforeDocument)?;
        Self::between(tree, anchor, focus)
    }

    /// From one step to another, in either order.
    pub(crate) fn between(tree: &'a Tree, anchor: u32, focus: u32) -> Result<Self, EditError> {
        let given = Span { start: anchor.min(focus), end: anchor.max(focus) };
        let one = End::at(tree, anchor)?;
        if given.is_empty() {
            return Ok(Self { given, start: one.clone(), end: one, cells: None });
        }
        let other = End::at(tree, focus)?;
        let (start, end) = if anchor < focus { flow::lift(one, other)? } else { flow::lift(other, one)? };
        let mut selection = Self { given, start, end, cells: None };
        selection.cells = selection.find_cells();
        Ok(selection)
    }

    /// Whether it was given without a length. One that has a length may still hold nothing once its ends are lifted.
    pub(crate) fn is_caret(&self) -> bool {
        self.given.is_empty()
    }

    /// The steps of its ends in their flow. For a rectangle, these are only where it was begun and ended.
    pub(crate) fn span(&self) -> Span {
        Span { start: self.start.step, end: self.end.step }
    }

    /// The steps that it was made from.
    pub(crate) fn given(&self) -> Span {
        self.given
    }

    /// The caret at its start. Where [`Tree::caret`] gives the end of a comment's own text, this is after the comment.
    pub(crate) fn start(&self) -> &Caret<'a> {
        &self.start.caret
    }

    /// The caret at its end, in the same flow.
    pub(crate) fn end(&self) -> &Caret<'a> {
        &self.end.caret
    }

    /// The note, comment or text box that it lies in, or else the root.
    pub(crate) fn flow(&self) -> ElementRef<'a> {
        flow::around(self.start().parent)
    }

    /// The rectangle, if its ends lie in different cells of one table.
    pub(crate) fn cells(&self) -> Option<&Cells<'a>> {
        self.cells.as_ref()
    }

    /// The innermost container that holds the paragraphs of both ends.
    pub(crate) fn container(&self) -> ElementRef<'a> {
        let (first, last) = (self.start().parent, self.end().parent);
        let shared = first.ancestors().skip(1).find(|above| last.ancestors().skip(1).any(|other| other == *above));
        shared.unwrap_or(first.tree().body())
    }

    /// Its stretches of steps in document order, each with the container that holds it: one for text, and one for
    /// each cell that has a paragraph. A note, comment or frame lies wholly inside a stretch or wholly outside.
    pub(crate) fn parts(&self) -> Vec<(ElementRef<'a>, Span)> {
        match &self.cells {
            Some(cells) => cells.elements.iter().filter_map(|cell| Some((*cell, Span::inside(*cell)?))).collect(),
            None => vec![(self.container(), self.span())],
        }
    }

    fn find_cells(&self) -> Option<Cells<'a>> {
        let around = self.container();
        let table = match around.kind() {
            Kind::Grid => around,
            Kind::Row => around.parent()?,
            _ => return None,
        };
        let grid = Grid::of(table);
        let corner = |caret: &Caret<'a>| {
            let cell = caret.parent.ancestors().find(|cell| cell.ancestors().nth(2) == Some(table))?;
            Some(grid.area_at(place_of(cell)?))
        };
        let rectangle = corner(self.start())?.with(corner(self.end())?);
        // A merged cell is selected with its first place, wherever the rest of it lies.
        let is_selected = |place: &(usize, usize)| {
            let area = grid.area_at(*place);
            (rectangle.top..=rectangle.bottom).contains(&area.top)
                && (rectangle.left..=rectangle.right).contains(&area.left)
        };
        let reach = rectangle.places().map(|place| grid.area_at(place)).fold(rectangle, Rectangle::with);
        let elements = reach.places().filter(is_selected).filter_map(|place| Some(grid.cell(place)?.element));
        Some(Cells { table, rectangle, elements: elements.collect() })
    }
}
