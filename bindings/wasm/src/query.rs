//! [`lychgate::query`], for an editor and a sequencer alike.

use wasm_bindgen::prelude::*;

use crate::boundary::{Result, from_json, to_json};
use crate::editor::Editor;
use crate::sequencer::Sequencer;

#[wasm_bindgen]
impl Editor {
    pub fn answer(&self, query: &str) -> Result<String> {
        Ok(to_json(&self.inner.answer(&from_json(query)?)?))
    }
}

#[wasm_bindgen]
impl Sequencer {
    pub fn answer(&self, query: &str) -> Result<String> {
        Ok(to_json(&self.inner.answer(&from_json(query)?)?))
    }
}
