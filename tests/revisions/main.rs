//! Past revisions: reading, restoring and comparing them.
#![cfg(feature = "script")]

mod comparing;
mod random;
mod reading;
mod restoring;

use std::path::Path;

use lychgate::view::Document;
use serde_json::Value;

fn golden(version: &str, name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden").join(version).join(name)).unwrap()
}

/// All that a reader sees, without the handles, which are each editor's own.
fn look(document: Document<'_>) -> Value {
    fn drop_handles(value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(drop_handles),
            Value::Object(fields) => {
                fields.retain(|name, _| name != "handle" && name != "shownIn");
                fields.values_mut().for_each(drop_handles);
            }
            _ => {}
        }
    }
    let labels = document.labels();
    let labels: Vec<_> = document.paragraphs().iter().map(|paragraph| labels.get(paragraph.handle())).collect();
    let mut look = serde_json::json!([document.blocks(), document.comments(), document.bookmarks(), labels]);
    drop_handles(&mut look);
    look
}
