//! The document as JSON, for an editor and a sequencer alike.

use std::collections::BTreeMap;
use std::mem::MaybeUninit;

use lychgate::Position;
use lychgate::view::{Block, Document, Handle, Search};
use serde::Deserialize;
use serde_json::json;

use crate::boundary::{Result, Status, answer};
use crate::editor::Editor;
use crate::sequencer::Sequencer;
use crate::values::{Buffer, Text};

/// Answers a query such as `{"view":"text"}` with JSON. docs/c.md lists the views.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_view(
    editor: Option<&Editor>,
    query: Text,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, json, |editor| view(editor.document(), query.json()?))
}

/// As `lychgate_editor_view`, for the document at the newest revision.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_sequencer_view(
    sequencer: Option<&Sequencer>,
    query: Text,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(sequencer, json, |sequencer| view(sequencer.document(), query.json()?))
}

#[derive(Deserialize)]
#[serde(tag = "view", rename_all = "camelCase", deny_unknown_fields)]
enum Query {
    StepCount,
    Text,
    Xml,
    Blocks,
    Labels,
    Comments,
    Bookmarks,
    Notes,
    TrackedChanges,
    Styles,
    Block {
        handle: u32,
    },
    Table {
        handle: u32,
    },
    Indentation {
        handle: u32,
    },
    ParagraphAt {
        position: Position,
    },
    Step {
        position: Position,
    },
    Path {
        position: Position,
    },
    ToUtf16 {
        position: Position,
    },
    FromUtf16 {
        position: Position,
        offset: u32,
    },
    Pieces {
        start: u32,
        end: u32,
    },
    Anchors {
        start: u32,
        end: u32,
    },
    Find {
        search: Search,
    },
    StyleXml {
        family: String,
        name: String,
    },
    Properties {
        family: String,
        styles: Vec<String>,
        #[serde(default)]
        direct: BTreeMap<String, String>,
    },
}

fn view(document: Document<'_>, query: Query) -> Result<Buffer> {
    match query {
        Query::StepCount => Buffer::json(&document.step_count()),
        Query::Text => Buffer::json(&document.text()),
        Query::Xml => Buffer::json(&document.xml()),
        Query::Blocks => Buffer::json(&document.blocks()),
        Query::Labels => Buffer::json(&document.labels()),
        Query::Comments => Buffer::json(&document.comments()),
        Query::Bookmarks => Buffer::json(&document.bookmarks()),
        Query::Notes => Buffer::json(&document.notes()),
        Query::TrackedChanges => Buffer::json(&document.tracked_changes()),
        Query::Styles => Buffer::json(&document.styles()),
        Query::Block { handle } => Buffer::json(&document.block(Handle::from_number(handle))),
        Query::Table { handle } => Buffer::json(&match document.block(Handle::from_number(handle)) {
            Some(Block::Table(table)) => {
                json!({ "units": table.units(), "cells": table.cells(), "properties": table.properties() })
            }
            _ => json!(null),
        }),
        Query::Indentation { handle } => Buffer::json(&document.indentation(Handle::from_number(handle))),
        Query::ParagraphAt { position } => Buffer::json(&document.paragraph_at(position)?),
        Query::Step { position } => Buffer::json(&document.step(position)?),
        Query::Path { position } => Buffer::json(&document.path(position)?),
        Query::ToUtf16 { position } => {
            let (paragraph, offset) = document.to_utf16(position)?;
            Buffer::json(&json!({ "handle": paragraph.handle(), "offset": offset }))
        }
        Query::FromUtf16 { position, offset } => {
            Buffer::json(&document.from_utf16(document.paragraph_at(position)?, offset)?)
        }
        Query::Pieces { start, end } => Buffer::json(&document.pieces(start..end)),
        Query::Anchors { start, end } => Buffer::json(&document.anchors(start..end)),
        Query::Find { search } => Buffer::json(&document.find(&search)),
        Query::StyleXml { family, name } => Buffer::json(&document.style_xml(&family, &name)),
        Query::Properties { family, styles, direct } => {
            let direct = direct.iter().map(|(name, value)| (&**name, &**value));
            Buffer::json(&document.properties(&family, styles.iter().map(String::as_str), direct))
        }
    }
}
