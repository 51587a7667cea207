//! Snapshots and the journal.

use lychgate_odf::Shell;
use lychgate_ops::{Client, decode, encode};
use lychgate_undo::UndoManager;

use super::Editor;
use crate::{Error, MemberId};

/// The undo state, and the bytes of the shell.
fn read_attachment(attachment: &[u8]) -> Result<(UndoManager, &[u8]), lychgate_ops::Error> {
    let (undo, shell): (&[u8], &[u8]) = decode(attachment)?;
    Ok((UndoManager::from_bytes(undo)?, shell))
}

impl Editor {
    /// Joins a running session from its [`Sequencer::snapshot`](crate::Sequencer::snapshot).
    pub fn join(snapshot: &[u8], member: MemberId) -> Result<Self, Error> {
        let (client, shell) = Client::join(member, snapshot).map_err(Error::of_sync)?;
        let shell = Shell::from_snapshot(&shell, client.tree())?;
        Ok(Self::assemble(client, shell))
    }

    /// All of this editor, with its unsent changes and its undo stack.
    ///
    /// Without a journal, restore only the last snapshot that was taken before a message went out: an editor that has
    /// forgotten changes which it sent is out of step.
    pub fn snapshot(&self) -> Result<Vec<u8>, Error> {
        self.client.snapshot(&self.attachment()).map_err(Error::of_sync)
    }

    fn attachment(&self) -> Vec<u8> {
        let mut attachment = Vec::new();
        for part in [&self.undo.to_bytes()[..], &self.shell.to_snapshot(self.client.tree())] {
            attachment.extend(encode(&part.len()));
            attachment.extend_from_slice(part);
        }
        attachment
    }

    /// The editor that [`snapshot`](Self::snapshot) saved. It greets the sequencer and catches up by itself.
    pub fn restore(snapshot: &[u8]) -> Result<Self, Error> {
        let (client, attachment) = Client::restore(snapshot).map_err(Error::of_sync)?;
        let (undo, shell) = read_attachment(&attachment).map_err(Error::of_sync)?;
        let shell = Shell::from_snapshot(shell, client.tree())?;
        Ok(Self { undo, ..Self::assemble(client, shell) })
    }

    /// Gives a snapshot, and starts an empty journal of all that happens after it.
    ///
    /// Store the snapshot first, then empty the stored journal. Call it again whenever the journal has grown long.
    pub fn start_journal(&mut self) -> Result<Vec<u8>, Error> {
        self.client.begin_journal(&self.attachment()).map_err(Error::of_sync)
    }

    /// The bytes to append to the journal: about 16 for a keystroke, and the messages that brought changes. Call it
    /// after every edit and every [`receive`](Self::receive).
    pub fn poll_journal(&mut self) -> Option<Vec<u8>> {
        self.client.poll_journal()
    }

    /// The editor at the end of a journal, or of any prefix of it. It carries on with that journal.
    ///
    /// Also returns how many of its bytes count: cut off the others before appending. Changes that were sent but are
    /// not in the journal come back from the sequencer, unless the editor makes a new one first.
    pub fn recover(snapshot: &[u8], journal: &[u8]) -> Result<(Self, usize), Error> {
        let mut shell = Vec::new();
        let start = |attachment: &[u8]| {
            read_attachment(attachment).map(|(undo, bytes)| {
                shell = bytes.into();
                undo
            })
        };
        let (client, mut undo, sound_bytes) =
            Client::recover(snapshot, journal, start, UndoManager::follow).map_err(Error::of_sync)?;
        undo.forget_expired(&client);
        let shell = Shell::from_snapshot(&shell, client.tree())?;
        Ok((Self { undo, ..Self::assemble(client, shell) }, sound_bytes))
    }
}
