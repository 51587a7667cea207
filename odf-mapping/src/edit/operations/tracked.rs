//! Accepting and rejecting tracked changes.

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
}
