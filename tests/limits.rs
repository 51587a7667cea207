//! What is saved can be opened, also where edits add up to more than a file may hold. Input that is past a limit by
//! itself is in `hostile.rs`.
#![cfg(feature = "script")]

use std::io::{Cursor, Write};

use lychgate::operations::*;
use lychgate::script::{Failure, Session};
use lychgate::{Editor, Format, MemberId};
use lychgate_odf::limits::*;

#[track_caller]
fn assert_refused(editor: &mut Editor, operation: impl Into<Operation>, cause: &str) {
    let before = editor.document().xml();
    let error = editor.apply(operation).expect_err("the edit is accepted").to_string();
    assert!(error.contains(cause), "{error:?} does not name {cause:?}");
    assert_eq!(editor.document().xml(), before);
}

fn editor(body: &str) -> Editor {
    Editor::from_xml(body, MemberId(1)).unwrap()
}

fn reopened(editor: &Editor) -> [Editor; 2] {
    [Format::Odt, Format::Fodt].map(|format| Editor::open(&editor.save(format).unwrap(), MemberId(2)).unwrap())
}

/// Each is in a namespace of its own, which doubles the attributes.
fn properties(owner: &str, count: usize) -> Properties {
    (0..count).fold(Properties::default(), |all, n| all.text(&format!("{{urn:{owner}{n}}}{owner}{n}:p"), "1"))
}

#[test]
fn a_style_and_a_character_take_so_many_properties() {
    let mut editor = editor("<text:p>ab</text:p>");
    let style = |count| AddStyle::new("text", "S").set_properties(properties("a", count));
    assert_refused(&mut editor, style(MAX_NEW_ATTRIBUTES + 1), "limit of 256");
    editor.apply(style(MAX_NEW_ATTRIBUTES)).unwrap();
    editor.apply(UpdateStyle::new("text", "S", properties("b", MAX_NEW_ATTRIBUTES))).unwrap();
    assert_refused(&mut editor, UpdateStyle::new("text", "S", properties("c", 1)), "limit of 256");
    editor.apply(ApplyDirectStyling::new(0, 1, properties("a", MAX_NEW_ATTRIBUTES))).unwrap();
    assert_refused(&mut editor, ApplyDirectStyling::new(0, 2, properties("b", 1)), "limit of 256");
    for again in reopened(&editor) {
        assert_eq!(again.document().properties("text", ["S"], []).len(), 2 * MAX_NEW_ATTRIBUTES);
    }
}

#[test]
fn properties_that_members_set_at_the_same_time_are_all_saved() -> Result<(), Failure> {
    let members = ["a", "b", "c"];
    let mut session = Session::from_xml("<text:p>ab</text:p>", &members)?;
    for member in members {
        session.edit(member, ApplyDirectStyling::new(0, 2, properties(member, 200)))?;
    }
    for again in reopened(session.sync()?.editor("a")?) {
        assert_eq!(again.selection_format(0, 2)?.text_properties.len(), 600);
    }
    Ok(())
}

#[test]
fn a_new_element_takes_so_many_attributes() {
    let pasted = |count: usize| {
        let attributes: String = (0..count).map(|n| format!(" a{n}=''")).collect();
        Paste::new(1).odf(&format!("<text:p>x<text:bookmark text:name='b'{attributes}/></text:p>"))
    };
    let mut editor = editor("<text:p>ab</text:p>");
    assert_refused(&mut editor, pasted(MAX_NEW_ATTRIBUTES), "attributes on a new element");
    editor.apply(pasted(MAX_NEW_ATTRIBUTES - 1)).unwrap();
}

