//! What the keys do.

use crate::view::Position;

operations! {
    /// Removes the selection and splits the paragraph; in an empty item, ends the list there. At a paragraph's end
    /// the new one gets the next style.
    Enter(position: Position) {
        /// The selection's length.
        length: i32,
    };
    /// Removes the selection and starts a new paragraph in the same item.
    EnterInItem(position: Position) {
        /// The selection's length.
        length: i32,
    };
    /// Removes the selection or the grapheme after it. At a paragraph's end it merges.
    Delete(position: Position) {
        /// The selection's length.
        length: i32,
    };
    /// Removes the selection or the grapheme before it. At a paragraph's start it merges, but an empty item and a list's
    /// first item leave the list.
    Backspace(position: Position) {
        /// The selection's length.
        length: i32,
    };
}
