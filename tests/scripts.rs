//! Plays every script in `tests/scenarios`.
#![cfg(all(feature = "script", feature = "html"))]

use std::path::Path;
use std::{fs, io};

use lychgate::script::Player;

/// Each case starts with a comment after a blank line. They are played apart, so that one failure hides no other.
fn failures_of(path: &Path) -> Vec<String> {
    let script = fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let (mut failures, mut lines_before) = (Vec::new(), 0);
    for case in script.split("\n\n") {
        // The padding keeps the line numbers of the file.
        let padded = "\n".repeat(lines_before) + case;
        lines_before += case.matches('\n').count() + 2;
        let played = Player::new(path.parent().unwrap()).run(&path.to_string_lossy(), padded.as_bytes(), io::sink());
        failures.extend(played.err().map(|failure| format!("{}\n{failure}", case.lines().next().unwrap())));
    }
    failures
}

#[test]
fn every_scenario_holds() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scenarios");
    let mut scripts: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    scripts.retain(|path| path.extension().is_some_and(|extension| extension == "jsonl"));
    scripts.sort();
    assert!(!scripts.is_empty());
    let failures: Vec<String> = scripts.iter().flat_map(|path| failures_of(path)).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
