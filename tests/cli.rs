//! The `lychgate` program, as a person or another program meets it.
#![cfg(feature = "cli")]

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use lychgate::{Editor, Format, MemberId};

const OPEN: &str = r#"{"optype":"Open","xml":"<text:p>ab</text:p>"}"#;

fn lychgate(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lychgate"));
    command.current_dir(folder).args(arguments);
    command
}

/// The standard error of a run that must fail with status 1, and must leave no new file.
#[track_caller]
fn failure(folder: &Path, arguments: &[&str]) -> String {
    let count = || fs::read_dir(folder).unwrap().count();
    let (before, output) = (count(), lychgate(folder, arguments).output().unwrap());
    assert_eq!((output.status.code(), count()), (Some(1), before));
    String::from_utf8(output.stderr).unwrap()
}

#[track_caller]
fn assert_one_line(message: &str, start: &str, cause: &str) {
    assert!(message.lines().count() == 1 && message.starts_with(start) && message.contains(cause), "{message}");
}

#[test]
fn the_demo_tells_its_story_and_saves() {
    let folder = tempfile::tempdir().unwrap();
    let output = lychgate(folder.path(), &["demo"]).output().unwrap();
    let story = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success());
    for word in ["Insert", "Move", "Attribute", "transformation", "graveyard", "undo", "redo"] {
        assert!(story.contains(word), "the demo does not speak of {word}");
    }
    let shown = lychgate(folder.path(), &["show", "demo.odt"]).output().unwrap();
    assert!(String::from_utf8(shown.stdout).unwrap().contains("Picnic"));
}

