//! The difference between two revisions.

use lychgate::operations::{InsertText, MoveBlocks, RemoveText};
use lychgate::revisions::{Past, Signature, kept};
use lychgate::script::{Failure, Session};
use lychgate::view::{TrackedChange, TrackedKind};
use lychgate::{Editor, Format, MemberId, Revision};

use crate::golden;

fn changes(difference: &Past) -> Vec<(String, TrackedKind, String)> {
    let (document, text) = (difference.document(), difference.document().text());
    let told = |change: TrackedChange| {
        let inserted: String = text.chars().skip(change.position as usize).take(change.length as usize).collect();
        (change.author, change.kind, change.deleted_text + &inserted)
    };
    document.tracked_changes().into_iter().map(told).collect()
}

/// The text of its file with all changes rejected, and with all accepted.
fn settled(difference: &Past) -> [String; 2] {
    let reader = Editor::open(&difference.save(Format::Odt).unwrap(), MemberId(1)).unwrap();
    [reader.with_all_rejected(), reader.with_all_accepted()].map(|editor| editor.unwrap().document().text())
}

#[test]
fn it_has_the_true_authors_and_nothing_that_came_and_went_across_a_trim() -> Result<(), Failure> {
    let mut session = Session::from_xml("<text:p>tea and cake</text:p>", &["ann", "bob"])?;
    session.edit("ann", InsertText::new(0, "hot green "))?.sync()?;
    session.edit("bob", RemoveText::new(4, 6))?.sync()?.edit("bob", RemoveText::new(7, 9))?;
    session.sync()?.trim(0)?.sync()?.edit("ann", InsertText::new(7, "oops"))?.undo("ann")?.sync()?;
    let newest = session.sequencer().revision();
    let difference = session.difference(Revision(0), newest)?;
    let expected = [("ann", TrackedKind::Insertion, "hot "), ("bob", TrackedKind::Deletion, " and cake")];
    assert_eq!(changes(&difference), expected.map(|(author, kind, text)| (author.into(), kind, text.into())));
    assert_eq!(settled(&difference), ["tea and cake", "hot tea"]);
    let file = String::from_utf8(difference.save(Format::Fodt)?).unwrap();
    assert!(!file.contains("green") && !file.contains("oops"), "{file}");
    Ok(())
}

#[test]
fn a_moved_block_is_told_as_moved() -> Result<(), Failure> {
    let mut session = Session::from_xml("<text:p>one</text:p><text:p>two</text:p><text:p>six</text:p>", &["ann"])?;
    session.edit("ann", MoveBlocks::new("/2", "/2").before_position("/1"))?.sync()?;
    let difference = session.difference(Revision(0), Revision(1))?;
    assert_eq!(changes(&difference).iter().map(|change| change.1).collect::<Vec<_>>(), [TrackedKind::Move]);
    assert_eq!(settled(&difference), ["one\ntwo\nsix", "two\none\nsix"]);
    Ok(())
}

#[test]
fn any_two_revisions_of_a_stored_session_are_compared() {
    for version in ["v1", "v2"] {
        let (start, log) = (golden(version, "start.snapshot"), golden(version, "session.log"));
        let text = |revision| Past::open(&start, &log, Revision(revision)).unwrap().document().text();
        let newest = kept(&start, &log).unwrap().end().0;
        for (since, revision) in (0..=newest).flat_map(|since| (since..=newest).map(move |later| (since, later))) {
            let difference = Past::difference(&start, &log, Revision(since), Revision(revision), &[]).unwrap();
            let place = format!("{version}, {since} to {revision}");
            assert_eq!(difference.document().text(), text(revision), "{place}");
            // The last change before the trim adds a column, for which a file has no form.
            if revision < newest - 1 {
                assert_eq!(settled(&difference), [text(since), text(revision)], "{place}");
            }
        }
    }
}

#[test]
fn changes_after_a_trim_of_format_1_have_their_authors() {
    let (start, mut log) = (golden("v1", "start.snapshot"), golden("v1", "session.log"));
    let (mut sequencer, _) = lychgate::Sequencer::restore(&start, &log).unwrap();
    let since = Revision(sequencer.revision().0 - 1);
    for (member, position, text) in [(7, 0, "first "), (8, 9, " second")] {
        let mut editor = Editor::join(&sequencer.snapshot().unwrap(), MemberId(member)).unwrap();
        editor.apply(InsertText::new(position, text)).unwrap();
        while let Some(message) = editor.poll_message() {
            sequencer.receive(editor.member(), &message).unwrap();
            log.extend(sequencer.poll_log().into_iter().flat_map(|(records, _)| records));
            sequencer.confirm_stored(sequencer.revision()).unwrap();
            std::iter::from_fn(|| sequencer.poll_message(MemberId(member))).for_each(|x| editor.receive(&x).unwrap());
        }
    }
    let ann = [Signature::new(MemberId(7), "Ann")];
    let difference = Past::difference(&start, &log, since, sequencer.revision(), &ann).unwrap();
    let told: Vec<_> =
        changes(&difference).into_iter().map(|(author, _, text)| (author, text.trim().to_owned())).collect();
    assert_eq!(told, [("Ann", "first"), ("Member 8", "second")].map(|(author, text)| (author.into(), text.into())));
}

#[test]
fn signatures_give_dates_and_bad_requests_are_refused() {
    let (start, log) = (golden("v2", "start.snapshot"), golden("v2", "session.log"));
    let between =
        |since, revision, by: &[Signature]| Past::difference(&start, &log, Revision(since), Revision(revision), by);
    let at = |revision, date| Signature::new(MemberId(1), "Ann").dated(Revision(revision), date);
    let dated = between(0, 1, &[at(2, "2025-03-02T09:30:00Z"), at(1, "2025-03-01T09:30:00Z")]).unwrap();
    let file = String::from_utf8(dated.save(Format::Fodt).unwrap()).unwrap();
    assert!(file.contains("2025-03-01T09:30:00") && !file.contains("2025-03-02"), "{file}");

    let refusals = [between(0, 1, &[at(0, "today")]), between(2, 1, &[]), between(0, 21, &[]), between(21, 22, &[])];
    let codes = refusals.map(|refusal| refusal.unwrap_err().code());
    assert_eq!(codes, ["invalid-value", "invalid-value", "noSuchRevision", "noSuchRevision"]);
}
