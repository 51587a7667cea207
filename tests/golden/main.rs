//! Bytes that an earlier build wrote must open whole. `docs/formats.md` says when they may be written anew.

mod format1;
mod host;
mod messages;
mod story;

use std::fs;
use std::path::{Path, PathBuf};

use host::Host;
use lychgate::view::{Document, Run};
use lychgate::{Editor, MemberId, Revision, Sequencer};
use lychgate_ops::{Attribute, Move, Step};

/// It ends in two empty cells and the paragraph after their table.
const TEXT: &str = "One gate 🌿\nThree\nTwo\n\n\n";

/// The files of one format version. All tell the same story, in which a trim is the last revision.
#[derive(Clone, Copy)]
struct Golden {
    folder: &'static str,
    trim: Revision,
    undo_depth: usize,
}

const V1: Golden = Golden { folder: "v1", trim: Revision(18), undo_depth: 11 };
const V2: Golden = Golden { folder: "v2", trim: Revision(20), undo_depth: 13 };
const V3: Golden = Golden { folder: "v3", ..V2 };

impl Golden {
    fn path(self, name: &str) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden").join(self.folder).join(name)
    }

    fn read(self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn at_start(self, member: u32) -> Editor {
        Editor::join(&self.read("start.snapshot"), MemberId(member)).unwrap()
    }

    fn host(self, snapshot: &str, log: &[u8]) -> Host {
        Host { sequencer: Sequencer::restore(&self.read(snapshot), log).unwrap().0, log: log.into() }
    }

    /// Checks the editor at the end of the story, who has unsent changes and steps on both stacks.
    fn assert_carries_on(self, mut ann: Editor) {
        assert_eq!((ann.member(), ann.revision(), ann.is_acknowledged()), (MemberId(1), self.trim, false));
        assert_eq!((ann.undo_depth(), ann.redo_depth()), (self.undo_depth, 1));
        let mut host = self.host("sequencer.snapshot", &[]);
        host.settle(&mut [&mut ann]);
        assert_whole(host.sequencer.document(), &format!("unsent {TEXT}"));
        ann.redo().unwrap();
        assert_whole(ann.document(), &format!("undone unsent {TEXT}"));
        while ann.undo().unwrap() {}
        host.settle(&mut [&mut ann]);
        let trimmed = "<text:p>One gates 🌿</text:p><text:p>Two</text:p><text:p>Three</text:p>";
        assert_eq!(ann.document().xml(), trimmed);
    }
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

/// A number for each kind of step. A new kind needs a golden file.
fn kind_of(step: &Step) -> u8 {
    match step {
        Step::Move(Move::Relocate(..)) => 0,
        Step::Insert(_) => 1,
        Step::Move(Move::Bury(..)) => 2,
        Step::Move(Move::Revive(_)) => 3,
        Step::Move(Move::Rebury(_)) => 4,
        Step::Attribute(Attribute::Write(_)) => 5,
        Step::Attribute(Attribute::Retract(_)) => 6,
        Step::Attribute(Attribute::Restore(_)) => 7,
        Step::Split(_) => 8,
        Step::Merge(_) => 9,
        Step::InsertLike(_) => 10,
        Step::Move(Move::BuryWhole(_)) => 11,
        Step::Move(Move::Vacate(_)) => 12,
        Step::Move(Move::BuryWithin(_)) => 13,
        Step::Move(Move::Stake(..)) => 14,
        Step::Bid(_) => 15,
        other => panic!("{other} has no golden file"),
    }
}

#[test]
#[ignore = "writes the files of the unreleased version anew"]
fn write_golden_files() {
    fs::create_dir_all(V3.path("")).unwrap();
    story::record().iter().for_each(|(name, bytes)| fs::write(V3.path(name), bytes).unwrap());
}

#[test]
fn the_log_and_the_sequencers_snapshot_give_the_same_session() {
    for golden in [V1, V2, V3] {
        let log = golden.read("session.log");
        for (snapshot, log) in [("start", &log[..]), ("sequencer", &log), ("sequencer", &[])] {
            let snapshot = golden.read(&format!("{snapshot}.snapshot"));
            let (sequencer, sound_bytes) = Sequencer::restore(&snapshot, log).unwrap();
            assert_eq!((sequencer.revision(), sound_bytes), (golden.trim, log.len()));
            assert_whole(sequencer.document(), TEXT);
            let joiner = Editor::join(&sequencer.snapshot().unwrap(), MemberId(9)).unwrap();
            assert!(joiner.graveyard().iter().any(|grave| grave.content == "gone"));
        }
    }
}

#[test]
fn the_editors_snapshot_has_its_unsent_changes_and_both_stacks() {
    for golden in [V1, V2, V3] {
        golden.assert_carries_on(Editor::restore(&golden.read("editor.snapshot")).unwrap());
    }
}
