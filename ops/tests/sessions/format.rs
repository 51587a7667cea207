//! What format 3 adds: header fields, snapshot sections, and room for a change to grow in transformation.

use std::sync::Arc;

use lychgate_core::{ChangeId, MemberId, Range};
use lychgate_ops::{AnySchema, Client, EditTag, Error, Sequencer, Step};

use crate::{at, start, text};

/// No release gives it a meaning, and its number is even.
const FIELD: u32 = 200;

fn type_with_field(client: &mut Client) -> ChangeId {
    let made = client.change(EditTag::TYPING, |transaction| {
        transaction.set_field(FIELD, b"note")?;
        transaction.push(Step::insert(at(&[0, 0]), text("x")))
    });
    made.unwrap().0
}

#[test]
fn a_field_outlives_journals_snapshots_transformation_and_the_log_until_a_trim() {
    let (mut session, mut ann, mut bob) = start(&["a"]);
    let (first, snapshot) = (session.0.snapshot(&[]).unwrap(), ann.begin_journal(&[]).unwrap());
    let id = type_with_field(&mut ann);
    let journal = ann.poll_journal().unwrap();
    let ann = Client::recover(&snapshot, &journal, |_| Ok(()), |(), _, _| ()).unwrap().0;
    let mut ann = Client::restore(&ann.snapshot(&[]).unwrap()).unwrap().0;
    bob.change(EditTag::TYPING, |x| x.push(Step::insert(at(&[0, 0]), text("y")))).unwrap();
    session.settle([&mut bob, &mut ann]).unwrap();

    let joiner = Client::join(MemberId(3), &session.0.snapshot(&[]).unwrap()).unwrap().0;
    let replayed = Sequencer::restore(&first, &session.1, Arc::new(AnySchema)).unwrap().sequencer;
    for replica in [ann.replica(), bob.replica(), joiner.replica(), replayed.replica()] {
        assert_eq!(replica.history().field(id, FIELD), Some(&b"note"[..]));
    }
    session.0.trim(session.0.revision()).unwrap();
    assert_eq!(session.0.replica().history().field(id, FIELD), None);
}

#[test]
fn a_keystroke_pays_nothing_for_fields() {
    let (_, mut ann, _) = start(&["a"]);
    ann.change(EditTag::TYPING, |x| x.push(Step::insert(at(&[0, 0]), text("x")))).unwrap();
    assert_eq!(ann.poll_message().unwrap().len(), 14);
}

#[test]
fn an_unknown_field_with_an_odd_number_is_refused_by_name() {
    let (mut session, mut ann, _) = start(&["a"]);
    type_with_field(&mut ann);
    let mut message = ann.poll_message().unwrap();
    let number = message.windows(6).position(|bytes| bytes == b"\xc8\x04note").unwrap();
    message[number] += 1;
    let error = session.0.receive(ann.member(), &message).unwrap_err().to_string();
    assert!(error.contains("header field number 201 comes from a newer release"), "{error}");
}

#[test]
fn an_unknown_section_is_dropped_or_refused_as_its_number_says() {
    let (session, ..) = start(&["a"]);
    let snapshot = session.0.snapshot(&[]).unwrap();
    let with_section = |number: u8| {
        // It ends with no sections, no authors, no attachment, and its checksum.
        let mut bytes = [&snapshot[..snapshot.len() - 7], &[1, number, 0, 2, 7, 7, 0, 0]].concat();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Client::join(MemberId(3), &bytes).map(|(client, _)| client.digest())
    };
    assert_eq!(with_section(200), Ok(session.0.digest()));
    assert_eq!(with_section(201), Err(Error::UnknownPart { what: "snapshot section", number: 201 }));
}

#[test]
fn an_editor_of_format_2_is_served_until_it_would_need_format_3() {
    let (mut session, mut ann, mut old) = start(&["a"]);
    old.change(EditTag::TYPING, |x| x.push(Step::insert(at(&[0, 0]), text("y")))).unwrap();
    let mut message = old.poll_message().unwrap();
    message[0] = 2;
    session.0.receive(old.member(), &message).unwrap();
    session.settle([&mut ann]).unwrap();
    let answer = session.0.poll_message(old.member()).unwrap();
    assert_eq!((answer[0], old.receive(&answer, &mut ()), old.unacknowledged()), (2, Ok(()), 0));

    let (unsent, ()) = old.change(EditTag::TYPING, |x| x.push(Step::insert(at(&[0, 0]), text("z")))).unwrap();
    type_with_field(&mut ann);
    session.settle([&mut ann]).unwrap();
    let answer = session.0.poll_message(old.member()).unwrap();
    let cause = "the editor speaks format version 2, and the document now needs version 3";
    assert_eq!((answer[0], old.receive(&answer, &mut ())), (2, Err(Error::OutOfStep(cause.into()))));
    assert_eq!(old.undelivered().collect::<Vec<_>>(), [unsent]);

    let mut upgraded = Client::restore(&old.snapshot(&[]).unwrap()).unwrap().0;
    session.settle([&mut upgraded, &mut ann]).unwrap();
    assert_eq!((upgraded.digest(), ann.tree().element(&[0, 0]).unwrap().len()), (session.0.digest(), 4));
}

#[test]
fn a_long_value_that_transformation_cuts_into_pieces_is_not_refused() {
    for is_resent in [false, true] {
        let (mut session, mut ann, mut bob) = start(&[&"a".repeat(40)]);
        let value = "v".repeat(1 << 20);
        bob.change(EditTag(6), |x| x.write(Range::new(at(&[0, 0]), 40), "key", Some(&value))).unwrap();
        for offset in (1..40).rev() {
            ann.change(EditTag::TYPING, |x| x.push(Step::insert(at(&[0, offset]), text("x")))).unwrap();
        }
        if is_resent {
            session.drop_connection(&mut bob);
        }
        session.settle([&mut ann, &mut bob]).unwrap();
        let written = ann.tree().element(&[0, 0]).unwrap().children().filter(|x| x.child.attributes().mentions("key"));
        assert_eq!((written.count(), bob.digest()), (40, ann.digest()));
    }
}
