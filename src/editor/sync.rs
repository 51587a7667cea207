//! Messages and snapshots.

use lychgate_core::Tree;
use lychgate_odf::Shell;
use lychgate_ops::{Client, Observer, Origin, decode, encode};
use lychgate_undo::UndoManager;

use super::Editor;
use super::cursors::Markers;
use crate::events::Watcher;
use crate::{Error, MemberId, Revision};

impl Editor {
    /// Joins a running session from its [`Sequencer::snapshot`](crate::Sequencer::snapshot).
    pub fn join(snapshot: &[u8], member: MemberId) -> Result<Self, Error> {
        let (client, shell) = Client::join(member, snapshot).map_err(Error::of_sync)?;
        Ok(Self::assemble(client, Shell::from_bytes(&shell)?))
    }

    /// All of this editor, with its unsent changes and its undo stack.
    ///
    /// Restore only the last snapshot that was taken before a message went out: an editor that has forgotten changes
    /// which it sent is out of step.
    pub fn snapshot(&self) -> Result<Vec<u8>, Error> {
        self.client.snapshot(&encode(&(self.undo.to_bytes(), &*self.shell.to_bytes()))).map_err(Error::of_sync)
    }

    /// The editor that [`snapshot`](Self::snapshot) saved. It greets the sequencer and catches up by itself.
    pub fn restore(snapshot: &[u8]) -> Result<Self, Error> {
        let (client, attachment) = Client::restore(snapshot).map_err(Error::of_sync)?;
        let (undo, shell): (&[u8], &[u8]) = decode(&attachment).map_err(Error::of_sync)?;
        let undo = UndoManager::from_bytes(undo).map_err(Error::of_sync)?;
        Ok(Self { undo, ..Self::assemble(client, Shell::from_bytes(shell)?) })
    }

    /// The next message for the sequencer. Call it until it gives `None`, after every edit and every
    /// [`receive`](Self::receive). While offline, do not call it: the edits wait.
    pub fn poll_message(&mut self) -> Option<Vec<u8>> {
        self.client.poll_message()
    }

    /// Takes a message from the sequencer. Doubled ones are passed over, and lost ones are asked for again.
    pub fn receive(&mut self, message: &[u8]) -> Result<(), Error> {
        let selections = self.watcher.as_ref().map(|_| (self.revision(), self.client.selections().collect::<Vec<_>>()));
        let mut listener =
            Listener { markers: &mut self.markers, watcher: self.watcher.as_deref_mut(), has_trimmed: false };
        let received = self.client.receive(message, &mut listener);
        if listener.has_trimmed {
            self.undo.forget_expired(&self.client);
        }
        if let Some((watcher, (_, before))) =
            self.watcher.as_mut().zip(selections.filter(|(at, _)| *at == self.client.revision()))
        {
            watcher.selections_changed(&before, &self.client.selections().collect::<Vec<_>>());
        }
        received.map_err(Error::of_sync)
    }

    /// Starts the exchange afresh. Call it on every new connection, and when an acknowledgement is overdue.
    pub fn reconnect(&mut self) {
        self.client.reconnect();
    }

    /// Whether the sequencer has stored and acknowledged all of this member's changes.
    pub fn is_acknowledged(&self) -> bool {
        self.client.unacknowledged() == 0
    }

    /// The newest revision that has arrived.
    pub fn revision(&self) -> Revision {
        self.client.revision()
    }
}

struct Listener<'a> {
    markers: &'a mut Markers,
    watcher: Option<&'a mut Watcher>,
    has_trimmed: bool,
}

impl Observer for Listener<'_> {
    fn before_trim(&mut self, tree: &Tree) {
        self.markers.settle(tree);
        self.has_trimmed = true;
    }

    #[inline]
    fn changed(&mut self, tree: &mut Tree, origin: Origin<'_>) {
        let Some(watcher) = &mut self.watcher else { return };
        let effects = tree.take_effects().unwrap_or_default();
        match origin {
            Origin::Change(change, label, steps) => {
                watcher.changed(tree, &effects, Some((change, label, false)), steps)
            }
            Origin::Trim { visible: true } => watcher.replaced_all(tree),
            _ => {}
        }
        tree.record_effects();
    }
}
