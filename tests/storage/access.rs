//! Members who only read, the host's veto, and honest members whom nothing may refuse.

use lychgate::operations::*;
use lychgate::{ChangeKind, Editor, Error, MemberId, Proposal};

use crate::host::Host;
use crate::{insert, session, talk, text};

#[test]
fn a_reader_follows_and_is_seen_but_changes_nothing() {
    let (mut host, mut ann, mut reader) = session();
    reader.select(1, 2).unwrap();
    host.sequencer.receive_read_only(reader.member(), &reader.poll_message().unwrap()).unwrap();
    let typed = ann.apply(InsertText::new(0, "lych")).unwrap();
    host.settle(&mut [&mut ann, &mut reader]);
    assert_eq!(ann.selection(reader.member()).map(|selection| selection.position), Some(5));

    reader.set_read_only(true);
    for refusal in [reader.apply(InsertText::new(0, "x")).err(), reader.revert(typed).err(), reader.undo().err()] {
        assert_eq!(refusal.as_ref().map(Error::code), Some("readOnly"));
    }
    reader.set_read_only(false);
    insert(&mut reader, 0, "x");
    assert_eq!(
        host.sequencer.receive_read_only(reader.member(), &reader.poll_message().unwrap()),
        Err(Error::ReadOnly)
    );
    assert!(matches!(talk(&mut host, &mut reader), Err(Error::OutOfStep(cause)) if cause.contains("may only read")));
    assert_eq!(host.sequencer.document().text(), "lychgate");
}

/// Hands over an editor's changes, and returns what the veto saw of them.
fn proposals(host: &mut Host, editor: &mut Editor) -> Vec<Proposal> {
    let mut seen = Vec::new();
    while let Some(message) = editor.poll_message() {
        let note = |proposal: &Proposal| {
            seen.push(proposal.clone());
            Ok(())
        };
        host.sequencer.receive_with_veto(editor.member(), &message, note).unwrap();
    }
    seen
}

#[test]
fn the_veto_sees_whose_change_is_reverted_whatever_that_did() {
    let bold = Properties::default().text("fo:font-weight", "bold");
    let edits: [Operation; 6] = [
        InsertText::new(4, "s").into(),
        RemoveText::new(0, 1).into(),
        ApplyDirectStyling::new(0, 2, bold).into(),
        Enter::new(2).into(),
        MoveBlocks::new(0, 0).into(),
        InsertTable::new(0, 1, 2).into(),
    ];
    let (mut host, mut ann, mut bob) = session();
    for edit in edits {
        let change = ann.apply(edit).unwrap();
        insert(&mut ann, 1, "x");
        host.settle(&mut [&mut ann, &mut bob]);
        let revert = bob.revert(change).unwrap();
        let [seen] = &proposals(&mut host, &mut bob)[..] else { panic!("one change was sent") };
        assert_eq!((seen.id, seen.kind, &seen.reverts[..]), (revert, ChangeKind::Revert, &[change][..]));
        bob.undo().unwrap();
        host.settle(&mut [&mut bob, &mut ann]);
    }
}

#[test]
fn a_vetoed_change_ends_the_session_and_those_before_it_stand() {
    let (mut host, mut ann, mut bob) = session();
    let anns = ann.apply(InsertText::new(0, "lych")).unwrap();
    host.settle(&mut [&mut ann, &mut bob]);
    insert(&mut bob, 8, "s");
    insert(&mut bob, 9, "!");
    bob.undo().unwrap();
    let revert = bob.revert(anns).unwrap();
    let own_only = |change: &Proposal| match change.reverts.iter().find(|x| x.author() != change.id.author()) {
        Some(other) => Err(format!("{other} is not yours")),
        None => Ok(()),
    };
    let vetoed = host.sequencer.receive_with_veto(bob.member(), &bob.poll_message().unwrap(), own_only);
    assert_eq!(vetoed, Err(Error::Vetoed("1.0 is not yours".into())));
    assert!(matches!(talk(&mut host, &mut bob), Err(Error::OutOfStep(cause)) if cause.contains("not yours")));
    assert_eq!(bob.undelivered().iter().map(|change| change.id).collect::<Vec<_>>(), [revert]);
    host.settle(&mut [&mut ann]);
    assert_eq!(text(&ann), "lychgates");
}

#[test]
fn a_write_that_transformation_made_in_anothers_name_is_let_in() {
    for trims in [false, true] {
        let mut host = Host::new("<text:p>a</text:p><text:p>b</text:p>");
        let (mut ann, mut bob) = (host.join(1), host.join(2));
        bob.apply(MergeParagraph::new(2, 0)).unwrap();
        ann.apply(SetParagraphStyle::new(2, "Quote")).unwrap();
        host.settle(&mut [&mut ann]);
        if trims {
            host.sequencer.trim(host.sequencer.revision()).unwrap();
            host.store();
        }
        host.messages_for(&bob).iter().for_each(|message| bob.receive(message).unwrap());
        let mut bob = Editor::restore(&bob.snapshot().unwrap()).unwrap();
        host.settle(&mut [&mut bob, &mut ann]);
        assert_eq!(ann.document().xml(), r#"<text:p text:style-name="Quote">ab</text:p>"#);
    }
}

#[test]
fn the_session_goes_on_where_concurrent_edits_together_pass_the_nesting_limit() {
    let nest = |depth| "<text:section>".repeat(depth) + "<text:p>x</text:p>" + &"</text:section>".repeat(depth);
    let mut host = Host::new(&format!("<text:p>a</text:p><text:p>b</text:p>{}", nest(150)));
    let (mut ann, mut bob) = (host.join(1), host.join(2));
    ann.apply(MoveBlocks::new(0, 0).before_position(4)).unwrap();
    let note = format!("<text:p>n<text:note><text:note-body>{}</text:note-body></text:note></text:p>", nest(100));
    bob.apply(Paste::new(1).odf(&note)).unwrap();
    host.settle(&mut [&mut ann, &mut bob]);
    insert(&mut bob, 0, "on ");
    host.settle(&mut [&mut ann, &mut bob]);
    assert_eq!(text(&ann).matches('x').count(), 2);
    assert!(ann.save(lychgate::Format::Odt).is_ok());
    assert_eq!(text(&Editor::join(&host.sequencer.snapshot().unwrap(), MemberId(3)).unwrap()), text(&ann));
}
