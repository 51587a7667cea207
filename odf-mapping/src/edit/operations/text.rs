//! Typing, removing, and splitting, merging and moving paragraphs.

use super::values::Text;
use crate::view::Position;

operations! {
    /// Types text in place of the selection. The text also takes the formatting that others give its surroundings.
    Type(position: Position, text: Text) {
        /// The selection's length.
        length: i32,
    };
    /// Inserts text, formatted like the character before it. A line feed splits the paragraph; U+2028 is a line break.
    InsertText(position: Position, text: Text) {
        /// Whether the member's cursor goes after the text.
        move_cursor: bool,
    };
    /// Removes so many steps, and merges the paragraphs that they touch. Bookmarks and foreign elements stay.
    RemoveText(position: Position, length: u32);
    /// Removes so many steps and inserts text there, as typing over a selection does.
    ReplaceText(position: Position, length: u32, text: Text);
    /// Splits a paragraph.
    SplitParagraph(position: Position) {
        /// The paragraph's first step, to be checked.
        source_paragraph_position: Position,
        /// The style of the second half; empty for none.
        paragraph_style_name: Text,
        /// Whether the member's cursor goes to the second half.
        move_cursor: bool,
    };
    /// Merges a paragraph into the one right before it.
    MergeParagraph(source_start_position: Position, destination_start_position: Position) {
        /// The style of the result; empty for none.
        paragraph_style_name: Text,
        /// Whether the member's cursor goes to the seam.
        move_cursor: bool,
    };
    /// Moves paragraphs of one parent, with all blocks between them, to the end of the body. A path may also name a
    /// table, a section or an index.
    MoveBlocks(start_paragraph_position: Position, end_paragraph_position: Position) {
        /// The paragraph before which they go instead.
        before_position: Position,
    };
}
