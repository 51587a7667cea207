//! Many edits as one change.

use super::Operation;
use super::values::Text;

type Operations = Vec<Operation>;

operations! {
    /// Applies operations in order as one change: all of them, or none if one is refused. The positions of each count
    /// in the document as those before it have left it. A batch holds no batch.
    Batch(operations: Operations);
    /// Replaces all that [`Document::find`](crate::view::Document::find) finds. Each replacement is formatted like the
    /// first character that it replaces.
    ReplaceAll(find: Text, replacement: Text) {
        /// Whether capitals and small letters differ.
        match_case: bool,
        /// Whether a match must neither start nor end inside a word.
        whole_words: bool,
    };
}
