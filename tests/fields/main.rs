//! Fields, contents and protection: what scripts cannot state. `tests/scenarios/references.jsonl` has the rest.
#![cfg(all(feature = "script", feature = "html"))]

mod protection;
mod sessions;

use lychgate::events::Event;
use lychgate::operations::*;
use lychgate::view::{Inline, ObjectKind, PieceKind};
use lychgate::{Editor, MemberId};

fn open(xml: &str) -> Editor {
    Editor::from_xml(xml, MemberId(1)).unwrap()
}

/// What a field or a note shows.
fn shown(kind: &ObjectKind) -> Option<String> {
    match kind {
        ObjectKind::Field { text, .. } | ObjectKind::Note { citation: text, .. } => Some(text.clone()),
        _ => None,
    }
}

/// What all fields and notes show, paragraph by paragraph.
fn fields(editor: &Editor) -> Vec<String> {
    let runs = editor.document().paragraphs().into_iter().flat_map(|paragraph| paragraph.runs());
    runs.filter_map(|run| if let Inline::Object(object, _) = run { shown(object.kind()) } else { None }).collect()
}

/// The units that the waiting updates restyle, with what they show.
fn told(editor: &mut Editor) -> Vec<(u32, String)> {
    let events = std::iter::from_fn(|| editor.poll_update()).flat_map(|update| update.events);
    let of = |event| {
        let Event::Restyled { at, pieces, .. } = event else { return None };
        let PieceKind::Object(object) = pieces[0].kind() else { return None };
        Some((at, shown(object.kind())?))
    };
    events.filter_map(of).collect()
}

#[test]
fn events_tell_only_the_references_that_change() {
    let mut editor = open("<text:p>a</text:p><text:p>b</text:p><text:p>c</text:p><text:p/>");
    editor.apply(MakeList::new(0).length(5).kind(ListKind::Number)).unwrap();
    editor.apply(InsertReference::new(6, ReferenceFormat::Number).target(0)).unwrap();
    editor.apply(InsertReference::new(7, ReferenceFormat::Number).target(4)).unwrap();
    editor.apply(InsertReference::new(8, ReferenceFormat::Text).target(4)).unwrap();
    editor.watch(true);

    editor.apply(Type::new(3, "x")).unwrap();
    assert_eq!(told(&mut editor), []);
    editor.apply(Enter::new(4)).unwrap();
    assert_eq!(told(&mut editor), [(10, "4".into())]);
    editor.apply(Type::new(7, "d")).unwrap();
    assert_eq!(told(&mut editor), [(12, "cd".into())]);
    editor.undo().unwrap();
    assert_eq!(told(&mut editor), [(11, "c".into())]);
    assert_eq!(fields(&editor), ["1", "4", "c"]);
}

#[test]
fn a_reference_that_quotes_itself_ends() {
    let mut editor = open("<text:p>ab</text:p>");
    editor.apply(InsertReference::new(1, ReferenceFormat::Text).target(0)).unwrap();
    let saved = editor.document().xml();
    assert!(fields(&editor)[0].starts_with("aa"));
    assert_eq!(open(&saved).document().xml(), saved);
}

#[test]
fn tab_stops_are_saved_in_order() {
    use lychgate::view::{TabAlign, TabStop};
    let stops = [TabStop::new(2000, TabAlign::Decimal), TabStop::new(9000, TabAlign::Right).with_dots()];
    let mut editor = open("<text:p>a</text:p>");
    editor.apply(SetTabStops::new(0, vec![stops[1], stops[0]])).unwrap();
    let reopened = Editor::open(&editor.save(lychgate::Format::Odt).unwrap(), MemberId(2)).unwrap();
    for document in [editor.document(), reopened.document()] {
        assert_eq!(document.tab_stops(document.paragraphs()[0].handle()), stops);
    }
}
