//! The messages and the journal of the present format.

use std::collections::BTreeSet;

use lychgate::{Editor, Error, MemberId, Presence, Revision};
use lychgate_core::Tree;
use lychgate_ops::{Client, Observer, Origin};

use crate::{TEXT, V2, assert_whole, kind_of};

const ANN: MemberId = MemberId(1);

fn message(name: &str) -> Vec<u8> {
    V2.read(&format!("{name}.message"))
}

fn assert_sees_ann(editor: &Editor) {
    assert_eq!(editor.selection(ANN).map(|selection| (selection.position, selection.length)), Some((1, 2)));
    assert_eq!(editor.presence(ANN), Some(Presence::new("Ann").color("#008000")));
}

#[test]
fn a_sequencer_takes_the_messages_and_answers_with_the_same_bytes() {
    for changes in ["up-changes", "up-all-stamped"] {
        let mut host = V2.host("start.snapshot", &[]);
        for (up, down) in [
            ("up-hello", Some("down-resend")),
            (changes, Some("down-acknowledged")),
            ("up-profile", None),
            ("up-selection", None),
        ] {
            host.sequencer.receive(ANN, &message(up)).unwrap();
            host.store();
            assert_eq!(host.sequencer.poll_message(ANN), down.map(message));
        }
        assert_whole(host.sequencer.document(), TEXT);
        assert_sees_ann(&host.join(2));
        host.sequencer.trim(Revision(1)).unwrap();
        host.store();
        assert_eq!(
            (host.sequencer.poll_message(ANN), &host.log),
            (Some(message("down-trim")), &V2.read("session.log"))
        );
        host.sequencer.disconnect(ANN);
        host.sequencer.receive(ANN, &message("up-seen")).unwrap();
        assert_eq!(host.sequencer.poll_message(ANN), Some(message("down-greet")));
    }
}

#[test]
fn an_editor_takes_the_messages() {
    let mut bob = V2.at_start(2);
    assert_eq!(V2.at_start(1).poll_message(), Some(message("up-hello")));
    for name in ["down-resend", "down-changes", "down-trim"] {
        bob.receive(&message(name)).unwrap();
    }
    assert_eq!((bob.revision(), bob.changes().len()), (V2.trim, 18));
    assert_sees_ann(&bob);
    assert_whole(bob.document(), TEXT);

    assert_eq!(V2.at_start(3).receive(&message("down-too-old")), Err(Error::TooOld));
    let cause = "the member and the sequencer hold different documents";
    assert_eq!(V2.at_start(4).receive(&message("down-refused")), Err(Error::OutOfStep(cause.into())));
}

#[test]
fn the_journal_has_the_unsent_changes_and_both_stacks() {
    let (snapshot, journal) = (V2.read("journal.snapshot"), V2.read("editor.journal"));
    let (ann, sound_bytes) = Editor::recover(&snapshot, &journal).unwrap();
    assert_eq!(sound_bytes, journal.len());
    V2.assert_carries_on(ann);

    let mut crashed = Editor::recover(&snapshot, &[]).unwrap().0;
    crashed.receive(&message("down-forgotten")).unwrap();
    assert_whole(crashed.document(), &format!("unsent {TEXT}"));
}

#[test]
fn a_deflated_snapshot_opens() {
    let editor = Editor::join(&V2.read("deflated.snapshot"), ANN).unwrap();
    assert_eq!(editor.document().text(), ["gate"; 2000].join("\n"));
}

#[test]
fn newer_versions_are_refused_by_name() {
    let (mut message, mut snapshot, mut journal) =
        (message("down-changes"), V2.read("start.snapshot"), V2.read("editor.journal"));
    (message[0], snapshot[8], journal[8]) = (3, 3, 3);
    for error in [
        V2.at_start(2).receive(&message).unwrap_err(),
        Editor::join(&snapshot, ANN).unwrap_err(),
        Editor::recover(&V2.read("journal.snapshot"), &journal).unwrap_err(),
    ] {
        assert!(error.to_string().contains("format version 3"), "{error}");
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
    let (mut census, (mut bob, _)) =
        (Census::default(), Client::join(MemberId(2), &V2.read("start.snapshot")).unwrap());
    bob.receive(&message("down-changes"), &mut census).unwrap();
    assert_eq!(census.0, (1..12).collect());
}

#[test]
fn an_undo_after_a_sparing_trim_is_replayed_whole() {
    let host = V2.host("start.snapshot", &V2.read("sparing.log"));
    assert_eq!(host.sequencer.revision(), Revision(5));
    assert_eq!(host.sequencer.document().text(), "mineOne gate\nTwo\nThree");
}
