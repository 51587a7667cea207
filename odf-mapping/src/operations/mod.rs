//! Every operation and command, with the names and fields that scripts give them.

#[macro_use]
mod define;
pub(crate) mod kind;
mod values;

use kind::ChangeKind;
use lychgate_ops::{Label, Transaction};
use serde::{Deserialize, Serialize};
pub use values::{Addition, Attributes, ListKind, Properties};
use values::{Bytes, Text};

use crate::lower::{self, Outcome};
use crate::{EditError, Position};

/// Any operation or command. Each of them converts into it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Operation(Any);

impl Operation {
    #[inline]
    pub(crate) fn label(&self) -> Label {
        let kind = match &self.0 {
            Any::Add(add) => match add.r#type {
                Addition::Paragraph => ChangeKind::Paragraph,
                Addition::Text => ChangeKind::Insertion,
                Addition::Property => ChangeKind::Format,
                Addition::Style => ChangeKind::Style,
                Addition::Image => ChangeKind::Image,
            },
            other => other.kind(),
        };
        Label(kind as u8)
    }

    #[inline]
    pub(crate) fn lower(&self, transaction: &mut Transaction<'_>) -> Result<Outcome, EditError> {
        self.0.lower(transaction)
    }

    #[inline]
    pub(crate) fn as_insert_text(&self) -> Option<&InsertText> {
        if let Any::InsertText(insertion) = &self.0 { Some(insertion) } else { None }
    }

    /// Whether it is what a key does, so that it can join the typing before it in one undo step.
    #[inline]
    pub(crate) fn is_keystroke(&self) -> bool {
        matches!(self.0, Any::InsertText(_) | Any::RemoveText(_) | Any::ReplaceText(_) | Any::Backspace(_))
    }
}

