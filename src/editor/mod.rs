//! The one type that an embedder needs: opening, editing and saving.

mod clipboard;
mod cursors;
mod history;
mod permit;
mod presence;
mod restoring;
mod reveal;
mod storage;
mod suggesting;
mod sync;
mod updates;

use std::fmt;
use std::time::Duration;

pub use cursors::{Marker, Selection};
pub use history::{Change, Grave};
use lychgate_core::Effects;
use lychgate_odf::view::{Document, Handle, document_of};
use lychgate_odf::{Lowerer, Opened, Outcome, ROOT_NAMES, Shell, is_keystroke};
use lychgate_ops::{Anchors, Client, Step};
use lychgate_undo::{Grouping, UndoManager};
pub use presence::Presence;
use serde::{Serialize, Serializer};
pub use sync::Undelivered;

use crate::events::{Update, Watcher};
use crate::operations::Operation;
use crate::{ChangeId, Error, Format, MemberId, Position};

/// One member's replica of a document, with their undo stack.
///
/// Edits apply at once, and wait to be sent until the host calls [`poll_message`](Self::poll_message).
///
/// ```
/// use lychgate::operations::Type;
/// use lychgate::{Editor, Format, MemberId};
///
/// let mut editor = Editor::new(MemberId(1));
/// editor.apply(Type::new(0, "Hello"))?;
/// let file = editor.save(Format::Odt)?;
/// assert_eq!(Editor::open(&file, MemberId(1))?.document().text(), "Hello");
/// # Ok::<(), lychgate::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Editor {
    pub(crate) client: Client,
    undo: UndoManager,
    shell: Shell,
    markers: cursors::Markers,
    watcher: Option<Box<Watcher>>,
    is_read_only: bool,
    permit: Option<Box<crate::Permit>>,
    pub(crate) lowerer: Lowerer,
}

/// One `Insert`, `Move` or `Attribute`, or a bound pair of them. It prints as a line for people, not for parsing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Primitive(#[cfg_attr(feature = "typescript", ts(type = "string"))] pub(crate) Step);

impl Serialize for Primitive {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl fmt::Display for Primitive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.describe(&ROOT_NAMES))
    }
}

impl Editor {
    /// Opens the bytes of an `.odt`, `.ott` or `.fodt` file.
    ///
    /// Each editor of a session needs a `member` id of its own. To work with others, open the same bytes as the
    /// [`Sequencer`](crate::Sequencer) did, or [`join`](Self::join) from its snapshot.
    pub fn open(file: &[u8], member: MemberId) -> Result<Self, Error> {
        Ok(Self::of(Opened::file(file)?, member))
    }

    /// Starts a document from the content of an `office:text`. The standard prefixes need no declaration.
    pub fn from_xml(xml: &str, member: MemberId) -> Result<Self, Error> {
        Ok(Self::of(Opened::body_xml(xml)?, member))
    }

    pub(crate) fn of(Opened { tree, shell, checksum }: Opened, member: MemberId) -> Self {
        Self::assemble(Client::new(member, tree, checksum), shell)
    }

    fn assemble(client: Client, shell: Shell) -> Self {
        Self {
            client,
            shell,
            undo: UndoManager::default(),
            markers: Default::default(),
            watcher: None,
            is_read_only: false,
            permit: None,
            lowerer: Lowerer::default(),
        }
    }

    /// Who this is.
    pub fn member(&self) -> MemberId {
        self.client.member()
    }

    /// Has every edit, undo and revert refused with [`Error::ReadOnly`], or allowed again. It is not part of a snapshot,
    /// and binds only this editor: the host enforces it with [`receive_read_only`](crate::Sequencer::receive_read_only).
    pub fn set_read_only(&mut self, is_read_only: bool) {
        self.is_read_only = is_read_only;
    }

    /// Whether edits are refused.
    pub fn is_read_only(&self) -> bool {
        self.is_read_only
    }

    #[inline]
    fn ensure_writable(&self) -> Result<(), Error> {
        if self.is_read_only { Err(Error::ReadOnly) } else { Ok(()) }
    }

