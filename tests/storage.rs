//! Joining, storing, restoring and trimming, and each way in which a network fails.

#[path = "storage/absence.rs"]
mod absence;
#[path = "storage/access.rs"]
mod access;
#[path = "storage/divergence.rs"]
mod divergence;
#[path = "golden/host.rs"]
mod host;
#[path = "storage/journal.rs"]
mod journal;
#[path = "storage/presence.rs"]
mod presence;

use host::Host;
use lychgate::operations::{InsertText, Paste, RemoveText};
use lychgate::{Editor, Error, Format, MemberId, Revision, Sequencer};

fn session() -> (Host, Editor, Editor) {
    let mut host = Host::new("<text:p>gate</text:p>");
    let (ann, bob) = (host.join(1), host.join(2));
    (host, ann, bob)
}

fn insert(editor: &mut Editor, position: u32, text: &str) {
    editor.apply(InsertText::new(position, text)).unwrap();
}

/// Carries one editor's messages until there are none, or until the editor gives an error.
fn talk(host: &mut Host, editor: &mut Editor) -> Result<(), Error> {
    for _ in 0..100 {
        while let Some(message) = editor.poll_message() {
            _ = host.sequencer.receive(editor.member(), &message);
        }
        host.store();
        let answers = host.messages_for(editor);
        if answers.is_empty() {
            return Ok(());
        }
        answers.iter().try_for_each(|message| editor.receive(message))?;
    }
    panic!("the talk never ends");
}

fn text(editor: &Editor) -> String {
    editor.document().text()
}

/// A first snapshot, a log of three records, and where the last of them starts.
fn stored() -> (Vec<u8>, Vec<u8>, usize) {
    let (mut host, mut ann, _) = session();
    let (snapshot, mut last_start) = (host.sequencer.snapshot().unwrap(), 0);
    for letter in ["a", "b", "c"] {
        last_start = host.log.len();
        insert(&mut ann, 0, letter);
        host.settle(&mut [&mut ann]);
    }
    (snapshot, host.log, last_start)
}

#[test]
fn a_late_joiner_catches_up_and_can_revert_what_came_before() {
    let (mut host, mut ann, _) = session();
    let removal = ann.apply(RemoveText::new(0, 1)).unwrap();
    host.settle(&mut [&mut ann]);
    let snapshot = host.sequencer.snapshot().unwrap();
    insert(&mut ann, 3, "s");
    host.settle(&mut [&mut ann]);

    let mut late = Editor::join(&snapshot, MemberId(3)).unwrap();
    assert_eq!((text(&late), late.can_undo()), ("ate".into(), false));
    late.revert(removal).unwrap();
    host.settle(&mut [&mut ann, &mut late]);
    assert_eq!(text(&ann), "gates");
}

#[test]
fn a_restored_editor_has_its_unsent_changes_and_both_stacks() {
    let (mut host, mut ann, mut bob) = session();
    insert(&mut ann, 4, "1");
    host.take_from(&mut ann);
    insert(&mut ann, 5, "2");
    insert(&mut ann, 6, "3");
    ann.undo().unwrap();
    insert(&mut bob, 0, "b");

    let mut ann = Editor::restore(&ann.snapshot().unwrap()).unwrap();
    assert_eq!((ann.member(), ann.undo_depth(), ann.redo_depth(), ann.is_acknowledged()), (MemberId(1), 2, 1, false));
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!(text(&bob), "bgate12");
    ann.redo().unwrap();
    assert_eq!(text(&ann), "bgate123");
    while ann.undo().unwrap() {}
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!(text(&bob), "bgate");
}

#[test]
fn an_editor_restored_from_before_what_it_sent_is_out_of_step() {
    for edits_first in [false, true] {
        let (mut host, mut ann, _) = session();
        let stale = ann.snapshot().unwrap();
        insert(&mut ann, 0, "sent ");
        host.settle(&mut [&mut ann]);
        let mut ann = Editor::restore(&stale).unwrap();
        if edits_first {
            insert(&mut ann, 0, "other ");
        }
        host.take_from(&mut ann);
        let outcome = host.messages_for(&ann).iter().try_for_each(|message| ann.receive(message));
        let stored = host.sequencer.document().text();
        assert!(matches!(outcome, Err(Error::OutOfStep(_))), "{:?} passes for {stored:?}", text(&ann));
    }
}

#[test]
fn a_sequencer_that_has_lost_acknowledged_changes_says_so() {
    let (mut host, mut ann, mut bob) = session();
    let (backup, mut old_bob) = (host.sequencer.snapshot().unwrap(), bob.clone());
    insert(&mut ann, 0, "lost ");
    host.settle(&mut [&mut ann, &mut bob]);
    host.sequencer = Sequencer::restore(&backup, &[]).unwrap().0;
    insert(&mut old_bob, 0, "other ");
    host.settle(&mut [&mut old_bob]);
    ann.reconnect();
    let refusal = host.sequencer.receive(ann.member(), &ann.poll_message().unwrap()).unwrap_err();
    assert!(refusal.to_string().contains("that the sequencer does not have"), "{refusal}");
    assert!(matches!(ann.receive(&host.messages_for(&ann)[0]), Err(Error::OutOfStep(_))));
}

