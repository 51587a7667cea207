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
    /// Makes the selected paragraphs one list, which counts with the like lists that it touches. Paragraphs that were
    /// taken out of such a list go back to their places in it.
    MakeList(position: Position) {
        /// The selection's length; negative for one that runs backwards.
        length: i32,
        /// The list's style. One that the document lacks is made when it is saved.
        style_name: Text,
        /// Asks for bullets or numbers: in that style if the document lacks it, or with no name in a standard one.
        kind: ListKind,
    };
    /// Makes the selected items plain paragraphs. The items after them count on.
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
    /// Gives the first selected item a number, of at most 32,767.
    RestartNumbering(position: Position, start_value: u32) {
        /// The selection's length.
        length: i32,
    };
    /// Takes away the restart of the first selected item. If it has none, or starts its list, that list continues the
    /// last list of its kind.
    ContinueNumbering(position: Position) {
        /// The selection's length.
        length: i32,
        /// The list to continue instead.
        list_position: Position,
    };
    /// Changes one level, from 1 to 10, of a list style. A style that the document lacks is made. Give either
    /// `style_name` or `position`.
    SetListLevel(level: u32) {
        /// The style. The outline's name, mostly `Outline`, stands for the numbers of headings.
        style_name: Text,
        /// A position in a list whose style is meant. A list in a standard style gets one of its own first.
        position: Position,
        /// Shows numbers in a format such as `1`, `a`, `A`, `i` or `I`. An empty one shows none.
        number_format: Text,
        /// Shows this character in place of numbers.
        bullet: Text,
        /// The text before the number.
        prefix: Text,
        /// The text after the number.
        suffix: Text,
        /// How many levels' numbers a label shows: 2 gives `1.3`.
        display_levels: u32,
        /// The number of the level's first item.
        start_value: u32,
        /// How far the text is indented, such as `1.5cm`.
        indent: Text,
        /// Where the label stands from there, such as `-0.5cm`.
        first_line_indent: Text,
    };
    /// Gives the labels of the selected items the look of another list style, or with an empty name their list's again.
    /// They go on counting with their list.
    SetItemStyle(position: Position, style_name: Text) {
        /// The selection's length.
        length: i32,
    };
    /// Moves the selected items, with their sublists, past the item above or below. At the list's end nothing happens.
    MoveListItems(position: Position, up: bool) {
        /// The selection's length.
        length: i32,
    };
}
