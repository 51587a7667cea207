//! Formatting, links and styles.

use super::values::{Properties, Text};
use crate::view::Position;

operations! {
    /// Gives a paragraph a style, or none for an empty name.
    SetParagraphStyle(position: Position, style_name: Text) {
        /// Makes `position` the start of a selection, all of whose paragraphs get the style.
        length: i32,
    };
    /// Sets properties on the text of a selection, and on its paragraphs.
    ApplyDirectStyling(position: Position, length: i32, set_properties: Properties);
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