#[test]
fn nothing_is_acknowledged_or_passed_on_before_it_is_stored() {
    let (mut host, mut ann, mut bob) = session();
    assert!(ann.is_acknowledged());
    for letter in ["a", "b"] {
        insert(&mut ann, 0, letter);
        host.sequencer.receive(ann.member(), &ann.poll_message().unwrap()).unwrap();
    }
    assert_eq!(host.sequencer.poll_log().unwrap().1, Revision(2));
    assert!(host.messages_for(&ann).is_empty() && host.messages_for(&bob).is_empty());
    assert_eq!(host.sequencer.snapshot(), Err(Error::NotStored));
    assert!(host.sequencer.confirm_stored(Revision(3)).is_err());

    for (revision, expected) in [(1, "agate"), (2, "bagate")] {
        assert!(!ann.is_acknowledged());
        host.sequencer.confirm_stored(Revision(revision)).unwrap();
        for editor in [&mut ann, &mut bob] {
            host.messages_for(editor).iter().for_each(|message| editor.receive(message).unwrap());
        }
        assert_eq!(text(&bob), expected);
    }
    assert!(ann.is_acknowledged());
}

#[test]
fn a_change_applies_once_after_its_acknowledgement_or_itself_is_lost() {
    let (mut host, mut ann, mut bob) = session();
    insert(&mut ann, 0, "a");
    host.take_from(&mut ann);
    assert!(!host.messages_for(&ann).is_empty());
    insert(&mut ann, 1, "b");
    assert!(ann.poll_message().is_some());
    ann.reconnect();
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!((text(&bob), bob.revision()), ("abgate".into(), Revision(2)));
}

#[test]
fn doubled_messages_are_passed_over_in_both_directions() {
    let (mut host, mut ann, mut bob) = session();
    insert(&mut ann, 0, "a");
    insert(&mut bob, 4, "b");
    let sent = host.take_from(&mut ann);
    host.take_from(&mut bob);
    host.sequencer.receive(ann.member(), &sent[0]).unwrap();
    for editor in [&mut ann, &mut bob] {
        let messages = host.messages_for(editor);
        messages.iter().chain(&messages).for_each(|message| editor.receive(message).unwrap());
    }
    host.sequencer.disconnect(ann.member());
    host.sequencer.receive(ann.member(), &sent[0]).unwrap();
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!((text(&bob), bob.revision()), ("agateb".into(), Revision(2)));
}

#[test]
fn a_gap_heals_by_itself_in_both_directions() {
    let (mut host, mut ann, mut bob) = session();
    insert(&mut ann, 0, "a");
    assert!(ann.poll_message().is_some());
    insert(&mut ann, 1, "b");
    host.settle(&mut [&mut ann]);
    assert!(!host.messages_for(&bob).is_empty());
    insert(&mut ann, 2, "c");
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!((text(&bob), bob.revision()), ("abcgate".into(), Revision(3)));
}

#[test]
fn offline_edits_arrive_after_a_reconnect() {
    let (mut host, mut ann, mut bob) = session();
    host.sequencer.disconnect(ann.member());
    insert(&mut ann, 4, "way");
    ann.apply(RemoveText::new(0, 1)).unwrap();
    insert(&mut bob, 0, "lych");
    host.settle(&mut [&mut bob]);
    ann.reconnect();
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!((text(&bob), bob.revision()), ("lychateway".into(), Revision(3)));
}

#[test]
fn a_sequencer_carries_on_from_any_snapshot_and_its_log() {
    for snapshot_at in 0..3 {
        let (mut host, mut ann, mut bob) = session();
        let mut snapshots = vec![host.sequencer.snapshot().unwrap()];
        for letter in ["a", "b"] {
            insert(&mut ann, 0, letter);
            host.take_from(&mut ann);
            snapshots.push(host.sequencer.snapshot().unwrap());
        }
        insert(&mut bob, 4, "!");
        host.sequencer.receive(bob.member(), &bob.poll_message().unwrap()).unwrap();

        let sound_bytes;
        (host.sequencer, sound_bytes) = Sequencer::restore(&snapshots[snapshot_at], &host.log).unwrap();
        assert_eq!((host.sequencer.document().text(), sound_bytes), ("bagate".into(), host.log.len()));
        ann.reconnect();
        bob.reconnect();
        host.settle(&mut [&mut ann, &mut bob]);
        assert_eq!(Sequencer::restore(&snapshots[0], &host.log).unwrap().0.document().text(), "bagate!");
    }
}

