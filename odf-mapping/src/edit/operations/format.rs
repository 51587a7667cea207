//! Formatting, links and styles.

use super::values::{Properties, Text};
use crate::view::Position;

operations! {
    /// Gives a paragraph a style, or none for an empty name. A style with an outline level makes it a heading, and one
    /// without makes it a paragraph.
    SetParagraphStyle(position: Position, style_name: Text) {
        /// Makes `position` the start of a selection, all of whose paragraphs get the style.
        length: i32,
    };
    /// Sets properties on the text of a selection, and on its paragraphs. At a caret, those of text hold for what is
    /// typed there next. A weight, slant, font or size for Latin text also goes to the Asian and complex text in the
    /// selection, unless the properties name one for those. A value that ODF does not allow is refused.
    ApplyDirectStyling(position: Position, length: i32, set_properties: Properties);
    /// Makes the selected paragraphs headings of a level from 1 to 10, in the document's style for it, or for level 0
    /// plain paragraphs.
    SetHeading(position: Position, level: u32) {
        /// The selection's length.
        length: i32,
    };
    /// Gives the text of a selection a style of the family `text`, or none for an empty name. Direct formatting stays.
    SetCharacterStyle(position: Position, length: i32, style_name: Text);
    /// Takes direct formatting off the text of a selection, and off the paragraphs that it holds whole or in which it
    /// is a caret. Named styles, links and page breaks stay.
    ClearFormatting(position: Position, length: i32);
    /// Makes a selection a link. A script address is refused.
    SetLink(position: Position, length: i32, url: Text);
    /// Takes the links off a selection.
    ClearLink(position: Position, length: i32);
    /// Adds a named style of a family such as `paragraph` or `text`.
    AddStyle(family: Text, style_name: Text) {
        /// The style that it inherits from.
        parent_style_name: Text,
        /// Its properties.
        set_properties: Properties,
    };
    /// Sets and removes properties of a style.
    UpdateStyle(family: Text, style_name: Text, set_properties: Properties);
    /// Removes a style. What names it keeps the name, so that undo brings the look back.
    RemoveStyle(family: Text, style_name: Text);
}
