//! Suggestions in files, under a role, and in random sessions. `scenarios/suggestions.jsonl` has the single cases.

use lychgate::operations::*;
use lychgate::view::TrackedKind;
use lychgate::{Editor, Error, Format, MemberId, Permit, Role, Sequencer};

const DOCUMENT: &str = concat!(
    r#"<text:h text:outline-level="1">head</text:h><text:p>one two</text:p><text:list text:style-name="Numbering">"#,
    "<text:list-item><text:p>a</text:p></text:list-item><text:list-item><text:p>b</text:p></text:list-item></text:list>",
    r#"<table:table><table:table-column/><table:table-row><table:table-cell><text:p>c</text:p></table:table-cell>"#,
    "</table:table-row><table:table-row><table:table-cell><text:p>d</text:p></table:table-cell></table:table-row>",
    "</table:table><text:p>end</text:p>"
);

struct Room {
    sequencer: Sequencer,
    editors: Vec<Editor>,
    permits: Vec<Permit>,
}

impl Room {
    fn of(permits: &[Permit]) -> Self {
        let sequencer = Sequencer::from_xml(DOCUMENT).unwrap();
        let snapshot = sequencer.snapshot().unwrap();
        let editors = (1..=permits.len() as u32).map(|member| Editor::join(&snapshot, MemberId(member)).unwrap());
        let mut room = Self { editors: editors.collect(), sequencer, permits: permits.into() };
        room.sync().unwrap();
        room
    }

    fn sync(&mut self) -> Result<(), Error> {
        for _ in 0..3 {
            for (editor, permit) in self.editors.iter_mut().zip(&self.permits) {
                while let Some(message) = editor.poll_message() {
                    self.sequencer.receive_as(editor.member(), &message, permit)?;
                }
            }
            self.sequencer.poll_log();
            self.sequencer.confirm_stored(self.sequencer.revision())?;
            for editor in &mut self.editors {
                while let Some(message) = self.sequencer.poll_message(editor.member()) {
                    editor.receive(&message)?;
                }
            }
        }
        Ok(())
    }

    fn trim(&mut self) {
        self.sequencer.trim(self.sequencer.revision()).unwrap();
        self.sync().unwrap();
    }
}

fn suggested(operations: &[Operation]) -> Editor {
    let mut editor = Editor::from_xml(DOCUMENT, MemberId(1)).unwrap();
    editor.start_suggesting("Ann", Some("2025-03-01T09:30:00Z")).unwrap();
    for operation in operations {
        editor.apply(operation.clone()).unwrap();
    }
    editor
}

fn reopened(editor: &Editor) -> Editor {
    Editor::open(&editor.save(Format::Odt).unwrap(), MemberId(1)).unwrap()
}

/// Each paragraph with its label, its levels, and the weight of its first character.
fn look(editor: &Editor) -> Vec<String> {
    let document = editor.document();
    let describe = |paragraph: &lychgate::view::Paragraph<'_>| {
        let (format, label) = (paragraph.format(), editor.label(paragraph.handle()));
        let first = editor.selection_format(paragraph.position(), i32::from(!paragraph.text().is_empty())).unwrap();
        format!("{} {label:?} {} {:?} {:?}", paragraph.text(), format.list_level(), format.heading_level(), first.bold)
    };
    document.paragraphs().iter().map(describe).collect()
}

fn script(json: &str) -> Operation {
    serde_json::from_str(json).unwrap()
}

