//! Playing JSON scripts: one step a line.

use std::io::{BufRead, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Map, Value, json};

use super::lines::Lines;
use super::reading::Reading;
use super::reply::{past_state, untrackable};
use super::steps::{Flavor, Manner, Step, parse};
use super::{Failure, Session};
use crate::operations::Operation;

/// Plays the steps of a script on a [`Session`].
#[derive(Debug, Default)]
pub struct Player {
    folder: PathBuf,
    session: Option<Session>,
    clipboard: Option<String>,
    /// What the last step that prints has printed.
    reply: Value,
}

impl Player {
    /// A player whose relative file names start from `folder`.
    pub fn new(folder: impl AsRef<Path>) -> Self {
        Self { folder: folder.as_ref().into(), ..Self::default() }
    }

    /// The session that the last `Open` started.
    pub fn session(&mut self) -> Option<&mut Session> {
        self.session.as_mut()
    }

    /// Plays a script and writes what its steps print. It stops at the first step that fails, with a message that
    /// starts `NAME:LINE:`.
    pub fn run(&mut self, name: &str, script: impl BufRead, output: impl Write) -> Result<(), Failure> {
        self.play(name, script, output, false)
    }

    /// Plays a script and answers every step with exactly one flushed line of JSON, going on after failures.
    pub fn converse(&mut self, name: &str, script: impl BufRead, output: impl Write) -> Result<(), Failure> {
        self.play(name, script, output, true)
    }

