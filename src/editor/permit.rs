//! Refusing at once what the sequencer would refuse under this member's permit.

use lychgate_odf::Shell;
use lychgate_odf::admission::{judge, sign};
use lychgate_ops::Client;

use super::Editor;
use crate::operations::Operation;
use crate::{Error, Permit, Role};

impl Editor {
    pub(crate) fn with_permit(client: Client, shell: Shell, permit: &Permit) -> Self {
        let mut editor = Self::assemble(client, shell);
        editor.set_permit(Some(permit.clone()));
        editor
    }

    /// Has edits that a permit does not cover refused, and puts its name on new comments and suggestions. It is not part of a snapshot,
    /// and binds only this editor: the host enforces it with [`receive_as`](crate::Sequencer::receive_as).
    pub fn set_permit(&mut self, permit: Option<Permit>) {
        self.permit = permit.filter(|permit| *permit != Permit::new(Role::Edit)).map(Box::new);
        self.sign_suggestions();
    }

    /// Gives the operation with the permit's name in it, unless it can be applied as it is.
    #[inline]
    pub(super) fn admit(&mut self, operation: &Operation) -> Result<Option<Operation>, Error> {
        match self.permit.as_deref() {
            None => Ok(None),
            Some(permit) if permit.role() == Role::Edit && lychgate_odf::is_keystroke(operation) => Ok(None),
            Some(permit)
                if permit.role() == Role::Suggest
                    && lychgate_odf::is_keystroke(operation)
                    && self.lowerer.suggesting().is_some() =>
            {
                Ok(None)
            }
            Some(permit) if permit.role() == Role::Read => Err(Error::ReadOnly),
            Some(permit) => self.sign_and_judge(permit.clone(), operation.clone()).map(Some),
        }
    }

    #[cold]
    fn sign_and_judge(&mut self, permit: Permit, mut operation: Operation) -> Result<Operation, Error> {
        if let Some(name) = permit.name() {
            sign(&mut operation, name);
        }
        let steps: Vec<_> = self.lower(operation.clone())?.into_iter().map(|primitive| primitive.0).collect();
        // A trial here has no header, and a suggestion is judged by the rules of an edit.
        let permit = match permit.name() {
            _ if permit.role() != Role::Suggest || !self.lowerer.suggests(&operation) => permit,
            name => Permit::new(Role::Edit).named(name.unwrap_or_default()),
        };
        judge(&permit, &mut self.client.trial(&steps)).map_err(Error::NotPermitted)?;
        Ok(operation)
    }
}
