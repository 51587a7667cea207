//! Writes the binary seeds, which fit only the present formats and the session that the targets start from.

use std::fs;
use std::path::Path;

use lychgate::operations::*;
use lychgate::{Editor, Format, MemberId, Presence, Revision, Sequencer};
use lychgate_fuzz::messages::{STORED, TO_EDITOR, exchange};
use lychgate_fuzz::snapshots::{EDITOR, JOURNAL, RECORDS, SEQUENCER};

fn write(name: &str, parts: &[&[u8]]) {
    fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join("seeds").join(name), parts.concat()).unwrap();
}

fn main() {
    let sequencer = || Sequencer::restore(&STORED.snapshot, &STORED.log).unwrap().0;
    let edits: [(&str, Operation); 7] = [
        ("type", InsertText::new(2, "é").into()),
        ("split", SplitParagraph::new(2).into()),
        ("merge", RemoveText::new(3, 4).into()),
        ("link", SetLink::new(0, 3, "#a").into()),
        ("move", MoveBlocks::new(0, 0).into()),
        ("row", InsertRow::new("/3/1/1/1").into()),
        ("column", RemoveColumn::new("/3/1/1/1").into()),
    ];
    for (name, edit) in edits {
        write(&format!("messages/{name}"), &[&frames(sequencer(), edit)]);
    }

    let unsealed = |snapshot: &[u8]| snapshot[..snapshot.len() - 4].to_vec();
    write("snapshots/editor", &[&[EDITOR], &unsealed(&STORED.editor)]);
    write("snapshots/start", &[&[SEQUENCER], &unsealed(&STORED.snapshot)]);
    write("snapshots/sequencer", &[&[SEQUENCER], &unsealed(&sequencer().snapshot().unwrap())]);
    write("snapshots/log", &[&[u8::MAX], &STORED.log]);
    let (mut records, mut log) = (vec![RECORDS], &STORED.log[..]);
    while let [length, 0, 0, 0, ..] = *log {
        let body;
        (body, log) = log[12..].split_at(length.into());
        records.extend([&[length], body].concat());
    }
    write("snapshots/records", &[&records]);
    write("snapshots/journal", &[&[JOURNAL], &journal(sequencer())]);

    write("odf/package.odt", &[&sequencer().save(Format::Odt).unwrap()]);
    write("odf/flat.fodt", &[&sequencer().save(Format::Fodt).unwrap()]);
}

/// Member 1 types, is acknowledged, undoes, and is sent a trim.
fn journal(mut sequencer: Sequencer) -> Vec<u8> {
    let (mut editor, mut events) = (Editor::recover(&STORED.editor, &[]).unwrap().0, Vec::new());
    for round in 0..4 {
        match round {
            0 => _ = editor.apply(Type::new(2, "é")).unwrap(),
            2 => _ = editor.undo().unwrap(),
            _ => {
                sequencer.trim(Revision(round)).unwrap();
                exchange(&mut sequencer, &mut editor, &mut Vec::new()).unwrap();
            }
        }
        // A short frame is a byte for its length, its events and a hash. The first follows the journal's head.
        let frame = editor.poll_journal().unwrap();
        events.extend(&frame[if round == 0 { 13 } else { 0 }..frame.len() - 4]);
    }
    events
}

/// Member 2 edits, undoes and selects. Then member 1 is sent that, an acknowledgement and a trim.
fn frames(mut sequencer: Sequencer, edit: Operation) -> Vec<u8> {
    let mut frames = Vec::new();
    let mut frame = |recipient: u8, message: &[u8]| {
        frames.extend([&[recipient, message.len().try_into().unwrap()], message].concat());
    };
    let mut other = Editor::join(&STORED.snapshot, MemberId(2)).unwrap();
    exchange(&mut sequencer, &mut other, &mut Vec::new()).unwrap();
    let mut editor = Editor::restore(&STORED.editor).unwrap();
    other.apply(edit).unwrap();
    // After any message a change is sent with its stamp. Then the message's check does not cover it, and it can mutate.
    other.receive(&[2, 0, 1]).unwrap();
    other.set_presence(Some(Presence::new("Bob"))).unwrap();
    for round in 0..4 {
        match round {
            1 => _ = other.undo().unwrap(),
            2 => other.select(1, 1).unwrap(),
            3 => sequencer.trim(Revision(3)).unwrap(),
            _ => {}
        }
        for member in [&mut other, &mut editor] {
            while let Some(message) = member.poll_message() {
                sequencer.receive(member.member(), &message).unwrap();
                frame(member.member().0 as u8, &message);
            }
        }
        sequencer.confirm_stored(sequencer.revision()).unwrap();
        while let Some(message) = sequencer.poll_message(editor.member()) {
            editor.receive(&message).unwrap();
            frame(TO_EDITOR, &message);
        }
    }
    frames
}
