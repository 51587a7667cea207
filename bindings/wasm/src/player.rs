//! [`lychgate::script::Player`].

use lychgate::script::{self, Failure, Session};
use wasm_bindgen::prelude::*;

use crate::boundary::{LychgateError, Result, format};

impl From<Failure> for LychgateError {
    fn from(failure: Failure) -> Self {
        Self::new(failure.error().map_or("scriptFailed", lychgate::Error::code), &failure.to_string())
    }
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Player(script::Player);

#[wasm_bindgen]
impl Player {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Returns what the steps print, one line each.
    pub fn run(&mut self, name: &str, script: &str) -> Result<String> {
        let mut output = Vec::new();
        self.0.run(name, script.as_bytes(), &mut output)?;
        Ok(String::from_utf8_lossy(&output).into_owned())
    }

    /// The step `Open` for a file's bytes, as WebAssembly has no file system.
    pub fn open(&mut self, file: &[u8], members: Vec<String>) -> Result<()> {
        let session = Session::open(file, &members.iter().map(String::as_str).collect::<Vec<_>>())?;
        self.run("open", r#"{"optype":"Open","xml":""}"#)?;
        *self.session()? = session;
        Ok(())
    }

    /// The step `Save`, likewise.
    pub fn save(&mut self, member: &str, extension: &str) -> Result<Vec<u8>> {
        Ok(self.session()?.editor(member)?.save(format(extension)?)?)
    }

    fn session(&mut self) -> Result<&mut Session> {
        self.0.session().ok_or_else(|| LychgateError::new("scriptFailed", "no document is open"))
    }
}
