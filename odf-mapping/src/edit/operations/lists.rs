//! The list operations and commands.

use super::values::{Attributes, ListKind, Text};
use crate::view::Position;

operations! {
    /// Makes paragraphs of one parent, none of them in a list, a new list.
    AddList(start_paragraph_position: Position, end_paragraph_position: Position) {
        /// The list's style. One that the document lacks is made when it is saved.
        style_name: Text,
        /// What such a style shows. The default is numbers if its name speaks of them, and else bullets.
        kind: ListKind,
    };
    /// Makes all items of a list plain paragraphs.
    RemoveList(first_paragraph_position: Position) {
        /// The list's last paragraph, to be checked.
        last_paragraph_position: Position,
    };
    /// Makes a paragraph the first of a list of its own, with the same attributes. Levels stay.
    SplitList(source_start_position: Position, split_position: Position);
    /// Merges a list into the one right before it. Levels stay.
    MergeList(source_start_position: Position, destination_start_position: Position);
    /// Sets and removes attributes of a top-level list.
    SetListProperties(first_paragraph_position: Position, list_properties: Attributes);
    /// Takes paragraphs of one list one level up.
    PromoteListItems(list_position: Position, start_paragraph_position: Position, end_paragraph_position: Position);
    /// Takes paragraphs of one list one level down.
    DemoteListItems(list_position: Position, start_paragraph_position: Position, end_paragraph_position: Position);
    /// Makes the selected paragraphs one list, splitting and merging lists as needed. It joins a list of the same style
    /// right before it.
    MakeList(position: Position) {
        /// The selection's length; negative for one that runs backwards.
        length: i32,
        /// The list's style. One that the document lacks is made when it is saved.
        style_name: Text,
        /// Asks for bullets or numbers: in that style if the document lacks it, or with no name in a standard one.
        kind: ListKind,
    };
    /// Makes the selected items plain paragraphs.
    UnmakeList(position: Position) {
        /// The selection's length.
        length: i32,
    };
    /// Takes the selected items one level down, also across several lists.
    Indent(position: Position) {
        /// The selection's length.
        length: i32,
    };
    /// Takes the selected items one level up, also across several lists.
    Outdent(position: Position) {
        /// The selection's length.
        length: i32,
    };
    /// Makes the selected items list headers, or headers items.
    SetListHeader(position: Position, header: bool) {
        /// The selection's length.
        length: i32,
    };
    /// Gives the first selected item a number.
    RestartNumbering(position: Position, start_value: u32) {
        /// The selection's length.
        length: i32,
    };
    /// Lets the first selected item's list continue the numbering of the list before it.
    ContinueNumbering(position: Position) {
        /// The selection's length.
        length: i32,
        /// The list to continue instead.
        list_position: Position,
    };
}