#[test]
fn edits_that_together_nest_too_deep_are_saved_with_all_their_text() -> Result<(), Failure> {
    let chain = |(name, depth): (char, usize)| {
        let open: String = (0..depth).map(|n| format!("<text:section text:name='{name}{n}'>")).collect();
        format!("<text:p>(</text:p>{open}<text:p>{name}</text:p>{}<text:p>)</text:p>", "</text:section>".repeat(depth))
    };
    let mut session = Session::from_xml(&[('a', 40), ('b', 125)].map(chain).concat(), &["a", "b"])?;
    session.edit("a", MoveBlocks::new(6, 10).before_position(2))?;
    for _ in 0..15 {
        session.edit("b", InsertTable::new(8, 1, 1))?.edit("b", InsertText::new(8, "t"))?;
    }
    let editor = session.sync()?.editor("a")?;
    assert_eq!(editor.document().text().replace('\n', ""), format!("(({}b)a)", "t".repeat(15)));
    assert!(Editor::from_xml(&editor.document().xml(), MemberId(2)).is_err());
    for again in reopened(editor) {
        assert_eq!(again.document().text(), editor.document().text());
    }
    Ok(())
}

#[test]
fn more_spaces_than_a_file_may_count_are_saved() {
    let mut editor = editor("<text:p/>");
    editor.apply(InsertText::new(0, &" ".repeat(MAX_EXPANSION + 100))).unwrap();
    let again = Editor::open(&editor.save(Format::Fodt).unwrap(), MemberId(2)).unwrap();
    assert_eq!(again.document().step_count() as usize, MAX_EXPANSION + 101);
}

#[test]
fn names_widths_and_levels_have_limits() {
    let mut editor = editor("<text:p>ab</text:p>");
    assert_refused(&mut editor, SetCharacterStyle::new(0, 1, &"n".repeat(MAX_NAME_BYTES + 1)), "name of a style");
    editor.apply(MakeList::new(0)).unwrap();
    (1..10).for_each(|_| _ = editor.apply(Indent::new(0)).unwrap());
    assert_refused(&mut editor, Indent::new(0), "level");

    let mut editor = self::editor("<text:p/>");
    editor.apply(InsertTable::new(0, 1, 1)).unwrap();
    editor.apply(SetColumnWidth::new(0, 1_000_000)).unwrap();
    assert_refused(&mut editor, SetColumnWidth::new(0, 1_000_001), "limit of 1000000");
}

#[test]
fn a_body_has_so_many_elements() {
    let error = Editor::from_xml(&format!("<text:p>{}</text:p>", "<a/>".repeat(MAX_BODY_ELEMENTS)), MemberId(1));
    assert!(error.err().unwrap().to_string().contains("elements in a body"));
}

#[test]
fn a_flat_file_holds_so_many_documents_in_each_other() {
    let content = r#"<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
        xmlns:draw="urn:oasis:names:tc:opendocument:xmlns:drawing:1.0" xmlns:xlink="http://www.w3.org/1999/xlink">
        <office:body><office:text><draw:frame><draw:object xlink:href="./O"/></draw:frame></office:text></office:body>
        </office:document-content>"#;
    let save = |depth: usize| {
        let entry = |n| format!(r#"<m:file-entry m:full-path="{}" m:media-type="x"/>"#, "O/".repeat(n));
        let entries: String = (1..=depth).map(entry).collect();
        let manifest = format!(
            r#"<m:manifest xmlns:m="urn:oasis:names:tc:opendocument:xmlns:manifest:1.0">{entries}</m:manifest>"#
        );
        let documents = (0..=depth).map(|n| (format!("{}content.xml", "O/".repeat(n)), content));
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (path, text) in documents.chain([("META-INF/manifest.xml".into(), manifest.as_str())]) {
            zip.start_file(path, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        }
        Editor::open(&zip.finish().unwrap().into_inner(), MemberId(1)).unwrap().save(Format::Fodt)
    };
    assert!(save(MAX_EMBEDDING_DEPTH).is_ok());
    assert!(save(MAX_EMBEDDING_DEPTH + 1).unwrap_err().to_string().contains("nesting of embedded documents"));
}
