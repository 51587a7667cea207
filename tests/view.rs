//! What a host reads: the view without XML, its serialized form, and that it agrees with the saved file.

use std::collections::BTreeMap;

use lychgate::events::Event;
use lychgate::operations::*;
use lychgate::view::{AnchorKind, Handle, Inline, ObjectKind, Search, Toggle};
use lychgate::{EditError, Editor, Error, Format, MemberId, Sequencer};
use serde_json::{Value, json};

const STYLED: &[u8] = include_bytes!("scenarios/styled.fodt");

fn editor(xml: &str) -> Editor {
    Editor::from_xml(xml, MemberId(1)).unwrap()
}

fn reopened(editor: &Editor) -> Editor {
    Editor::open(&editor.save(Format::Odt).unwrap(), MemberId(1)).unwrap()
}

/// The resolved properties of each paragraph and of each of its characters.
fn looks(editor: &Editor) -> Vec<BTreeMap<String, String>> {
    let document = editor.document();
    let of_run = |run: Inline<'_>| match run {
        Inline::Text(text, format) => vec![document.text_properties(&format); text.len()],
        _ => Vec::new(),
    };
    let of_paragraph = |paragraph: lychgate::view::Paragraph<'_>| {
        let own = document.paragraph_properties(&paragraph.format());
        std::iter::once(own).chain(paragraph.runs().into_iter().flat_map(of_run)).collect::<Vec<_>>()
    };
    document.paragraphs().into_iter().flat_map(of_paragraph).collect()
}

#[test]
fn the_view_and_the_saved_file_agree_after_any_two_changes_of_format() {
    let text =
        [("fo:font-weight", "bold"), ("fo:font-style", "italic"), ("fo:color", "#00ff00"), ("fo:font-size", "200%")];
    let paragraph = [("fo:text-align", "justify"), ("fo:break-before", "column")];
    let properties = text.map(|x| ("style:text-properties", x)).into_iter();
    let mut edits: Vec<Operation> =
        vec![ClearFormatting::new(0, 11).into(), SetCharacterStyle::new(1, 9, "Quiet").into()];
    for (group, (name, value)) in properties.chain(paragraph.map(|x| ("style:paragraph-properties", x))) {
        let changes = [Properties::default().set(group, name, value), Properties::default().remove(group, name)];
        edits.extend(changes.map(|change| ApplyDirectStyling::new(1, 9, change).into()));
    }
    for (first, second) in edits.iter().flat_map(|first| edits.iter().map(move |second| (first, second))) {
        let mut editor = Editor::open(STYLED, MemberId(1)).unwrap();
        editor.apply(first.clone()).and_then(|_| editor.apply(second.clone())).unwrap();
        assert_eq!(looks(&editor), looks(&reopened(&editor)), "{first:?} and {second:?}");
    }
}

