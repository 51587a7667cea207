//! Suggesting, and the document as it would be after a decision.

use lychgate_ops::Client;

use super::Editor;
use crate::operations::{AcceptAllChanges, Operation, RejectAllChanges};
use crate::{ChangeId, Error, Permit, Role};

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
        let author = self.permit.as_deref().and_then(Permit::name).unwrap_or(author);
        Ok(self.lowerer.start_suggesting(author, date)?)
    }

    /// Has further suggestions bear the name of the permit.
    pub(super) fn sign_suggestions(&mut self) {
        let Some((author, date)) = self.lowerer.suggesting() else { return };
        let (author, date) = (author.to_owned(), date.to_owned());
        if self.start_suggesting(&author, Some(&*date).filter(|date| !date.is_empty())).is_err() {
            self.stop_suggesting();
        }
    }

    /// Refuses a revert that the sequencer would refuse from a member who may only suggest.
    pub(super) fn ensure_may_revert(&self, change: ChangeId) -> Result<(), Error> {
        let only_suggests = self.permit.as_deref().is_some_and(|permit| permit.role() == Role::Suggest);
        if only_suggests && (change.author() != self.member() || self.suggesting().is_none()) {
            return Err(Error::NotPermitted("this member may only suggest to revert their own changes".into()));
        }
        Ok(())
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
