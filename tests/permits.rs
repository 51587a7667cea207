//! Roles, names, the limit on size and forgetting, as a host uses them.

use lychgate::operations::*;
use lychgate::{Editor, Error, MemberId, Permit, Presence, Role, Sequencer};

struct Room {
    sequencer: Sequencer,
    members: Vec<(Editor, Permit)>,
}

const ANN: usize = 0;
const BOB: usize = 1;

impl Room {
    /// Ann may edit. Bob's editor does not know his permit, as if he had built it himself.
    fn with_bob(permit: Permit) -> Self {
        let sequencer = Sequencer::from_xml("<text:p>gate</text:p><text:p>path</text:p>").unwrap();
        let join = |member| Editor::join(&sequencer.snapshot().unwrap(), MemberId(member)).unwrap();
        Self { members: vec![(join(1), Permit::new(Role::Edit)), (join(2), permit)], sequencer }
    }

    fn editor(&mut self, member: usize) -> &mut Editor {
        &mut self.members[member].0
    }

    fn edit(&mut self, member: usize, operation: impl Into<Operation>) -> Result<(), Error> {
        self.editor(member).apply(operation).unwrap();
        self.exchange()
    }

    fn exchange(&mut self) -> Result<(), Error> {
        let mut is_quiet = false;
        while !std::mem::replace(&mut is_quiet, true) {
            for (editor, permit) in &mut self.members {
                while let Some(message) = editor.poll_message() {
                    is_quiet = false;
                    self.sequencer.receive_as(editor.member(), &message, permit)?;
                }
                self.sequencer.confirm_stored(self.sequencer.revision())?;
                while let Some(message) = self.sequencer.poll_message(editor.member()) {
                    is_quiet = false;
                    editor.receive(&message)?;
                }
            }
        }
        Ok(())
    }
}

fn commenter() -> Permit {
    Permit::new(Role::Comment).named("Bob")
}

/// A comment at the start has its text from this step on.
const IN_COMMENT: u32 = 1;

fn comment(author: &str) -> AddComment {
    AddComment::new(0, "Why?").length(2).author(author)
}

#[test]
fn a_commenter_does_all_that_comments_need_and_can_undo_it() {
    for permit in [commenter(), Permit::new(Role::Comment)] {
        let mut room = Room::with_bob(permit.clone());
        room.editor(BOB).set_permit(Some(permit));
        let before = room.sequencer.content_digest();
        let steps: [Operation; 7] = [
            comment("Bob").into(),
            Type::new(IN_COMMENT, "So\nthen ").into(),
            EditComment::new(IN_COMMENT, "How?").into(),
            ReplyToComment::new(IN_COMMENT, "Thus.").into(),
            ResolveComment::new(IN_COMMENT, true).into(),
            ResolveComment::new(IN_COMMENT, false).into(),
            RemoveComment::new(IN_COMMENT).into(),
        ];
        for step in steps {
            assert_eq!(room.edit(BOB, step.clone()), Ok(()), "{step:?}");
        }
        for undo in [Editor::undo_one, Editor::redo_one, Editor::undo_one] {
            while undo(room.editor(BOB)).unwrap() {
                room.exchange().unwrap();
            }
            assert_eq!(room.sequencer.content_digest(), before);
        }
    }
}

#[test]
fn a_commenter_answers_and_resolves_the_comments_of_others_and_removes_a_thread_of_their_own() {
    let mut room = Room::with_bob(commenter());
    room.edit(ANN, AddComment::new(0, "Why?").author("Ann")).unwrap();
    room.edit(BOB, ReplyToComment::new(IN_COMMENT, "Because.").author("Bob")).unwrap();
    room.edit(BOB, ResolveComment::new(IN_COMMENT, true)).unwrap();

    let mut room = Room::with_bob(commenter());
    room.edit(BOB, comment("Bob")).unwrap();
    room.edit(ANN, ReplyToComment::new(IN_COMMENT, "Because.").author("Ann")).unwrap();
    room.edit(BOB, RemoveComment::new(IN_COMMENT)).unwrap();
    assert_eq!(room.sequencer.document().text(), "gate\npath");
}

#[test]
fn a_comment_is_taken_whatever_an_editor_does_at_the_same_time() {
    let rivals: [Operation; 6] = [
        RemoveText::new(0, 7).into(),
        SplitParagraph::new(1).into(),
        Type::new(1, "x").into(),
        SetLink::new(0, 4, "https://example.org/").into(),
        MakeList::new(0).into(),
        AddComment::new(1, "Mine").length(2).into(),
    ];
    for rival in rivals {
        let mut room = Room::with_bob(commenter());
        room.exchange().unwrap();
        room.editor(ANN).apply(rival.clone()).unwrap();
        room.editor(BOB).apply(AddComment::new(1, "Why?").length(6).author("Bob")).unwrap();
        assert_eq!(room.edit(BOB, Type::new(2, "So ")), Ok(()), "{rival:?}");
        while room.editor(BOB).undo_one().unwrap() {}
        assert_eq!(room.exchange(), Ok(()), "{rival:?}");
    }
}