#[test]
fn each_kind_of_suggestion_settles_alike_after_saving() {
    let bold = r#""setProperties":{"style:text-properties":{"fo:font-weight":"bold"}}"#;
    for json in [
        r#"{"optype":"Type","position":6,"length":2,"text":"x"}"#,
        r#"{"optype":"Enter","position":7}"#,
        r#"{"optype":"RemoveText","position":0,"length":5}"#,
        r#"{"optype":"RemoveText","position":8,"length":6}"#,
        r#"{"optype":"RemoveText","position":14,"length":8}"#,
        &format!(r#"{{"optype":"ApplyDirectStyling","position":5,"length":3,{bold}}}"#),
        r#"{"optype":"SetHeading","position":0,"level":0}"#,
        r#"{"optype":"Indent","position":15}"#,
        r#"{"optype":"UnmakeList","position":15}"#,
        r#"{"optype":"MakeList","position":21,"kind":"bullet"}"#,
        r#"{"optype":"MoveListItems","position":15,"up":true}"#,
        r#"{"optype":"InsertTable","position":8,"initialRows":1,"initialColumns":2}"#,
        r#"{"optype":"InsertRow","position":17}"#,
        r#"{"optype":"RemoveRow","position":17}"#,
        r#"{"optype":"InsertNote","position":8,"text":"note"}"#,
    ] {
        let editor = suggested(&[script(json)]);
        assert_eq!(editor.document().untrackable_changes().unwrap(), [""; 0], "{json}");
        let again = reopened(&editor);
        let changes = again.document().tracked_changes();
        assert_eq!(
            changes.iter().map(|x| (&*x.author, &*x.date)).collect::<Vec<_>>(),
            [("Ann", "2025-03-01T09:30:00Z")]
        );
        assert_eq!(look(&again.with_all_accepted().unwrap()), look(&editor), "{json}");
        assert_eq!(look(&again.with_all_rejected().unwrap()), look(&suggested(&[])), "{json}");
    }
}

#[test]
fn an_old_list_level_is_still_told_after_saving() {
    let changes = reopened(&suggested(&[Indent::new(15).into()])).document().tracked_changes();
    let value = &changes[0].parts[0].values[0];
    assert_eq!(changes[0].kind, TrackedKind::Format);
    assert_eq!((&*value.name, value.old.as_deref(), value.new.as_deref()), ("listLevel", Some("1"), Some("2")));
}

#[test]
fn the_host_learns_what_a_file_cannot_track() {
    let editor = suggested(&[Type::new(0, "x").into(), script(r#"{"optype":"InsertColumn","position":18}"#)]);
    assert_eq!(editor.document().untrackable_changes().unwrap(), ["1.1"]);
}

#[test]
fn an_accepted_removal_is_forgotten_at_the_next_trim() {
    let mut room = Room::of(&[Permit::new(Role::Edit)]);
    room.editors[0].start_suggesting("Ann", None).unwrap();
    room.editors[0].apply(RemoveText::new(5, 3)).unwrap();
    room.sync().unwrap();
    room.trim();
    assert_eq!(room.editors[0].graveyard()[0].content, "one");
    room.editors[0].apply(AcceptAllChanges::new()).unwrap();
    room.sync().unwrap();
    room.trim();
    assert_eq!(room.editors[0].graveyard(), []);
}

#[test]
fn a_suggester_can_only_suggest_and_comment() {
    // The editor is not told its permit, so it sends what a hand-built change would.
    let attempt = |act: &dyn Fn(&mut Editor)| {
        let mut room = Room::of(&[Permit::new(Role::Edit), Permit::new(Role::Suggest).named("Bob")]);
        room.editors[0].start_suggesting("Ann", None).unwrap();
        room.editors[0].apply(Type::new(0, "x")).unwrap();
        room.sync().unwrap();
        room.editors[1].start_suggesting("Bob", None).unwrap();
        act(&mut room.editors[1]);
        room.sync().map_err(|error| error.code())
    };
    let honest = attempt(&|bob| {
        bob.apply(RemoveText::new(0, 3)).unwrap();
        bob.apply(SetHeading::new(0, 2)).unwrap();
        assert!(bob.undo().unwrap() && bob.redo().unwrap());
        bob.apply(AddComment::new(0, "why").author("Bob")).unwrap();
    });
    assert_eq!(honest, Ok(()));
    let refused: [&dyn Fn(&mut Editor); 5] = [
        &|bob| drop(bob.apply(AcceptAllChanges::new())),
        &|bob| drop(bob.apply(RejectAllChanges::new())),
        &|bob| {
            bob.stop_suggesting();
            bob.apply(Type::new(0, "y")).unwrap();
        },
        &|bob| {
            bob.start_suggesting("Ann", None).unwrap();
            bob.apply(RemoveText::new(0, 1)).unwrap();
        },
        &|bob| {
            let change = bob.apply(SetHeading::new(0, 2)).unwrap();
            bob.stop_suggesting();
            bob.revert(change).unwrap();
        },
    ];
    refused.iter().for_each(|act| assert_eq!(attempt(act), Err("notPermitted")));
}

fn random_edit(random: &mut fastrand::Rng, editor: &Editor) -> Operation {
    let steps = editor.document().step_count();
    let at = random.u32(..steps);
    let length = random.u32(..=(steps - 1 - at).min(6));
    let ids: Vec<String> = editor.document().tracked_changes().into_iter().map(|change| change.id).collect();
    let id = random.choice(&ids).map_or("", String::as_str);
    match random.u8(..12) {
        0..3 => Type::new(at, "xy").into(),
        3..5 => RemoveText::new(at, length).into(),
        5 => Enter::new(at).into(),
        6 => SetHeading::new(at, 2).into(),
        7 => script(&format!(r#"{{"optype":"MoveListItems","position":{at},"up":true}}"#)),
        8 => script(&format!(r#"{{"optype":"RemoveRow","position":{at}}}"#)),
        9 => AcceptChange::new(id).into(),
        10 => RejectChange::new(id).into(),
        _ => RejectAllChanges::new().author("0").into(),
    }
}

#[test]
fn members_agree_on_suggestions_and_decisions_across_trims_and_restarts() {
    for seed in 0..30 {
        let (mut random, mut room) = (fastrand::Rng::with_seed(seed), Room::of(&vec![Permit::new(Role::Edit); 3]));
        for _ in 0..40 {
            let member = random.usize(..3);
            let editor = &mut room.editors[member];
            if member < 2 {
                editor.start_suggesting(&member.to_string(), None).unwrap();
            }
            match random.u8(..16) {
                0 | 1 => room.sync().unwrap(),
                2 => room.trim(),
                3 | 4 => drop(editor.undo().unwrap()),
                5 => drop(editor.redo().unwrap()),
                6 => *editor = Editor::restore(&editor.snapshot().unwrap()).unwrap(),
                // An edit may not fit where it is aimed.
                _ => drop(editor.apply(random_edit(&mut random, editor))),
            }
        }
        room.sync().unwrap();
        let newcomer = Editor::join(&room.sequencer.snapshot().unwrap(), MemberId(9)).unwrap();
        let state = |editor: &Editor| {
            let rejected = editor.with_all_rejected().unwrap().document().xml();
            (editor.document().xml(), editor.document().tracked_changes(), rejected)
        };
        room.editors.iter().for_each(|editor| assert_eq!(state(editor), state(&newcomer), "seed {seed}"));
    }
}

/// `[` and `]` in the body are the marks of one change by Ann.
fn filed(kind: &str, body: &str) -> Editor {
    let body = body.replace('[', r#"<text:change-start text:change-id="c"/>"#);
    let body = body.replace(']', r#"<text:change-end text:change-id="c"/>"#);
    let xml = format!(
        "<text:tracked-changes><text:changed-region xml:id=\"c\" text:id=\"c\"><text:{kind}><office:change-info>\
         <dc:creator>Ann</dc:creator><dc:date>2024-01-01T10:00:00</dc:date></office:change-info></text:{kind}>\
         </text:changed-region></text:tracked-changes>{body}"
    );
    Editor::from_xml(&xml, MemberId(1)).unwrap()
}

fn text(editor: &Editor) -> String {
    editor.document().paragraphs().iter().map(|paragraph| paragraph.text()).collect::<Vec<_>>().join("|")
}

fn rejected(editor: &Editor) -> String {
    text(&editor.with_all_rejected().unwrap())
}

const NOTE: &str = concat!(
    r#"<text:p>a[X<text:note text:id="n" text:note-class="footnote"><text:note-citation>1</text:note-citation>"#,
    "<text:note-body><text:p>YY</text:p></text:note-body></text:note>Z]b</text:p>"
);
const TABLE: &str = concat!(
    r#"<text:p>a</text:p>[<table:table><table:table-column table:number-columns-repeated="2"/><table:table-row>"#,
    "<table:table-cell><text:p>XX</text:p></table:table-cell><table:table-cell><text:p>Y</text:p></table:table-cell>",
    "</table:table-row></table:table><text:p>]b</text:p>"
);
const TEXTS: [&str; 4] = [
    "<text:p>a[XYZ]b</text:p>",
    "<text:p>a[X</text:p><text:p>YY</text:p><text:p>Z]b</text:p>",
    "<text:p>a</text:p><text:p>[XY</text:p><text:p>]b</text:p>",
    "<text:p>a[]b</text:p>",
];
const BLOCKS: &str = "<text:p>a</text:p>[<text:p>XX</text:p><text:p>Y</text:p>]<text:p>b</text:p>";

#[test]
fn what_is_typed_anywhere_in_an_insertion_is_no_part_of_it_after_saving() {
    for body in TEXTS.into_iter().chain([BLOCKS, NOTE, TABLE]) {
        for step in 0..filed("insertion", body).document().step_count() {
            for typed in ["q", "q\nr"] {
                let mut editor = filed("insertion", body);
                editor.apply(Type::new(step, typed)).unwrap();
                let again = reopened(&editor);
                let ids: Vec<_> = again.document().tracked_changes().into_iter().map(|change| change.id).collect();
                assert_eq!(ids, ["c"], "{body} {step} {typed:?}");
                assert_eq!(text(&again), text(&editor), "{body} {step} {typed:?}");
                let letters = rejected(&again).replace(|x: char| !x.is_ascii_alphabetic(), "");
                assert_eq!(letters, text(&editor).replace(|x: char| !x.is_ascii_lowercase(), ""), "{body} {step}");
                assert_eq!(rejected(&again), rejected(&editor), "{body} {step} {typed:?}");
            }
        }
    }
}

#[test]
fn pieces_are_split_again_and_decided_as_one() {
    let mut editor = filed("insertion", "<text:p>a[X\u{1f600}YZ]b</text:p>");
    for (step, typed) in [(5, "q"), (2, "r")] {
        editor.apply(Type::new(step, typed)).unwrap();
        editor = reopened(&editor);
    }
    assert_eq!(editor.document().tracked_changes()[0].parts.len(), 3);
    editor.apply(RejectChange::new("c")).unwrap();
    assert_eq!(text(&editor), "arqb");
    assert!(editor.document().tracked_changes().is_empty());
}

#[test]
fn accepting_a_deletion_that_stands_in_the_body_spares_what_was_typed_there() {
    let mut editor = filed("deletion", TEXTS[0]);
    editor.apply(Type::new(2, "q")).unwrap();
    assert_eq!(text(&reopened(&editor).with_all_accepted().unwrap()), "aqb");
}

#[test]
fn a_suggestion_inside_an_insertion_is_decided_by_itself() {
    let mut editor = filed("insertion", TEXTS[0]);
    editor.start_suggesting("Bob", None).unwrap();
    editor.apply(Type::new(2, "q")).unwrap();
    let mut again = reopened(&editor);
    again.apply(RejectChange::new("c")).unwrap();
    assert_eq!((text(&again), rejected(&again)), ("aqb".into(), "ab".into()));
}

#[test]
fn an_emptied_insertion_is_not_saved_unless_that_is_undone() {
    let mut editor = filed("insertion", TEXTS[0]);
    editor.apply(Type::new(2, "q")).unwrap();
    editor.apply(RemoveText::new(3, 2)).unwrap();
    editor.apply(RemoveText::new(1, 1)).unwrap();
    assert!(reopened(&editor).document().tracked_changes().is_empty());
    assert_eq!(rejected(&reopened(&editor)), "aqb");
    editor.undo().unwrap();
    assert_eq!((text(&reopened(&editor)), rejected(&reopened(&editor))), ("aXqb".into(), "aqb".into()));
}
