//! What the keys do.

use crate::view::Position;

operations! {
    /// Removes the selection and splits the paragraph; in an empty item, ends the list there.
    Enter(position: Position) {
        /// The selection's length.
        length: i32,
    };
    /// Removes the selection and starts a new paragraph in the same item.
    EnterInItem(position: Position) {
        /// The selection's length.
        length: i32,
    };
    /// Removes the selection or the grapheme before it. At a paragraph's start it merges; an empty item leaves its list.
    Backspace(position: Position) {
        /// The selection's length.
        length: i32,
    };
}