#[test]
fn a_bad_step_stops_the_script_with_one_line() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("taken.odt")).unwrap();
    for (step, cause) in [
        (r#"{"optype":"InsertText","position":3,"text":"x"}"#, "position 3 is outside"),
        (r#"{"optype":"InsertText","position":-1,"text":"x"}"#, "a step number from 0"),
        (r#"{"optype":"InsertText","position":0}"#, "missing field `text`"),
        (r#"{"optype":"Sync","colour":1}"#, "unknown field `colour`"),
        (r#"{"optype":"Expect","txet":""}"#, "unknown field `txet`"),
        (r#"{"optype":"Fly"}"#, "unknown optype"),
        (r#"{"optype":"Undo""#, "JSON"),
        ("Undo", "JSON"),
        (r#"{"optype":"Undo"}"#, "nothing to undo"),
        (r#"{"optype":"Print","memberid":"z"}"#, "no member"),
        (r#"{"optype":"Open","xml":"<text:p>"}"#, "malformed XML"),
        (r#"{"optype":"Open","file":"none.odt"}"#, "none.odt"),
        (r#"{"optype":"Save","file":"out.pdf"}"#, "must end in .odt"),
        (r#"{"optype":"Save","file":"none/out.odt"}"#, "out.odt"),
        (r#"{"optype":"Save","file":"taken.odt"}"#, "taken.odt"),
    ] {
        let script = format!("{OPEN}\n# A comment\n{step}\n{}\n", r#"{"optype":"Save","file":"late.odt"}"#);
        fs::write(folder.path().join("s.jsonl"), script).unwrap();
        assert_one_line(&failure(folder.path(), &["run", "s.jsonl"]), "s.jsonl:3: ", cause);
    }
    assert_one_line(&failure(folder.path(), &["run", "none.jsonl"]), "none.jsonl: ", "");
}

#[test]
fn a_file_that_is_no_text_document_is_named_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let whole = Editor::from_xml("<text:p/>", MemberId(1)).unwrap().save(Format::Odt).unwrap();
    let sheet =
        r#"<document xmlns="urn:oasis:names:tc:opendocument:xmlns:office:1.0"><body><spreadsheet/></body></document>"#;
    for (content, cause) in [
        (&b""[..], "an empty file"),
        (b"Dear Ann", "neither a zip package nor XML"),
        (b"%PDF-1.7", "a PDF file"),
        (sheet.as_bytes(), "a spreadsheet"),
        (&whole[..whole.len() / 2], "damaged"),
        (include_bytes!("files/encrypted.odt"), "encrypted"),
    ] {
        fs::write(folder.path().join("in.odt"), content).unwrap();
        assert_one_line(&failure(folder.path(), &["show", "in.odt"]), "in.odt: ", cause);
    }
}

#[test]
fn a_failed_expectation_shows_a_diff() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("s.jsonl"), format!("{OPEN}\n{}", r#"{"optype":"Expect","text":"ax"}"#)).unwrap();
    let message = failure(folder.path(), &["run", "s.jsonl"]);
    assert!(message.starts_with("s.jsonl:2: ") && message.ends_with("\n-ax\n+ab\n"), "{message}");
}

#[test]
fn file_names_start_from_the_folder_of_the_script() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("inner")).unwrap();
    fs::write(folder.path().join("inner/s.jsonl"), format!("{OPEN}\n{}", r#"{"optype":"Save","file":"a.odt"}"#))
        .unwrap();
    assert!(lychgate(folder.path(), &["run", "inner/s.jsonl"]).status().unwrap().success());
    assert!(folder.path().join("inner/a.odt").is_file());
}

#[test]
fn every_step_is_answered_before_the_next_is_read() {
    let mut command = lychgate(Path::new("."), &["run", "--reply", "-"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut replies) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (step, start) in [
        (r#"{"optype":"Print"}"#, r#"{"ok":false,"error":"no document is open"#),
        (OPEN, r#"{"ok":true}"#),
        ("\n# Neither line is answered\n{", r#"{"ok":false,"#),
        (r#"{"optype":"Open","file":"none.odt"}"#, r#"{"ok":false,"#),
        (r#"{"optype":"Expect","text":"x"}"#, r#"{"ok":false,"#),
        (r#"{"optype":"Expect","text":"ab","timestamp":1}"#, r#"{"ok":true}"#),
        (r#"{"optype":"Print"}"#, r#"{"ok":true,"#),
    ] {
        writeln!(input, "{step}").unwrap();
        let reply = replies.next().unwrap().unwrap();
        assert!(reply.starts_with(start), "{step}: {reply}");
    }
    drop(input);
    assert!(replies.next().is_none() && child.wait().unwrap().success());
}

#[test]
fn a_stored_session_is_listed_and_a_revision_of_it_written() {
    let (folder, stored) = (tempfile::tempdir().unwrap(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden/v2"));
    let (snapshot, log) = (format!("{stored}/start.snapshot"), format!("{stored}/session.log"));
    let history = |more: &[&'static str]| [&["history", &snapshot, &log][..], more].concat();
    let listed = String::from_utf8(lychgate(folder.path(), &history(&[])).output().unwrap().stdout).unwrap();
    assert!(listed.starts_with("revisions 0 to 20 are kept\n1 to 19\tmember 1\tinsertion, removal, undo"), "{listed}");

    assert!(lychgate(folder.path(), &history(&["--revision", "1", "-o", "1.odt"])).status().unwrap().success());
    let written = Editor::open_file(folder.path().join("1.odt"), MemberId(1)).unwrap();
    assert_eq!(written.document().text(), "One gates 🌿\nTwo\nThree");
    let difference = history(&["--since", "0", "--revision", "1", "--name", "1=Ann", "-o", "0-1.odt"]);
    assert!(lychgate(folder.path(), &difference).status().unwrap().success());
    let written = Editor::open_file(folder.path().join("0-1.odt"), MemberId(1)).unwrap();
    assert_eq!(written.document().tracked_changes()[0].author, "Ann");
    assert_one_line(&failure(folder.path(), &history(&["--revision", "21", "-o", "21.odt"])), "there", "0 to 20");
}

#[test]
fn parts_that_a_flat_file_leaves_out_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let saved = Editor::from_xml("<text:p>ab</text:p>", MemberId(1)).unwrap().save(Format::Odt).unwrap();
    let mut package = zip::ZipWriter::new_append(std::io::Cursor::new(saved)).unwrap();
    package.start_file("Scripts/python/gate.py", zip::write::SimpleFileOptions::default()).unwrap();
    package.write_all(b"pass").unwrap();
    let sequencer = lychgate::Sequencer::open(package.finish().unwrap().get_ref()).unwrap();
    fs::write(folder.path().join("snapshot"), sequencer.snapshot().unwrap()).unwrap();
    fs::write(folder.path().join("log"), []).unwrap();
    let warning = |file| {
        let output = lychgate(folder.path(), &["history", "snapshot", "log", "-o", file]).output().unwrap();
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    assert_one_line(&warning("flat.fodt"), "flat.fodt: left out", "Scripts/python/gate.py");
    assert_eq!(warning("whole.odt"), "");
}
