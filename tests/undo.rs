//! What editors need of undo, and change tracking. The guarantees are examples in `docs/conflicts.md`.

use std::time::Duration;

use lychgate::events::{Event, Origin};
use lychgate::operations::*;
use lychgate::script::{Failure, Session};
use lychgate::view::PieceKind;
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
    assert_eq!(selection(session.redo("a")?.editor("a")?, 1), Some((0, 0)));
    Ok(())
}

#[test]
fn markers_follow_edits_and_come_back_with_undone_text() -> Test {
    let mut editor = alone("abcd");
    let marker = editor.mark(2)?;
    editor.apply(InsertText::new(0, "x\n"))?;
    assert_eq!(editor.marked_position(marker), Some(4));
    editor.apply(RemoveText::new(3, 2))?;
    assert_eq!(editor.marked_position(marker), Some(3));
    editor.undo()?;
    assert_eq!(editor.marked_position(marker), Some(4));
    editor.unmark(marker);
    assert_eq!(editor.marked_position(marker), None);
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
fn updates_name_their_author_and_origin_and_are_as_small_as_the_edit() -> Test {
    let mut session = two("ab");
    session.editor("a")?.watch(true);
    session
        .edit("a", InsertText::new(1, "x"))?
        .undo("a")?
        .redo("a")?
        .edit("b", MakeList::new(0).kind(ListKind::Number))?
        .sync()?;
    let editor = session.editor("a")?;
    let updates: Vec<_> = std::iter::from_fn(|| editor.poll_update()).collect();
    let heads: Vec<_> = updates.iter().map(|update| (update.change.unwrap().0.author().0, update.origin)).collect();
    assert_eq!(heads, [(1, Origin::Local), (1, Origin::Undo), (1, Origin::Redo), (2, Origin::Remote)]);
    let [Event::Replaced { at: 2, removed: 0, inserted, .. }] = &updates[0].events[..] else { panic!("{updates:?}") };
    assert!(matches!(inserted[0].kind(), PieceKind::Text(text, _) if text == "x"));
    assert!(matches!(&updates[1].events[..], [Event::Replaced { at: 2, removed: 1, .. }]));
    assert!(
        matches!(&updates[3].events[..], [Event::Restyled { at: 0, .. }, Event::Label { label: Some(label), .. }] if label == "1.")
    );
    Ok(())
}

#[test]
fn positions_convert_between_steps_paths_and_utf16() -> Test {
    let note = "<text:note><text:note-body><text:p>n</text:p></text:note-body></text:note>";
    let editor = Editor::from_xml(&format!("<text:p>x</text:p><text:p>😀{note}b</text:p>"), MemberId(1))?;
    let document = editor.document();
    for (step, path, utf16) in [(2, "/2/1", 0), (4, "/2/2", 2), (7, "/2/3", 3), (8, "/2/4", 4)] {
        let (paragraph, offset) = document.to_utf16(step).map_err(Error::from)?;
        assert_eq!((document.path(step).as_deref(), document.step(path), offset), (Ok(path), Ok(step), utf16));
        assert_eq!(document.from_utf16(paragraph, utf16), Ok(step));
    }
    assert_eq!(document.step(3), Err(lychgate::EditError::HalfCharacter(3)));
    Ok(())
}

#[test]
fn formatting_resolves_through_styles_and_their_parents() -> Test {
    let mut editor = alone(r#"<text:span text:style-name="Child">a</text:span>"#);
    let text = |name, value| Properties::default().text(name, value);
    editor.apply(
        AddStyle::new("text", "Parent").set_properties(text("fo:color", "#000001").text("fo:font-size", "9pt")),
    )?;
    editor.apply(
        AddStyle::new("text", "Child").parent_style_name("Parent").set_properties(text("fo:color", "#000002")),
    )?;
    editor.apply(ApplyDirectStyling::new(0, 1, text("fo:font-size", "8pt").paragraph("fo:text-align", "end")))?;
    let (document, paragraph) = (editor.document(), editor.document().paragraphs()[0]);
    let lychgate::view::Run::Text(_, format) = &paragraph.runs()[0] else { panic!("it starts with text") };
    assert_eq!(
        format!("{:?}", document.text_properties(format)),
        r##"{"fo:color": "#000002", "fo:font-size": "8pt"}"##
    );
    assert_eq!(format!("{:?}", document.paragraph_properties(&paragraph.format())), r#"{"fo:text-align": "end"}"#);
    Ok(())
}

#[test]
fn lower_shows_the_primitives_and_changes_nothing() -> Test {
    let mut editor = alone("ab");
    let before = editor.snapshot()?;
    let primitives: Vec<String> = editor.lower(InsertText::new(2, "c\n"))?.iter().map(ToString::to_string).collect();
    assert_eq!(primitives, [r#"Insert "c" at body/0/2"#, "Insert <Paragraph> at body/1 + Move body/0/3.. into it"]);
    assert_eq!(editor.snapshot()?, before);
    Ok(())
}

#[test]
fn editors_and_sequencers_can_go_to_another_thread() {
    let (editor, sequencer) = (alone("a"), lychgate::Sequencer::from_xml("<text:p>b</text:p>").unwrap());
    assert_eq!(
        std::thread::spawn(move || editor.document().text() + &sequencer.document().text()).join().unwrap(),
        "ab"
    );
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
fn the_short_way_of_a_keystroke_makes_the_same_changes_as_the_long_one() -> Test {
    let table = "<table:table><table:table-row><table:table-cell><text:p>c</text:p></table:table-cell></table:table-row></table:table>";
    let start = format!(r#"<text:p>a<text:span text:style-name="S">b</text:span></text:p>{table}<text:p/>"#);
    let [mut short, mut long] = [(); 2].map(|()| Editor::from_xml(&start, MemberId(1)).unwrap());
    // An editor that is watched builds every step.
    long.watch(true);
    let (mut random, mut at) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let text = random
            .choice(["x", "x", "x", "é", "中", " ", "x", "x", "\u{2028}", "\u{2029}", "\u{ffff}", "\t", "😀"])
            .unwrap();
        let operation: Operation = match random.u8(..20) {
            0 => Backspace::new(at).into(),
            1 => RemoveText::new(at, random.u32(..4)).into(),
            _ => InsertText::new(at, text).into(),
        };
        let before = short.document().step_count();
        assert_eq!(short.apply(operation.clone()), long.apply(operation));
        let count = short.document().step_count();
        at = if count > before && random.u8(..12) > 0 { at + count - before } else { random.u32(..count) };
    }
    assert!(short.snapshot()? == long.snapshot()?);
    Ok(())
}

#[test]
fn typing_goes_on_where_a_trim_has_carried_it() -> Test {
    let mut session = two("ab");
    session.edit("a", InsertText::new(1, "x"))?.edit("b", InsertText::new(0, "others"))?.send("b")?.trim(0)?;
    session.receive("a")?.receive("a")?.edit("a", InsertText::new(8, "y"))?.expect_invariants_of("a")?;
    session.undo("a")?.sync()?.expect_text("othersaxb")?.expect_converged()?;
    Ok(())
}
