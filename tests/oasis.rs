//! The OASIS operations: their XML form, their effect, and the command line.
#![cfg(feature = "script")]

use lychgate::oasis::{Error, Export, Operations};
use lychgate::operations::{AddStyle, Properties, RemoveStyle, UpdateStyle};
use lychgate::script::Session;
use lychgate::view::Run;
use lychgate::{Editor, MemberId};

const GOLDEN: &str = include_str!("golden/operations-1.xml");
const HELLO: &str = "<text:p>Hello World!</text:p>";

const SOURCE: &str = r##"<office:document xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0" xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0"
 xmlns:fo="urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0" xmlns:xlink="http://www.w3.org/1999/xlink"
 xmlns:svg="urn:oasis:names:tc:opendocument:xmlns:svg-compatible:1.0"
 xmlns:draw="urn:oasis:names:tc:opendocument:xmlns:drawing:1.0" office:mimetype="application/vnd.oasis.opendocument.text">
<office:font-face-decls><style:font-face style:name="F1" svg:font-family="Gentium"/></office:font-face-decls>
<office:styles>
<style:default-style style:family="paragraph"><style:text-properties fo:font-size="12pt"/></style:default-style>
<style:style style:name="Base" style:family="paragraph"><style:text-properties style:font-name="F1"/></style:style>
<style:style style:name="Big_20_Title" style:display-name="Big Title" style:family="paragraph" style:parent-style-name="Base">
<style:paragraph-properties fo:margin-top="1.5cm" fo:border="0.5mm solid #000000"/></style:style>
<style:style style:name="Loud" style:family="text"><style:text-properties fo:color="#ff0000"/></style:style>
<style:style style:name="Unused" style:family="text"/>
</office:styles><office:automatic-styles>
<style:style style:name="P1" style:family="paragraph" style:parent-style-name="Base">
<style:paragraph-properties fo:text-align="center"/><style:text-properties fo:font-size="10.5pt"/></style:style>
<style:style style:name="T1" style:family="text"><style:text-properties fo:font-weight="bold"/></style:style>
</office:automatic-styles><office:body><office:text>
<text:h text:style-name="Big_20_Title" text:outline-level="2">Salt &amp; &lt;pepper&gt;</text:h>
<text:p text:style-name="P1">😀<text:s text:c="2"/><text:span text:style-name="T1">a<text:span
 text:style-name="Loud">b</text:span></text:span><draw:frame text:anchor-type="as-char" svg:width="1in" svg:height="2cm"
><draw:image xlink:href="http://example.org/a.png"/><svg:desc>A "cat"</svg:desc></draw:frame><text:tab/>c<text:line-break
/>d</text:p>
</office:text></office:body></office:document>"##;

fn editor(body: &str) -> Editor {
    Editor::from_xml(body, MemberId(1)).unwrap()
}

fn apply(editor: &mut Editor, xml: &str) -> Result<(), Error> {
    Operations::from_xml(xml)?.apply_to(editor)
}

fn applied(body: &str, xml: &str) -> Editor {
    let mut editor = editor(body);
    apply(&mut editor, xml).unwrap();
    editor
}

fn style(editor: &Editor, family: &str, name: &str) -> String {
    editor.document().style_xml(family, name).unwrap_or_default()
}

#[track_caller]
fn assert_holds(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part} in {text}"));
}

