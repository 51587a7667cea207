//! Captions, references, fields, tables of contents, sections, page breaks and tab stops.

use serde::{Deserialize, Serialize};

use super::values::Text;
use crate::view::{Position, TabStop};

type Pages = Vec<u32>;
type TabStops = Vec<TabStop>;

/// What a reference shows of its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ReferenceFormat {
    /// The number of a note, a caption, an item or a heading, with those of the levels above it: `2(a)`.
    Number,
    /// The same without the levels that the reference's own place shares: `(a)` within clause 2.
    RelativeNumber,
    /// The text of a bookmark or of a paragraph, such as a heading or a whole caption.
    Text,
    /// The start of a caption: `Figure 3`.
    CategoryAndNumber,
    /// The words of a caption after its number.
    CaptionText,
    /// The page, which the program that lays the document out fills in.
    Page,
}

/// What a new field shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum FieldKind {
    /// The number of its page.
    PageNumber,
    /// The number of pages.
    PageCount,
    /// The day on which the document is laid out.
    Date,
    /// The document's title.
    Title,
    /// The value of a user field.
    User,
}

operations! {
    /// Inserts a caption such as "Figure 3: text" after a paragraph, or after the table in which that stands. Each
    /// category is counted by itself. The member's cursor goes to the caption's end.
    InsertCaption(position: Position, category: Text) {
        /// The words after the number.
        text: Text,
        /// Whether it goes before the paragraph or the table.
        before: bool,
    };
    /// Inserts a reference, which needs either a `target` or a `bookmark`.
    InsertReference(position: Position, format: ReferenceFormat) {
        /// A position in the note, the caption or the other paragraph that it refers to.
        target: Position,
        /// The name of the bookmark that it refers to.
        bookmark: Text,
    };
    /// Inserts a field.
    InsertField(position: Position, field: FieldKind) {
        /// The name of the user field, which must have been set.
        name: Text,
        /// What any other field shows until a program that lays the document out updates it.
        text: Text,
    };
    /// Gives a user field a value, and declares it if it is new. All its uses show that value.
    SetUserField(name: Text, value: Text);
    /// Inserts a table of contents before a paragraph, with a linked entry for each heading.
    InsertTableOfContents(position: Position) {
        /// The line above its entries.
        title: Text,
        /// The deepest outline level that it lists, from 1 to 10; by default 3.
        levels: u32,
    };
    /// Makes the entries of a table of contents anew: of the one in which the position lies, or else of the first.
    UpdateTableOfContents(position: Position) {
        /// The page of each heading of [`Document::outline`](crate::view::Document::outline). Without them, entries
        /// keep the pages that they had.
        pages: Pages,
    };
    /// Makes a section of the paragraphs and tables that a selection touches. Its name must be new.
    InsertSection(position: Position, name: Text) {
        /// The selection's length.
        length: i32,
        /// Whether it refuses edits.
        protected: bool,
    };
    /// Locks, unlocks, hides or shows a section.
    UpdateSection(name: Text) {
        /// Whether it refuses edits.
        protected: bool,
        /// Whether it is hidden from readers.
        hidden: bool,
    };
    /// Starts a new page at a position. A paragraph is split unless that is its start.
    InsertPageBreak(position: Position);
    /// Takes away the page break before the paragraph in which the position lies.
    RemovePageBreak(position: Position);
    /// Gives the selected paragraphs these tab stops and no others.
    SetTabStops(position: Position, stops: TabStops) {
        /// The selection's length.
        length: i32,
    };
}
