//! Bytes that an earlier build wrote must open whole. `docs/formats.md` says when they may be written anew.

#[path = "golden/host.rs"]
mod host;
#[path = "golden/story.rs"]
mod story;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use host::Host;
use lychgate::operations::Paste;
use lychgate::view::{Document, Run};
use lychgate::{Editor, Error, MemberId, Revision, Sequencer};
use lychgate_core::Tree;
use lychgate_ops::{Attribute, Move, Schema, Step};

/// It ends in two empty cells and the paragraph after their table.
const TEXT: &str = "One gate 🌿\nThree\nTwo\n\n\n";
const LAST_CHANGE: Revision = Revision(17);
const TRIM: Revision = Revision(18);

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden/v1").join(name)
}

fn golden(name: &str) -> Vec<u8> {
    fs::read(path(name)).unwrap()
}

fn at_start(member: u32) -> Editor {
    Editor::join(&golden("start.snapshot"), MemberId(member)).unwrap()
}

fn bold_text(document: Document<'_>) -> String {
    let is_bold = |style: &str| document.style_xml("text", style).is_some_and(|xml| xml.contains(r#"weight="bold""#));
    let bold = |run| match run {
        Run::Text(text, format) if format.styles().any(is_bold) => Some(text),
        Run::Text(text, format) if format.properties().eq([("fo:font-weight", "bold")]) => Some(text),
        _ => None,
    };
    document.paragraphs().iter().flat_map(|paragraph| paragraph.runs()).filter_map(bold).collect()
}

fn assert_whole(document: Document<'_>, text: &str) {
    assert_eq!((document.text(), bold_text(document)), (text.into(), "gate".into()));
    assert_eq!(document.labels().get(document.paragraphs()[1].handle()), Some("1."));
    assert_eq!(document.tables()[0].cells().iter().map(Vec::len).collect::<Vec<_>>(), [2]);
}

#[test]
#[ignore = "writes the golden files anew"]
fn write_golden_files() {
    fs::create_dir_all(path("")).unwrap();
    story::record().iter().for_each(|(name, bytes)| fs::write(path(name), bytes).unwrap());
}

#[test]
fn a_sequencer_takes_the_messages_and_answers_with_the_same_bytes() {
    let mut host = Host { sequencer: Sequencer::restore(&golden("start.snapshot"), &[]).unwrap().0, log: Vec::new() };
    for (up, down) in [("hello", &["resend"][..]), ("changes", &["acknowledged"]), ("presence", &[])] {
        host.sequencer.receive(MemberId(1), &golden(&format!("up-{up}.message"))).unwrap();
        host.store();
        let expected: Vec<_> = down.iter().map(|name| golden(&format!("down-{name}.message"))).collect();
        assert_eq!(host.messages_for(&at_start(1)), expected);
    }
    assert_whole(host.sequencer.document(), TEXT);
    assert_eq!(host.join(2).selection(MemberId(1)).map(|x| (x.position, x.length)), Some((1, 2)));
    host.sequencer.trim(Revision(1)).unwrap();
    host.store();
    assert_eq!(host.log, golden("session.log"));
}

#[test]
fn an_editor_takes_the_messages() {
    let mut bob = at_start(2);
    assert_eq!(at_start(1).poll_message(), Some(golden("up-hello.message")));
    for name in ["resend", "changes", "presence"] {
        bob.receive(&golden(&format!("down-{name}.message"))).unwrap();
    }
    assert_eq!((bob.revision(), bob.changes().len()), (LAST_CHANGE, 17));
    assert_eq!(bob.selection(MemberId(1)).map(|x| (x.position, x.length)), Some((1, 2)));
    bob.receive(&golden("down-trim.message")).unwrap();
    assert_eq!((bob.revision(), bob.changes().len()), (TRIM, 16));
    assert_whole(bob.document(), TEXT);

    assert_eq!(at_start(3).receive(&golden("down-too-old.message")), Err(Error::TooOld));
    let cause = "the member and the sequencer hold different documents";
    assert_eq!(at_start(4).receive(&golden("down-refused.message")), Err(Error::OutOfStep(cause.into())));
}

#[test]
fn the_log_and_the_sequencers_snapshot_give_the_same_session() {
    let log = golden("session.log");
    for (snapshot, log) in [("start", &log[..]), ("sequencer", &log), ("sequencer", &[])] {
        let (sequencer, sound_bytes) = Sequencer::restore(&golden(&format!("{snapshot}.snapshot")), log).unwrap();
        assert_eq!((sequencer.revision(), sound_bytes), (TRIM, log.len()));
        assert_whole(sequencer.document(), TEXT);
        let joiner = Editor::join(&sequencer.snapshot().unwrap(), MemberId(9)).unwrap();
        assert!(joiner.graveyard().iter().any(|grave| grave.content == "gone"));
    }
}

#[test]
fn the_editors_snapshot_has_its_unsent_changes_and_both_stacks() {
    let mut ann = Editor::restore(&golden("editor.snapshot")).unwrap();
    assert_eq!((ann.member(), ann.revision(), ann.is_acknowledged()), (MemberId(1), TRIM, false));
    assert_eq!((ann.undo_depth(), ann.redo_depth()), (11, 1));
    let sequencer = Sequencer::restore(&golden("sequencer.snapshot"), &[]).unwrap().0;
    let mut host = Host { sequencer, log: Vec::new() };
    host.settle(&mut [&mut ann]);
    assert_whole(host.sequencer.document(), &format!("unsent {TEXT}"));
    ann.redo().unwrap();
    assert_whole(ann.document(), &format!("undone unsent {TEXT}"));
    while ann.undo().unwrap() {}
    host.settle(&mut [&mut ann]);
    let trimmed = "<text:p>One gates 🌿</text:p><text:p>Two</text:p><text:p>Three</text:p>";
    assert_eq!(ann.document().xml(), trimmed);
}

#[test]
fn the_fragment_pastes_with_its_styles() {
    let mut editor = Editor::from_xml("<text:p/>", MemberId(1)).unwrap();
    editor.apply(Paste::new(0).odf(&String::from_utf8(golden("fragment.fodt")).unwrap())).unwrap();
    let document = editor.document();
    assert_eq!((document.text(), bold_text(document)), ("One gate 🌿\nTh".into(), "gate".into()));
}

#[test]
fn newer_versions_are_refused_by_name() {
    let (mut message, mut snapshot) = (golden("down-changes.message"), golden("start.snapshot"));
    (message[0], snapshot[8]) = (2, 2);
    let fragment = String::from_utf8(golden("fragment.fodt")).unwrap().replace("version=\"1\"", "version=\"2\"");
    for error in [
        at_start(2).receive(&message).unwrap_err(),
        Editor::join(&snapshot, MemberId(2)).unwrap_err(),
        at_start(2).apply(Paste::new(0).odf(&fragment)).unwrap_err(),
    ] {
        assert!(error.to_string().contains("version"), "{error}");
    }
}

/// Notes the kinds of step that pass. A new kind fails to compile here, and then needs a golden file.
#[derive(Default)]
struct Census(std::sync::Mutex<BTreeSet<u8>>);

impl Schema for Census {
    fn check(&self, _: &Tree, step: &Step) -> Result<(), String> {
        self.0.lock().unwrap().insert(match step {
            Step::Insert(_) => 0,
            Step::Move(Move::Bury(..)) => 1,
            Step::Move(Move::Revive(_)) => 2,
            Step::Move(Move::Rebury(_)) => 3,
            Step::Move(Move::Relocate(..)) => 4,
            Step::Attribute(Attribute::Write(_)) => 5,
            Step::Attribute(Attribute::Retract(_)) => 6,
            Step::Attribute(Attribute::Restore(_)) => 7,
            Step::Split(_) => 8,
            Step::Merge(_) => 9,
            other => panic!("{other} has no golden file"),
        });
        Ok(())
    }
}

#[test]
fn the_log_has_every_kind_of_step() {
    let census = Arc::new(Census::default());
    lychgate_ops::Sequencer::restore(&golden("start.snapshot"), &golden("session.log"), census.clone()).unwrap();
    assert_eq!(*census.0.lock().unwrap(), (0..10).collect());
}
