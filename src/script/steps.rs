//! The steps of a script as they are read.

use std::path::PathBuf;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::expect::Expected;
use super::reading::expect_reply;
use super::{Failure, Session};
use crate::{Position, Presence, Revision};

/// The steps that are no operations.
#[derive(Deserialize)]
#[serde(tag = "optype", rename_all_fields = "camelCase", deny_unknown_fields)]
pub(super) enum Step {
    Open { xml: Option<String>, file: Option<PathBuf>, new: Option<bool>, members: Option<Vec<String>> },
    Send {},
    Receive {},
    Sync {},
    Undo { skip_invisible: Option<bool> },
    Redo { skip_invisible: Option<bool> },
    BeginGroup {},
    EndGroup {},
    Expect(Expectation),
    Save { file: PathBuf, revision: Option<Revision>, since: Option<Revision> },
    SetSuggesting { author: Option<String>, date: Option<String> },
    Print { revision: Option<Revision> },
    Restore { revision: Revision },
    AddCursor {},
    RemoveCursor {},
    MoveCursor { position: Position, length: Option<i32> },
    SetPresence { presence: Option<Presence> },
    Copy { position: Position, length: i32, r#as: Option<Flavor> },
    Changes {},
    Revert { change: String },
    SetUndoLimit { steps: Option<usize> },
    Join {},
    Reconnect {},
    Restart {},
    Trim { keep: Option<u32> },
}

/// What `Copy` gives in place of a fragment.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Flavor {
    Html,
    Text,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Expectation {
    xml: Option<String>,
    text: Option<String>,
    labels: Option<Vec<Option<String>>>,
    cursors: Option<Value>,
    reply: Option<Value>,
}

impl Expectation {
    pub(super) fn check(&self, session: &Session, member: Option<&str>, reply: &Value) -> Result<(), Failure> {
        let labels: Option<Vec<_>> = self.labels.as_ref().map(|labels| labels.iter().map(Option::as_deref).collect());
        let expected = [
            self.xml.as_deref().map(Expected::Xml),
            self.text.as_deref().map(Expected::Text),
            labels.as_deref().map(Expected::Labels),
            self.cursors.as_ref().map(Expected::Cursors),
        ];
        if expected.iter().all(Option::is_none) && self.reply.is_none() {
            return Err(Failure::new("Expect needs xml, text, labels or cursors, or a reply"));
        }
        self.reply.iter().try_for_each(|expected| expect_reply(expected, reply, "reply"))?;
        expected.into_iter().flatten().try_for_each(|expected| session.expect(member, expected))
    }
}

/// The fields that every operation can have beside its own.
#[derive(Deserialize)]
pub(super) struct Manner {
    /// When it was typed, in milliseconds.
    pub(super) time: Option<u64>,
    pub(super) undoable: Option<bool>,
    /// Only replies with its primitives.
    pub(super) lower: Option<bool>,
    /// For `Paste`: takes what was last copied.
    pub(super) clipboard: Option<bool>,
}

pub(super) fn parse<T: DeserializeOwned>(optype: &str, fields: Map<String, Value>) -> Result<T, Failure> {
    T::deserialize(Value::Object(fields)).map_err(|error| match error.to_string() {
        cause if cause.starts_with(&format!("unknown variant `{optype}`")) => {
            Failure::new(format!("unknown optype {optype:?}"))
        }
        cause => Failure::new(cause.replace(['\n', '\r'], " ")).at(optype),
    })
}