#[test]
fn a_log_torn_at_any_byte_of_its_last_record_keeps_all_before() {
    let (snapshot, log, last_start) = stored();
    for cut in last_start..log.len() {
        let zero_filled = [&log[..cut], &[0; 64]].concat();
        for torn in [&log[..cut], &zero_filled] {
            let (sequencer, sound_bytes) = Sequencer::restore(&snapshot, torn).unwrap();
            assert_eq!((sequencer.document().text(), sound_bytes), ("bagate".into(), last_start), "cut at {cut}");
        }
    }
}

#[test]
fn damage_before_the_last_record_is_refused() {
    let (snapshot, log, last_start) = stored();
    let refused = |log: &[u8]| matches!(Sequencer::restore(&snapshot, log), Err(Error::Unreadable(_)));
    for bit in 0..last_start * 8 {
        let mut damaged = log.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(refused(&damaged), "bit {bit}");
    }
    let records: Vec<&[u8]> = log.chunks(log.len() - last_start).collect();
    for order in [&[0, 2][..], &[1, 2], &[0, 1, 1, 2], &[0, 2, 1]] {
        assert!(refused(&order.iter().flat_map(|index| records[*index]).copied().collect::<Vec<_>>()), "{order:?}");
    }
}

#[test]
fn a_trim_is_in_step_everywhere_and_makes_older_undo_steps_do_nothing() {
    let (mut host, mut ann, mut bob) = session();
    let snapshot = host.sequencer.snapshot().unwrap();
    let old = ann.apply(RemoveText::new(0, 1)).unwrap();
    let new = ann.apply(RemoveText::new(2, 1)).unwrap();
    host.settle(&mut [&mut ann, &mut bob]);
    host.sequencer.trim(Revision(1)).unwrap();
    host.settle(&mut [&mut ann, &mut bob]);
    host.sequencer = Sequencer::restore(&snapshot, &host.log).unwrap().0;
    for editor in [&ann, &bob, &host.join(3)] {
        assert_eq!(editor.graveyard().iter().map(|grave| &grave.content).collect::<Vec<_>>(), ["e"]);
        assert_eq!(editor.changes().iter().map(|change| change.id).collect::<Vec<_>>(), [new]);
    }
    assert_eq!(bob.revert(old), Err(Error::NotRetained(old)));
    assert_eq!((ann.undo(), ann.undo()), (Ok(true), Ok(false)));
    bob.reconnect();
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!(text(&bob), "ate");
}

#[test]
fn unacknowledged_edits_survive_a_trim_but_an_undo_of_what_expired_does_not() {
    let (mut host, mut ann, mut bob) = session();
    bob.apply(RemoveText::new(0, 2)).unwrap();
    host.settle(&mut [&mut ann, &mut bob]);
    insert(&mut ann, 1, "h");
    bob.undo().unwrap();
    host.sequencer.trim(Revision(1)).unwrap();
    host.take_from(&mut ann);
    insert(&mut ann, 3, "n");
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!(text(&bob), "then");
    while ann.undo().unwrap() {}
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!(text(&bob), "te");
}

#[test]
fn retention_keeps_the_snapshot_from_growing() {
    let (mut host, mut ann, mut bob) = session();
    host.sequencer.set_retention(Some(10));
    let mut sizes = Vec::new();
    for _ in 0..600 {
        insert(&mut ann, 2, "x");
        ann.apply(RemoveText::new(2, 1)).unwrap();
        host.settle(&mut [&mut ann, &mut bob]);
        sizes.push(ann.snapshot().unwrap().len() + host.sequencer.snapshot().unwrap().len());
    }
    assert_eq!(sizes[300..400].iter().max(), sizes[500..].iter().max());
    assert!((9..=22).contains(&ann.undo_depth()), "{}", ann.undo_depth());
}

#[test]
fn a_member_from_before_the_trim_keeps_their_work() {
    let (mut host, mut ann, mut bob) = session();
    host.sequencer.disconnect(bob.member());
    insert(&mut bob, 4, "keeper");
    insert(&mut ann, 0, "lych");
    host.settle(&mut [&mut ann]);
    host.sequencer.trim(Revision(1)).unwrap();

    bob.reconnect();
    host.take_from(&mut bob);
    assert_eq!(host.messages_for(&bob).iter().try_for_each(|message| bob.receive(message)), Err(Error::TooOld));
    assert_eq!((bob.poll_message(), bob.is_acknowledged()), (None, false));
    insert(&mut bob, 10, "s");
    assert_eq!(text(&Editor::open(&bob.save(Format::Odt).unwrap(), bob.member()).unwrap()), "gatekeepers");
    assert_eq!(text(&Editor::restore(&bob.snapshot().unwrap()).unwrap()), "gatekeepers");

    let mut anew = host.join(3);
    anew.apply(Paste::new(8).odf(&bob.copy(4, 7).unwrap())).unwrap();
    host.settle(&mut [&mut ann, &mut anew]);
    assert_eq!(text(&ann), "lychgatekeepers");
}
