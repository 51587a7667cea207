//! The one type that an embedder needs: opening, editing and saving.

mod cursors;
mod history;
mod sync;

use std::fmt;
use std::time::Duration;

pub use cursors::{Marker, Selection};
pub use history::{Change, Grave};
use lychgate_odf::view::{Document, document};
use lychgate_odf::{Opened, Outcome, ROOT_NAMES, Shell, apply, is_keystroke, lower};
use lychgate_ops::{Client, Step};
use lychgate_undo::{Grouping, UndoManager};

use crate::events::{Update, Watcher};
use crate::operations::Operation;
use crate::{ChangeId, Error, Format, MemberId, Position};

/// One member's replica of a document, with their undo stack.
///
/// Edits apply at once, and wait to be sent until the host calls [`poll_message`](Self::poll_message).
#[derive(Clone, Debug)]
pub struct Editor {
    client: Client,
    undo: UndoManager,
    shell: Shell,
    markers: cursors::Markers,
    watcher: Option<Box<Watcher>>,
}

/// One `Insert`, `Move` or `Attribute`, or a bound pair of them. It prints as a line for people, not for parsing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Primitive(pub(crate) Step);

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
        Self { client, shell, undo: UndoManager::default(), markers: Default::default(), watcher: None }
    }

    /// Who this is.
    pub fn member(&self) -> MemberId {
        self.client.member()
    }

    /// The document, to be read.
    pub fn document(&self) -> Document<'_> {
        document(self.client.tree())
    }

    /// The document as a file.
    pub fn save(&self, format: Format) -> Result<Vec<u8>, Error> {
        Ok(self.shell.save(self.client.tree(), format)?)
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
        Ok(self.client.rehearse(|transaction| lower(&operation, transaction))?.into_iter().map(Primitive).collect())
    }

    #[inline]
    fn edit(&mut self, operation: &Operation, grouping: Option<Grouping>) -> Result<ChangeId, Error> {
        let selection = self.client.selection(self.member());
        let (change, outcome) = apply(operation, &mut self.client)?;
        if let Some(grouping) = grouping {
            self.undo.record(change, grouping, selection);
        }
        if selection.is_some() || self.watcher.is_some() || outcome.follow_up().is_some() {
            self.follow_up(change, outcome, grouping.is_some())?;
        }
        Ok(change)
    }

    /// Moves the cursor, tells the watcher, and applies what is to follow as a step of its own.
    fn follow_up(&mut self, change: ChangeId, outcome: Outcome, is_undoable: bool) -> Result<(), Error> {
        let step = outcome.caret().filter(|_| self.client.selection(self.member()).is_some());
        if let Some(caret) = step.and_then(|step| self.client.tree().caret(step).ok()) {
            self.client.select(Some(lychgate_ops::Selection { anchor: caret.anchor, focus: caret.anchor }));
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
            self.watcher = Some(Box::new(Watcher::new(self.client.tree())));
            self.client.record_effects();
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
            let effects = self.client.take_effects().unwrap_or_default();
            let label = self.client.replica().history().get(change).map(|change| change.label);
            watcher.changed(
                self.client.tree(),
                &effects,
                label.map(|label| (change, label, true)),
                self.client.last_steps(),
            );
            self.client.record_effects();
        }
    }

    #[cfg(feature = "script")]
    pub(crate) fn tree(&self) -> &lychgate_core::Tree {
        self.client.tree()
    }
}
