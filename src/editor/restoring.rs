//! Going back to a past revision.

use lychgate_odf::admission::judge;
use lychgate_odf::restore::{bring_pictures, imitate};
use lychgate_ops::{EditTag, Transaction, invert};
use lychgate_undo::Grouping;

use super::Editor;
use crate::revisions::Past;
use crate::{ChangeId, EditError, Error, Permit, Role};

impl Editor {
    /// Makes the document that of a past revision, in one change and one undo step.
    ///
    /// What is as it was then is not touched, so its cursors and comments stay. What others type meanwhile is kept.
    /// While this member is [suggesting](Self::start_suggesting), the restore is one suggestion.
    pub fn restore_revision(&mut self, past: &Past) -> Result<ChangeId, Error> {
        self.ensure_writable()?;
        let selection = self.client.anchors(self.member());
        // Reverting brings back the very nodes, with their authors. But it cannot reach behind a trim, it takes a step
        // or more for each change, which can be too many, and it would decide on others' suggestions.
        let since = if self.suggesting().is_none() { self.client.changes_since(past.revision()) } else { None };
        let change = match since.map(|changes| self.go_back(past, &changes, &[])) {
            Some(Ok(change)) => change,
            _ => self.go_back(past, &[], &self.suggestions_since(past))?,
        };
        self.undo.record_last(&mut self.client, change, Grouping::Alone, selection, true);
        self.announce(change);
        Ok(change)
    }

    /// Those that a restore rejects. Left open, a suggested deletion could later bring its text back a second time.
    fn suggestions_since(&self, past: &Past) -> Vec<ChangeId> {
        if self.suggesting().is_some() {
            return Vec::new();
        }
        let names = self.client.replica().history().suggestions().iter().map(|suggestion| suggestion.name());
        names.filter(|name| past.replica.history().next_id(name.author()) <= *name).collect()
    }

    /// Reverts some changes and rejects some suggestions, and edits what still differs after that.
    fn go_back(&mut self, past: &Past, reverted: &[ChangeId], rejected: &[ChangeId]) -> Result<ChangeId, Error> {
        let suggester = self.lowerer.suggesting();
        let build = |transaction: &mut Transaction<'_>| -> Result<(), EditError> {
            invert(transaction, reverted.iter().copied())?;
            transaction.decide(rejected, false)?;
            bring_pictures(transaction, past.replica.tree(), &past.shell)?;
            imitate(transaction, past.replica.tree())?;
            if let Some((author, date)) = suggester {
                transaction.suggest(author, date, None)?;
            }
            Ok(())
        };
        if let Some(permit) = &self.permit {
            let steps = self.client.rehearse(build)?;
            // A trial here has no header, and a suggestion is judged by the rules of an edit.
            let as_editor = Permit::new(Role::Edit).named(permit.name().unwrap_or_default());
            let permit = if permit.role() == Role::Suggest && suggester.is_some() { &as_editor } else { permit };
            judge(permit, &mut self.client.trial(&steps)).map_err(Error::NotPermitted)?;
        }
        Ok(self.client.change(EditTag::REVERT, build)?.0)
    }
}
