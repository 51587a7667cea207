//! A saved file and copied HTML say what the view says.

use std::io::{Cursor, Read, Write};

use lychgate::operations::*;
use lychgate::view::{Common, Search, Toggle};
use lychgate::{Editor, Format, MemberId};
use lychgate_odf::Opened;

fn xml(root: &str, attributes: &str, content: &str) -> String {
    let odf = |(prefix, name)| format!(r#" xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0""#);
    let own = ["office", "text", "style", "meta", "table"].map(|name| (name, name));
    let declarations: String = own.into_iter().chain([("fo", "xsl-fo-compatible")]).map(odf).collect();
    format!(
        r#"<office:{root}{declarations} xmlns:xlink="http://www.w3.org/1999/xlink" {attributes}>{content}</office:{root}>"#
    )
}

fn open(bytes: &[u8]) -> Editor {
    Editor::open(bytes, MemberId(1)).unwrap()
}

fn styled(named: &str, automatic: &str, body: &str) -> Editor {
    let styles =
        format!("<office:styles>{named}</office:styles><office:automatic-styles>{automatic}</office:automatic-styles>");
    open(
        xml("document", "", &format!("{styles}<office:body><office:text>{body}</office:text></office:body>"))
            .as_bytes(),
    )
}

fn plain(text: &str) -> Editor {
    styled("", "", &format!("<text:p>{text}</text:p>"))
}

fn style(family: &str, name: &str, text: &str) -> String {
    format!(r#"<style:style style:family="{family}" style:name="{name}"><style:text-properties {text}/></style:style>"#)
}

fn package(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, text) in parts {
        zip.start_file(*path, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn content(body: &str) -> String {
    xml("document-content", "", &format!("<office:body><office:text>{body}</office:text></office:body>"))
}

fn part(editor: &Editor, path: &str) -> Option<String> {
    let (mut text, file) = (String::new(), editor.save(Format::Odt).unwrap());
    zip::ZipArchive::new(Cursor::new(file)).unwrap().by_name(path).ok()?.read_to_string(&mut text).unwrap();
    Some(text)
}

fn flat(editor: &Editor) -> String {
    String::from_utf8(editor.save(Format::Fodt).unwrap()).unwrap()
}

fn set(editor: &mut Editor, (position, length): (u32, i32), name: &str, value: &str) {
    editor.apply(ApplyDirectStyling::new(position, length, Properties::default().text(name, value))).unwrap();
}

/// The properties of the first character, after saving and opening.
fn saved_look(editor: &Editor) -> Vec<String> {
    let look = open(flat(editor).as_bytes()).selection_format(0, 1).unwrap().text_properties;
    let spell = |(name, value)| if let Common::Same(value) = value { format!("{name}={value}") } else { name };
    look.into_iter().map(spell).collect()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part} in {text}"));
}

#[test]
fn a_format_reaches_each_script_in_the_selection() {
    let mut editor = plain("aש漢");
    set(&mut editor, (0, 1), "fo:font-style", "italic");
    assert_eq!(saved_look(&editor), ["fo:font-style=italic"]);
    editor.undo().unwrap();
    set(&mut editor, (0, 3), "fo:font-size", "20pt");
    assert_eq!(
        saved_look(&editor),
        ["fo:font-size=20pt", "style:font-size-asian=20pt", "style:font-size-complex=20pt"]
    );
    set(&mut editor, (1, 1), "style:font-size-complex", "9pt");
    assert_eq!(editor.selection_format(1, 1).unwrap().font_size, Common::Same(Some("9pt".into())));
    assert_eq!(editor.selection_format(0, 3).unwrap().font_size, Common::Mixed);
}

#[test]
fn a_format_at_a_caret_reaches_the_script_that_is_typed() {
    for (text, look) in
        [("a", &["fo:font-weight=bold"][..]), ("ש", &["fo:font-weight=bold", "style:font-weight-complex=bold"])]
    {
        let mut editor = plain("");
        set(&mut editor, (0, 0), "fo:font-weight", "bold");
        editor.apply(Type::new(0, text)).unwrap();
        assert_eq!(saved_look(&editor), look);
        assert_eq!(editor.selection_format(0, 1).unwrap().bold, Toggle::On);
        assert!(!editor.document().xml().contains("if-typed"));
    }
}

#[test]
fn a_style_changes_for_the_scripts_of_the_document() {
    let mut editor = styled(&style("paragraph", "S", ""), "", r#"<text:p text:style-name="S">ש</text:p>"#);
    editor.apply(UpdateStyle::new("paragraph", "S", Properties::default().text("fo:font-size", "9pt"))).unwrap();
    assert_eq!(saved_look(&editor), ["fo:font-size=9pt", "style:font-size-complex=9pt"]);
}

#[test]
fn find_compares_as_a_reader_does() {
    for (text, needle, whole, found) in [
        ("Maße masse", "MASSE", false, &[(0, 4), (5, 10)][..]),
        ("ß", "s", false, &[]),
        ("ΟΔΟΣ", "οδος", false, &[(0, 4)]),
        ("é e\u{301} e", "e\u{301}", false, &[(0, 1), (2, 4)]),
        ("é e\u{301} q\u{301} e", "e", false, &[(8, 9)]),
        ("q\u{307}\u{323}", "q\u{323}\u{307}", false, &[(0, 3)]),
        ("\u{1112}\u{1161}\u{11ab} 하", "한", false, &[(0, 3)]),
        ("a\u{ad}b", "\u{ad}", false, &[(1, 2)]),
        ("ab\u{ad}c ab", "ab", true, &[(5, 7)]),
        ("can't can", "can", true, &[(6, 9)]),
        ("我爱北京", "北京", true, &[(2, 4)]),
        ("😀x😀", "x", true, &[(2, 3)]),
    ] {
        let matches = plain(text).document().find(&Search::new(needle).whole_words(whole));
        assert_eq!(matches.iter().map(|at| (at.start, at.end)).collect::<Vec<_>>(), found, "{needle} in {text}");
    }
}

#[test]
fn a_new_value_puts_an_end_to_its_rivals() {
    for (old, (name, value)) in [
        (r#"style:use-window-font-color="true""#, ("fo:color", "#ff0000")),
        (r#"style:font-name="Old" style:font-pitch="fixed""#, ("fo:font-family", "New")),
        (r#"fo:font-family="Old""#, ("style:font-name", "New")),
        (
            r#"style:text-line-through-style="solid" style:text-line-through-type="single""#,
            ("style:text-line-through-style", "none"),
        ),
    ] {
        let body = r#"<text:p><text:span text:style-name="T">a</text:span></text:p>"#;
        let mut editor = styled("", &style("text", "T", old), body);
        set(&mut editor, (0, 1), name, value);
        assert_eq!(editor.selection_format(0, 1).unwrap().text_properties.len(), 1);
        assert_eq!(saved_look(&editor), [format!("{name}={value}")]);
    }
}

#[test]
fn the_last_font_wins_and_is_declared() {
    let mut editor = plain("a");
    set(&mut editor, (0, 1), "style:font-name", "First Font");
    assert_has(&flat(&editor), &[r#"<style:font-face style:name="First Font" svg:font-family="'First Font'"/>"#]);
    set(&mut editor, (0, 1), "fo:font-family", "Second");
    assert_eq!(saved_look(&editor), ["fo:font-family=Second"]);
}

#[test]
fn the_nearest_font_is_shown() {
    let named = style("paragraph", "S", r#"fo:font-family="Far""#);
    let own = r#"<style:style style:family="paragraph" style:name="P" style:parent-style-name="S">
        <style:text-properties style:font-name="Near"/></style:style>"#;
    let editor = styled(&named, own, r#"<text:p text:style-name="P">a</text:p>"#);
    assert_eq!(editor.selection_format(0, 1).unwrap().font, Common::Same(Some("Near".into())));
    assert_eq!(editor.document().css("paragraph", ["P"], [])["font-family"], "'Near', serif");
    assert_has(&editor.copy_html(0, 1).unwrap(), &["font-family:'Near';"]);
}

#[test]
fn css_takes_only_values_of_the_right_form() {
    let direct = [("fo:color", "red;top:0"), ("fo:background-color", "url(x)"), ("fo:font-size", "99999pt")];
    let css = plain("").document().css("text", [], direct);
    assert_eq!(css.into_iter().collect::<Vec<_>>(), [("font-size".into(), "2000pt".into())]);
}

#[test]
fn a_conditional_style_follows_the_edits() {
    let named = r#"<style:style style:family="paragraph" style:name="A"/><style:style style:family="paragraph" style:name="B"/>
        <style:style style:family="paragraph" style:name="C"><style:map style:condition="table()" style:apply-style-name="A"/></style:style>"#;
    let mut editor = styled(named, "", r#"<text:p text:style-name="A" text:cond-style-name="C">a</text:p>"#);
    assert_has(&flat(&editor), &[r#"text:cond-style-name="C""#]);
    editor.apply(ApplyDirectStyling::new(0, 0, Properties::default().paragraph("fo:text-align", "center"))).unwrap();
    let saved = flat(&editor);
    assert_has(&saved, &[r#"text:cond-style-name="auto_"#, r#"style:parent-style-name="C""#]);
    assert_eq!(saved.matches(r#"fo:text-align="center""#).count(), 2);
    editor.apply(SetParagraphStyle::new(0, "B")).unwrap();
    assert!(!flat(&editor).contains("cond-style-name"));
}

#[test]
fn invalid_values_are_refused() {
    for (name, value) in [("fo:color", "red"), ("fo:font-size", "12"), ("style:font-weight-asian", "heavy")] {
        let properties = Properties::default().text(name, value);
        let error = plain("a").apply(ApplyDirectStyling::new(0, 1, properties.clone())).unwrap_err();
        assert_has(&error.to_string(), &[name, value]);
        assert!(plain("a").apply(AddStyle::new("text", "S").set_properties(properties)).is_err());
    }
}

#[test]
fn a_relative_link_leads_to_the_same_file_in_each_format() {
    let links = r##"<text:a xlink:href="../a.odt">a</text:a><text:a xlink:href="#b">b</text:a> xlink:href="../text""##;
    let mut zipped = open(&package(&[("content.xml", &content(&format!("<text:p>{links}</text:p>")))]));
    let flattened = flat(&zipped);
    assert_has(&flattened, &[r#""a.odt""#, r##""#b""##, r#""../text""#]);
    assert_has(&part(&open(flattened.as_bytes()), "content.xml").unwrap(), &[links]);
    zipped.apply(SetLink::new(0, 1, "notes.odt")).unwrap();
    assert_has(&part(&zipped, "content.xml").unwrap(), &[r#""../notes.odt""#]);
    assert_has(&flat(&zipped), &[r#""notes.odt""#]);
}

#[test]
fn a_flat_file_holds_the_macros_and_what_it_cannot_hold_is_told() {
    let module =
        r#"<script:module xmlns:script="http://openoffice.org/2000/script" script:name="M">Sub Main</script:module>"#;
    let parts = [
        ("content.xml", &*content("<text:p/>")),
        ("Basic/Standard/M.xml", module),
        ("Basic/script-lc.xml", "<a/>"),
        ("facts.rdf", "<a/>"),
    ];
    let file = package(&parts);
    assert_has(&flat(&open(&file)), &[r#"ooo:name="Standard"><ooo:module ooo:name="M"><ooo:source-code>Sub Main<"#]);
    let Opened { tree, shell, .. } = Opened::file(&file).unwrap();
    assert_eq!(shell.omitted_parts(&tree, Format::Fodt).unwrap(), ["facts.rdf"]);
    assert_eq!(shell.omitted_parts(&tree, Format::Odt).unwrap(), [""; 0]);
}

#[test]
fn what_an_edit_makes_untrue_is_not_saved() {
    let body =
        r#"<office:body><office:text text:use-soft-page-breaks="true"><text:p>a</text:p></office:text></office:body>"#;
    let (old, meta) =
        (r#"office:version="1.0""#, r#"<office:meta><meta:document-statistic meta:word-count="1"/></office:meta>"#);
    let parts = [
        ("content.xml", &*xml("document-content", old, body)),
        ("meta.xml", &xml("document-meta", old, meta)),
        ("layout-cache", "1"),
    ];
    let (zipped, whole) = (package(&parts), xml("document", old, &format!("{meta}{body}")));
    for file in [&zipped, whole.as_bytes()] {
        let mut editor = Editor::restore(&open(file).snapshot().unwrap()).unwrap();
        let before = flat(&editor);
        assert_has(&before, &[old, "use-soft-page-breaks", "word-count"]);
        assert_eq!(part(&editor, "layout-cache").is_some(), file == zipped);
        editor.apply(InsertText::new(0, "b ")).unwrap();
        assert!([old, "use-soft-page-breaks", "word-count"].iter().all(|stale| !flat(&editor).contains(stale)));
        assert_eq!(part(&editor, "layout-cache"), None);
        let mut editor = Editor::restore(&editor.snapshot().unwrap()).unwrap();
        editor.undo().unwrap();
        assert_eq!(flat(&editor), before);
    }
}

#[test]
fn copied_html_has_directions_and_head_rows() {
    let right_to_left = r#"<style:style style:family="paragraph" style:name="P">
        <style:paragraph-properties style:writing-mode="rl-tb" fo:margin-left="9pt"/></style:style>"#;
    let row = "<table:table-row><table:table-cell><text:p>c</text:p></table:table-cell></table:table-row>";
    let body = format!(
        r#"<text:p text:style-name="P">a</text:p><text:list><text:list-item><text:p text:style-name="P">b</text:p></text:list-item></text:list>
        <table:table><table:table-column/><table:table-header-rows>{row}</table:table-header-rows>{row}</table:table><text:p>d</text:p>"#
    );
    let html = styled("", right_to_left, &body).copy_html(0, 9).unwrap();
    assert_has(&html, &["margin-right:9pt", r#"<ul dir="rtl">"#, "<thead><tr>", "</tr></thead><tr>"]);
}

#[cfg(feature = "html")]
mod pasted {
    use super::*;

    fn pasted(html: &str) -> Editor {
        let mut editor = plain("");
        editor.apply(Paste::new(0).html(html)).unwrap();
        editor
    }

    #[test]
    fn a_formula_keeps_its_meaning() {
        for (math, text) in [
            ("<mfrac>\n <mn>1</mn>\n <mn>2</mn>\n</mfrac>", "1/2"),
            ("<mn>1</mn><mfrac><mn>1</mn><mn>2</mn></mfrac>", "1 1/2"),
            ("<mfrac><mrow><mi>a</mi><mo>+</mo><mi>b</mi></mrow><mn>2</mn></mfrac><mi>c</mi>", "((a+b)/2)c"),
            ("<msqrt><mi>x</mi></msqrt><mo>=</mo><mroot><mi>y</mi><mn>3</mn></mroot>", "√(x)=y^(1/3)"),
            ("<msup><mi>e</mi><msup><mi>x</mi><mn>2</mn></msup></msup>", "ex^2"),
        ] {
            assert_eq!(pasted(&format!("<math>{math}</math>")).document().text(), text);
        }
        let power = pasted("<math><msup><mn>10</mn><mn>3</mn></msup></math>");
        assert!(power.selection_format(0, 2).unwrap().text_properties.is_empty());
        let raised = &power.selection_format(2, 1).unwrap().text_properties["style:text-position"];
        assert_eq!(*raised, Common::Same("super 58%".into()));
    }

    #[test]
    fn a_reversed_list_counts_down() {
        for (attributes, labels) in [("", ["3.", "2.", "1."]), ("start=9", ["9.", "8.", "7."])] {
            let editor = pasted(&format!("<ol reversed {attributes}><li>a<li>b<li>c</ol>"));
            let paragraphs = editor.document().paragraphs();
            assert_eq!(paragraphs.iter().filter_map(|item| editor.label(item.handle())).collect::<Vec<_>>(), labels);
        }
    }

    #[test]
    fn styles_that_nothing_uses_any_more_are_not_saved() {
        let mut editor = pasted("<b>a</b><i>b</i>");
        editor.apply(AddStyle::new("text", "Chosen")).unwrap();
        editor.apply(RemoveText::new(0, 1)).unwrap();
        assert!(!flat(&editor).contains("bold"));
        assert_has(&flat(&editor), &["italic", "Chosen"]);
        editor.undo().unwrap();
        assert_has(&flat(&editor), &["bold"]);
    }
}
