//! Suggesting, and the document as it would be after a decision.

use wasm_bindgen::prelude::*;

use crate::boundary::Result;
use crate::editor::Editor;

#[wasm_bindgen]
impl Editor {
    pub fn start_suggesting(&mut self, author: &str, date: Option<String>) -> Result<()> {
        Ok(self.inner.start_suggesting(author, date.as_deref())?)
    }

    pub fn stop_suggesting(&mut self) {
        self.inner.stop_suggesting();
    }

    pub fn with_all_accepted(&self) -> Result<Editor> {
        Ok(self.inner.with_all_accepted()?.into())
    }

    pub fn with_all_rejected(&self) -> Result<Editor> {
        Ok(self.inner.with_all_rejected()?.into())
    }
}