#[test]
fn a_page_style_stays_with_its_paragraph_through_a_new_style_and_an_enter() -> Result<(), Error> {
    let page = r#"style:master-page-name="Wide""#;
    let file = String::from_utf8_lossy(STYLED).replace(r#"style:name="P1""#, &format!(r#"style:name="P1" {page}"#));
    for is_restyled in [false, true] {
        let mut editor = Editor::open(file.as_bytes(), MemberId(1))?;
        if is_restyled {
            editor.apply(SetParagraphStyle::new("/4", "Lead"))?;
        }
        editor.apply(Enter::new("/4/2"))?;
        let saved = reopened(&editor);
        let starts_page = ["/4", "/5"].map(|path| {
            let format = saved.document().paragraph_at(path).unwrap().format();
            saved.document().style_xml("paragraph", format.style().unwrap()).unwrap().contains(page)
        });
        assert_eq!(starts_page, [true, false]);
    }
    Ok(())
}

#[test]
fn a_new_document_has_the_usual_styles_and_meets_a_new_sequencer() -> Result<(), Error> {
    let (mut editor, mut sequencer) = (Editor::new(MemberId(1)), Sequencer::new());
    let styles = editor.document().styles();
    let heading = styles.iter().find(|style| style.outline_level == Some(2)).unwrap();
    assert_eq!((&*heading.display_name, heading.next.as_deref()), ("Heading 2", Some("Text_20_body")));
    editor.apply(Batch::new(vec![SetHeading::new(0, 2).into(), Type::new(0, "Hello").into()]))?;
    assert_eq!(reopened(&editor).selection_format(0, 5)?.bold, Toggle::On);
    assert_eq!(reopened(&editor).document().styles(), styles);
    while !editor.is_acknowledged() {
        sequencer.receive(MemberId(1), &editor.poll_message().unwrap())?;
        sequencer.confirm_stored(sequencer.revision())?;
        std::iter::from_fn(|| sequencer.poll_message(MemberId(1))).try_for_each(|message| editor.receive(&message))?;
    }
    assert_eq!(sequencer.document().find(&Search::new("ELL")).first(), Some(&(1..4)));
    Ok(())
}

#[test]
fn what_commands_make_is_read_back_from_the_saved_file() -> Result<(), Error> {
    let mut editor = editor("<text:p>one two</text:p><text:p/>");
    editor.apply(InsertTable::new(8, 2, 3))?;
    editor.apply(SetCellProperties::new(8, Properties::default().cell("fo:background-color", "#ffff00")).length(1))?;
    editor.apply(SetColumnWidth::new(9, 3000))?;
    editor.apply(MergeCells::new(11, 1))?;
    editor.apply(InsertNote::new(7).text("note"))?;
    editor.apply(AddBookmark::new(4, "mark").length(3))?;
    editor.apply(AddComment::new(0, "why?").length(3).author("Ann").date("2025-03-01T09:30:00"))?;
    editor.apply(ReplyToComment::new(1, "because"))?;
    editor.apply(ResolveComment::new(1, true))?;

    fn without_handles(value: &mut Value) {
        match value {
            Value::Object(fields) => {
                fields.retain(|name, _| name != "handle" && name != "shownIn");
                fields.values_mut().for_each(without_handles);
            }
            Value::Array(items) => items.iter_mut().for_each(without_handles),
            _ => {}
        }
    }
    let [before, after] = [&editor, &reopened(&editor)].map(|editor| {
        let document = editor.document();
        let mut all =
            json!([document.tables()[0].cells(), document.comments(), document.bookmarks(), document.notes()]);
        without_handles(&mut all);
        all
    });
    assert_eq!(before, after);
    assert_eq!(editor.document().tables()[0].column_widths(), [7000, 3000, 7000]);
    assert_eq!(before[1][0]["replies"][0]["text"], "because");
    Ok(())
}

#[test]
fn header_rows_floating_frames_and_unsafe_links_are_told() {
    let row = "<table:table-row><table:table-cell><text:p/></table:table-cell></table:table-row>";
    let editor = editor(&format!(
        r#"<text:p><text:a xlink:href="javascript:x">a</text:a><draw:frame text:anchor-type="char" svg:width="1in">
        <draw:image xlink:href="Pictures/a.png"/></draw:frame><text:a xlink:href="https://example.org/">b</text:a></text:p>
        <table:table><table:table-column/><table:table-header-rows>{row}</table:table-header-rows>{row}</table:table>"#
    ));
    let document = editor.document();
    assert_eq!(document.tables()[0].header_rows(), 1);
    let links = document.paragraphs()[0].runs().into_iter().filter_map(|run| match run {
        Inline::Text(_, format) => Some(format.is_link_safe()),
        _ => None,
    });
    assert_eq!(links.collect::<Vec<_>>(), [false, true]);
    let anchors = document.anchors(1..2);
    let AnchorKind::Frame { content: ObjectKind::Image(image), .. } = &anchors[0].kind else { panic!("{anchors:?}") };
    assert_eq!((image.width, image.source.as_deref(), image.is_external), (Some(2540), Some("Pictures/a.png"), false));
}

#[test]
fn anchors_of_any_range_are_those_of_the_whole_that_lie_in_it() {
    let mark = r#"<text:bookmark text:name="m"/>"#;
    let comment = format!("<office:annotation><text:p>{mark}k{mark}</text:p></office:annotation>");
    let editor = editor(&format!(
        "{mark}<text:p>{mark}a😀{comment}{mark}b{mark}</text:p>{mark}<text:section><text:p>{mark}</text:p></text:section><text:p>c{comment}</text:p>"
    ));
    let (document, all) = (editor.document(), editor.document().anchors(0..u32::MAX));
    assert_eq!(all.len(), 12);
    for steps in (0..14).flat_map(|start| (start..15).map(move |end| start..end)) {
        let due: Vec<_> = all.iter().filter(|anchor| steps.contains(&anchor.position)).cloned().collect();
        assert_eq!(document.anchors(steps.clone()), due, "{steps:?}");
    }
}

#[test]
fn updates_serialize_with_all_that_a_renderer_needs() -> Result<(), Error> {
    let mut editor = editor("<text:p>a</text:p>");
    let handle = editor.document().paragraphs()[0].handle();
    assert_eq!(Handle::from_number(handle.number()), handle);
    editor.watch(true);
    editor.apply(MakeList::new(0).kind(ListKind::Number))?;
    let update = json!(editor.poll_update());
    assert_eq!(update["change"], json!({"author": 1, "serial": 0, "kind": "list"}));
    let piece = &update["events"][0]["pieces"][0];
    assert_eq!(
        [&piece["type"], &piece["listKind"], &piece["format"]["listLevel"]],
        [&json!("paragraph"), &json!("number"), &json!(1)]
    );
    assert_eq!(
        update["events"][1],
        json!({"type": "label", "paragraph": handle.number(), "label": "1.", "listKind": "number"})
    );
    assert_eq!(json!(Event::Selection(MemberId(2))), json!({"type": "selection", "member": 2}));
    Ok(())
}

#[test]
fn comments_and_bookmarks_are_told_by_events_and_typing_beside_them_is_not() -> Result<(), Error> {
    let mut editor = editor("<text:p>ab</text:p>");
    editor.watch(true);
    let edits: [(Operation, bool); 7] = [
        (AddBookmark::new(0, "m").length(1).into(), true),
        (AddComment::new(1, "k").length(1).into(), true),
        (Type::new(0, "x").into(), false),
        (ResolveComment::new(3, true).into(), true),
        (RenameBookmark::new("m", "n").into(), true),
        (RemoveComment::new(3).into(), true),
        (RemoveBookmark::new("n").into(), true),
    ];
    for (edit, is_told) in edits {
        editor.apply(edit.clone())?;
        assert_eq!(editor.poll_update().unwrap().events.contains(&Event::Anchors), is_told, "{edit:?}");
    }
    editor.undo()?;
    assert!(editor.poll_update().unwrap().events.contains(&Event::Anchors));
    Ok(())
}

#[test]
fn a_refused_batch_leaves_no_format_waiting_and_has_the_code_of_its_cause() {
    let mut editor = editor("<text:p/>");
    let bold = ApplyDirectStyling::new(0, 0, Properties::default().text("fo:font-weight", "bold"));
    let refusal = editor.apply(Batch::new(vec![bold.into(), Indent::new(0).into()]));
    assert_eq!(refusal, Err(Error::Edit(EditError::NotInList)));
    assert_eq!(EditError::NotInList.code(), "not-in-list");
    assert_eq!(editor.selection_format(0, 0).unwrap().bold, Toggle::Off);
}
