//! What editors need of undo, and change tracking. The guarantees are examples in `docs/conflicts.md`.

use std::time::Duration;

use lychgate::operations::*;
use lychgate::script::{Failure, Session};
use lychgate::{ChangeId, ChangeKind, Editor, Error, MemberId};

type Test = Result<(), Failure>;

fn alone(text: &str) -> Editor {
    Editor::from_xml(&format!("<text:p>{text}</text:p>"), MemberId(1)).unwrap()
}

fn two(text: &str) -> Session {
    Session::from_xml(&format!("<text:p>{text}</text:p>"), &["a", "b"]).unwrap()
}

fn texts_while_undoing(editor: &mut Editor) -> Vec<String> {
    std::iter::from_fn(|| editor.undo().unwrap().then(|| editor.document().text())).collect()
}

fn selection(editor: &Editor, member: u32) -> Option<(u32, i32)> {
    editor.selection(MemberId(member)).map(|selection| (selection.position, selection.length))
}

#[test]
fn typing_is_one_step_until_a_pause_a_caret_move_or_another_edit() -> Test {
    let mut editor = alone("");
    let at = Duration::from_millis;
    editor.apply_typed(InsertText::new(0, "a"), at(0))?;
    editor.apply_typed(InsertText::new(1, "x"), at(400))?;
    editor.apply_typed(Backspace::new(2), at(800))?;
    editor.apply_typed(InsertText::new(1, "b"), at(1300))?;
    editor.select(0, 0)?;
    editor.apply_typed(InsertText::new(0, "c"), at(1400))?;
    editor.apply_typed(Enter::new(1), at(1450))?;
    editor.apply_typed(InsertText::new(2, "d"), at(1500))?;
    assert_eq!(texts_while_undoing(&mut editor), ["c\nab", "cab", "ab", "a", ""]);
    Ok(())
}

#[test]
fn groups_nest_and_leave_out_what_is_kept_off_the_stack() -> Test {
    let mut editor = alone("");
    editor.begin_group();
    editor.apply(InsertText::new(0, "a"))?;
    editor.begin_group();
    editor.apply_without_undo(InsertText::new(1, "-"))?;
    editor.end_group()?;
    editor.apply(InsertText::new(2, "b"))?;
    editor.end_group()?;
    editor.apply(InsertText::new(3, "c"))?;
    assert_eq!(editor.end_group(), Err(Error::NoGroup));
    assert_eq!(texts_while_undoing(&mut editor), ["a-b", "-"]);
    editor.apply_without_undo(InsertText::new(1, "!"))?;
    assert!(editor.redo()?, "a change that is kept off the stack leaves redo alone");
    assert_eq!(editor.document().text().replace('!', ""), "a-b");
    Ok(())
}

#[test]
fn the_depth_limit_drops_the_oldest_steps_and_an_edit_ends_redo() -> Test {
    let mut editor = alone("");
    assert_eq!((editor.can_undo(), editor.can_redo()), (false, false));
    editor.set_undo_limit(Some(2));
    (0..4).try_for_each(|at| editor.apply(InsertText::new(at, &at.to_string())).map(drop))?;
    assert_eq!(texts_while_undoing(&mut editor), ["012", "01"]);
    assert_eq!((editor.can_undo(), editor.can_redo()), (false, true));
    editor.apply(InsertText::new(0, "x"))?;
    assert_eq!((editor.can_undo(), editor.can_redo()), (true, false));
    Ok(())
}

#[test]
fn undo_passes_over_steps_with_nothing_visible_left() -> Test {
    let bold = || Properties::default().text("fo:font-weight", "bold");
    let mut session = two("ab");
    session.edit("a", InsertText::new(0, "1"))?.edit("a", ApplyDirectStyling::new(2, 1, bold()))?;
    session.edit("a", InsertText::new(3, "2"))?.sync()?.edit("b", RemoveText::new(2, 2))?.sync()?;
    assert!(session.editor("a")?.undo()?);
    assert_eq!(session.editor("a")?.undo_depth(), 0);
    // The steps that were passed over are undone all the same.
    session.sync()?.expect_text("a")?.undo("b")?.sync()?.expect_xml("<text:p>ab</text:p>")?;
    Ok(())
}

