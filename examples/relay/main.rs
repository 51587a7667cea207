//! A host that relays two members' messages and keeps its log on disk. It dies in mid-write, and carries on.
//!
//! Function calls stand in for the network. `server` is the same loop behind WebSockets.

mod store;

use std::fs::File;
use std::io::Write;

use lychgate::operations::InsertText;
use lychgate::{Editor, MemberId, Sequencer};

use crate::store::{LOG_FILE, Store};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn relay(sequencer: &mut Sequencer, store: &mut Store, editors: &mut [Editor]) -> Outcome {
    let mut is_quiet = false;
    while !std::mem::replace(&mut is_quiet, true) {
        for editor in &mut *editors {
            while let Some(message) = editor.poll_message() {
                sequencer.receive(editor.member(), &message)?;
            }
        }
        store.commit(sequencer)?;
        for editor in &mut *editors {
            while let Some(message) = sequencer.poll_message(editor.member()) {
                editor.receive(&message)?;
                is_quiet = false;
            }
        }
    }
    Ok(())
}

fn main() -> Outcome {
    let folder = tempfile::tempdir()?;
    let snapshot = Sequencer::from_xml("<text:p>gate</text:p>")?.snapshot()?;
    Store::create(folder.path(), &snapshot)?;
    let (mut store, mut sequencer) = Store::open(folder.path())?;
    let mut editors = [Editor::join(&snapshot, MemberId(1))?, Editor::join(&snapshot, MemberId(2))?];
    editors[0].apply(InsertText::new(0, "lych"))?;
    relay(&mut sequencer, &mut store, &mut editors)?;

    // The host dies with half a record written, which it has not acknowledged.
    editors[1].apply(InsertText::new(8, " keeper"))?;
    while let Some(message) = editors[1].poll_message() {
        sequencer.receive(MemberId(2), &message)?;
    }
    let (record, _) = sequencer.poll_log().ok_or("the edit has not arrived")?;
    File::options().append(true).open(folder.path().join(LOG_FILE))?.write_all(&record[..record.len() / 2])?;
    drop((store, sequencer));

    let (mut store, mut sequencer) = Store::open(folder.path())?;
    editors.iter_mut().for_each(Editor::reconnect);
    relay(&mut sequencer, &mut store, &mut editors)?;
    for editor in &editors {
        assert!(editor.is_acknowledged());
        assert_eq!(editor.document().text(), "lychgate keeper");
    }
    println!("{}", sequencer.document().text());
    Ok(())
}
