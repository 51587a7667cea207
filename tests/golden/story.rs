//! The session that the golden files record. It has every kind of message, entry and step.

use std::collections::BTreeMap;

use lychgate::operations::*;
use lychgate::{Editor, MemberId, Revision};

use crate::host::Host;

const START: &str = "<text:p>One gate</text:p><text:p>Two</text:p><text:p>Three</text:p>";

/// The files, by name.
pub(crate) fn record() -> BTreeMap<&'static str, Vec<u8>> {
    let (mut files, mut host) = (BTreeMap::new(), Host::new(START));
    let start = host.sequencer.snapshot().unwrap();
    let [mut ann, mut bob, mut old] = [1, 2, 3].map(|id| Editor::join(&start, MemberId(id)).unwrap());
    files.insert("start.snapshot", start);

    let mut round = |up: &'static str, down: &'static str, ann: &mut Editor, host: &mut Host| {
        let ([sent], answers) = (host.take_from(ann).try_into().unwrap(), host.messages_for(ann));
        answers.iter().for_each(|message| ann.receive(message).unwrap());
        files.extend([(up, sent)].into_iter().chain(answers.into_iter().map(|message| (down, message))));
    };
    round("up-hello.message", "down-resend.message", &mut ann, &mut host);
    every_step(&mut ann);
    round("up-changes.message", "down-acknowledged.message", &mut ann, &mut host);
    ann.select(1, 2).unwrap();
    round("up-presence.message", "none", &mut ann, &mut host);

    host.take_from(&mut bob);
    let [_, entries, presence] = host.messages_for(&bob).try_into().unwrap();
    files.extend([("down-changes.message", entries), ("down-presence.message", presence)]);

    host.sequencer.trim(Revision(1)).unwrap();
    host.store();
    let [trim] = host.messages_for(&ann).try_into().unwrap();
    ann.receive(&trim).unwrap();
    files.insert("down-trim.message", trim);
    host.take_from(&mut old);
    files.insert("down-too-old.message", host.messages_for(&old).remove(0));
    let mut stranger = Editor::from_xml("<text:p/>", MemberId(4)).unwrap();
    host.sequencer.receive(stranger.member(), &stranger.poll_message().unwrap()).unwrap_err();
    files.insert("down-refused.message", host.messages_for(&stranger).remove(0));

    files.insert("fragment.fodt", ann.copy(0, 14).unwrap().into_bytes());
    ann.apply(InsertText::new(0, "unsent ")).unwrap();
    ann.apply(InsertText::new(0, "undone ")).unwrap();
    ann.undo().unwrap();
    files.insert("editor.snapshot", ann.snapshot().unwrap());
    files.insert("sequencer.snapshot", host.sequencer.snapshot().unwrap());
    files.insert("session.log", host.log);
    files
}

fn every_step(editor: &mut Editor) {
    let bold = Properties::default().text("fo:font-weight", "bold");
    let edits: [(Operation, bool); 11] = [
        (InsertText::new(8, "s 🌿").into(), false),
        (RemoveText::new(8, 1).into(), true),
        (ApplyDirectStyling::new(4, 4, bold).into(), true),
        (InsertText::new(0, "gone").into(), true),
        (RemoveText::new(0, 4).into(), false),
        (SplitParagraph::new("/3/3").into(), false),
        (MergeParagraph::new("/4", "/3").into(), false),
        (MoveBlocks::new("/2", "/2").into(), false),
        (MakeList::new("/2").kind(ListKind::Number).into(), false),
        (InsertTable::new("/3/4", 1, 1).into(), false),
        (InsertColumn::new("/4/1/1/1").into(), false),
    ];
    for (operation, undo_and_redo) in edits {
        editor.apply(operation).unwrap();
        assert!(!undo_and_redo || editor.undo().unwrap() && editor.redo().unwrap());
    }
}
