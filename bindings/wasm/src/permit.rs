//! [`lychgate::Permit`].

use lychgate::Permit;
use wasm_bindgen::prelude::*;

use crate::boundary::{Result, from_json};
use crate::editor::Editor;

#[wasm_bindgen]
impl Editor {
    /// The role is JSON, and `null` for no permit.
    pub fn set_permit(&mut self, role: &str, name: &str) -> Result<()> {
        let role: Option<_> = from_json(role)?;
        self.inner.set_permit(role.map(|role| Permit::new(role).named(name)));
        Ok(())
    }
}
