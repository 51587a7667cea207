//! Suggesting, and the document as it would be after a decision.

use lychgate_ops::Client;

use super::Editor;
use crate::Error;
use crate::operations::{AcceptAllChanges, Operation, RejectAllChanges};

impl Editor {
    /// Makes every edit of the text from now on a suggestion by `author`. A date is of the form `2025-03-01T09:30:00Z`;
    /// call this again to keep it current. Comments, bookmarks and the definitions of styles stay direct.
    ///
    /// The mode is not part of a snapshot: set it again after [`restore`](Self::restore).
    ///
    /// ```
    /// use lychgate::operations::{RejectAllChanges, Type};
    /// use lychgate::{Editor, MemberId};
    ///
    /// let mut editor = Editor::from_xml("<text:p>cat</text:p>", MemberId(1))?;
    /// editor.start_suggesting("Ann", Some("2025-03-01T09:30:00Z"))?;
    /// editor.apply(Type::new(2, "r"))?;
    /// assert_eq!(editor.document().tracked_changes()[0].author, "Ann");
    /// editor.apply(RejectAllChanges::new())?;
    /// assert_eq!(editor.document().text(), "cat");
    /// # Ok::<(), lychgate::Error>(())
    /// ```
    pub fn start_suggesting(&mut self, author: &str, date: Option<&str>) -> Result<(), Error> {
        Ok(self.lowerer.start_suggesting(author, date)?)
    }

    /// Makes edits direct again.
    pub fn stop_suggesting(&mut self) {
        self.lowerer.stop_suggesting();
    }

    /// The author whose suggestions this editor's edits are, if they are any.
    pub fn suggesting(&self) -> Option<&str> {
        self.lowerer.suggesting().map(|(author, _)| author)
    }

    /// A read-only copy of the document with all tracked changes accepted. It is no member of the session.
    pub fn with_all_accepted(&self) -> Result<Self, Error> {
        self.decided(AcceptAllChanges::new().into())
    }

    /// A read-only copy of the document with all tracked changes rejected. It is no member of the session.
    pub fn with_all_rejected(&self) -> Result<Self, Error> {
        self.decided(RejectAllChanges::new().into())
    }

    fn decided(&self, decision: Operation) -> Result<Self, Error> {
        let tree =
            self.client.replica().altered(|transaction| lychgate_odf::lower(&decision, transaction).map(drop))?;
        let mut copy = Self::assemble(Client::new(self.member(), tree, 0), self.shell.clone());
        copy.set_read_only(true);
        Ok(copy)
    }
}