#[test]
fn the_proposal_adds_text_and_styles() {
    let mut editor = applied("", r#"<add type="paragraph" s="/1"/><add type="text" s="/1/1">Hello World!</add>"#);
    assert_eq!(editor.document().xml(), HELLO);
    let styles = r#"<add type="property" style:name="important" s="/1/1" e="/1/5" />
        <add type="style" family="text" style:name="important"> <properties type="text" background-color="yellow"/> </add>
        <add type="style" family="cell" style:name="important">
            <properties type="cell" background-color="black"/>
            <properties type="paragraph" background-color="red"/>
            <properties type="text" background-color="yellow"/>
        </add>
        <add type="paragraph" s="/1"/>"#;
    apply(&mut editor, styles).unwrap();
    let marked = r#"<text:p/><text:p><text:span text:style-name="important">Hello</text:span> World!</text:p>"#;
    assert_eq!(editor.document().xml(), marked);
    let yellow = r##"<style:text-properties fo:background-color="#ffff00"/>"##;
    assert_holds(&style(&editor, "text", "important"), &[yellow]);
    let cell = r##"<style:table-cell-properties fo:background-color="#000000"/>"##;
    let paragraph = r##"<style:paragraph-properties fo:background-color="#ff0000"/>"##;
    assert_holds(&style(&editor, "table-cell", "important"), &[&[cell, paragraph, yellow].concat()]);
    editor.undo().unwrap();
    assert_eq!((editor.document().xml(), style(&editor, "text", "important")), (HELLO.into(), String::new()));
}

#[test]
fn the_proposal_adds_an_image_in_three_ways_and_deletes_it() {
    let rest = r#"url="http://some-domain/fancy.png" description="Group picture of TC members""#;
    let forms = [
        format!(r#"<add type="image" s="/1/6" width="10cm" height="112cm" {rest}/>"#),
        format!(r#"<add type="image" s="/1/6" width="10000" height="112000" {rest}/>"#),
        format!(
            r#"<add type="image" s="/1/6"> <properties type="image" width="10000" height="112000" {rest}/> </add>"#
        ),
    ];
    for form in forms {
        let mut editor = applied(HELLO, &form);
        assert_eq!(editor.document().text(), "Hello\u{fffc} World!");
        let parts = ["as-char", r#"width="100.00mm""#, r#"height="1120.00mm""#, "fancy.png", "<svg:desc>Group picture"];
        assert_holds(&editor.document().xml(), &parts);
        apply(&mut editor, r#"<del s="/1/6"/>"#).unwrap();
        assert_eq!(editor.document().xml(), HELLO);
    }
}

#[test]
fn the_proposal_deletes_a_word_with_its_span_and_a_paragraph() {
    let body = r#"<text:p><text:span text:style-name="A">Hello</text:span>!</text:p>"#;
    assert_eq!(applied(body, r#"<del s="/1/1" e="1/5"/>"#).document().xml(), "<text:p>!</text:p>");
    assert_eq!(applied(body, r#"<del s="/1"/>"#).document().xml(), "");
}

#[test]
fn new_text_takes_the_formatting_of_the_character_before_it() {
    let spans = |first| {
        let span = |style, text| format!(r#"<text:span text:style-name="{style}">{text}</text:span>"#);
        format!("<text:p>{}{}</text:p>", span("A", first), span("B", "b"))
    };
    assert_eq!(applied(&spans("a"), r#"<add type="text" s="/1/2">x</add>"#).document().xml(), spans("ax"));
    let bold = r#"<add type="property" s="/1/1" e="/1/5"><properties type="text" font-weight="bold"/></add>
        <add type="text" s="/1/6">oo</add>"#;
    let editor = applied(HELLO, bold);
    let Run::Text(text, format) = editor.document().paragraphs()[0].runs().remove(0) else { panic!("no text") };
    assert_eq!((&*text, format.properties().collect()), ("Hellooo", vec![("fo:font-weight", "bold")]));
}

fn text_style(name: &str, value: &str) -> UpdateStyle {
    UpdateStyle::new("text", "S", Properties::default().text(name, value))
}

/// The style S, on which both members must agree after a sync.
fn agreed(session: &mut Session) -> String {
    session.sync().unwrap().expect_converged().unwrap();
    let [a, b] = ["a", "b"].map(|member| style(session.editor(member).unwrap(), "text", "S"));
    assert_eq!(a, b);
    a
}

#[test]
fn concurrent_changes_of_a_style_merge_and_undo() {
    let mut session = Session::from_xml(HELLO, &["a", "b"]).unwrap();
    let plain = agreed(session.edit("a", AddStyle::new("text", "S")).unwrap());
    session.edit("a", text_style("fo:color", "#ff0000")).unwrap();
    session.edit("b", text_style("fo:font-weight", "bold")).unwrap();
    assert_holds(&agreed(&mut session), &["#ff0000", "bold"]);
    let bold = agreed(session.undo("a").unwrap());
    assert!(bold.contains("bold") && !bold.contains("#ff0000"), "{bold}");
    assert_eq!(agreed(session.undo("b").unwrap()), plain);
}

#[test]
fn undoing_the_removal_of_a_style_shows_a_concurrent_change() {
    let mut session = Session::from_xml(HELLO, &["a", "b"]).unwrap();
    agreed(session.edit("a", AddStyle::new("text", "S")).unwrap());
    session.edit("a", RemoveStyle::new("text", "S")).unwrap().edit("b", text_style("fo:color", "#ff0000")).unwrap();
    assert_eq!(agreed(&mut session), "");
    assert_holds(&agreed(session.undo("a").unwrap()), &["#ff0000"]);
    assert_eq!(agreed(session.redo("a").unwrap()), "");
}

#[test]
fn of_a_style_that_two_add_one_shows_until_it_is_undone() {
    let mut session = Session::from_xml(HELLO, &["a", "b"]).unwrap();
    for (member, colour) in [("a", "red"), ("b", "blue")] {
        let xml = format!(r#"<add type="style" style:name="S"><properties type="text" color="{colour}"/></add>"#);
        apply(session.editor(member).unwrap(), &xml).unwrap();
    }
    let first = agreed(&mut session);
    assert_eq!(agreed(session.edit("a", RemoveStyle::new("text", "S")).unwrap()), "");
    assert_eq!(agreed(session.undo("a").unwrap()), first);
    let (winner, loser, left) = if first.contains("#ff0000") { ("a", "b", "#0000ff") } else { ("b", "a", "#ff0000") };
    assert_holds(&agreed(session.undo(winner).unwrap()), &[left]);
    assert_eq!(agreed(session.undo(loser).unwrap()), "");
}

#[test]
fn adding_a_style_again_changes_it_but_never_into_its_own_ancestor() {
    let add = |name, parent| format!(r#"<add type="style" style:name="{name}" style:parent-style-name="{parent}"/>"#);
    let mut editor = applied("", &[add("A", ""), add("B", ""), add("B", "A")].concat());
    assert!(!style(&editor, "text", "A").contains("parent"));
    assert_holds(&style(&editor, "text", "B"), &[r#"style:parent-style-name="A""#]);
    assert_holds(&apply(&mut editor, &add("A", "B")).unwrap_err().to_string(), &["inherit from itself"]);
}

#[test]
fn a_document_gives_the_golden_file_and_that_gives_its_look() {
    let source = Editor::open(SOURCE.as_bytes(), MemberId(1)).unwrap();
    let export = Export::of(&source).unwrap();
    assert_eq!((export.operations().to_xml(), export.omissions()), (GOLDEN.into(), &[][..]));
    let copy = applied("", GOLDEN);
    assert_eq!(copy.document().text(), source.document().text());
    assert_holds(&style(&copy, "paragraph", "Base"), &[r#"fo:font-size="12pt""#, r#"fo:font-family="Gentium""#]);
    assert_holds(&style(&copy, "paragraph", "Big_20_Title"), &[r#""15mm""#, r#""0.5mm solid #000000""#]);
    assert_eq!(Export::of(&copy).unwrap().operations().to_xml(), GOLDEN);
}

#[test]
fn what_cannot_be_expressed_is_named_and_its_text_is_kept() {
    let body = r#"<text:list><text:list-item><text:p>item</text:p></text:list-item></text:list>
        <table:table><table:table-column/><table:table-row><table:table-cell><text:p>cell</text:p></table:table-cell>
        </table:table-row></table:table>
        <text:p><text:a xlink:href="http://example.org">go</text:a><text:date>May</text:date><text:time>9</text:time
        ><text:note><text:note-citation text:label="*">*</text:note-citation><text:note-body><text:p>note</text:p></text:note-body
        ></text:note></text:p>"#;
    let export = Export::of(&editor(body)).unwrap();
    let named: Vec<String> = export.omissions().iter().map(ToString::to_string).collect();
    let expected =
        ["list: 1, at /1", "table: 1, at /2", "link: 1, at /3", "field: 2, the first at /3/3", "note: 1, at /3/5"];
    assert_eq!(named, expected);
    assert_eq!(applied("", &export.operations().to_xml()).document().text(), "item\ncell\ngoMay9*\nnote");
}

#[test]
fn encodings_and_roots_change_nothing() {
    let bare = "<add type=\"text\" s=\"/1/1\"> é  &lt;\t</add>\r\n";
    let expected = Operations::from_xml(bare).unwrap();
    assert_eq!(applied("<text:p/>", &expected.to_xml()).document().text(), " é  <\t");
    let latin = format!("<?xml version='1.0' encoding='ISO-8859-1'?><changes>{bare}</changes>");
    let utf16 = format!("\u{feff}{bare}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [latin.chars().map(|c| c as u8).collect::<Vec<_>>(), utf16, format!("\u{feff}{bare}").into()] {
        assert_eq!(Operations::from_xml(bytes).unwrap(), expected);
    }
}

#[test]
fn bad_input_names_the_operation_and_changes_nothing() {
    let text = |properties| format!(r#"<add type="property" s="/1/1"><properties type="text" {properties}/></add>"#);
    let cases = [
        (r#"<add type="property" s="/1/1" s="/1/5"/>"#.into(), "given twice"),
        (r#"<add type="table" s="/1"/>"#.into(), "\"table\" is none of"),
        (r#"<move s="/1"/>"#.into(), "no operation"),
        (r#"<del/>"#.into(), "needs the attribute s"),
        (r#"<del s="/1" end="/2"/>"#.into(), "no attribute \"end\""),
        (r#"<del s="/9"/>"#.into(), "no component at /9"),
        (r#"<del s="/1/5" e="/1/2"/>"#.into(), "ends before it starts"),
        (r#"<add type="paragraph" s="/1">lost</add>"#.into(), "holds text"),
        (r#"<add type="image" s="/1/1" url="a.png" width="-1"/>"#.into(), "not a length"),
        (text(r#"colour="red""#), "\"colour\" is unknown"),
        (text(r#"color="reddish""#), "not a colour"),
        (text(r#"font-size="1,5cm""#), "not a length"),
    ];
    for (bad, cause) in cases {
        let mut editor = editor(HELLO);
        let error = apply(&mut editor, &format!(r#"<del s="/1/1"/>{bad}"#)).unwrap_err();
        assert_holds(&error.to_string(), &["operation 2: ", cause]);
        assert_eq!((editor.document().xml(), editor.can_undo()), (HELLO.into(), false));
    }
    let newer = Operations::from_xml(r#"<operations version="2"><jump/></operations>"#);
    assert!(matches!(newer, Err(Error::Version { found, .. }) if found == "2"));
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for end in 0..GOLDEN.trim_end().len() {
        assert!(Operations::from_xml(&GOLDEN.as_bytes()[..end]).is_err(), "{end}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_line_prints_and_applies() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let run = |line: &str| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_lychgate"));
        let output = command.current_dir(folder.path()).args(line.split(' ')).output().unwrap();
        (output.status.success(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
    };
    let text = |name| Editor::open_file(path(name), MemberId(1)).unwrap().document().text();
    editor(r#"<text:p>Hi<text:bookmark text:name="b"/></text:p>"#).save_file(path("in.odt")).unwrap();
    let (is_ok, xml, notes) = run("operations in.odt");
    assert_eq!((is_ok, &*notes), (true, "not expressed: bookmark: 1, at /1\n"));
    std::fs::write(path("ops.xml"), xml).unwrap();
    assert!(run("apply ops.xml -o new.fodt").0 && run("apply ops.xml --to in.odt -o both.odt").0);
    assert_eq!([text("new.fodt"), text("both.odt")], ["Hi", "Hi\nHi"]);

    std::fs::write(path("bad.xml"), r#"<del s="/1/1"/><del s="/7"/>"#).unwrap();
    let refusal = "bad.xml: operation 2: there is no component at /7\n";
    assert_eq!(run("apply bad.xml --to in.odt -o no.odt"), (false, String::new(), refusal.into()));
    assert!(!path("no.odt").exists());
}

#[test]
fn added_text_takes_its_properties_and_an_image_its_size_and_description() {
    let operations = r#"<add type="text" s="/1/1" style:name="Loud">a<properties type="text" font-weight="bold"/></add>
        <add type="image" s="/1/2" url="https://example.org/a.png" width="4000" height="2000"/>
        <add type="property" s="/1/2" width="1cm"><properties type="image" description="A cat"/></add>"#;
    let editor = applied("<text:p/>", operations);
    assert_eq!(editor.selection_format(0, 1).unwrap().bold, lychgate::view::Toggle::On);
    let parts = [r#""Loud""#, r#"svg:width="10.00mm""#, r#"svg:height="5.00mm""#, "<svg:desc>A cat</svg:desc>"];
    assert_holds(&editor.document().xml(), &parts);
}
