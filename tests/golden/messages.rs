//! The messages and the journal of formats 2 and 3.

use std::collections::BTreeSet;

use lychgate::operations::InsertText;
use lychgate::{ChangeId, Editor, Error, MemberId, Presence, Revision};
use lychgate_core::Tree;
use lychgate_ops::{Client, Observer, Origin};

use crate::{Golden, TEXT, V2, V3, assert_whole, kind_of};

const ANN: MemberId = MemberId(1);

impl Golden {
    /// Its log with the present version in each record, and the checksum that goes with that.
    fn log_as_written_today(self) -> Vec<u8> {
        let (mut log, mut start) = (self.read("session.log"), 0);
        while let Some(length) = log[start..].first_chunk().map(|length| u32::from_le_bytes(*length) as usize) {
            let (head, body) = log[start..start + 12 + length].split_at_mut(12);
            body[0] = 3;
            head[8..].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
            start += 12 + length;
        }
        log
    }

    fn message(self, name: &str) -> Vec<u8> {
        self.read(&format!("{name}.message"))
    }
}

fn assert_sees_ann(editor: &Editor) {
    assert_eq!(editor.selection(ANN).map(|selection| (selection.position, selection.length)), Some((1, 2)));
    assert_eq!(editor.presence(ANN), Some(Presence::new("Ann").color("#008000")));
}

#[test]
fn a_sequencer_takes_the_messages_and_answers_with_the_same_bytes() {
    for golden in [V2, V3] {
        for changes in ["up-changes", "up-all-stamped"] {
            let mut host = golden.host("start.snapshot", &[]);
            for (up, down) in [
                ("up-hello", Some("down-resend")),
                (changes, Some("down-acknowledged")),
                ("up-profile", None),
                ("up-selection", None),
            ] {
                host.sequencer.receive(ANN, &golden.message(up)).unwrap();
                host.store();
                assert_eq!(host.sequencer.poll_message(ANN), down.map(|name| golden.message(name)));
            }
            assert_whole(host.sequencer.document(), TEXT);
            assert_sees_ann(&host.join(2));
            host.sequencer.trim(Revision(1)).unwrap();
            host.store();
            assert_eq!(
                (host.sequencer.poll_message(ANN), &host.log),
                (Some(golden.message("down-trim")), &golden.log_as_written_today())
            );
            host.sequencer.disconnect(ANN);
            host.sequencer.receive(ANN, &golden.message("up-seen")).unwrap();
            assert_eq!(host.sequencer.poll_message(ANN), Some(golden.message("down-greet")));
        }
    }
}

#[test]
fn an_editor_takes_the_messages() {
    for golden in [V2, V3] {
        let mut bob = golden.at_start(2);
        assert_eq!(golden.at_start(1).poll_message().unwrap(), [&[3], &golden.message("up-hello")[1..]].concat());
        for name in ["down-resend", "down-changes", "down-trim"] {
            bob.receive(&golden.message(name)).unwrap();
        }
        assert_eq!((bob.revision(), bob.changes().len()), (golden.trim, 18));
        assert_sees_ann(&bob);
        assert_whole(bob.document(), TEXT);

        assert_eq!(golden.at_start(3).receive(&golden.message("down-too-old")), Err(Error::TooOld));
        let cause = "the member and the sequencer hold different documents";
        assert_eq!(golden.at_start(4).receive(&golden.message("down-refused")), Err(Error::OutOfStep(cause.into())));
    }
}

#[test]
fn the_journal_has_the_unsent_changes_and_both_stacks() {
    for golden in [V2, V3] {
        let (snapshot, journal) = (golden.read("journal.snapshot"), golden.read("editor.journal"));
        let (ann, sound_bytes) = Editor::recover(&snapshot, &journal).unwrap();
        assert_eq!(sound_bytes, journal.len());
        golden.assert_carries_on(ann);

        let mut crashed = Editor::recover(&snapshot, &[]).unwrap().0;
        crashed.receive(&golden.message("down-forgotten")).unwrap();
        assert_whole(crashed.document(), &format!("unsent {TEXT}"));
    }
}

#[test]
fn a_deflated_snapshot_opens() {
    for golden in [V2, V3] {
        let editor = Editor::join(&golden.read("deflated.snapshot"), ANN).unwrap();
        assert_eq!(editor.document().text(), ["gate"; 2000].join("\n"));
    }
}

