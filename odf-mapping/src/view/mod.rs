//! Reading a document as a person sees it.

mod blocks;
mod format;
mod labels;
pub(crate) mod paths;
mod pieces;
mod position;
pub(crate) mod reach;
mod resolved;
mod tracked;

use std::collections::BTreeMap;

#[doc(hidden)]
pub use blocks::Inline as Run;
pub use blocks::{Block, Container, Inline, Paragraph, Table, TableCell};
pub use format::{ParagraphFormat, TextFormat};
pub use labels::Labels;
use lychgate_core::{ElementRef, Kind, NodeId, Tree};
pub use pieces::{Object, Piece, PieceKind};
pub use tracked::*;

use crate::model::EditError;
use crate::model::{self, styles};
pub use position::Position;

/// Names a paragraph, a table, a cell or an object for as long as it exists, wherever it goes, and again when its
/// removal is undone. It is one editor's own, and survives that editor's snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(NodeId);

/// A view of a document.
#[derive(Clone, Copy, Debug)]
pub struct Document<'a> {
    tree: &'a Tree,
}

/// The view of a tree that holds ODF.
pub fn document(tree: &Tree) -> Document<'_> {
    Document { tree }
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
        let element = self.tree.node(handle.0)?.slot.element()?;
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
        resolved::properties(self.tree, "paragraph", format.style().into_iter(), format.properties())
    }

    /// The XML of a style as it is now. The family of a list style is `text:list-style`.
    pub fn style_xml(self, family: &str, name: &str) -> Option<String> {
        let mut writer = lychgate_xml::Writer::fragment();
        writer.element(&styles::to_xml(styles::find(self.tree, family, name)?));
        Some(writer.finish())
    }
}
