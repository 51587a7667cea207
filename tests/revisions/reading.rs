//! Opening a revision from a snapshot and the log.

use lychgate::operations::{InsertText, RemoveText};
use lychgate::revisions::{Past, kept, turns};
use lychgate::script::Session;
use lychgate::{ChangeKind, Editor, Error, Format, MemberId, Revision, Sequencer};

use crate::golden;

/// Where each record of a log ends.
fn ends(log: &[u8]) -> Vec<usize> {
    let next = |start: &usize| Some(start + 12 + u32::from_le_bytes(*log[*start..].first_chunk()?) as usize);
    std::iter::successors(Some(0), next).collect()
}

#[test]
fn every_revision_of_a_stored_session_is_what_its_sequencer_had() {
    for version in ["v1", "v2", "v3"] {
        let (snapshot, log) = (golden(version, "start.snapshot"), golden(version, "session.log"));
        for (revision, end) in (0..).map(Revision).zip(ends(&log)) {
            let (then, _) = Sequencer::restore(&snapshot, &log[..end]).unwrap();
            let past = Past::open(&snapshot, &log, revision).unwrap();
            assert_eq!((past.revision(), past.document().xml()), (then.revision(), then.document().xml()));
            assert_eq!(past.save(Format::Fodt), then.save(Format::Fodt));
        }
        let text = |revision| Past::open(&snapshot, &log, Revision(revision)).unwrap().document().text();
        assert_eq!([text(0), text(1)], ["One gate\nTwo\nThree", "One gates 🌿\nTwo\nThree"]);
    }
}

#[test]
fn a_revision_that_is_not_kept_is_refused_with_those_that_are() {
    let (start, newest) = (golden("v2", "start.snapshot"), golden("v2", "sequencer.snapshot"));
    let log = golden("v2", "session.log");
    let refusal = |snapshot, revision| Past::open(snapshot, &log, Revision(revision)).unwrap_err();
    assert_eq!(refusal(&start, 21).to_string(), "there is no revision 21 here; revisions 0 to 20 are kept");
    assert_eq!(refusal(&newest, 19).to_string(), "there is no revision 19 here; revisions 20 to 20 are kept");
    assert_eq!(refusal(&start, u32::MAX).code(), "noSuchRevision");
    assert_eq!(kept(&start, &log), Ok(Revision(0)..=Revision(20)));
}

#[test]
fn a_log_with_a_gap_with_damage_or_of_another_session_is_refused() {
    let (start, log) = (golden("v2", "start.snapshot"), golden("v2", "session.log"));
    let other = Sequencer::from_xml("<text:p>other</text:p>").unwrap().snapshot().unwrap();
    let mut damaged = log.clone();
    damaged[20] ^= 1;
    for (snapshot, log) in [(&start, &log[ends(&log)[2]..]), (&start, &damaged), (&other, &log)] {
        assert!(matches!(Past::open(snapshot, log, Revision(5)), Err(Error::Unreadable(_))));
        assert!(matches!(turns(snapshot, log), Err(Error::Unreadable(_))));
    }
}

#[test]
fn text_that_a_trim_has_forgotten_is_read_and_saved() {
    let mut session = Session::from_xml("<text:p>tea</text:p>", &["ann"]).unwrap();
    session.edit("ann", InsertText::new(3, " and cake")).unwrap().edit("ann", RemoveText::new(0, 8)).unwrap();
    session.sync().unwrap().trim(0).unwrap().sync().unwrap();
    assert_eq!(session.editor("ann").unwrap().graveyard(), []);
    let file = session.past(Revision(1)).unwrap().save(Format::Odt).unwrap();
    assert_eq!(Editor::open(&file, MemberId(1)).unwrap().document().text(), "tea and cake");
}

#[test]
fn one_members_changes_in_a_row_are_one_turn() {
    let turns = turns(&golden("v2", "start.snapshot"), &golden("v2", "session.log")).unwrap();
    let [turn] = &turns[..] else { panic!("{turns:?}") };
    assert_eq!((turn.author, turn.first, turn.last, turn.changes), (MemberId(1), Revision(1), Revision(19), 19));
    assert_eq!(turn.kinds[..3], [ChangeKind::Insertion, ChangeKind::Removal, ChangeKind::Undo]);
}
