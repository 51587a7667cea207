//! What a restore keeps. `tests/scenarios/history.jsonl` has the cases that a script can tell.

use lychgate::operations::{InsertImage, InsertText, MoveBlocks, RemoveText};
use lychgate::revisions::{Past, kept};
use lychgate::script::{Failure, Session};
use lychgate::{Editor, Error, Format, MemberId, Permit, Revision, Role};

use crate::{golden, look};

#[test]
fn every_revision_of_a_stored_session_is_restored_and_undone() {
    for version in ["v1", "v2"] {
        let (start, log) = (golden(version, "start.snapshot"), golden(version, "session.log"));
        for revision in 0..=kept(&start, &log).unwrap().end().0 {
            let mut editor = Editor::join(&golden(version, "sequencer.snapshot"), MemberId(9)).unwrap();
            let (now, past) = (look(editor.document()), Past::open(&start, &log, Revision(revision)).unwrap());
            editor.restore_revision(&past).unwrap();
            assert_eq!(look(editor.document()), look(past.document()), "{version}, revision {revision}");
            assert_eq!((editor.undo_depth(), editor.undo_one()), (1, Ok(true)));
            assert_eq!(look(editor.document()), now, "{version}, revision {revision}");
        }
    }
}

#[test]
fn paragraphs_that_stayed_or_only_moved_keep_their_handles() -> Result<(), Failure> {
    let mut session = Session::from_xml("<text:p>one</text:p><text:p>two</text:p><text:p>six</text:p>", &["ann"])?;
    let handles = |editor: &mut Editor| editor.document().paragraphs().iter().map(|x| x.handle()).collect::<Vec<_>>();
    let before = handles(session.editor("ann")?);
    session.edit("ann", InsertText::new(7, " more"))?.edit("ann", MoveBlocks::new("/3", "/3").before_position("/1"))?;
    session.sync()?.expect_text("six\none\ntwo more")?.trim(0)?.sync()?;
    session.restore("ann", Revision(0))?.sync()?.expect_text("one\ntwo\nsix")?.expect_converged()?;
    assert_eq!(handles(session.editor("ann")?), before);
    Ok(())
}

#[test]
fn a_picture_that_snapshots_have_dropped_comes_back() -> Result<(), Failure> {
    const GIF: &[u8] = b"GIF89a\x01\0\x01\0\0\0\0,\0\0\0\0\x01\0\x01\0\0\x02\0;";
    let mut maker = Editor::from_xml("<text:p>ab</text:p>", MemberId(1))?;
    maker.apply(InsertImage::new(1).data(GIF))?;
    let xml = maker.document().xml();
    let path = xml.split('"').find(|value| value.starts_with("Pictures/")).unwrap();

    let mut session = Session::open(&maker.save(Format::Odt)?, &["ann"])?;
    session.edit("ann", RemoveText::new(1, 1))?.sync()?.trim(0)?.sync()?.join("bob")?.sync()?;
    assert_eq!(session.editor("bob")?.part(path), None);
    session.restore("ann", Revision(0))?.sync()?;
    for member in ["ann", "bob"] {
        let saved = session.editor(member)?.save(Format::Odt)?;
        assert_eq!(Editor::open(&saved, MemberId(1))?.part(path).as_deref(), Some(GIF));
    }
    Ok(())
}

#[test]
fn a_restore_needs_the_right_to_edit_or_to_suggest() -> Result<(), Failure> {
    let mut session = Session::from_xml("<text:p>tea</text:p>", &["ann", "bob"])?;
    let past = session.edit("ann", InsertText::new(3, "pot"))?.sync()?.past(Revision(0))?;
    let bob = session.editor("bob")?;
    bob.set_permit(Some(Permit::new(Role::Comment)));
    assert!(matches!(bob.restore_revision(&past), Err(Error::NotPermitted(_))));
    bob.set_permit(Some(Permit::new(Role::Suggest)));
    bob.start_suggesting("Bob", None)?;
    assert_eq!(bob.clone().restore_revision(&past).map(drop), Ok(()));
    bob.set_read_only(true);
    assert_eq!(bob.restore_revision(&past), Err(Error::ReadOnly));
    session.sync()?.expect_text("teapot").map(drop)
}
