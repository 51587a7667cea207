//! Messages, snapshots and the journal.

use std::mem::MaybeUninit;

use lychgate::MemberId;

use super::Editor;
use crate::boundary::{Status, answer, create, place, run, tell};
use crate::values::{Buffer, Bytes};

/// Joins a running session from the sequencer's snapshot.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_join(
    snapshot: Bytes,
    member: u32,
    editor: Option<&mut MaybeUninit<Option<Box<Editor>>>>,
) -> Status {
    create(editor, || Ok(lychgate::Editor::join(snapshot.get()?, MemberId(member))?))
}

/// The next message for the sequencer. Call it until it gives nothing, after every edit and every message received.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_poll_message(
    editor: Option<&mut Editor>,
    message: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, message, |editor| Ok(Buffer::maybe(editor.poll_message())))
}

/// Takes a message from the sequencer.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_receive(editor: Option<&mut Editor>, message: Bytes) -> Status {
    run(editor, |editor| Ok(editor.receive(message.get()?)?))
}

/// Starts the exchange afresh. Call it on every new connection, and when an acknowledgement is overdue.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_reconnect(editor: Option<&mut Editor>) -> Status {
    tell(editor, lychgate::Editor::reconnect)
}

/// Whether the sequencer has stored all of this member's changes.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_is_acknowledged(
    editor: Option<&Editor>,
    is_acknowledged: Option<&mut MaybeUninit<bool>>,
) -> Status {
    answer(editor, is_acknowledged, |editor| Ok(editor.is_acknowledged()))
}

/// This member's changes that are not known to have arrived, the oldest first.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_undelivered(
    editor: Option<&Editor>,
    json: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, json, |editor| Buffer::json(&editor.undelivered()))
}

/// The newest revision that has arrived.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_revision(editor: Option<&Editor>, revision: Option<&mut MaybeUninit<u32>>) -> Status {
    answer(editor, revision, |editor| Ok(editor.revision().0))
}

/// A hash of the history, as text. Replicas with the same revisions and no unacknowledged change have the same one.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_digest(editor: Option<&Editor>, text: Option<&mut MaybeUninit<Buffer>>) -> Status {
    answer(editor, text, |editor| Ok(Buffer::of(editor.digest().to_string())))
}

/// A hash of all that is in sight, as text. It takes one pass over the document.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_content_digest(
    editor: Option<&Editor>,
    text: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, text, |editor| Ok(Buffer::of(editor.content_digest().to_string())))
}

/// All of this editor, with its unsent changes and its undo stack.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_snapshot(
    editor: Option<&Editor>,
    snapshot: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, snapshot, |editor| Ok(Buffer::of(editor.snapshot()?)))
}

/// The editor that `lychgate_editor_snapshot` saved.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_restore(
    snapshot: Bytes,
    editor: Option<&mut MaybeUninit<Option<Box<Editor>>>>,
) -> Status {
    create(editor, || Ok(lychgate::Editor::restore(snapshot.get()?)?))
}

/// Gives a snapshot, and starts an empty journal of all that happens after it.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_start_journal(
    editor: Option<&mut Editor>,
    snapshot: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, snapshot, |editor| Ok(Buffer::of(editor.start_journal()?)))
}

/// The bytes to append to the journal, or nothing. Call it after every edit and every message received.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_poll_journal(
    editor: Option<&mut Editor>,
    bytes: Option<&mut MaybeUninit<Buffer>>,
) -> Status {
    answer(editor, bytes, |editor| Ok(Buffer::maybe(editor.poll_journal())))
}

/// The editor at the end of a journal, or of any prefix of it. Cut the journal to `sound_len` before appending.
#[unsafe(no_mangle)]
pub extern "C" fn lychgate_editor_recover(
    snapshot: Bytes,
    journal: Bytes,
    editor: Option<&mut MaybeUninit<Option<Box<Editor>>>>,
    sound_len: Option<&mut MaybeUninit<usize>>,
) -> Status {
    let sound_len = place(sound_len);
    create(editor, || {
        let sound_len = sound_len?;
        let (editor, len) = lychgate::Editor::recover(snapshot.get()?, journal.get()?)?;
        *sound_len = len;
        Ok(editor)
    })
}
