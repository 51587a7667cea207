//! Mishaps after which two replicas have different histories. Each ends in an error, with the member's work intact.

use lychgate::operations::{ApplyDirectStyling, Enter, InsertText, Properties, RemoveText};
use lychgate::{Editor, Error, MemberId, Sequencer};

use crate::host::Host;
use crate::{insert, session, talk, text};

#[track_caller]
fn assert_out_of_step(host: &mut Host, editor: &mut Editor, cause: &str) {
    let work = text(editor);
    let outcome = talk(host, editor);
    assert!(matches!(&outcome, Err(Error::OutOfStep(given)) if given.contains(cause)), "{outcome:?}");
    assert_eq!(text(&Editor::restore(&editor.snapshot().unwrap()).unwrap()), work);
}

#[test]
fn an_editor_from_another_session_on_the_same_template_is_refused() {
    for (greets, edits) in [(true, true), (true, false), (false, true)] {
        let ((mut first, mut ann, mut bob), (mut second, _, mut other_bob)) = (session(), session());
        insert(&mut bob, 0, "one ");
        first.settle(&mut [&mut bob, &mut ann]);
        insert(&mut other_bob, 0, "two ");
        second.settle(&mut [&mut other_bob]);
        second.sequencer.disconnect(ann.member());
        if edits {
            insert(&mut ann, 0, "mine ");
        }
        if greets {
            ann.reconnect();
        }
        assert_out_of_step(&mut second, &mut ann, "different histories");
        assert_eq!(second.sequencer.document().text(), "two gate");
    }
}

#[test]
fn sessions_with_identities_differ_from_their_start() {
    let start = |identity: &[u8]| Host { sequencer: session().0.sequencer.with_identity(identity), log: Vec::new() };
    let (mut first, mut second) = (start(b"first"), start(b"second"));
    let (snapshot, mut ann) = (second.sequencer.snapshot().unwrap(), first.join(3));
    assert_out_of_step(
        &mut second,
        &mut Editor::join(&first.sequencer.snapshot().unwrap(), MemberId(4)).unwrap(),
        "different documents",
    );
    insert(&mut ann, 0, "x");
    first.settle(&mut [&mut ann]);
    assert!(Sequencer::restore(&snapshot, &first.log).unwrap_err().to_string().contains("another history"));
}

#[test]
fn two_editors_who_type_under_one_id_do_not_both_succeed() {
    for (firsts, seconds, greets) in [(1, 1, false), (1, 3, false), (3, 1, false), (2, 2, true), (1, 3, true)] {
        let (mut host, mut ann, _) = session();
        let mut twin = ann.clone();
        (0..firsts).for_each(|_| insert(&mut ann, 0, "a"));
        (0..seconds).for_each(|_| insert(&mut twin, 0, "b"));
        host.settle(&mut [&mut ann]);
        if greets {
            twin.reconnect();
        }
        assert_out_of_step(&mut host, &mut twin, "under its id");
        assert_eq!((host.sequencer.document().text(), twin.undelivered().len()), (text(&ann), seconds));
    }
}

#[test]
fn the_same_keystroke_on_different_revisions_is_not_the_same_change() {
    let (mut host, mut ann, mut bob) = session();
    let mut twin = ann.clone();
    insert(&mut twin, 2, "x");
    insert(&mut bob, 0, "lych");
    host.settle(&mut [&mut bob, &mut ann]);
    insert(&mut ann, 2, "x");
    host.settle(&mut [&mut ann]);
    twin.reconnect();
    assert!(matches!(talk(&mut host, &mut twin), Err(Error::OutOfStep(_))));
}

#[test]
fn a_stale_snapshot_that_is_edited_stored_and_restored_again_is_out_of_step() {
    let (mut host, mut ann, _) = session();
    let stale = ann.snapshot().unwrap();
    insert(&mut ann, 0, "sent ");
    host.settle(&mut [&mut ann]);
    let mut ann = Editor::restore(&stale).unwrap();
    insert(&mut ann, 0, "other ");
    assert_out_of_step(&mut host, &mut Editor::restore(&ann.snapshot().unwrap()).unwrap(), "under its id");
}

#[test]
fn members_who_have_the_logs_damaged_last_record_are_refused_after_another_has_written() {
    for greets in [true, false] {
        let (mut host, mut ann, mut bob) = session();
        let (snapshot, mut cat) = (host.sequencer.snapshot().unwrap(), host.join(3));
        insert(&mut ann, 0, "lost ");
        host.settle(&mut [&mut ann, &mut bob]);
        *host.log.last_mut().unwrap() ^= 1;
        let (sequencer, sound_bytes) = Sequencer::restore(&snapshot, &host.log).unwrap();
        host.log.truncate(sound_bytes);
        host.sequencer = sequencer;
        insert(&mut cat, 4, "way");
        host.settle(&mut [&mut cat]);

        for (editor, cause) in [(&mut ann, "does not have"), (&mut bob, "different histories")] {
            insert(editor, 0, "more ");
            if greets {
                editor.reconnect();
            }
            assert_out_of_step(&mut host, editor, cause);
        }
        let lost: Vec<_> =
            ann.undelivered().iter().map(|change| (change.ranges[0].start, change.ranges[0].end)).collect();
        assert_eq!((host.sequencer.document().text(), lost), ("gateway".into(), vec![(5, 10), (0, 5)]));
    }
}

#[test]
fn a_new_editor_can_carry_on_under_the_id_of_one_that_has_left() {
    let (mut host, mut ann, mut bob) = session();
    insert(&mut ann, 0, "a");
    host.settle(&mut [&mut ann]);
    let mut ann = host.join(1);
    insert(&mut ann, 0, "b");
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!(text(&bob), "bagate");
}

#[test]
fn digests_are_equal_exactly_when_replicas_are() {
    let (mut host, mut ann, mut bob) = session();
    let start = (ann.digest(), ann.content_digest());
    assert_eq!(start, (host.sequencer.digest(), host.sequencer.content_digest()));
    ann.apply(ApplyDirectStyling::new(0, 2, Properties::default().text("fo:font-weight", "bold"))).unwrap();
    assert!(ann.digest() != start.0 && ann.content_digest() != start.1);
    bob.apply(Enter::new(1)).unwrap();
    bob.apply(InsertText::new(0, "x")).unwrap();
    bob.apply(RemoveText::new(2, 1)).unwrap();
    host.settle(&mut [&mut ann, &mut bob]);
    for editor in [&ann, &bob, &host.join(3)] {
        assert_eq!(
            (editor.digest(), editor.content_digest()),
            (host.sequencer.digest(), host.sequencer.content_digest())
        );
    }
    while ann.undo().unwrap() | bob.undo().unwrap() {}
    host.settle(&mut [&mut ann, &mut bob]);
    assert!(ann.digest() != start.0 && ann.content_digest() == start.1);
}
