//! Reads a recorded editing trace in the format of Joseph Gentle's editing-traces.

use std::{fs, path::Path};

use flate2::read::GzDecoder;
use serde::Deserialize;

use crate::edit::{Edit, Model};

/// One author's edits, checked to lead from `start_text` to `end_text`.
pub struct Trace {
    pub start_text: String,
    pub edits: Vec<Edit>,
    pub end_text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct TraceFile {
    kind: Option<String>,
    #[serde(default)]
    start_content: String,
    end_content: String,
    txns: Vec<Transaction>,
}

#[derive(Deserialize)]
struct Transaction {
    patches: Vec<(usize, usize, String)>,
}

impl Trace {
    pub fn read(path: &Path) -> Result<Self, String> {
        let name = path.display();
        let zipped = fs::read(path).map_err(|error| format!("cannot read {name}: {error}"))?;
        let not_a_trace = |error: String| format!("{name} is not a gzipped JSON trace: {error}");
        let json = std::io::read_to_string(GzDecoder::new(&*zipped)).map_err(|error| not_a_trace(error.to_string()))?;
        let file = serde_json::from_str(&json).map_err(|error| not_a_trace(error.to_string()))?;
        Self::check(file).map_err(|problem| format!("{name} {problem}"))
    }

    fn check(file: TraceFile) -> Result<Self, &'static str> {
        if file.kind.as_deref() == Some("concurrent") {
            return Err("is a concurrent trace; give a sequential one, such as seph-blog1");
        }
        let mut model = Model::new(&file.start_content);
        let edits: Vec<Edit> = (file.txns.iter().flat_map(|transaction| &transaction.patches))
            .filter(|(_, removed, inserted)| *removed > 0 || !inserted.is_empty())
            .map(|(position, removed, inserted)| model.patch(*position, *removed, inserted))
            .collect::<Option<_>>()
            .ok_or("has a patch that reaches past the end of the text")?;
        if edits.is_empty() {
            return Err("has no edits");
        }
        if model.text() != file.end_content {
            return Err("has patches that do not lead to its endContent");
        }
        Ok(Self { start_text: file.start_content, edits, end_text: file.end_content })
    }

    /// The text after the first `count` edits.
    pub fn text_after(&self, count: usize) -> String {
        let mut text = self.start_text.clone();
        for edit in &self.edits[..count] {
            text.replace_range(edit.start.bytes..edit.end.bytes, &edit.inserted);
        }
        text
    }
}