operations! {
    /// Makes paragraphs of one parent, none of them in a list, a new list.
    AddList(start_paragraph_position: Position, end_paragraph_position: Position) is List, by lower::lists::add {
        /// The list's style. One that the document lacks is made when it is saved.
        style_name: Text,
        /// What such a style shows. The default is numbers if its name speaks of them, and else bullets.
        kind: ListKind,
    };
    /// Makes all items of a list plain paragraphs.
    RemoveList(first_paragraph_position: Position) is List, by lower::lists::remove {
        /// The list's last paragraph, to be checked.
        last_paragraph_position: Position,
    };
    /// Makes a paragraph the first of a list of its own, with the same attributes. Levels stay.
    SplitList(source_start_position: Position, split_position: Position) is List, by lower::lists::split;
    /// Merges a list into the one right before it. Levels stay.
    MergeList(source_start_position: Position, destination_start_position: Position) is List, by lower::lists::merge;
    /// Sets and removes attributes of a top-level list.
    SetListProperties(first_paragraph_position: Position, list_properties: Attributes) is List, by lower::lists::set_properties;
    /// Takes paragraphs of one list one level up.
    PromoteListItems(list_position: Position, start_paragraph_position: Position, end_paragraph_position: Position) is List, by lower::lists::promote;
    /// Takes paragraphs of one list one level down.
    DemoteListItems(list_position: Position, start_paragraph_position: Position, end_paragraph_position: Position) is List, by lower::lists::demote;

    /// Inserts text, formatted like the character before it. A line feed splits the paragraph; U+2028 is a line break.
    InsertText(position: Position, text: Text) is Insertion, by lower::text::insert {
        /// Whether the member's cursor goes after the text.
        move_cursor: bool,
    };
    /// Removes so many steps, and merges the paragraphs that they touch. Bookmarks and foreign elements stay.
    RemoveText(position: Position, length: u32) is Removal, by lower::removal::remove_text;
    /// Removes so many steps and inserts text there, as typing over a selection does.
    ReplaceText(position: Position, length: u32, text: Text) is Insertion, by lower::text::replace;
    /// Splits a paragraph.
    SplitParagraph(position: Position) is Paragraph, by lower::paragraphs::split {
        /// The paragraph's first step, to be checked.
        source_paragraph_position: Position,
        /// The style of the second half; empty for none.
        paragraph_style_name: Text,
        /// Whether the member's cursor goes to the second half.
        move_cursor: bool,
    };
    /// Merges a paragraph into the one right before it.
    MergeParagraph(source_start_position: Position, destination_start_position: Position) is Paragraph, by lower::paragraphs::merge {
        /// The style of the result; empty for none.
        paragraph_style_name: Text,
        /// Whether the member's cursor goes to the seam.
        move_cursor: bool,
    };
    /// Gives a paragraph a style, or none for an empty name.
    SetParagraphStyle(position: Position, style_name: Text) is Format, by lower::format::set_paragraph_style {
        /// Makes `position` the start of a selection, all of whose paragraphs get the style.
        length: i32,
    };
    /// Sets properties on the text of a selection, and on its paragraphs.
    ApplyDirectStyling(position: Position, length: i32, set_properties: Properties) is Format, by lower::format::apply_direct_styling;
    /// Moves paragraphs of one parent, with all blocks between them, to the end of the body.
    MoveBlocks(start_paragraph_position: Position, end_paragraph_position: Position) is Move, by lower::paragraphs::move_blocks {
        /// The paragraph before which they go instead.
        before_position: Position,
    };

    /// The `add` of the OASIS proposal.
    Add(r#type: Addition) is Other, by lower::oasis::add {
        /// The path of the first component. Only a style needs none.
        s: Position,
        /// The path of the last component that gets a property.
        e: Position,
        /// The text to add.
        text: Text,
        /// The style to add, or to give the new paragraph or the components.
        #[serde(alias = "style:name", alias = "name")]
        style_name: Text,
        /// The family of the style to add; `text` by default.
        family: Text,
        /// The parent of the style to add.
        parent_style_name: Text,
        /// The properties of the style to add, or to set directly on the components.
        properties: Properties,
        /// Makes the new paragraph a heading of this level.
        outline_level: u32,
        /// Where the image is. It is never fetched.
        #[serde(alias = "href")]
        url: Text,
        /// The image's file, to be embedded.
        data: Bytes,
        /// The image's width in hundredths of a millimetre.
        width: u32,
        /// The image's height in hundredths of a millimetre.
        height: u32,
        /// What the image shows.
        description: Text,
    };
    /// The `del` of the OASIS proposal: removes the component at the path `s`.
    Del(s: Position) is Removal, by lower::oasis::del {
        /// The path of the last component to remove.
        e: Position,
    };
    /// Adds a named style of a family such as `paragraph` or `text`.
    AddStyle(family: Text, style_name: Text) is Style, by lower::styles::add {
        /// The style that it inherits from.
        parent_style_name: Text,
        /// Its properties.
        set_properties: Properties,
    };
    /// Sets and removes properties of a style.
    UpdateStyle(family: Text, style_name: Text, set_properties: Properties) is Style, by lower::styles::update;
    /// Removes a style. What names it keeps the name, so that undo brings the look back.
    RemoveStyle(family: Text, style_name: Text) is Style, by lower::styles::remove;

    /// Pastes the first that is given of an ODF fragment, HTML and plain text.
    Paste(position: Position) is Paste, by lower::paste::paste {
        /// The steps that the paste replaces.
        length: i32,
        /// A fragment that copying made, or the content of an `office:text`.
        odf: Text,
        /// HTML as the clipboard has it. It needs the `html` feature.
        html: Text,
        /// Plain text.
        text: Text,
        /// Whether [`AutoConvert`] follows on what was pasted, as a second undo step.
        auto_convert: bool,
    };
    /// In a selection, makes paragraphs that start with `- ` or `1. ` list items, and web addresses links.
    AutoConvert(position: Position, length: i32) is Format, by lower::convert::auto_convert;

    /// Inserts a table: before a paragraph at its start, after it at its end, and else between its halves.
    InsertTable(position: Position, initial_rows: u32, initial_columns: u32) is Table, by lower::tables::insert_table;
    /// Inserts a row before that of the cell in which the position lies.
    InsertRow(position: Position) is Table, by lower::tables::insert_row {
        /// Whether it goes after instead.
        after: bool,
    };
    /// Inserts a column before that of the cell in which the position lies.
    InsertColumn(position: Position) is Table, by lower::tables::insert_column {
        /// Whether it goes after instead.
        after: bool,
    };
    /// Removes the row of the cell in which the position lies; with the last row, the table.
    RemoveRow(position: Position) is Table, by lower::tables::remove_row;
    /// Removes the column of the cell in which the position lies; with the last column, the table.
    RemoveColumn(position: Position) is Table, by lower::tables::remove_column;

    /// Inserts an as-char image. Give it either `data` or `url`.
    InsertImage(position: Position) is Image, by lower::images::insert {
        /// Where the image is. It is never fetched.
        #[serde(alias = "href")]
        url: Text,
        /// The image's file, to be embedded.
        data: Bytes,
        /// Its width in hundredths of a millimetre; by default from its pixels.
        width: u32,
        /// Its height in hundredths of a millimetre; by default from its pixels.
        height: u32,
        /// What it shows.
        description: Text,
    };
    /// Removes the as-char image just after a position.
    RemoveImage(position: Position) is Removal, by lower::images::remove;
    /// Makes a selection a link. A script address is refused.
    SetLink(position: Position, length: i32, url: Text) is Format, by lower::format::set_link;
    /// Takes the links off a selection.
    ClearLink(position: Position, length: i32) is Format, by lower::format::clear_link;

    /// Makes the selected paragraphs one list, splitting and merging lists as needed. It joins a list of the same style
    /// right before it.
    MakeList(position: Position) is List, by lower::list_commands::make {
        /// The selection's length; negative for one that runs backwards.
        length: i32,
        /// The list's style. One that the document lacks is made when it is saved.
        style_name: Text,
        /// Asks for bullets or numbers: in that style if the document lacks it, or with no name in a standard one.
        kind: ListKind,
    };
    /// Makes the selected items plain paragraphs.
    UnmakeList(position: Position) is List, by lower::list_commands::unmake {
        /// The selection's length.
        length: i32,
    };
    /// Takes the selected items one level down, also across several lists.
    Indent(position: Position) is List, by lower::list_commands::indent {
        /// The selection's length.
        length: i32,
    };
    /// Takes the selected items one level up, also across several lists.
    Outdent(position: Position) is List, by lower::list_commands::outdent {
        /// The selection's length.
        length: i32,
    };
    /// Removes the selection and splits the paragraph; in an empty item, ends the list there.
    Enter(position: Position) is Paragraph, by lower::keys::enter {
        /// The selection's length.
        length: i32,
    };
    /// Removes the selection and starts a new paragraph in the same item.
    EnterInItem(position: Position) is Paragraph, by lower::keys::enter_in_item {
        /// The selection's length.
        length: i32,
    };
    /// Removes the selection or the grapheme before it. At a paragraph's start it merges; an empty item leaves its list.
    Backspace(position: Position) is Removal, by lower::keys::backspace {
        /// The selection's length.
        length: i32,
    };
    /// Makes the selected items list headers, or headers items.
    SetListHeader(position: Position, header: bool) is List, by lower::numbering::set_header {
        /// The selection's length.
        length: i32,
    };
    /// Gives the first selected item a number.
    RestartNumbering(position: Position, start_value: u32) is List, by lower::numbering::restart {
        /// The selection's length.
        length: i32,
    };
    /// Lets the first selected item's list continue the numbering of the list before it.
    ContinueNumbering(position: Position) is List, by lower::numbering::continue_list {
        /// The selection's length.
        length: i32,
        /// The list to continue instead.
        list_position: Position,
    };
}