    fn play(
        &mut self,
        name: &str,
        script: impl BufRead,
        mut output: impl Write,
        answers_all: bool,
    ) -> Result<(), Failure> {
        let broken = |error: std::io::Error| Failure::new(error.to_string()).at(name);
        let (mut lines, mut number) = (Lines::new(script), 0usize);
        while let Some(mut line) = lines.next_line().map_err(broken)? {
            number += 1;
            if line.as_ref().is_ok_and(|line| line.trim().is_empty() || line.trim_start().starts_with('#')) {
                continue;
            }
            let first_number = number;
            // With replies every line is answered at once, so only a plain run can wait for the rest of a step.
            if let Ok(start) = &mut line
                && !answers_all
            {
                number += lines.complete(start).map_err(broken)?;
            }
            let answer = match line.map_err(Failure::new).and_then(|line| self.step(line.trim())) {
                Ok(None) if !answers_all => continue,
                Ok(None) => r#"{"ok":true}"#.into(),
                Ok(Some(fields)) => {
                    self.reply = fields;
                    format!(r#"{{"ok":true,{}"#, &self.reply.to_string()[1..])
                }
                Err(failure) if answers_all => format!(r#"{{"ok":false,"error":{}}}"#, json!(failure.to_string())),
                Err(failure) => return Err(failure.at(format_args!("{name}:{first_number}"))),
            };
            // Some readers take these for line ends.
            let answer =
                answer.replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029").replace('\u{85}', "\\u0085")
                    + "\n";
            output.write_all(answer.as_bytes()).and_then(|()| output.flush()).map_err(broken)?;
        }
        Ok(())
    }

    /// Returns the fields of the step's reply, if it has any.
    fn step(&mut self, line: &str) -> Result<Option<Value>, Failure> {
        let mut fields: Map<String, Value> = serde_json::from_str(line).map_err(|error| {
            let cause = error.to_string().replace(" at line 1 column ", " at column ");
            Failure::new(format!("each line must be one whole JSON object: {cause}"))
        })?;
        fields.remove("timestamp");
        let optype = fields
            .get("optype")
            .and_then(Value::as_str)
            .ok_or_else(|| Failure::new("the step has no optype"))?
            .to_owned();
        let member: Option<String> = serde_json::from_value(fields.remove("memberid").unwrap_or_default())
            .map_err(|_| Failure::new("memberid must be a string"))?;
        if lychgate_odf::is_operation(&optype) {
            return self.operate(&optype, member, fields);
        }
        if Reading::is_named(&optype) {
            let (session, name) = Self::actor(&mut self.session, member)?;
            return parse::<Reading>(&optype, fields)?
                .reply(session, &session.members[session.index_of(&name)?].editor)
                .map(Some);
        }
        match parse(&optype, fields)? {
            Step::Open { xml, file, new, members } => {
                let members = members.unwrap_or_else(|| vec!["a".into()]);
                let members: Vec<&str> = members.iter().map(String::as_str).collect();
                self.session = Some(match (xml, file, new == Some(true)) {
                    (None, None, true) => Session::open(crate::commands::NEW_DOCUMENT, &members)?,
                    (Some(xml), None, false) => Session::from_xml(&xml, &members)?,
                    (None, Some(file), false) => Session::open_file(self.folder.join(file), &members)?,
                    _ => return Err(Failure::new("Open needs either xml or file, or new")),
                });
                Ok(None)
            }
            step => self.act(step, member),
        }
    }

    /// The session, and who acts in it.
    fn actor(session: &mut Option<Session>, member: Option<String>) -> Result<(&mut Session, String), Failure> {
        let session = session.as_mut().ok_or_else(|| Failure::new("no document is open; a script starts with Open"))?;
        let name = member.unwrap_or_else(|| session.members[0].name.clone());
        Ok((session, name))
    }

    fn operate(
        &mut self,
        optype: &str,
        member: Option<String>,
        mut fields: Map<String, Value>,
    ) -> Result<Option<Value>, Failure> {
        let manner =
            ["time", "undoable", "lower", "clipboard"].into_iter().filter_map(|name| fields.remove_entry(name));
        let manner: Manner = parse(optype, manner.collect())?;
        if manner.clipboard == Some(true) {
            fields.insert(
                "odf".into(),
                self.clipboard.clone().ok_or_else(|| Failure::new("nothing has been copied"))?.into(),
            );
        }
        let operation: Operation = parse(optype, fields)?;
        let (session, name) = Self::actor(&mut self.session, member)?;
        let editor = session.editor(&name)?;
        match manner {
            Manner { lower: Some(true), .. } => {
                return Ok(Some(
                    json!({"primitives": editor.lower(operation)?.iter().map(ToString::to_string).collect::<Value>()}),
                ));
            }
            Manner { undoable: Some(false), .. } => editor.apply_without_undo(operation)?,
            Manner { time: Some(time), .. } => editor.apply_typed(operation, Duration::from_millis(time))?,
            _ => editor.apply(operation)?,
        };
        Ok(None)
    }

    fn act(&mut self, step: Step, member: Option<String>) -> Result<Option<Value>, Failure> {
        let is_named = member.is_some();
        let (session, name) = Self::actor(&mut self.session, member)?;
        if matches!(step, Step::Join {}) {
            return session.join(&name).map(|_| None);
        }
        let index = session.index_of(&name)?;
        let editor = &mut session.members[index].editor;
        match step {
            Step::Open { .. } | Step::Join {} => {}
            Step::Send {} => _ = session.send(&name)?,
            Step::Receive {} => _ = session.receive(&name)?,
            Step::Sync {} => _ = session.sync()?,
            Step::Undo { skip_invisible: Some(true) } if editor.can_undo() => _ = editor.undo()?,
            Step::Redo { skip_invisible: Some(true) } if editor.can_redo() => _ = editor.redo()?,
            Step::Undo { .. } => _ = session.undo(&name)?,
            Step::Redo { .. } => _ = session.redo(&name)?,
            Step::BeginGroup {} => editor.begin_group(),
            Step::EndGroup {} => editor.end_group()?,
            Step::Expect(expectation) => expectation.check(session, is_named.then_some(&name), &self.reply)?,
            Step::Save { file, revision: None, since: None } => {
                editor.save_file(self.folder.join(file))?;
                return untrackable(editor.document());
            }
            Step::Save { file, revision, since } => {
                let revision = revision.unwrap_or(session.sequencer.revision());
                let past = since.map_or_else(|| session.past(revision), |since| session.difference(since, revision))?;
                past.save_file(self.folder.join(file))?;
                return untrackable(past.document());
            }
            Step::SetSuggesting { author: Some(author), date } => editor.start_suggesting(&author, date.as_deref())?,
            Step::SetSuggesting { author: None, .. } => editor.stop_suggesting(),
            Step::Restore { revision } => _ = session.restore(&name, revision)?,
            Step::Print { revision: Some(revision) } => return Ok(Some(past_state(&session.past(revision)?))),
            Step::Print { revision: None } => return Ok(Some(session.state(&session.members[index].editor))),
            Step::AddCursor {} if editor.selection(editor.member()).is_some() => {}
            Step::AddCursor {} => editor.select(0, 0)?,
            Step::RemoveCursor {} => editor.deselect(),
            Step::MoveCursor { position, length } => editor.select(position, length.unwrap_or(0))?,
            Step::SetPresence { presence } => editor.set_presence(presence)?,
            Step::Copy { position, length, r#as: Some(Flavor::Html) } => {
                return Ok(Some(json!({"html": editor.copy_html(position, length)?})));
            }
            Step::Copy { position, length, r#as: Some(Flavor::Text) } => {
                return Ok(Some(json!({"text": editor.copy_text(position, length)?})));
            }
            Step::Copy { position, length, r#as: None } => {
                return Ok(Some(json!({"odf": self.clipboard.insert(editor.copy(position, length)?)})));
            }
            Step::Changes {} => return Ok(Some(session.changes(&session.members[index].editor))),
            Step::Revert { change } => {
                let id = session.change_named(&change)?;
                session
                    .editor(&name)?
                    .revert(id)
                    .map_err(|_| Failure::new(format!("change {change} is not retained")))?;
            }
            Step::SetUndoLimit { steps } => editor.set_undo_limit(steps),
            Step::Reconnect {} => _ = session.reconnect(&name)?,
            Step::Restart {} => _ = session.restart(&name)?,
            Step::Trim { keep } => _ = session.trim(keep.unwrap_or(0))?,
        }
        Ok(None)
    }
}
