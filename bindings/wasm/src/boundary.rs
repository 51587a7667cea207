//! JSON and errors, on their way to and from JavaScript.

use lychgate::{EditError, Error, Format};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "../errors.js")]
extern "C" {
    /// What JavaScript catches.
    pub type LychgateError;

    #[wasm_bindgen(constructor)]
    pub fn new(code: &str, message: &str) -> LychgateError;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console, js_name = error)]
    fn log_error(message: &str);
}

/// A panic aborts, and JavaScript would see only "unreachable".
#[wasm_bindgen(start)]
fn tell_of_panics() {
    std::panic::set_hook(Box::new(|panic| log_error(&format!("Lychgate {panic}"))));
}

pub type Result<T> = std::result::Result<T, LychgateError>;

impl From<Error> for LychgateError {
    fn from(error: Error) -> Self {
        Self::new(error.code(), &error.to_string())
    }
}

impl From<EditError> for LychgateError {
    fn from(error: EditError) -> Self {
        Error::from(error).into()
    }
}

pub fn invalid_argument(cause: &str) -> LychgateError {
    LychgateError::new("invalidArgument", cause)
}

pub fn from_json<T: DeserializeOwned>(json: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|error| invalid_argument(&error.to_string()))
}

pub fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("our types serialize, and their maps have plain keys")
}

pub fn format(extension: &str) -> Result<Format> {
    Format::from_extension(extension).ok_or_else(|| invalid_argument("the format must be odt, ott or fodt"))
}
