//! What a toolbar and a File menu ask for, beside operations.

mod authors;

pub use authors::Authorship;

use crate::view::SelectionFormat;
use crate::{Editor, Error, MemberId, Position, Sequencer};

/// One empty paragraph on an A4 page, with the usual styles.
pub(crate) const NEW_DOCUMENT: &[u8] = include_bytes!("new.fodt");

impl Editor {
    /// Starts an empty document with the usual styles: headings, title, quotation, notes, emphasis and links.
    ///
    /// It is the document that [`Sequencer::new`] of the same release starts.
    pub fn new(member: MemberId) -> Self {
        Self::open(NEW_DOCUMENT, member).expect("the new document is valid")
    }

    /// What a selection has in common, for a toolbar. At a caret it is the format that `Type` would give its text.
    pub fn selection_format(&self, position: impl Into<Position>, length: i32) -> Result<SelectionFormat, Error> {
        Ok(self.lowerer.selection_format(self.document(), &position.into(), length)?)
    }
}

impl Sequencer {
    /// Starts a session on an empty document with the usual styles, as [`Editor::new`] has it.
    pub fn new() -> Self {
        Self::open(NEW_DOCUMENT).expect("the new document is valid")
    }
}

impl Default for Sequencer {
    fn default() -> Self {
        Self::new()
    }
}
