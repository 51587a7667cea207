//! Copying for other programs, and pasting with word of what is left out.

use super::Editor;
use crate::operations::{Omissions, Paste};
use crate::{ChangeId, Error, Position};

impl Editor {
    /// A selection as HTML, for the clipboard's `text/html`. Its formatting and pictures are inside it.
    pub fn copy_html(&self, position: impl Into<Position>, length: i32) -> Result<String, Error> {
        Ok(lychgate_odf::copy_html(self.client.tree(), &self.shell, &position.into(), length)?)
    }

    /// A selection as plain text: a line for each paragraph and each row, with tabs between cells. Where more than one
    /// paragraph is selected, labels come before their text.
    pub fn copy_text(&self, position: impl Into<Position>, length: i32) -> Result<String, Error> {
        Ok(lychgate_odf::copy_text(self.client.tree(), &position.into(), length)?)
    }

    /// Applies a paste as [`apply`](Self::apply) does, and tells what it left out.
    pub fn paste(&mut self, paste: Paste) -> Result<(ChangeId, Omissions), Error> {
        let omissions = self.paste_omissions(&paste)?;
        Ok((self.apply(paste)?, omissions))
    }

    /// What a paste would leave out. Ask first, to fetch the missing pictures for [`Paste::pictures`].
    pub fn paste_omissions(&self, paste: &Paste) -> Result<Omissions, Error> {
        Ok(lychgate_odf::omissions(self.client.tree(), paste)?)
    }
}
