//! Any messages into a sequencer and an editor in mid-session.
//!
//! The input is frames: a byte for the recipient, a byte for the length, and the message.

use std::sync::{Arc, LazyLock};

use lychgate::operations::*;
use lychgate::{Editor, Format, MemberId, Sequencer};
use lychgate_odf::OdfSchema;
use lychgate_ops::Client;

use crate::checks::{MEMBER, read_all, reopen};

/// The recipient byte for the editor. Any other is for the sequencer, from the member of that number.
pub const TO_EDITOR: u8 = 0;

const START: &str = "<text:h>Gate</text:h><text:p>one two</text:p><text:p>three</text:p><text:p>four</text:p>";

/// A session with a list, a table, graves, formatting and a move.
pub struct Stored {
    pub snapshot: Vec<u8>,
    pub log: Vec<u8>,
    /// Member 1, with a change that is not sent.
    pub editor: Vec<u8>,
}

pub static STORED: LazyLock<Stored> = LazyLock::new(|| {
    let (mut sequencer, mut log) = (Sequencer::from_xml(START).unwrap(), Vec::new());
    let snapshot = sequencer.snapshot().unwrap();
    let mut editor = Editor::join(&snapshot, MEMBER).unwrap();
    let edits: [Operation; 5] = [
        RemoveText::new(6, 2).into(),
        ApplyDirectStyling::new(0, 2, Properties::default().text("fo:color", "#008000")).into(),
        MakeList::new("/2").length(8).into(),
        MoveBlocks::new("/1", "/1").into(),
        InsertTable::new("/3", 2, 2).into(),
    ];
    edits.into_iter().for_each(|edit| _ = editor.apply(edit).unwrap());
    exchange(&mut sequencer, &mut editor, &mut log).unwrap();
    editor.apply(InsertText::new(1, "unsent")).unwrap();
    Stored { snapshot, log, editor: editor.snapshot().unwrap() }
});

/// Carries messages until there are none.
pub fn exchange(sequencer: &mut Sequencer, editor: &mut Editor, log: &mut Vec<u8>) -> Result<(), lychgate::Error> {
    for _ in 0..20 {
        while let Some(message) = editor.poll_message() {
            sequencer.receive(editor.member(), &message)?;
        }
        log.extend(sequencer.poll_log().into_iter().flat_map(|(records, _)| records));
        sequencer.confirm_stored(sequencer.revision())?;
        let answers: Vec<_> = std::iter::from_fn(|| sequencer.poll_message(editor.member())).collect();
        if answers.is_empty() {
            return Ok(());
        }
        answers.iter().try_for_each(|message| editor.receive(message))?;
    }
    panic!("the exchange never ends");
}

pub fn run(mut input: &[u8]) {
    let Stored { snapshot, log, editor } = &*STORED;
    // The public types hide their trees, so twins from the crate beneath take the same messages and are checked.
    let mut sequencer = Sequencer::restore(snapshot, log).unwrap().0;
    let mut sequencer_twin = lychgate_ops::Sequencer::restore(snapshot, log, Arc::new(OdfSchema)).unwrap().sequencer;
    let (mut editor_twin, mut editor) = (Client::restore(editor).unwrap().0, Editor::restore(editor).unwrap());
    editor.watch(true);

    while let Some(([recipient, length], rest)) = input.split_first_chunk() {
        let message;
        (message, input) = rest.split_at(rest.len().min(usize::from(*length)));
        if *recipient == TO_EDITOR {
            while editor.poll_message().or(editor_twin.poll_message()).is_some() {}
            _ = (editor.receive(message), editor_twin.receive(message, &mut ()));
        } else {
            let sender = MemberId(u32::from(*recipient));
            _ = (sequencer.receive(sender, message), sequencer_twin.receive(sender, message));
        }
    }

    sequencer_twin.replica().tree().check().unwrap();
    editor_twin.tree().check().unwrap();
    read_all(&editor);
    // An editor trusts its sequencer with the schema, so only the sequencer's file is sure to open.
    _ = (editor.undo(), editor.save(Format::Fodt));
    if let Ok(snapshot) = editor.snapshot() {
        Editor::restore(&snapshot).unwrap();
    }
    reopen(sequencer.save(Format::Fodt));
    assert_others_follow(sequencer);
}

/// Whatever the sequencer let in must reach an honest member, and come back from the log.
fn assert_others_follow(mut sequencer: Sequencer) {
    let mut log = STORED.log.clone();
    let mut honest = Editor::join(&STORED.snapshot, MemberId(1000)).unwrap();
    honest.apply(InsertText::new(6, "honest")).unwrap();
    exchange(&mut sequencer, &mut honest, &mut log).unwrap();
    read_all(&honest);
    let xml = sequencer.document().xml();
    assert_eq!(honest.document().xml(), xml);
    assert_eq!(Sequencer::restore(&STORED.snapshot, &log).unwrap().0.document().xml(), xml);
    sequencer.trim(sequencer.revision()).unwrap();
    exchange(&mut sequencer, &mut honest, &mut log).unwrap();
    assert_eq!(honest.document().xml(), sequencer.document().xml());
}
