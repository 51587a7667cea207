//! [`lychgate::Editor`].

use std::time::Duration;

use lychgate::operations::{InsertText, Operation, RemoveText, Type};
use lychgate::{MemberId, Position};
use wasm_bindgen::prelude::*;

use crate::boundary::{Result, format, from_json, invalid_argument, to_json};
use crate::updates::{Inbox, Teller};

#[wasm_bindgen]
pub struct Editor {
    pub(crate) inner: lychgate::Editor,
    teller: Teller,
}

impl From<lychgate::Editor> for Editor {
    fn from(inner: lychgate::Editor) -> Self {
        Self { inner, teller: Teller::default() }
    }
}

fn duration(milliseconds: f64) -> Result<Duration> {
    Duration::try_from_secs_f64(milliseconds / 1000.0).map_err(|_| invalid_argument("a time must not be negative"))
}

fn position(json: &str) -> Result<Position> {
    from_json(json)
}

/// Opening, saving and copying.
#[wasm_bindgen]
impl Editor {
    pub fn open(file: &[u8], member: u32) -> Result<Editor> {
        Ok(lychgate::Editor::open(file, MemberId(member))?.into())
    }

    pub fn from_xml(xml: &str, member: u32) -> Result<Editor> {
        Ok(lychgate::Editor::from_xml(xml, MemberId(member))?.into())
    }

    pub fn empty(member: u32) -> Editor {
        lychgate::Editor::new(MemberId(member)).into()
    }

    pub fn member(&self) -> u32 {
        self.inner.member().0
    }

    pub fn save(&self, extension: &str) -> Result<Vec<u8>> {
        Ok(self.inner.save(format(extension)?)?)
    }

    pub fn part(&self, path: &str) -> Option<Vec<u8>> {
        self.inner.part(path)
    }

    pub fn copy(&self, at: &str, length: i32) -> Result<String> {
        Ok(self.inner.copy(position(at)?, length)?)
    }

    pub fn copy_html(&self, at: &str, length: i32) -> Result<String> {
        Ok(self.inner.copy_html(position(at)?, length)?)
    }

    pub fn copy_text(&self, at: &str, length: i32) -> Result<String> {
        Ok(self.inner.copy_text(position(at)?, length)?)
    }
}

/// Editing. An edit returns the serial number of its change.
#[wasm_bindgen]
impl Editor {
    fn edit(&mut self, operation: Operation, time: Option<f64>) -> Result<u32> {
        let change = match time {
            Some(time) => self.inner.apply_typed(operation, duration(time)?),
            None => self.inner.apply(operation),
        };
        Ok(change?.serial())
    }

    pub fn apply(&mut self, operation: &str, time: Option<f64>) -> Result<u32> {
        self.edit(from_json(operation)?, time)
    }

    pub fn apply_type(&mut self, position: u32, length: i32, text: &str, time: Option<f64>) -> Result<u32> {
        self.edit(Type::new(position, text).length(length).into(), time)
    }

    pub fn apply_insert_text(&mut self, position: u32, text: &str, time: Option<f64>) -> Result<u32> {
        self.edit(InsertText::new(position, text).into(), time)
    }

    pub fn apply_remove_text(&mut self, position: u32, length: u32, time: Option<f64>) -> Result<u32> {
        self.edit(RemoveText::new(position, length).into(), time)
    }

    pub fn apply_without_undo(&mut self, operation: &str) -> Result<u32> {
        Ok(self.inner.apply_without_undo(from_json::<Operation>(operation)?)?.serial())
    }

    pub fn lower(&mut self, operation: &str) -> Result<String> {
        Ok(to_json(&self.inner.lower(from_json::<Operation>(operation)?)?))
    }

    pub fn watch(&mut self, is_on: bool) {
        self.inner.watch(is_on);
    }

    pub fn tell_updates(&mut self, inbox: &Inbox, with_primitives: bool) {
        while let Some(update) = self.inner.lend_update() {
            self.teller.tell(update, inbox);
            if with_primitives {
                inbox.take_primitives(&to_json(&update.primitives));
            }
        }
    }
}

/// Undo and history.
#[wasm_bindgen]
impl Editor {
    pub fn undo(&mut self) -> Result<bool> {
        Ok(self.inner.undo()?)
    }

