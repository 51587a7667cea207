//! Random sessions that are dense with fields. After each action, what events have told, what the editor reads, and
//! what a new editor works out from the saved file must agree.

use std::collections::BTreeMap;

use fastrand::Rng;
use lychgate::events::Event;
use lychgate::operations::*;
use lychgate::script::Session;
use lychgate::view::{Handle, Piece, PieceKind};
use lychgate::{Editor, Format, MemberId};

use crate::{fields, shown};

const MEMBERS: [&str; 2] = ["a", "b"];

const START: &str = concat!(
    r#"<office:document xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" "#,
    r#"xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0" "#,
    r#"xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0" "#,
    r#"office:mimetype="application/vnd.oasis.opendocument.text"><office:styles><text:outline-style style:name="O">"#,
    r#"<text:outline-level-style text:level="1" style:num-format="1"/>"#,
    r#"<text:outline-level-style text:level="2" style:num-format="a" style:num-prefix="(" style:num-suffix=")"/>"#,
    r#"</text:outline-style></office:styles><office:body><office:text><text:h text:outline-level="1">One</text:h>"#,
    r#"<text:p>some <text:reference-mark-start text:name="m"/>text<text:reference-mark-end text:name="m"/></text:p>"#,
    r#"<text:h text:outline-level="2">Two</text:h><text:p>more<text:bookmark text:name="b"/></text:p><text:p>"#,
    r#"<text:reference-ref text:reference-format="chapter" text:ref-name="m">1</text:reference-ref> "#,
    r#"<text:reference-ref text:reference-format="text" text:ref-name="m">text</text:reference-ref> "#,
    r#"<text:bookmark-ref text:reference-format="chapter" text:ref-name="b">a</text:bookmark-ref></text:p>"#,
    r#"</office:text></office:body></office:document>"#,
);

fn edit(random: &mut Rng, editor: &Editor) -> Operation {
    let steps = editor.document().step_count();
    let (at, other) = (random.u32(..steps), random.u32(..steps));
    let start = |step| editor.document().paragraph_at(step).unwrap().position();
    let formats = [
        ReferenceFormat::Number,
        ReferenceFormat::RelativeNumber,
        ReferenceFormat::Text,
        ReferenceFormat::CategoryAndNumber,
    ];
    match random.u8(..20) {
        0..3 => Type::new(at, "x").into(),
        3 | 4 => RemoveText::new(at, random.u32(..9).min(steps - 1 - at)).into(),
        5 => Enter::new(at).into(),
        6 => Backspace::new(start(at)).into(),
        7 | 8 => SetHeading::new(at, random.u32(..3)).into(),
        9 => MakeList::new(at).kind(ListKind::Number).into(),
        10 => InsertNote::new(at).text("n").into(),
        11 => InsertCaption::new(at, "Figure").text("c").into(),
        12 => MoveBlocks::new(start(at), start(at)).before_position(start(other)).into(),
        13 => SetUserField::new("u", &at.to_string()).into(),
        14 => InsertField::new(at, FieldKind::User).name("u").into(),
        15 if random.bool() => InsertTableOfContents::new(at).into(),
        15 => UpdateTableOfContents::new(at).into(),
        _ => InsertReference::new(at, random.choice(formats).unwrap()).target(other).into(),
    }
}

fn objects(pieces: &[Piece]) -> impl Iterator<Item = (Handle, String)> {
    pieces.iter().filter_map(|piece| {
        let PieceKind::Object(object) = piece.kind() else { return None };
        Some((object.handle(), shown(object.kind())?))
    })
}

fn check(editor: &mut Editor, told: &mut BTreeMap<Handle, String>, seed: u64) {
    for event in std::iter::from_fn(|| editor.poll_update()).flat_map(|update| update.events) {
        if let Event::Replaced { inserted: pieces, .. } | Event::Restyled { pieces, .. } = event {
            told.extend(objects(&pieces));
        }
    }
    let document = editor.document();
    for (object, text) in objects(&document.pieces(0..document.step_count())) {
        assert_eq!(told[&object], text, "seed {seed}: events missed a change in {}", document.xml());
    }
    let reopened = Editor::open(&editor.save(Format::Fodt).unwrap(), MemberId(9)).unwrap();
    assert_eq!(fields(&reopened), fields(editor), "seed {seed}: {}", document.xml());
}

fn play(seed: u64) {
    let (mut random, mut session) = (Rng::with_seed(seed), Session::open(START.as_bytes(), &MEMBERS).unwrap());
    let mut told = MEMBERS.map(|member| {
        let editor = session.editor(member).unwrap();
        editor.watch(true);
        objects(&editor.document().pieces(0..editor.document().step_count())).collect()
    });
    for _ in 0..30 {
        let editor = session.editor(random.choice(MEMBERS).unwrap()).unwrap();
        // A refusal is as good a test as an edit, since it rewinds the tree.
        match random.u8(..10) {
            0 => _ = editor.undo(),
            1 | 2 => _ = session.sync().unwrap(),
            _ => _ = editor.apply(edit(&mut random, editor)),
        }
        for (member, told) in MEMBERS.iter().zip(&mut told) {
            check(session.editor(member).unwrap(), told, seed);
        }
    }
    session.sync().unwrap();
    let [one, other] = MEMBERS.map(|member| session.editor(member).unwrap().document().xml());
    assert_eq!(one, other, "seed {seed}");
}

#[test]
fn events_reading_and_saving_agree() {
    (0..std::env::var("LYCHGATE_SESSIONS").map_or(1, |factor| factor.parse().unwrap()) * 10).for_each(play);
}
