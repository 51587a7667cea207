//! Reading a document as a person sees it.

pub(crate) mod anchors;
mod blocks;
pub(crate) mod fields;
mod format;
mod labels;
mod layout;
mod object;
pub(crate) mod paths;
mod pieces;
mod position;
pub(crate) mod reach;
pub(crate) mod search;
pub(crate) mod selection;
mod selection_format;
mod serialized;
mod styles;
mod table;
mod tracked;

use std::collections::BTreeMap;

pub use crate::model::cell_look::{Border, CellLook, Color, LineStyle, VerticalAlign};
pub use anchors::{Anchor, AnchorKind, Bookmark, Comment, Note};
#[doc(hidden)]
pub use blocks::Inline as Run;
pub use blocks::{Block, Container, ContainerKind, Inline, Paragraph};
#[doc(hidden)]
pub use fields::{FieldWatch, changes_sections};
pub use fields::{Heading, Section, TabAlign, TabStop};
pub use format::{ParagraphFormat, TextFormat};
pub use labels::*;
pub use layout::Indentation;
use lychgate_core::{ElementRef, Kind, NodeId, Tree};
pub use object::{Image, NoteClass, Object, ObjectKind};
pub use pieces::{Piece, PieceKind};
pub use search::Search;
pub use selection::{Selected, SelectedCells};
pub use selection_format::{Common, SelectionFormat, Toggle};
pub use styles::Style;
pub use table::{Table, TableCell};
pub use tracked::*;

use lychgate_ops::Replica;
use serde::Serialize;

use crate::model::{self, EditError, ListKind, resolved};
pub use position::Position;

/// Names a paragraph, a table, a cell or an object for as long as it exists, wherever it goes, and again when its
/// removal is undone. It is one editor's own, and survives that editor's snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "u32"))]
pub struct Handle(NodeId);

impl Handle {
    /// The handle as a number, by which it also serializes.
    pub fn number(self) -> u32 {
        self.0.0
    }

    /// The handle with this number. One that names nothing is found nowhere.
    pub fn from_number(number: u32) -> Self {
        Self(NodeId(number))
    }
}

/// A view of a document.
#[derive(Clone, Copy, Debug)]
pub struct Document<'a> {
    pub(crate) tree: &'a Tree,
    pub(crate) replica: Option<&'a Replica>,
}

/// The view of a tree that holds ODF.
pub fn document(tree: &Tree) -> Document<'_> {
    Document { tree, replica: None }
}

/// The view of a replica, which also knows its suggestions.
#[doc(hidden)]
pub fn document_of(replica: &Replica) -> Document<'_> {
    Document { tree: replica.tree(), replica: Some(replica) }
}

impl<'a> Document<'a> {
    /// How many steps there are: the last valid position is one less.
    pub fn step_count(self) -> u32 {
        self.tree.body().inner_steps()
    }

    /// The blocks of the body.
    pub fn blocks(self) -> Vec<Block<'a>> {
        blocks::blocks(self.tree.body())
    }

    fn all(self, kind: Kind) -> Vec<ElementRef<'a>> {
        let mut found = Vec::new();
        model::walk(self.tree.body(), &mut |element| found.extend((element.kind() == kind).then_some(element)));
        found
    }

    /// Every paragraph and heading in document order, those in cells, frames and notes too.
    pub fn paragraphs(self) -> Vec<Paragraph<'a>> {
        self.all(Kind::Paragraph).into_iter().map(Paragraph).collect()
    }

    /// Every table in document order.
    pub fn tables(self) -> Vec<Table<'a>> {
        self.all(Kind::Grid).into_iter().map(Table).collect()
    }

    /// The text of all paragraphs, joined by line feeds.
    pub fn text(self) -> String {
        self.paragraphs().iter().map(Paragraph::text).collect::<Vec<_>>().join("\n")
    }

    /// The content of `office:text`. Equal documents give equal XML.
    pub fn xml(self) -> String {
        crate::file::body_xml(self.tree)
    }

    /// The labels of all list items and numbered headings. It takes one pass over the document.
    pub fn labels(self) -> Labels {
        Labels::of(self.tree)
    }

    /// The paragraph in which a position lies.
    pub fn paragraph_at(self, position: impl Into<Position>) -> Result<Paragraph<'a>, EditError> {
        Ok(Paragraph(self.tree.caret(self.step(position)?)?.parent.head()))
    }

    /// The block that a handle names, while it is in sight.
    pub fn block(self, handle: Handle) -> Option<Block<'a>> {
        let element = self.tree.element_by_id(handle.0)?;
        (element.is_shown() && element.content_start().is_some()).then(|| Block::of(element))
    }

    /// The step of a position, which is checked.
    pub fn step(self, position: impl Into<Position>) -> Result<u32, EditError> {
        let step = position.into().step(self.tree)?;
        Ok(self.tree.caret(step).map(|_| step)?)
    }

    /// The component path of the character after a position, or of where one would be at a paragraph's end.
    pub fn path(self, position: impl Into<Position>) -> Result<String, EditError> {
        let caret = self.tree.caret(self.step(position)?)?;
        paths::of_position(caret.parent, caret.path.offset()).ok_or(EditError::NoComponent)
    }

    /// The paragraph in which a position lies, and how many UTF-16 units of [`Paragraph::text`] come before it.
    pub fn to_utf16(self, position: impl Into<Position>) -> Result<(Paragraph<'a>, u32), EditError> {
        let step = self.step(position)?;
        let paragraph = self.paragraph_at(step)?;
        let before = paragraph.own_units().map(|units| units.end.min(step + 1).saturating_sub(units.start));
        Ok((paragraph, before.sum()))
    }

    /// The step that lies so many UTF-16 units into a paragraph's text.
    pub fn from_utf16(self, paragraph: Paragraph<'_>, offset: u32) -> Result<u32, EditError> {
        let mut units = std::iter::once(paragraph.position()).chain(paragraph.own_units().flatten());
        let step = units.nth(offset as usize).ok_or(EditError::OutsideParagraph(offset))?;
        self.step(step)
    }

    /// The units `range` of the body. Unit `n` is what stands just before step `n`: a paragraph's start, a UTF-16
    /// unit or an object. Events speak of the same pieces.
    pub fn pieces(self, range: std::ops::Range<u32>) -> Vec<Piece> {
        pieces::of(self.tree.body(), range)
    }

    /// How characters look: the text properties of their styles and of those styles' ancestors, under those that are set
    /// directly. Those of the paragraph lie beneath them all; see [`Document::paragraph_properties`].
    pub fn text_properties(self, format: &TextFormat) -> BTreeMap<String, String> {
        resolved::properties(self.tree, "text", format.styles(), format.properties())
    }

    /// The paragraph and text properties of a paragraph, from the default style down to those that are set directly.
    pub fn paragraph_properties(self, format: &ParagraphFormat) -> BTreeMap<String, String> {
        resolved::properties(self.tree, "paragraph", format.style(), format.properties())
    }

    /// The properties of styles of any family, the outermost first, under some that are set directly. It takes what a
    /// serialized format holds.
    pub fn properties<'n>(
        self,
        family: &str,
        styles: impl IntoIterator<Item = &'n str>,
        direct: impl IntoIterator<Item = (&'n str, &'n str)>,
    ) -> BTreeMap<String, String> {
        resolved::properties(self.tree, family, styles, direct)
    }

    /// What a paragraph's list shows at its level; `None` outside a list.
    pub fn list_kind(self, paragraph: Handle) -> Option<ListKind> {
        ListKind::of(self.tree.element_by_id(paragraph.0)?)
    }
}
