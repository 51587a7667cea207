//! The host's own doings: editing the document, and keeping removed text from those who come later.

use super::Sequencer;
use crate::operations::Operation;
use crate::{ChangeId, Editor, Error, MemberId, Permit, Revision, Role};

impl Sequencer {
    /// Makes a change at the newest revision, as a member with this permit would. Store and send as usual afterwards.
    ///
    /// For [`Role::Suggest`] it is a suggestion. The id must not be that of any editor. It takes a copy of the tree, so
    /// put many operations in one [`Batch`](crate::operations::Batch).
    pub fn apply(
        &mut self,
        member: MemberId,
        operation: impl Into<Operation>,
        permit: &Permit,
    ) -> Result<ChangeId, Error> {
        let mut editor = Editor::with_permit(self.inner.client(member), self.shell.clone(), permit);
        if permit.role() == Role::Suggest {
            editor.start_suggesting(permit.name().unwrap_or("Anonymous"), None)?;
        }
        let change = editor.apply_without_undo(operation)?;
        let sent = self.take_all_from(&mut editor, permit);
        self.disconnect(member);
        sent.map(|()| change)
    }

    fn take_all_from(&mut self, editor: &mut Editor, permit: &Permit) -> Result<(), Error> {
        while let Some(message) = editor.poll_message() {
            self.receive_as(editor.member(), &message, permit)?;
            if let Some(answer) = self.poll_message(editor.member()) {
                editor.receive(&answer)?;
            }
        }
        Ok(())
    }

    /// Whether a [`snapshot`](Self::snapshot) would hold anything that was removed or overwritten.
    pub fn has_removed(&self) -> bool {
        self.inner.has_removed()
    }

    /// If there is any such content, forgets it now. All changes so far then become final, as by a
    /// [`trim`](Self::trim), and an undo that is under way comes too late. The host's log still holds the content.
    pub fn forget_removed(&mut self) -> Result<(), Error> {
        if self.has_removed() { self.inner.forget_all().map_err(Error::of_sync) } else { Ok(()) }
    }

    /// Keeps the log up to a revision from a member, who gets [`Error::TooOld`] if they ask for it. Call it after each
    /// message of theirs.
    #[inline]
    pub fn withhold_log(&mut self, member: MemberId, through: Revision) {
        self.inner.withhold_log(member, through);
    }
}
