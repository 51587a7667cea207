//! Sessions that were stored in format 1 carry on in the present one.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use lychgate::operations::{InsertText, MoveBlocks, Paste, RemoveText, Type};
use lychgate::{Editor, Error, MemberId, Revision, Sequencer};
use lychgate_core::Tree;
use lychgate_ops::{Schema, Step};

use crate::host::Host;
use crate::{TEXT, V1, assert_whole, bold_text, kind_of};

/// The stored log and two more records: the first of the stored editor's unsent changes, and a trim of all.
fn longer_log() -> Vec<u8> {
    let bodies: [&[u8]; 2] = [b"\x01\x13\0\x01\0\x03\0\0\0\x07unsent ", &[1, 20, 2, 18]];
    let mut log = V1.read("session.log");
    for body in bodies {
        let length = (body.len() as u32).to_le_bytes();
        let [length_sum, body_sum] = [&length[..], body].map(|bytes| crc32fast::hash(bytes).to_le_bytes());
        log.extend([&length, &length_sum, &body_sum, body].concat());
    }
    log
}

#[test]
fn an_editor_rejoins_from_behind_an_acknowledgement_and_a_trim() {
    let (mut host, mut ann) =
        (V1.host("start.snapshot", &longer_log()), Editor::restore(&V1.read("editor.snapshot")).unwrap());
    ann.apply(Type::new(7, "new ")).unwrap();
    let mut ann = Editor::restore(&ann.snapshot().unwrap()).unwrap();
    host.settle(&mut [&mut ann]);
    assert_whole(host.sequencer.document(), &format!("unsent new {TEXT}"));
    while ann.undo().unwrap() {}
    host.settle(&mut [&mut ann]);
    assert_whole(host.sequencer.document(), TEXT);
}

#[test]
fn an_editor_that_is_too_old_knows_which_of_its_changes_arrived() {
    let snapshot = V1.host("start.snapshot", &longer_log()).sequencer.snapshot().unwrap();
    let mut host = Host { sequencer: Sequencer::restore(&snapshot, &[]).unwrap().0, log: Vec::new() };
    let mut ann = Editor::restore(&V1.read("editor.snapshot")).unwrap();
    host.take_from(&mut ann);
    assert_eq!(ann.receive(&host.messages_for(&ann)[0]), Err(Error::TooOld));
    assert_eq!(ann.undelivered().iter().map(|change| change.id.serial()).collect::<Vec<_>>(), [18, 19]);
}

#[test]
fn new_edits_are_carried_across_old_trims_which_the_host_recalls() {
    let (mut host, mut bob) = (V1.host("sequencer.snapshot", &longer_log()), V1.at_start(2));
    host.sequencer.trim(Revision(20)).unwrap();
    host.store();
    host.sequencer.set_recall(true);
    bob.apply(Type::new(3, " old")).unwrap();
    bob.apply(MoveBlocks::new(0, 0)).unwrap();
    bob.apply(InsertText::new(13, ",")).unwrap();
    bob.apply(RemoveText::new(10, 1)).unwrap();
    host.settle(&mut [&mut bob]);
    let text = bob.document().text();
    assert!(text.contains("unsent ne, old gate 🌿"), "{text}");
}

#[test]
fn a_log_of_both_formats_is_replayed_and_served() {
    let (mut host, mut ann) = (V1.host("start.snapshot", &V1.read("session.log")), V1.at_start(7));
    host.settle(&mut [&mut ann]);
    ann.apply(Type::new(0, "new ")).unwrap();
    host.settle(&mut [&mut ann]);
    for snapshot in [V1.read("start.snapshot"), V1.read("sequencer.snapshot"), host.sequencer.snapshot().unwrap()] {
        let (sequencer, mut bob) = (Sequencer::restore(&snapshot, &host.log).unwrap().0, V1.at_start(2));
        Host { sequencer, log: Vec::new() }.settle(&mut [&mut bob]);
        assert_whole(bob.document(), &format!("new {TEXT}"));
        assert_eq!(bob.digest(), ann.digest());
    }
}

#[test]
fn its_messages_are_refused_by_name() {
    let refusals = [
        V1.host("start.snapshot", &[]).sequencer.receive(MemberId(1), &V1.read("up-hello.message")),
        V1.at_start(2).receive(&V1.read("down-changes.message")),
    ];
    for refusal in refusals {
        assert!(matches!(refusal, Err(Error::Unreadable(cause)) if cause.contains("format version 1")));
    }
}

#[test]
fn the_fragment_pastes_with_its_styles_and_a_newer_one_is_refused() {
    let fragment = String::from_utf8(V1.read("fragment.fodt")).unwrap();
    let mut editor = Editor::from_xml("<text:p/>", MemberId(1)).unwrap();
    editor.apply(Paste::new(0).odf(&fragment)).unwrap();
    let document = editor.document();
    assert_eq!((document.text(), bold_text(document)), ("One gate 🌿\nTh".into(), "gate".into()));
    let newer = Paste::new(0).odf(&fragment.replace("version=\"1\"", "version=\"2\""));
    assert!(editor.apply(newer).unwrap_err().to_string().contains("version"));
}

/// Notes the kinds of step that pass.
#[derive(Default)]
struct Census(Mutex<BTreeSet<u8>>);

impl Schema for Census {
    fn check(&self, _: &Tree, step: &Step) -> Result<(), String> {
        self.0.lock().unwrap().insert(kind_of(step));
        Ok(())
    }
}

#[test]
fn the_log_has_every_kind_of_step() {
    let census = Arc::new(Census::default());
    lychgate_ops::Sequencer::restore(&V1.read("start.snapshot"), &V1.read("session.log"), census.clone()).unwrap();
    assert_eq!(*census.0.lock().unwrap(), (0..10).collect());
}
