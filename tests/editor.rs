//! The editor's reading API, its updates, and what a trim does to them.

use lychgate::events::{Event, Origin};
use lychgate::operations::*;
use lychgate::script::{Failure, Session};
use lychgate::view::{Piece, PieceKind};
use lychgate::{Editor, Error, MemberId};

type Test = Result<(), Failure>;

fn alone(text: &str) -> Editor {
    Editor::from_xml(&format!("<text:p>{text}</text:p>"), MemberId(1)).unwrap()
}

fn two(text: &str) -> Session {
    Session::from_xml(&format!("<text:p>{text}</text:p>"), &["a", "b"]).unwrap()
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
fn watching_an_editor_changes_nothing_in_it() -> Test {
    let table = "<table:table><table:table-row><table:table-cell><text:p>c</text:p></table:table-cell></table:table-row></table:table>";
    let start = format!(r#"<text:p>a<text:span text:style-name="S">b</text:span></text:p>{table}<text:p/>"#);
    let [mut plain, mut watched] = [(); 2].map(|()| Editor::from_xml(&start, MemberId(1)).unwrap());
    watched.watch(true);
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
        let before = plain.document().step_count();
        assert_eq!(plain.apply(operation.clone()), watched.apply(operation));
        let count = plain.document().step_count();
        at = if count > before && random.u8(..12) > 0 { at + count - before } else { random.u32(..count) };
    }
    assert!(plain.snapshot()? == watched.snapshot()?);
    Ok(())
}

#[test]
fn typing_goes_on_in_its_place_after_a_trim() -> Test {
    let mut session = two("ab");
    session.edit("a", InsertText::new(1, "x"))?.edit("b", InsertText::new(0, "others"))?.send("b")?.trim(0)?;
    session.receive("a")?.receive("a")?.edit("a", InsertText::new(8, "y"))?.expect_invariants_of("a")?;
    session.undo("a")?.sync()?.expect_text("othersaxb")?.expect_converged()?;
    Ok(())
}

#[test]
fn an_undo_that_comes_too_late_is_taken_back_with_events_and_is_no_step_to_redo() -> Test {
    let mut session = two("[old]");
    session.edit("a", ReplaceText::new(1, 3, "NEW!"))?.sync()?.undo("a")?;
    let editor = session.editor("a")?;
    let marker = editor.mark(3)?;
    editor.select(2, 1)?;
    editor.watch(true);
    session.trim(0)?.sync()?.expect_text("[NEW!]")?;

    let editor = session.editor("a")?;
    let mut view = String::from("\n[old]");
    for event in std::iter::from_fn(|| editor.poll_update()).flat_map(|update| update.events) {
        if let Event::Replaced { at, removed, inserted, .. } = event {
            assert!(at > 1 && removed <= 3, "only what differs is told");
            let spell =
                |piece: &Piece| if let PieceKind::Text(text, _) = piece.kind() { text.to_string() } else { "?".into() };
            view.replace_range(at as usize..(at + removed) as usize, &inserted.iter().map(spell).collect::<String>());
        }
    }
    assert_eq!((view.as_str(), editor.can_redo(), editor.can_undo()), ("\n[NEW!]", false, false));
    let selection = editor.selection(MemberId(1)).map(|selection| (selection.position, selection.length));
    assert_eq!((editor.marked_position(marker), selection), (Some(5), Some((5, 0))));
    Ok(())
}

#[test]
fn a_marker_in_removed_text_outlasts_trims_and_comes_back_with_what_can_still_be_undone() -> Test {
    let mut session = two("abcdef");
    let (old, new) = (session.editor("a")?.mark(2)?, session.editor("a")?.mark(5)?);
    session.edit("a", RemoveText::new(1, 2))?.edit("a", RemoveText::new(2, 2))?.sync()?.trim(1)?.sync()?.undo("a")?;
    let editor = session.editor("a")?;
    assert_eq!((editor.marked_position(old), editor.marked_position(new)), (Some(1), Some(3)));
    Ok(())
}

#[test]
fn every_error_has_a_code() {
    let mut editor = alone("a");
    let errors = [
        editor.end_group().unwrap_err(),
        editor.revert(lychgate::ChangeId::new(MemberId(2), 0)).unwrap_err(),
        editor.receive(&[]).unwrap_err(),
    ];
    assert_eq!(errors.each_ref().map(Error::code), ["noGroup", "notRetained", "unreadable"]);
    let Err(Error::Edit(refusal)) = editor.apply(InsertText::new(9, "x")) else { panic!("there is no step 9") };
    assert_eq!(Error::from(refusal.clone()).code(), refusal.code());
}

#[test]
fn a_paragraph_tells_its_role_in_a_list() {
    let xml = "<text:list><text:list-header><text:p>h</text:p></text:list-header>\
        <text:list-item><text:p>a</text:p><text:p>b</text:p></text:list-item></text:list><text:p>c</text:p>";
    let editor = Editor::from_xml(xml, MemberId(1)).unwrap();
    let formats = editor.document().paragraphs().into_iter().map(|paragraph| paragraph.format());
    let roles: Vec<_> = formats.map(|format| (format.is_list_header(), format.continues_item())).collect();
    assert_eq!(roles, [(true, false), (false, false), (false, true), (false, false)]);
}

#[test]
fn an_expectation_can_name_one_member() -> Test {
    let mut session = Session::from_xml("<text:p>a</text:p>", &["ann", "bob"])?;
    session.edit("ann", InsertText::new(1, "b"))?;
    session.expect_text_of("ann", "ab")?.expect_xml_of("bob", "<text:p>a</text:p>")?;
    assert!(session.expect_text_of("bob", "ab").is_err());
    assert!(session.expect_xml_of("ann", "<text:p>a</text:p>").is_err());
    Ok(())
}
