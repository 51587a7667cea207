//! An editor that crashes, and comes back from its snapshot and any prefix of its journal.

use std::time::Duration;

use lychgate::operations::*;
use lychgate::{Editor, Error, Revision, Sequencer};

use crate::host::Host;
use crate::{insert, session, talk, text};

/// What a crash must not lose.
fn state(editor: &Editor) -> (String, usize, usize, Revision, usize) {
    (editor.document().xml(), editor.undo_depth(), editor.redo_depth(), editor.revision(), editor.undelivered().len())
}

/// Ann edits at random beside Bob, with trims. Returns her snapshot, and each chunk of her journal with her after it.
fn record(host: &mut Host, ann: &mut Editor, bob: &mut Editor, seed: u64) -> (Vec<u8>, Vec<(Vec<u8>, Editor)>) {
    let (mut random, snapshot, mut chunks) = (fastrand::Rng::with_seed(seed), ann.start_journal().unwrap(), Vec::new());
    for tick in 0..60 {
        let at = random.u32(..ann.document().step_count());
        match random.u8(..16) {
            0..3 => _ = ann.apply_typed(InsertText::new(0, "t"), Duration::from_millis(tick)),
            3 => _ = ann.apply(Enter::new(at)),
            4 => _ = ann.apply(RemoveText::new(at, 2)),
            5 => _ = ann.apply_without_undo(InsertText::new(at, "w")),
            6 => _ = ann.apply(ApplyDirectStyling::new(at, 2, Properties::default().text("fo:color", "#ff0000"))),
            7 | 8 => _ = ann.undo().unwrap(),
            9 => _ = ann.redo().unwrap(),
            10 => _ = ann.changes().last().map(|change| ann.revert(change.id)),
            11 | 12 => _ = host.take_from(ann),
            13 => host.sequencer.trim(Revision(host.sequencer.revision().0.saturating_sub(random.u32(..6)))).unwrap(),
            _ => {
                insert(bob, 0, "b");
                host.settle(&mut [bob]);
                host.messages_for(ann).iter().for_each(|message| ann.receive(message).unwrap());
            }
        }
        chunks.extend(ann.poll_journal().map(|chunk| (chunk, ann.clone())));
    }
    host.store();
    (snapshot, chunks)
}

#[test]
fn every_prefix_gives_the_editor_as_it_was_and_rejoins_the_session() {
    for seed in 0..6 {
        let (mut host, mut ann, mut bob) = session();
        let start = host.sequencer.snapshot().unwrap();
        let (snapshot, chunks) = record(&mut host, &mut ann, &mut bob, seed);
        let (mut journal, mut before) = (Vec::new(), state(&Editor::restore(&snapshot).unwrap()));
        for (chunk, expected) in chunks {
            for cut in 0..chunk.len() {
                let (torn, sound_bytes) = Editor::recover(&snapshot, &[&journal, &chunk[..cut]].concat()).unwrap();
                assert!(state(&torn) == before && (sound_bytes == journal.len() || journal.is_empty()));
            }
            journal.extend(chunk);
            let (mut recovered, sound_bytes) = Editor::recover(&snapshot, &journal).unwrap();
            before = state(&expected);
            assert_eq!((state(&recovered), sound_bytes), (before.clone(), journal.len()), "seed {seed}");

            let [undone, expected] = [recovered.clone(), expected].map(|mut editor| {
                while editor.undo().unwrap() {}
                editor.document().xml()
            });
            assert_eq!(undone, expected, "seed {seed}");
            let mut host = Host { sequencer: Sequencer::restore(&start, &host.log).unwrap().0, log: Vec::new() };
            host.settle(&mut [&mut recovered]);
            insert(&mut recovered, 0, "on");
            host.settle(&mut [&mut recovered]);
        }
    }
}

#[test]
fn a_keystroke_takes_a_few_bytes_and_a_recovered_editor_writes_on() {
    let (mut host, mut ann, mut bob) = session();
    let (snapshot, mut journal) = (ann.start_journal().unwrap(), Vec::new());
    for position in 0..200 {
        insert(&mut ann, position, "x");
        journal.extend(ann.poll_journal().unwrap());
        if position % 50 == 0 {
            journal.extend([0; 9]);
            let sound_bytes;
            (ann, sound_bytes) = Editor::recover(&snapshot, &journal).unwrap();
            journal.truncate(sound_bytes);
        }
    }
    assert!(journal.len() <= 200 * 16, "{}", journal.len());
    let mut ann = Editor::recover(&snapshot, &journal).unwrap().0;
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!((text(&bob).len(), ann.undo_depth()), (204, 200));
}

#[test]
fn an_editor_that_writes_over_what_its_journal_lacks_is_out_of_step() {
    let (mut host, mut ann, _) = session();
    let snapshot = ann.start_journal().unwrap();
    insert(&mut ann, 0, "sent ");
    host.settle(&mut [&mut ann]);
    let mut ann = Editor::recover(&snapshot, &[]).unwrap().0;
    insert(&mut ann, 0, "other ");
    assert!(matches!(talk(&mut host, &mut ann), Err(Error::OutOfStep(_))));
    assert_eq!((text(&ann), host.sequencer.document().text()), ("other gate".into(), "sent gate".into()));
}

#[test]
fn a_journal_is_taken_only_whole_in_order_and_with_its_own_snapshot() {
    let (_, mut ann, _) = session();
    let first = ann.start_journal().unwrap();
    let mut keystroke = || {
        insert(&mut ann, 0, "x");
        ann.poll_journal().unwrap()
    };
    let [a, b, c, d] = [(); 4].map(|()| keystroke());
    let refusal =
        |snapshot: &[u8], chunks: &[&[u8]]| Editor::recover(snapshot, &chunks.concat()).unwrap_err().to_string();
    assert!(refusal(&first, &[&a, &c, &d]).contains("fails its checksum"));
    assert!(refusal(&first, &[&b, &c]).contains("does not start like one"));

    // A crash between storing a new snapshot and emptying the journal leaves the old one behind.
    let second = ann.start_journal().unwrap();
    let (recovered, sound_bytes) = Editor::recover(&second, &[&a[..], &b].concat()).unwrap();
    assert_eq!((text(&recovered), sound_bytes), ("xxxxgate".into(), 0));
    insert(&mut ann, 0, "y");
    assert!(refusal(&first, &[&ann.poll_journal().unwrap()]).contains("another snapshot"));
}
