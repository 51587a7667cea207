//! Any bytes as a snapshot or a log, with true checksums. What is restored is then used, and may refuse but not panic.
//!
//! The first byte tells what the others are.

use crc32fast::hash;
use lychgate::operations::{InsertText, RemoveText};
use lychgate::{Editor, Format, MemberId, Sequencer};

use crate::checks::read_all;
use crate::messages::{STORED, exchange};

/// A snapshot without its checksum.
pub const EDITOR: u8 = 0;
pub const SEQUENCER: u8 = 1;
/// The bodies of log records, each after a byte for its length. Any other first byte stands for a log as it is.
pub const RECORDS: u8 = 2;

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
        RECORDS => use_stored(&STORED.snapshot, &seal_records(bytes)),
        _ => use_stored(&STORED.snapshot, bytes),
    }
}

fn seal_records(mut bytes: &[u8]) -> Vec<u8> {
    let mut log = Vec::new();
    while let Some((length, rest)) = bytes.split_first() {
        let body;
        (body, bytes) = rest.split_at(rest.len().min(usize::from(*length)));
        let length = (body.len() as u32).to_le_bytes();
        log.extend([&length, &hash(&length).to_le_bytes(), &hash(body).to_le_bytes(), body].concat());
    }
    log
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