#[test]
fn a_step_that_changes_only_a_list_or_a_style_is_not_passed_over() -> Test {
    let mut editor = alone("a");
    editor.apply(MakeList::new(0).style_name("A"))?;
    editor.apply(SetListProperties::new(0, Attributes::default().set("text:style-name", "B")))?;
    editor.apply(AddStyle::new("text", "T"))?;
    assert_eq!(texts_while_undoing(&mut editor).len(), 3);
    Ok(())
}

#[test]
fn undo_restores_the_selection_mapped_through_the_edits_of_others() -> Test {
    let mut session = two("one two three");
    session.editor("a")?.select(7, -3)?;
    session.edit("a", Backspace::new(7).length(-3))?.editor("a")?.select(0, 0)?;
    session.edit("b", InsertText::new(2, "++"))?.sync()?.undo("a")?.sync()?.expect_text("on++e two three")?;
    assert_eq!(selection(session.editor("b")?, 1), Some((9, -3)));
    assert_eq!(selection(session.redo("a")?.editor("a")?, 1), Some((6, 0)), "redo goes to the change");
    Ok(())
}

#[test]
fn any_change_can_be_reverted_and_the_later_ones_stay() -> Test {
    let mut session = two("abc");
    session.edit("a", InsertText::new(1, "12"))?.edit("a", RemoveText::new(4, 1))?.sync()?;
    session.edit("b", InsertText::new(2, "x"))?.edit("b", MakeList::new(0))?.sync()?;
    let changes = session.editor("b")?.changes();
    let listed: Vec<_> = changes.iter().map(|change| (change.id.author().0, change.kind)).collect();
    assert_eq!(
        listed,
        [(1, ChangeKind::Insertion), (1, ChangeKind::Removal), (2, ChangeKind::Insertion), (2, ChangeKind::List)]
    );
    assert_eq!(changes, session.editor("a")?.changes());

    session.editor("b")?.revert(changes[0].id)?;
    session.sync()?.expect_text("axb")?;
    // Reverted by two at once, it comes back once.
    session.editor("a")?.revert(changes[1].id)?;
    session.editor("b")?.revert(changes[1].id)?;
    session.sync()?.expect_text("axbc")?.undo("b")?.undo("b")?.sync()?.expect_text("a1x2bc")?.expect_converged()?;

    let unknown = ChangeId::new(MemberId(1), 99);
    assert_eq!(session.editor("a")?.revert(unknown), Err(Error::NotRetained(unknown)));
    Ok(())
}

#[test]
fn a_dropped_move_stays_dropped_when_a_later_one_lands_at_its_home() -> Test {
    Session::from_xml("<text:p>1</text:p><text:p>2</text:p><text:p>3</text:p>", &["a", "b"])?
        .edit("a", MoveBlocks::new(2, 2))?
        .edit("b", MoveBlocks::new(2, 4).before_position(0))?
        .edit("b", MoveBlocks::new(0, 0).before_position(4))?
        .edit("b", MoveBlocks::new(4, 4).before_position(0))?
        .sync()?
        .undo("b")?
        .undo("b")?
        .undo("a")?
        .undo("b")?
        .sync()?
        .expect_text("1\n2\n3")?;
    Ok(())
}

#[test]
fn undoing_a_list_leaves_the_list_that_another_member_has_made_of_it() -> Test {
    let start = "<text:p>1</text:p><text:p>2</text:p>";
    let second_in = |style| {
        format!(
            r#"<text:p>1</text:p><text:list text:style-name="{style}"><text:list-item><text:p>2</text:p></text:list-item></text:list>"#
        )
    };
    for (later, style) in [(Operation::from(MakeList::new(2).style_name("B")), "B"), (SplitList::new(0, 2).into(), "A")]
    {
        let mut session = Session::from_xml(start, &["a", "b"])?;
        session.edit("a", AddList::new(0, 2).style_name("A"))?.sync()?.edit("b", later)?.sync()?;
        session.undo("a")?.sync()?.expect_xml(&second_in(style))?.undo("b")?.sync()?.expect_xml(start)?;
    }
    Ok(())
}
