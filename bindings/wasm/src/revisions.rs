//! [`lychgate::revisions`].

use lychgate::Revision;
use lychgate::revisions::{self, Signature};
use wasm_bindgen::prelude::*;

use crate::boundary::{Result, format, from_json, to_json};
use crate::editor::Editor;

#[wasm_bindgen]
pub struct Past {
    inner: revisions::Past,
}

#[wasm_bindgen]
impl Past {
    pub fn open(snapshot: &[u8], log: &[u8], revision: u32) -> Result<Past> {
        Ok(Self { inner: revisions::Past::open(snapshot, log, Revision(revision))? })
    }

    pub fn difference(snapshot: &[u8], log: &[u8], since: u32, revision: u32, signatures: &str) -> Result<Past> {
        let signatures: Vec<Signature> = from_json(signatures)?;
        Ok(Self {
            inner: revisions::Past::difference(snapshot, log, Revision(since), Revision(revision), &signatures)?,
        })
    }

    pub fn kept(snapshot: &[u8], log: &[u8]) -> Result<String> {
        Ok(to_json(&revisions::kept(snapshot, log)?.into_inner()))
    }

    pub fn turns(snapshot: &[u8], log: &[u8]) -> Result<String> {
        Ok(to_json(&revisions::turns(snapshot, log)?))
    }

    pub fn answer(&self, query: &str) -> Result<String> {
        Ok(to_json(&self.inner.answer(&from_json(query)?)?))
    }

    pub fn save(&self, extension: &str) -> Result<Vec<u8>> {
        Ok(self.inner.save(format(extension)?)?)
    }

    pub fn part(&self, path: &str) -> Option<Vec<u8>> {
        self.inner.part(path)
    }
}

#[wasm_bindgen]
impl Editor {
    pub fn restore_revision(&mut self, past: &Past) -> Result<u32> {
        Ok(self.inner.restore_revision(&past.inner)?.serial())
    }
}