#[test]
fn a_commenter_changes_nothing_else_whatever_kind_the_change_claims() {
    let text = IN_COMMENT + 6;
    let attempts: [Operation; 10] = [
        Type::new(text, "x").into(),
        RemoveText::new(text, 1).into(),
        SplitParagraph::new(text).into(),
        SetLink::new(text, 1, "https://example.org/").into(),
        AddBookmark::new(text, "mark").into(),
        InsertNote::new(text).text("x").into(),
        EditComment::new(IN_COMMENT, "Yes.").into(),
        RemoveComment::new(IN_COMMENT).into(),
        AddComment::new(text, "Yes.").author("Ann").into(),
        Batch::new(vec![AddComment::new(text + 1, "Fine").into(), RemoveText::new(text, 1).into()]).into(),
    ];
    for attempt in attempts {
        let mut room = Room::with_bob(commenter());
        room.edit(ANN, comment("Ann")).unwrap();
        let before = room.sequencer.content_digest();
        assert_eq!(room.edit(BOB, attempt.clone()).map_err(|error| error.code()), Err("notPermitted"), "{attempt:?}");
        assert_eq!(room.sequencer.content_digest(), before);
    }
}

#[test]
fn a_commenter_reverts_no_edit_of_another() {
    let edits: [Operation; 3] =
        [Type::new(1, "x").into(), RemoveText::new(1, 2).into(), SetLink::new(0, 4, "https://example.org/").into()];
    for edit in edits {
        let mut room = Room::with_bob(commenter());
        let change = room.editor(ANN).apply(edit).unwrap();
        room.exchange().unwrap();
        room.editor(BOB).revert(change).unwrap();
        assert_eq!(room.exchange().map_err(|error| error.code()), Err("notPermitted"));
    }
}

#[test]
fn a_named_editor_moves_the_comments_of_others_and_makes_none_in_their_name() {
    let mut room = Room::with_bob(Permit::new(Role::Edit).named("Bob"));
    room.editor(BOB).set_presence(Some(Presence::new("Ann").payload("a\nb"))).unwrap();
    room.edit(ANN, comment("Ann")).unwrap();
    assert_eq!(room.editor(ANN).presence(MemberId(2)), Some(Presence::new("Bob").payload("a\nb")));

    let fragment = room.editor(BOB).copy(0, 9).unwrap();
    room.edit(BOB, RemoveText::new(0, 9)).unwrap();
    room.edit(BOB, Paste::new(2).odf(&fragment)).unwrap();
    assert_eq!(room.sequencer.document().comments().len(), 1);
    assert_eq!(room.edit(BOB, comment("Cy")).map_err(|error| error.code()), Err("notPermitted"));
}

#[test]
fn the_host_edits_at_the_newest_revision() {
    let (mut room, host, permit) = (Room::with_bob(commenter()), MemberId(9), Permit::new(Role::Edit));
    room.editor(ANN).apply(Type::new(4, "s")).unwrap();
    for text in ["lych", "old "] {
        room.sequencer.apply(host, Type::new(0, text), &permit).unwrap();
    }
    assert!(room.sequencer.apply(host, Type::new(99, "x"), &permit).is_err());
    room.exchange().unwrap();
    assert_eq!(room.editor(BOB).document().text(), "old lychgates\npath");
}

#[test]
fn what_is_in_sight_counts_and_a_full_document_can_be_shortened() {
    let mut room = Room::with_bob(Permit::new(Role::Edit));
    let (empty, text) = (room.sequencer.size(), "a".repeat(60_000));
    room.sequencer.set_size_limit(Some(empty + 100_000));
    for _ in 0..10 {
        room.edit(ANN, InsertText::new(0, &text)).unwrap();
        room.edit(ANN, RemoveText::new(0, 60_000)).unwrap();
    }
    assert_eq!(room.sequencer.size(), empty);
    assert!(room.editor(ANN).graveyard().len() < 5, "removed text piles up");

    room.edit(ANN, InsertText::new(0, &text)).unwrap();
    room.sequencer.set_size_limit(Some(1000));
    room.edit(ANN, Type::new(0, &text[..5000]).length(6000)).unwrap();
    assert_eq!(room.edit(BOB, Type::new(0, "a")), Err(Error::Full(1000)));
}

#[test]
fn forgetting_waits_for_no_member() {
    let mut room = Room::with_bob(commenter());
    room.edit(ANN, Type::new(0, "secret")).unwrap();
    assert!(!room.sequencer.has_removed());
    room.edit(ANN, RemoveText::new(0, 6)).unwrap();
    room.sequencer.forget_removed().unwrap();
    room.sequencer.confirm_stored(room.sequencer.revision()).unwrap();
    assert!(!room.sequencer.has_removed());
    assert!(!room.sequencer.snapshot().unwrap().windows(6).any(|bytes| bytes == b"secret"));
    room.exchange().unwrap();
    assert_eq!(room.editor(ANN).digest(), room.sequencer.digest());
}
