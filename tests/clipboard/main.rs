//! Copying and pasting through the public API.

mod anywhere;
#[cfg(feature = "html")]
mod html;

use lychgate::operations::{Paste, RemoveText};
use lychgate::{Editor, Format, MemberId};

fn open(xml: &str) -> Editor {
    Editor::from_xml(xml, MemberId(1)).unwrap()
}

/// The length that selects everything from position 0.
fn all(editor: &Editor) -> i32 {
    editor.document().step_count() as i32 - 1
}

fn note(id: &str) -> String {
    format!(
        "<text:note text:id='{id}' text:note-class='footnote'><text:note-citation>1</text:note-citation>\
         <text:note-body><text:p>n</text:p></text:note-body></text:note>"
    )
}

/// Each row is given as its cells' texts.
fn table(rows: &[[&str; 2]]) -> String {
    let cell = |text| format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>");
    let rows = rows.iter().map(|row| format!("<table:table-row>{}</table:table-row>", row.map(cell).concat()));
    let columns = "<table:table-column/>".repeat(2);
    format!("<table:table table:name='T'>{columns}{}</table:table>", rows.collect::<String>())
}

/// A flat document with the given sections before its body.
fn document(sections: &str, body: &str) -> Editor {
    let blank = String::from_utf8(open("<text:p/>").save(Format::Fodt).unwrap()).unwrap();
    let root = blank.split_inclusive('>').take(2).collect::<String>();
    let file =
        format!("{root}{sections}<office:body><office:text>{body}</office:text></office:body></office:document>");
    Editor::open(file.as_bytes(), MemberId(1)).unwrap()
}

#[test]
fn a_paste_tells_of_the_notes_that_it_leaves_out() {
    let mut editor = open(&format!("<text:p>a{}b</text:p>", note("n1")));
    let fragment = editor.copy(0, all(&editor)).unwrap();
    assert_eq!(editor.paste_omissions(&Paste::new(0).odf(&fragment)).unwrap().notes, 0);
    assert_eq!(editor.paste(Paste::new(3).odf(&fragment)).unwrap().1.notes, 1);
    assert_eq!(editor.document().paragraphs()[1].text(), "nab");
}

#[test]
fn a_cut_and_a_paste_keep_ids_and_names() {
    let moved = format!(
        "<text:p xml:id='p'><text:bookmark-start text:name='m'/>a{}<text:bookmark-end text:name='m'/></text:p>{}\
         <text:list xml:id='second' text:continue-list='first'><text:list-item><text:p>c</text:p></text:list-item>\
         </text:list><text:section text:name='s'><text:p>d</text:p></text:section>",
        note("n1"),
        table(&[["x", "y"]])
    );
    let list = "<text:list xml:id='first'><text:list-item><text:p>i</text:p></text:list-item></text:list>";
    let mut editor = open(&format!("{list}<text:p>z</text:p>{moved}<text:p>e</text:p><text:p/>"));
    let length = all(&editor) - 4;
    let fragment = editor.copy(3, length).unwrap();
    editor.apply(RemoveText::new(3, length as u32)).unwrap();
    editor.apply(Paste::new(4).odf(&fragment)).unwrap();
    let xml = editor.document().xml();
    let (_, pasted) = xml.split_once("z</text:p>").unwrap();
    for kept in [r#"id="p""#, r#"id="n1""#, r#"name="T""#, r#"id="second""#, r#"list="first""#, r#"name="s""#] {
        assert_eq!(pasted.matches(kept).count(), 1, "{kept} in {xml}");
    }
    assert!(pasted.contains(r#"<text:bookmark-start text:name="m"/>a"#), "{xml}");
    assert_eq!(xml.matches(r#"name="m""#).count(), 2, "{xml}");

    let mut elsewhere = open("<text:p/>");
    elsewhere.apply(Paste::new(0).odf(&fragment)).unwrap();
    assert!(!elsewhere.document().xml().contains("continue-list"));
}

#[test]
fn a_copy_takes_the_fonts_that_it_uses() {
    let source = document(
        "<office:font-face-decls><style:font-face style:name='F1' svg:font-family='Used'/>\
         <style:font-face style:name='F2' svg:font-family='Spare'/></office:font-face-decls>\
         <office:automatic-styles><style:style style:name='T' style:family='text'>\
         <style:text-properties style:font-name='F1'/></style:style></office:automatic-styles>",
        "<text:p><text:span text:style-name='T'>a</text:span></text:p>",
    );
    // The second copy is of a font that came by a paste.
    let last = (0..2).fold(source, |source, _| {
        let mut target = open("<text:p/>");
        target.apply(Paste::new(0).odf(&source.copy(0, 1).unwrap())).unwrap();
        target
    });
    let saved = String::from_utf8(last.save(Format::Fodt).unwrap()).unwrap();
    let (declarations, _) = saved.split_once("</office:font-face-decls>").unwrap();
    assert!(declarations.contains("Used") && !saved.contains("Spare"), "{saved}");
}

#[test]
fn plain_text_has_labels_tabs_and_the_values_of_fields() {
    let item = |content: &str| format!("<text:list-item>{content}</text:list-item>");
    let inner = format!("<text:p>b</text:p><text:list>{}</text:list>", item("<text:p>c</text:p>"));
    let editor = open(&format!(
        "<text:p>&lt;a<text:line-break/><text:date>May</text:date>{}</text:p><text:list>{}</text:list>{}<text:p/>",
        note("n1"),
        item(&inner),
        table(&[["d", "e<text:tab/>f"], ["g", ""]]),
    ));
    assert_eq!(editor.copy_text(0, all(&editor)).unwrap(), "<a\nMay1\n• b\n    ◦ c\nd\te f\ng\t\n");
    assert_eq!(editor.copy_text(9, -1).unwrap(), "b");
    assert_eq!(editor.copy_text(12, 6).unwrap(), "d\ng");
}