    pub fn redo(&mut self) -> Result<bool> {
        Ok(self.inner.redo()?)
    }

    pub fn undo_one(&mut self) -> Result<bool> {
        Ok(self.inner.undo_one()?)
    }

    pub fn redo_one(&mut self) -> Result<bool> {
        Ok(self.inner.redo_one()?)
    }

    pub fn undo_depth(&self) -> usize {
        self.inner.undo_depth()
    }

    pub fn redo_depth(&self) -> usize {
        self.inner.redo_depth()
    }

    pub fn begin_group(&mut self) {
        self.inner.begin_group();
    }

    pub fn end_group(&mut self) -> Result<()> {
        Ok(self.inner.end_group()?)
    }

    pub fn set_undo_limit(&mut self, steps: Option<usize>) {
        self.inner.set_undo_limit(steps);
    }

    pub fn set_typing_pause(&mut self, milliseconds: f64) -> Result<()> {
        duration(milliseconds).map(|pause| self.inner.set_typing_pause(pause))
    }

    pub fn revert(&mut self, change: &str) -> Result<u32> {
        Ok(self.inner.revert(from_json(change)?)?.serial())
    }
}

/// Selections, markers and presence.
#[wasm_bindgen]
impl Editor {
    pub fn select(&mut self, at: &str, length: i32) -> Result<()> {
        Ok(self.inner.select(position(at)?, length)?)
    }

    pub fn deselect(&mut self) {
        self.inner.deselect();
    }

    pub fn mark(&mut self, at: &str) -> Result<String> {
        Ok(to_json(&self.inner.mark(position(at)?)?))
    }

    pub fn marked_position(&self, marker: &str) -> Result<Option<u32>> {
        Ok(self.inner.marked_position(from_json(marker)?))
    }

    pub fn unmark(&mut self, marker: &str) -> Result<()> {
        from_json(marker).map(|marker| self.inner.unmark(marker))
    }

    pub fn set_presence(&mut self, presence: &str) -> Result<()> {
        Ok(self.inner.set_presence(from_json(presence)?)?)
    }
}

/// Messages and storage.
#[wasm_bindgen]
impl Editor {
    pub fn join(snapshot: &[u8], member: u32) -> Result<Editor> {
        Ok(lychgate::Editor::join(snapshot, MemberId(member))?.into())
    }

    pub fn restore(snapshot: &[u8]) -> Result<Editor> {
        Ok(lychgate::Editor::restore(snapshot)?.into())
    }

    /// Leaves the number of sound bytes in `sound_bytes`.
    pub fn recover(snapshot: &[u8], journal: &[u8], sound_bytes: &mut [usize]) -> Result<Editor> {
        let (editor, sound) = lychgate::Editor::recover(snapshot, journal)?;
        sound_bytes.fill(sound);
        Ok(editor.into())
    }

    pub fn snapshot(&self) -> Result<Vec<u8>> {
        Ok(self.inner.snapshot()?)
    }

    pub fn start_journal(&mut self) -> Result<Vec<u8>> {
        Ok(self.inner.start_journal()?)
    }

    pub fn poll_journal(&mut self) -> Option<Vec<u8>> {
        self.inner.poll_journal()
    }

    pub fn poll_message(&mut self) -> Option<Vec<u8>> {
        self.inner.poll_message()
    }

    pub fn receive(&mut self, message: &[u8]) -> Result<()> {
        Ok(self.inner.receive(message)?)
    }

    pub fn reconnect(&mut self) {
        self.inner.reconnect();
    }

    pub fn is_acknowledged(&self) -> bool {
        self.inner.is_acknowledged()
    }

    pub fn revision(&self) -> f64 {
        self.inner.revision().0 as f64
    }

    pub fn set_read_only(&mut self, is_read_only: bool) {
        self.inner.set_read_only(is_read_only);
    }

    pub fn is_read_only(&self) -> bool {
        self.inner.is_read_only()
    }

    pub fn digest(&self) -> String {
        self.inner.digest().to_string()
    }

    pub fn content_digest(&self) -> String {
        self.inner.content_digest().to_string()
    }
}
