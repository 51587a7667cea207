//! The document as JSON, for an editor and a sequencer alike.

use std::mem::MaybeUninit;

use crate::boundary::{Status, answer};
use crate::editor::Editor;
use crate::sequencer::Sequencer;
use crate::values::{Buffer, Text};

/// Answers a query such as `{"view":"text"}` with JSON. docs/queries.md lists the queries.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_view(
    editor: Option<&Editor>,
    query: Text,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, json, |editor| Buffer::json(&editor.answer(&query.json()?)?))
}

/// As `lychgate_editor_view`, for the document at the newest revision.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_view(
    sequencer: Option<&Sequencer>,
    query: Text,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(sequencer, json, |sequencer| Buffer::json(&sequencer.answer(&query.json()?)?))
}
