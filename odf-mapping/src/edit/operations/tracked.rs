//! Accepting, rejecting and discussing tracked changes.

use super::values::Text;
use crate::view::Position;

operations! {
    /// Makes a tracked change final: an insertion stays, and a deletion is forgotten. The view gives its id.
    AcceptChange(id: Text) {
        /// Where the view says that it starts. This spares a search from the start of the document.
        position: Position,
    };
    /// Takes a tracked change back: an insertion is removed, and deleted text returns. The view gives its id.
    RejectChange(id: Text) {
        /// Where the view says that it starts. This spares a search from the start of the document.
        position: Position,
    };
    /// Accepts every tracked change, or those of an author, or those that a selection reaches.
    #[derive(Default)]
    AcceptAllChanges() {
        /// Only this author's.
        author: Text,
        /// Only those at this position, or in the selection that starts there.
        position: Position,
        /// The selection's length.
        length: i32,
    };
    /// Rejects every tracked change, or those of an author, or those that a selection reaches.
    #[derive(Default)]
    RejectAllChanges() {
        /// Only this author's.
        author: Text,
        /// Only those at this position, or in the selection that starts there.
        position: Position,
        /// The selection's length.
        length: i32,
    };
    /// Adds a comment on the first part of a tracked change, which then lists it. The comment outlives the decision.
    CommentOnChange(id: Text, text: Text) {
        /// Who wrote it.
        author: Text,
        /// When, in the form `2025-03-01T09:30:00Z`.
        date: Text,
    };
}