    /// The document, to be read.
    pub fn document(&self) -> Document<'_> {
        document_of(self.client.replica())
    }

    /// A paragraph's bullet or number. While the editor is watched, this takes no pass over the document.
    pub fn label(&self, paragraph: Handle) -> Option<String> {
        match &self.watcher {
            Some(watcher) => watcher.lookout.label(paragraph).map(String::from),
            None => self.document().labels().get(paragraph).map(String::from),
        }
    }

    /// The document as a file.
    pub fn save(&self, format: Format) -> Result<Vec<u8>, Error> {
        Ok(self.shell.save(&*self.document().tree_to_save()?, format)?)
    }

    /// The paths of the parts that [`save`](Self::save) leaves out because the format has no place for them.
    pub fn omitted_parts(&self, format: Format) -> Result<Vec<String>, Error> {
        Ok(self.shell.omitted_parts(self.client.tree(), format)?)
    }

    /// The bytes of a picture or another part, by the path that the document refers to it with.
    pub fn part(&self, path: &str) -> Option<Vec<u8>> {
        self.shell.part(self.client.tree(), path)
    }

    /// A selection as a fragment for [`Paste`](crate::operations::Paste), with its styles and pictures. From one cell
    /// to another of the same table it is the rectangle between them.
    pub fn copy(&self, position: impl Into<Position>, length: i32) -> Result<String, Error> {
        Ok(lychgate_odf::copy(self.client.tree(), &self.shell, &position.into(), length)?)
    }

    /// Applies an operation or a command as one change, and as one undo step unless a group is open.
    ///
    /// ```
    /// # use lychgate::{Editor, MemberId, operations::InsertText};
    /// let mut editor = Editor::from_xml("<text:p>tea</text:p>", MemberId(1))?;
    /// editor.apply(InsertText::new(3, "pot"))?;
    /// assert!(editor.apply(InsertText::new(99, "beyond the end")).is_err());
    /// assert_eq!(editor.document().text(), "teapot");
    /// # Ok::<(), lychgate::Error>(())
    /// ```
    #[inline]
    pub fn apply(&mut self, operation: impl Into<Operation>) -> Result<ChangeId, Error> {
        self.edit(&operation.into(), Some(Grouping::Alone))
    }

    /// Applies what a member typed at `time`, which is on any clock of the host's. Insertions and removals of text
    /// join the typing just before them in one undo step.
    pub fn apply_typed(&mut self, operation: impl Into<Operation>, time: Duration) -> Result<ChangeId, Error> {
        let operation = operation.into();
        self.edit(&operation, Some(if is_keystroke(&operation) { Grouping::Typed(time) } else { Grouping::Alone }))
    }

    /// Applies an operation and keeps it off the undo stack, as if another member had made it.
    pub fn apply_without_undo(&mut self, operation: impl Into<Operation>) -> Result<ChangeId, Error> {
        self.edit(&operation.into(), None)
    }

    /// The primitives that an operation would be lowered to. Nothing changes.
    pub fn lower(&mut self, operation: impl Into<Operation>) -> Result<Vec<Primitive>, Error> {
        let operation = operation.into();
        let mut lowerer = self.lowerer.clone();
        let steps = self.client.rehearse(|transaction| lowerer.lower(&operation, transaction))?;
        Ok(steps.into_iter().map(Primitive).collect())
    }

    #[inline]
    fn edit(&mut self, operation: &Operation, grouping: Option<Grouping>) -> Result<ChangeId, Error> {
        self.ensure_writable()?;
        let signed = self.admit(operation)?;
        let operation = signed.as_ref().unwrap_or(operation);
        let (selection, can_redo) = (self.client.anchors(self.member()), self.can_redo());
        if can_redo {
            self.client.record_effects();
        }
        let applied = self.lowerer.apply(operation, &mut self.client);
        let clears_redo = !can_redo || self.has_changed_anything();
        let (change, outcome) = applied?;
        if let Some(grouping) = grouping {
            self.undo.record_last(&mut self.client, change, grouping, selection, clears_redo);
        }
        if selection.is_some() || self.watcher.is_some() || outcome.follow_up().is_some() {
            self.follow_up(change, outcome, grouping.is_some())?;
        }
        Ok(change)
    }

    /// Whether any effect is recorded. Ends the record, unless the watcher needs it.
    fn has_changed_anything(&mut self) -> bool {
        let is_any = |effects: &Effects| !effects.splices.is_empty() || !effects.elements.is_empty();
        let has_changed = self.client.tree().effects().is_some_and(is_any);
        if self.watcher.is_none() {
            self.client.take_effects();
        }
        has_changed
    }

    /// Moves the cursor, tells the watcher, and applies what is to follow as a step of its own.
    fn follow_up(&mut self, change: ChangeId, outcome: Outcome, is_undoable: bool) -> Result<(), Error> {
        let step = outcome.caret().filter(|_| self.client.anchors(self.member()).is_some());
        if let Some(caret) = step.and_then(|step| Anchors::at(self.client.tree(), [step; 2])) {
            self.client.set_anchors(Some(caret));
        }
        self.announce(change);
        if let Some(conversion) = outcome.follow_up()
            && self.lower(conversion.clone()).is_ok_and(|primitives| !primitives.is_empty())
        {
            self.edit(&conversion, is_undoable.then_some(Grouping::Alone))?;
        }
        Ok(())
    }

    /// Starts or stops collecting an [`Update`] for every change. It is off at first.
    pub fn watch(&mut self, is_on: bool) {
        if !is_on {
            self.watcher = None;
            self.client.take_effects();
        } else if self.watcher.is_none() {
            self.watcher = Some(Box::new(Watcher::new(self.client.replica())));
            self.client.record_effects();
        }
    }

    /// Like [`watch`](Self::watch), but a table edit gives [`Event::TableRows`](crate::events::Event::TableRows) with
    /// only the rows that changed.
    pub fn watch_table_rows(&mut self) {
        self.watch(true);
        if let Some(watcher) = &mut self.watcher {
            watcher.tells_table_rows = true;
        }
    }

    /// The oldest update that has not been taken yet.
    pub fn poll_update(&mut self) -> Option<Update> {
        self.watcher.as_mut()?.updates.pop_front()
    }

    /// Tells the watcher of the local change that was just made.
    #[inline]
    fn announce(&mut self, change: ChangeId) {
        if let Some(watcher) = &mut self.watcher {
            let tag = self.client.replica().history().get(change).map(|change| change.label);
            let primitives = self.client.last_steps().iter().cloned().map(Primitive);
            let told_before = watcher.updates.len();
            watcher.changed(self.client.tree(), tag.map(|tag| (change, tag, true)), primitives);
            watcher.follow_suggestions(self.client.replica(), told_before);
            self.client.restart_effects();
        }
    }

    #[cfg(feature = "script")]
    pub(crate) fn tree(&self) -> &lychgate_core::Tree {
        self.client.tree()
    }
}
