//! The session that the golden files record. It has every kind of message and step of the present format.

use std::collections::BTreeMap;

use lychgate::operations::*;
use lychgate::{Editor, MemberId, Presence, Revision, Sequencer};

use lychgate_core::{Path, Range, Root};
use lychgate_ops::{Client, EditTag};

use crate::host::Host;

const START: &str = "<text:p>One gate</text:p><text:p>Two</text:p><text:p>Three</text:p>";

type Files = BTreeMap<&'static str, Vec<u8>>;

/// An editor sends one message, and takes at most one answer.
fn round(files: &mut Files, host: &mut Host, editor: &mut Editor, [up, down]: [&'static str; 2]) {
    let sent = editor.poll_message().unwrap();
    _ = host.sequencer.receive(editor.member(), &sent);
    host.store();
    let answer = host.sequencer.poll_message(editor.member());
    answer.iter().for_each(|message| _ = editor.receive(message));
    files.extend([(up, Some(sent)), (down, answer)].into_iter().filter_map(|(name, bytes)| Some((name, bytes?))));
}

/// The files, by name.
pub(crate) fn record() -> Files {
    let (mut files, mut host) = (Files::new(), Host::new(START));
    let start = host.sequencer.snapshot().unwrap();
    let [mut ann, mut bob, mut old] = [1, 2, 3].map(|id| Editor::join(&start, MemberId(id)).unwrap());
    files.insert("start.snapshot", start);

    round(&mut files, &mut host, &mut ann, ["up-hello.message", "down-resend.message"]);
    every_step(&mut ann);
    let mut resending = ann.clone();
    resending.receive(&files["down-resend.message"]).unwrap();
    files.insert("up-all-stamped.message", resending.poll_message().unwrap());
    round(&mut files, &mut host, &mut ann, ["up-changes.message", "down-acknowledged.message"]);
    ann.set_presence(Some(Presence::new("Ann").color("#008000"))).unwrap();
    round(&mut files, &mut host, &mut ann, ["up-profile.message", ""]);
    ann.select(1, 2).unwrap();
    round(&mut files, &mut host, &mut ann, ["up-selection.message", ""]);
    host.take_from(&mut bob);
    files.insert("down-changes.message", host.messages_for(&bob).remove(1));

    files.insert("journal.snapshot", ann.start_journal().unwrap());
    host.sequencer.trim(Revision(1)).unwrap();
    host.store();
    files.insert("down-trim.message", host.messages_for(&ann).remove(0));
    ann.receive(&files["down-trim.message"]).unwrap();
    let mut journal = ann.poll_journal().unwrap();
    round(&mut files, &mut host, &mut ann, ["up-seen.message", ""]);
    round(&mut files, &mut host, &mut old, ["", "down-too-old.message"]);
    round(
        &mut files,
        &mut host,
        &mut Editor::from_xml("<text:p/>", MemberId(4)).unwrap(),
        ["", "down-refused.message"],
    );

    ann.apply(InsertText::new(0, "unsent ")).unwrap();
    ann.apply(InsertText::new(0, "undone ")).unwrap();
    ann.undo().unwrap();
    journal.extend(ann.poll_journal().unwrap());
    files.extend([("editor.journal", journal), ("editor.snapshot", ann.snapshot().unwrap())]);
    files.extend([("sequencer.snapshot", host.sequencer.snapshot().unwrap()), ("session.log", host.log.clone())]);
    afterwards(&mut files, &mut host, &mut ann);
    files.remove("");
    files
}

/// What lies outside the stored session.
fn afterwards(files: &mut Files, host: &mut Host, ann: &mut Editor) {
    host.sequencer.disconnect(ann.member());
    round(files, host, ann, ["", "down-greet.message"]);
    let mut crashed = Editor::recover(&files["journal.snapshot"], &[]).unwrap().0;
    host.take_from(&mut crashed);
    files.insert("down-forgotten.message", host.messages_for(&crashed).remove(1));
    let long = Sequencer::from_xml(&"<text:p>gate</text:p>".repeat(2000)).unwrap();
    files.insert("deflated.snapshot", long.snapshot().unwrap());
    files.extend(["extended.log", "extended.snapshot"].into_iter().zip(with_header_field(&files["start.snapshot"])));
    let names = ["conflicts.log", "conflicts.snapshot", "down-conflicts.message"];
    files.extend(names.into_iter().zip(conflicts(&files["start.snapshot"])));
    files.insert("sparing.log", undo_under_way(&files["start.snapshot"]));
}

/// A log with an extended change, and the snapshot after it, which has a section.
fn with_header_field(start: &[u8]) -> [Vec<u8>; 2] {
    let mut host = Host { sequencer: Sequencer::restore(start, &[]).unwrap().0, log: Vec::new() };
    let mut ann = Client::join(MemberId(1), start).unwrap().0;
    ann.change(EditTag(6), |transaction| {
        transaction.set_field(200, b"field")?;
        let letter = |offset| Range::new(Path::new(Root::BODY, &[0, offset]), 1);
        [0, 2].into_iter().try_for_each(|offset| transaction.write(letter(offset), "~mark", Some("value")))
    })
    .unwrap();
    while let Some(message) = ann.poll_message() {
        host.sequencer.receive(ann.member(), &message).unwrap();
        host.store();
        ann.receive(&host.sequencer.poll_message(ann.member()).unwrap(), &mut ()).unwrap();
    }
    [host.log, host.sequencer.snapshot().unwrap()]
}

/// Two replacements of one word, and a paragraph that is moved out of a row while that is removed: as a log, as a
/// snapshot, and as the message for a third member.
fn conflicts(start: &[u8]) -> [Vec<u8>; 3] {
    let mut host = Host { sequencer: Sequencer::restore(start, &[]).unwrap().0, log: Vec::new() };
    let [mut ann, mut bob, cyd] = [1, 2, 3].map(|member| host.join(member));
    ann.apply(InsertTable::new(0, 1, 1)).unwrap();
    ann.apply(InsertText::new(0, "cell")).unwrap();
    host.settle(&mut [&mut ann, &mut bob]);
    ann.apply(RemoveRow::new(0)).unwrap();
    ann.apply(ReplaceAll::new("gate", "door")).unwrap();
    bob.apply(MoveBlocks::new(0, 0)).unwrap();
    bob.apply(ReplaceAll::new("gate", "lych")).unwrap();
    host.settle(&mut [&mut ann, &mut bob]);
    let message = host.messages_for(&cyd).remove(0);
    [host.log, host.sequencer.snapshot().unwrap(), message]
}

/// A log in which an undo comes between a sparing trim and the trim that forgets.
fn undo_under_way(start: &[u8]) -> Vec<u8> {
    let mut host = Host { sequencer: Sequencer::restore(start, &[]).unwrap().0, log: Vec::new() };
    let mut ann = host.join(1);
    ann.apply(Type::new(0, "mine")).unwrap();
    ann.apply(RemoveText::new(0, 4)).unwrap();
    host.settle(&mut [&mut ann]);
    ann.undo().unwrap();
    host.sequencer.trim(Revision(2)).unwrap();
    host.settle(&mut [&mut ann]);
    host.log
}

fn every_step(editor: &mut Editor) {
    let bold = Properties::default().text("fo:font-weight", "bold");
    let edits: [(Operation, bool); 13] = [
        (InsertText::new(8, "s 🌿").into(), false),
        (RemoveText::new(8, 1).into(), true),
        (ApplyDirectStyling::new(4, 4, bold).into(), true),
        (Type::new(0, "gone").into(), true),
        (RemoveText::new(0, 4).into(), false),
        (InsertText::new(0, "whole\n").into(), false),
        (RemoveText::new(0, 6).into(), false),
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
