//! Any bytes as a snapshot, a log or a journal, with true checksums and hashes. What is restored is then used, and may refuse but not panic.
//!
//! The first byte tells what the others are.

use crc32fast::hash;
use lychgate::operations::{InsertText, RemoveText};
use lychgate::{Editor, Format, MemberId, Sequencer};
use twox_hash::XxHash32;

use crate::checks::read_all;
use crate::messages::{STORED, exchange};

/// A snapshot without its checksum.
pub const EDITOR: u8 = 0;
pub const SEQUENCER: u8 = 1;
/// The bodies of log records, each after a byte for its length. Any other first byte stands for a log as it is.
pub const RECORDS: u8 = 2;
/// The events of a journal's frames, each frame's after a byte for their length.
pub const JOURNAL: u8 = 3;

pub fn run(input: &[u8]) {
    let Some((kind, bytes)) = input.split_first() else { return };
    let sealed = || [bytes, &hash(bytes).to_le_bytes()].concat();
    match *kind {
        EDITOR => {
            let Ok(editor) = Editor::restore(&sealed()) else { return };
            use_session(Sequencer::restore(&STORED.snapshot, &STORED.log).unwrap().0, editor);
        }
        SEQUENCER => {
            use_stored(&sealed(), &[]);
            use_stored(&sealed(), &STORED.log);
        }
        JOURNAL => {
            let journal = seal_frames(bytes);
            let Ok((editor, sound_bytes)) = Editor::recover(&STORED.editor, &journal) else { return };
            assert!(sound_bytes <= journal.len());
            use_session(Sequencer::restore(&STORED.snapshot, &STORED.log).unwrap().0, editor);
        }
        RECORDS => use_stored(&STORED.snapshot, &seal_records(bytes)),
        _ => use_stored(&STORED.snapshot, bytes),
    }
}

fn pieces(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (length, rest) = bytes.split_first()?;
        let (piece, after) = rest.split_at(rest.len().min(usize::from(*length)));
        bytes = after;
        Some(piece)
    })
}

fn run_on(hash: [u8; 4], bytes: &[u8]) -> [u8; 4] {
    XxHash32::oneshot(u32::from_le_bytes(hash), bytes).to_le_bytes()
}

fn seal_records(bytes: &[u8]) -> Vec<u8> {
    // The first record has the hash that the log starts with, after its head, its version and its revision.
    let (mut log, mut log_hash) = (Vec::new(), *STORED.log[14..].first_chunk().unwrap());
    for mut body in pieces(bytes).map(Vec::from) {
        if let [2, _, a, b, c, d, _, _, _, _, entry @ ..] = &mut body[..] {
            [*a, *b, *c, *d] = log_hash;
            log_hash = run_on(log_hash, entry);
        }
        let length = (body.len() as u32).to_le_bytes();
        log.extend([&length, &hash(&length).to_le_bytes(), &hash(&body).to_le_bytes(), &body[..]].concat());
    }
    log
}

fn seal_frames(bytes: &[u8]) -> Vec<u8> {
    let mut checksum = *STORED.editor.last_chunk().unwrap();
    let mut journal = [&b"LychJrnl\x02"[..], &checksum].concat();
    for events in pieces(bytes) {
        checksum = run_on(checksum, events);
        // A varint may take two bytes for any length.
        journal.extend([&[events.len() as u8 | 0x80, (events.len() >> 7) as u8], events, &checksum].concat());
    }
    journal
}

fn use_stored(snapshot: &[u8], log: &[u8]) {
    let Ok((sequencer, sound_bytes)) = Sequencer::restore(snapshot, log) else { return };
    assert!(sound_bytes <= log.len());
    use_session(sequencer, Editor::join(snapshot, MemberId(2)).expect("a member can join what can be restored"));
}

fn use_session(mut sequencer: Sequencer, mut editor: Editor) {
    editor.watch(true);
    read_all(&editor);
    editor.graveyard();
    _ = (editor.redo(), editor.undo(), editor.undo());
    _ = (editor.apply(InsertText::new(0, "a\nb")), editor.apply(RemoveText::new(1, 4)), editor.undo());
    _ = exchange(&mut sequencer, &mut editor, &mut Vec::new());
    editor.changes().iter().take(8).for_each(|change| _ = editor.revert(change.id));
    _ = sequencer.trim(sequencer.revision());
    _ = exchange(&mut sequencer, &mut editor, &mut Vec::new());
    _ = (editor.save(Format::Fodt), editor.snapshot(), sequencer.save(Format::Fodt), sequencer.snapshot());
}