#[test]
fn newer_versions_are_refused_by_name() {
    for golden in [V2, V3] {
        let (mut message, mut snapshot, mut journal) =
            (golden.message("down-changes"), golden.read("start.snapshot"), golden.read("editor.journal"));
        (message[0], snapshot[8], journal[8]) = (4, 4, 4);
        for error in [
            golden.at_start(2).receive(&message).unwrap_err(),
            Editor::join(&snapshot, ANN).unwrap_err(),
            Editor::recover(&golden.read("journal.snapshot"), &journal).unwrap_err(),
        ] {
            assert!(error.to_string().contains("format version 4"), "{error}");
        }
    }
}

/// Notes the kinds of step that arrive.
#[derive(Default)]
struct Census(BTreeSet<u8>);

impl Observer for Census {
    fn changed(&mut self, _: &mut Tree, origin: Origin<'_>) {
        if let Origin::Change(_, _, steps) = origin {
            self.0.extend(steps.iter().map(kind_of));
        }
    }
}

#[test]
fn the_messages_have_every_kind_of_step_that_is_still_made() {
    for golden in [V2, V3] {
        let (mut census, (mut bob, _)) =
            (Census::default(), Client::join(MemberId(2), &golden.read("start.snapshot")).unwrap());
        bob.receive(&golden.message("down-changes"), &mut census).unwrap();
        assert_eq!(census.0, (1..12).collect());
    }
}

#[test]
fn the_steps_and_the_sections_that_format_3_added_are_read() {
    let (mut census, (mut cyd, _)) =
        (Census::default(), Client::join(MemberId(3), &V3.read("start.snapshot")).unwrap());
    cyd.receive(&V3.message("down-conflicts"), &mut census).unwrap();
    assert!(census.0.is_superset(&(12..16).collect()));

    for mut host in [V3.host("start.snapshot", &V3.read("conflicts.log")), V3.host("conflicts.snapshot", &[])] {
        let mut editor = host.join(4);
        assert_eq!(editor.document().text(), "One door\nTwo\nThree\ncell");
        editor.revert(ChangeId::new(ANN, 3)).unwrap();
        editor.revert(ChangeId::new(MemberId(2), 0)).unwrap();
        assert_eq!(editor.document().text(), "One lych\nTwo\nThree");
    }
}

#[test]
fn an_undo_after_a_sparing_trim_is_replayed_whole() {
    for golden in [V2, V3] {
        let host = golden.host("start.snapshot", &golden.read("sparing.log"));
        assert_eq!(host.sequencer.revision(), Revision(5));
        assert_eq!(host.sequencer.document().text(), "mineOne gate\nTwo\nThree");
    }
}

#[test]
fn a_journal_of_format_2_goes_on_in_format_3() {
    let (snapshot, mut journal) = (V2.read("journal.snapshot"), V2.read("editor.journal"));
    let mut host = V2.host("sequencer.snapshot", &[]);
    for word in ["two ", "one "] {
        let mut ann = Editor::recover(&snapshot, &journal).unwrap().0;
        host.settle(&mut [&mut ann]);
        ann.apply(InsertText::new(0, word)).unwrap();
        journal.extend(ann.poll_journal().unwrap());
    }
    let (ann, sound_bytes) = Editor::recover(&snapshot, &journal).unwrap();
    assert_eq!((sound_bytes, ann.undo_depth()), (journal.len(), V2.undo_depth + 2));
    assert_whole(ann.document(), &format!("one two unsent {TEXT}"));
}

#[test]
fn an_extended_change_and_its_section_open() {
    let replayed = V3.host("start.snapshot", &V3.read("extended.log")).sequencer.snapshot().unwrap();
    for snapshot in [replayed, V3.read("extended.snapshot")] {
        let client = Client::join(MemberId(2), &snapshot).unwrap().0;
        assert_eq!(client.replica().history().field(ChangeId::new(ANN, 0), 200), Some(&b"field"[..]));
        let runs = client.tree().element(&[0, 0]).unwrap().children();
        let marked = runs.filter(|run| run.child.attributes().get("~mark") == Some("value"));
        assert_eq!(marked.map(|run| run.offset).collect::<Vec<_>>(), [0, 2]);
    }
}
