//! Selections, names and colours on their way between members.

use lychgate::events::Event;
use lychgate::operations::{Enter, InsertText, RemoveText};
use lychgate::{Editor, MemberId, Presence, Revision};

use crate::host::Host;
use crate::{insert, session};

#[test]
fn a_members_presence_reaches_those_who_are_there_and_those_who_come_until_they_leave() {
    let (mut host, mut ann, mut bob) = session();
    let presence = Presence::new("Ann <b>").color("#00aa7f").payload("{\n}");
    bob.watch(true);
    ann.set_presence(Some(presence.clone())).unwrap();
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!(bob.poll_update().unwrap().events, [Event::Selection(ann.member())]);
    assert_eq!(host.join(3).presences(), [(ann.member(), presence.clone())]);

    host.sequencer.disconnect(ann.member());
    host.settle(&mut [&mut bob]);
    assert_eq!((bob.presence(ann.member()), bob.poll_update().is_some()), (None, true));
    ann.reconnect();
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!((bob.presence(ann.member()), bob.revision()), (Some(presence), Revision(0)));
}

#[test]
fn a_restored_editor_has_no_presence_and_the_others_learn_that() {
    let (mut host, mut ann, mut bob) = session();
    ann.set_presence(Some(Presence::new("Ann"))).unwrap();
    host.settle(&mut [&mut ann, &mut bob]);
    assert!(bob.presence(ann.member()).is_some());

    let mut ann = Editor::restore(&ann.snapshot().unwrap()).unwrap();
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!((ann.presence(ann.member()), bob.presence(ann.member())), (None, None));
}

#[test]
fn presence_that_is_too_large_or_no_colour_is_refused() {
    let (named, long) = (Presence::new("Ann"), "x".repeat(1025));
    for (presence, cause) in [
        (Presence::new(&long), "name is over"),
        (Presence::new("a\nb"), "control character"),
        (named.clone().color("red;top:0"), "#rrggbb"),
        (named.payload(&long), "payload is over"),
    ] {
        let error = session().1.set_presence(Some(presence)).unwrap_err();
        assert!(error.code() == "invalidPresence" && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn selections_go_out_while_later_changes_wait_to_be_stored() {
    let (mut host, mut ann, mut bob) = session();
    insert(&mut ann, 0, "lych");
    ann.select(4, 2).unwrap();
    host.take_from(&mut ann);
    insert(&mut ann, 0, "old ");
    host.sequencer.receive(ann.member(), &ann.poll_message().unwrap()).unwrap();
    let [message] = &host.messages_for(&bob)[..] else { panic!("the change and the selection share a message") };
    bob.receive(message).unwrap();
    assert_eq!(bob.selection(ann.member()).map(|selection| (selection.position, selection.length)), Some((4, 2)));
}

#[test]
fn a_member_hears_of_all_who_came_and_left_while_they_were_not_polled() {
    let (mut host, mut ann, mut bob) = session();
    bob.select(1, 0).unwrap();
    host.settle(&mut [&mut bob, &mut ann]);
    host.sequencer.disconnect(bob.member());
    for id in 3..60 {
        let mut guest = host.join(id);
        guest.select(2, 0).unwrap();
        host.take_from(&mut guest);
        host.sequencer.disconnect(MemberId(id));
    }
    host.settle(&mut [&mut ann]);
    assert_eq!(ann.selections(), []);
}

#[test]
fn selections_are_the_same_on_every_replica_once_all_is_delivered() {
    for seed in 0..300 {
        let (mut random, mut host) =
            (fastrand::Rng::with_seed(seed), Host::new("<text:p>ab🌿cd</text:p><text:p>ef</text:p>"));
        let mut editors: [Editor; 3] = [1, 2, 3].map(|id| host.join(id));
        for _ in 0..40 {
            let editor = &mut editors[random.usize(..3)];
            let at = random.u32(..editor.document().step_count());
            match random.u8(..13) {
                0..3 => _ = editor.select(at, random.i32(-3..4)),
                3 => _ = editor.apply(InsertText::new(at, "x").move_cursor(random.bool())),
                4 => _ = editor.apply(Enter::new(at)),
                5 | 6 => _ = editor.apply(RemoveText::new(at, random.u32(1..4))),
                7 => _ = editor.undo().unwrap(),
                8 => _ = editor.redo().unwrap(),
                9 => host.sequencer.trim(host.sequencer.revision()).unwrap(),
                10 => _ = host.take_from(editor),
                _ => host.messages_for(editor).iter().for_each(|message| editor.receive(message).unwrap()),
            }
        }
        host.settle(&mut editors.each_mut());
        for editor in editors.iter().chain([&host.join(4)]) {
            assert_eq!(editor.selections(), editors[0].selections(), "seed {seed}");
        }
    }
}
