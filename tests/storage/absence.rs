//! Members who are slow or long away while the sequencer trims.

use std::collections::VecDeque;

use lychgate::operations::{InsertText, RemoveText};
use lychgate::{ChangeKind, Editor, Error, Sequencer};

use crate::host::Host;
use crate::{insert, session, talk, text};

/// A member types and removes at the start, while the sequencer trims all but the last few revisions.
fn churn(host: &mut Host, editor: &mut Editor, rounds: usize) {
    host.sequencer.set_retention(Some(4));
    for _ in 0..rounds {
        insert(editor, 0, "xy");
        editor.apply(RemoveText::new(0, 2)).unwrap();
        host.settle(&mut [editor]);
    }
}

#[test]
fn a_slow_members_edit_arrives_however_often_trims_come() {
    const ONE_WAY: usize = 15;
    let (mut host, mut ann, mut slow) = session();
    host.sequencer.set_retention(Some(20));
    let [mut up, mut down] = [(); 2].map(|()| VecDeque::from(vec![Vec::<Vec<u8>>::new(); ONE_WAY]));
    for tick in 0..400 {
        insert(&mut ann, 0, "a");
        host.settle(&mut [&mut ann]);
        if tick % 100 == 50 {
            slow.apply(InsertText::new(slow.document().step_count() - 1, "!")).unwrap();
        }
        up.push_back(std::iter::from_fn(|| slow.poll_message()).collect());
        up.pop_front().unwrap().iter().for_each(|message| host.sequencer.receive(slow.member(), message).unwrap());
        host.store();
        down.push_back(host.messages_for(&slow));
        down.pop_front().unwrap().iter().for_each(|message| slow.receive(message).unwrap());
        if tick % 100 == 50 + 2 * ONE_WAY + 1 {
            assert!(slow.is_acknowledged(), "one round trip is enough at tick {tick}");
        }
    }
    assert!(text(&ann).ends_with("gate!!!!"));
    assert!(host.sequencer.revision().0 - host.sequencer.oldest_revision().0 < 100, "the log is let go");
}

#[test]
fn a_member_merges_across_any_number_of_trims_from_the_hosts_log() {
    let (mut host, mut ann, mut bob) = session();
    host.sequencer.set_recall(true);
    insert(&mut bob, 4, "way");
    host.take_from(&mut bob);
    host.sequencer.disconnect(bob.member());
    insert(&mut bob, 2, "-");
    ann.apply(RemoveText::new(1, 2)).unwrap();
    churn(&mut host, &mut ann, 50);
    let oldest = host.sequencer.oldest_revision();
    assert!(oldest.0 > 100);

    // The host hands the log over one record at a time, and the session goes on meanwhile.
    bob.reconnect();
    host.take_from(&mut bob);
    let (mut offset, mut requests) = (0, 0);
    while let Some((member, after)) = host.sequencer.poll_recall() {
        assert_eq!((member, after, host.sequencer.poll_message(member)), (bob.member(), bob.revision(), None));
        let end = offset + 12 + usize::from(host.log[offset]);
        host.sequencer.recall(member, &host.log[std::mem::replace(&mut offset, end)..end]).unwrap();
        churn(&mut host, &mut ann, usize::from(requests % 10 == 0));
        std::iter::from_fn(|| host.sequencer.poll_message(member)).for_each(|message| bob.receive(&message).unwrap());
        requests += 1;
    }
    host.settle(&mut [&mut bob, &mut ann]);
    assert_eq!((text(&ann), requests), ("g-eway".into(), oldest.0));
}

#[test]
fn a_sequencer_that_is_restored_with_the_whole_log_serves_the_long_absent() {
    let (mut host, mut ann, mut bob) = session();
    host.sequencer.disconnect(bob.member());
    insert(&mut bob, 4, "keeper");
    churn(&mut host, &mut ann, 20);
    host.sequencer = Sequencer::restore(&host.sequencer.snapshot().unwrap(), &host.log).unwrap().0;
    bob.reconnect();
    ann.reconnect();
    host.settle(&mut [&mut bob, &mut ann]);
    assert_eq!(text(&ann), "gatekeeper");
}

#[test]
fn old_records_show_that_a_member_is_from_another_history() {
    let ((mut host, mut ann, _), (mut other, _, mut stranger)) = (session(), session());
    insert(&mut stranger, 0, "other");
    other.settle(&mut [&mut stranger]);
    let mut stranger = other.join(3);
    host.sequencer.disconnect(lychgate::MemberId(2));
    host.sequencer.set_recall(true);
    churn(&mut host, &mut ann, 20);
    stranger.reconnect();
    assert!(matches!(talk(&mut host, &mut stranger), Err(Error::OutOfStep(cause)) if cause.contains("histories")));
}

#[test]
fn without_the_log_the_editor_tells_exactly_what_did_not_arrive() {
    for asks_host in [false, true] {
        let (mut host, mut ann, mut bob) = session();
        host.sequencer.set_recall(asks_host);
        insert(&mut bob, 4, " arrived");
        host.take_from(&mut bob);
        host.sequencer.disconnect(bob.member());
        let lost = bob.apply(InsertText::new(0, "not\nsent ")).unwrap();
        bob.apply(RemoveText::new(1, 1)).unwrap();
        churn(&mut host, &mut ann, 20);
        host.log.clear();

        assert_eq!(bob.undelivered().len(), 3);
        bob.reconnect();
        assert_eq!(talk(&mut host, &mut bob), Err(Error::TooOld));
        let [insertion, removal] = &bob.undelivered()[..] else { panic!("{:?}", bob.undelivered()) };
        assert_eq!((insertion.id, removal.kind, removal.ranges.len()), (lost, ChangeKind::Removal, 0));
        assert_eq!(
            insertion
                .ranges
                .iter()
                .map(|range| text(&bob)[range.start as usize..range.end as usize].to_owned())
                .collect::<Vec<_>>(),
            ["nt\nsent "]
        );
    }
}

#[test]
fn a_silent_member_holds_only_so_much_of_the_log() {
    let (mut host, mut ann, mut silent) = session();
    host.sequencer.set_retention(Some(2));
    for _ in 0..8 {
        insert(&mut ann, 0, &"x".repeat(1 << 20));
        ann.apply(RemoveText::new(0, 1 << 20)).unwrap();
        host.settle(&mut [&mut ann]);
    }
    assert!(host.sequencer.oldest_revision().0 > 0);
    host.sequencer.set_recall(true);
    insert(&mut silent, 4, "s");
    host.settle(&mut [&mut silent, &mut ann]);
    assert_eq!(text(&ann), "gates");
}

#[test]
fn a_trim_forgets_removed_typing_when_all_have_confirmed_it_or_after_a_thousand_revisions() {
    for is_silent in [false, true] {
        let (mut host, mut ann, mut bob) = session();
        insert(&mut ann, 0, "secret");
        ann.apply(RemoveText::new(0, 6)).unwrap();
        host.settle(&mut [&mut ann, &mut bob]);
        host.sequencer.trim(host.sequencer.revision()).unwrap();
        host.settle(&mut [&mut ann]);
        assert_eq!((ann.undo_depth(), ann.graveyard().len()), (0, 1));

        if is_silent {
            (0..1001).for_each(|_| insert(&mut ann, 0, "a"));
            host.settle(&mut [&mut ann]);
            host.sequencer.trim(host.sequencer.revision()).unwrap();
        } else {
            bob.reconnect();
            host.settle(&mut [&mut bob]);
        }
        host.settle(&mut [&mut ann]);
        assert_eq!(ann.graveyard().len(), 0);
    }
}
