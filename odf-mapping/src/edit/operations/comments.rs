//! Comments, notes and bookmarks.

use super::values::Text;
use crate::view::{NoteClass, Position};

operations! {
    /// Adds a comment on a selection, or at a caret. A line feed in the text starts a new paragraph.
    AddComment(position: Position, text: Text) {
        /// The selection's length.
        length: i32,
        /// Who writes it.
        author: Text,
        /// When, such as `2025-03-01T09:30:00Z`.
        date: Text,
    };
    /// Adds a reply to the comment in whose text the position lies.
    ReplyToComment(position: Position, text: Text) {
        /// Who writes it.
        author: Text,
        /// When, such as `2025-03-01T09:30:00Z`.
        date: Text,
    };
    /// Replaces all the text of the comment or reply in which the position lies.
    EditComment(position: Position, text: Text);
    /// Marks the comment in whose text the position lies, and its replies, as resolved or as open.
    ResolveComment(position: Position, resolved: bool);
    /// Removes the comment in whose text the position lies, with its replies, or one reply.
    RemoveComment(position: Position);
    /// Inserts a footnote or an endnote. The member's cursor goes to the end of its text.
    InsertNote(position: Position) {
        /// Its text.
        text: Text,
        /// Where it is printed; by default at the foot of the page.
        class: NoteClass,
        /// A mark such as `*`, in place of a number.
        label: Text,
    };
    /// Changes the note in whose text the position lies, or that stands just after it.
    UpdateNote(position: Position) {
        /// Replaces all its text.
        text: Text,
        /// Where it is printed.
        class: NoteClass,
        /// Its mark; empty for a number.
        label: Text,
    };
    /// Removes the note in whose text the position lies, or that stands just after it.
    RemoveNote(position: Position);
    /// Adds a bookmark around a selection, or at a caret. Its name must be new.
    AddBookmark(position: Position, name: Text) {
        /// The selection's length.
        length: i32,
    };
    /// Gives a bookmark another name. The fields and links that refer to it follow.
    RenameBookmark(name: Text, new_name: Text);
    /// Removes a bookmark, and leaves its text.
    RemoveBookmark(name: Text);
}
