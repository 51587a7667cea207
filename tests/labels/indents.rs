//! Whether an item's indent comes from its level or from its paragraph's style.

use lychgate::{Editor, MemberId};

/// The left indents of an item and of its child. `Listed` has a margin of 5 cm, and the levels have 1 and 2 cm.
fn indents(of_named_style: &str, of_automatic_style: &str) -> Vec<i32> {
    let level = |level| {
        format!(
            r#"<text:list-level-style-bullet text:level="{level}" text:bullet-char="-"><style:list-level-properties>
            <style:list-level-label-alignment fo:margin-left="{level}cm"/></style:list-level-properties>
            </text:list-level-style-bullet>"#
        )
    };
    let (first, second) = (level(1), level(2));
    let prefixes =
        ["office", "style", "text"].map(|x| format!(r#"xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0""#));
    let prefixes = prefixes.join(" ");
    let file = format!(
        r#"<office:document {prefixes} xmlns:fo="urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0"
        office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.text"><office:styles>
        <style:style style:name="Listed" style:family="paragraph" {of_named_style}>
        <style:paragraph-properties fo:margin-left="5cm"/></style:style>
        <text:list-style style:name="L">{first}{second}</text:list-style></office:styles><office:automatic-styles>
        <style:style style:name="P" style:family="paragraph" style:parent-style-name="Listed">
        <style:paragraph-properties {of_automatic_style}/></style:style></office:automatic-styles>
        <office:body><office:text><text:list text:style-name="L"><text:list-item><text:p text:style-name="P">a</text:p>
        <text:list><text:list-item><text:p text:style-name="P">b</text:p></text:list-item></text:list>
        </text:list-item></text:list></office:text></office:body></office:document>"#
    );
    let editor = Editor::open(file.as_bytes(), MemberId(1)).unwrap();
    let document = editor.document();
    let mut lefts: Vec<i32> =
        document.labels().iter().map(|(item, _)| document.indentation(item).unwrap().left).collect();
    lefts.sort_unstable();
    lefts
}

#[test]
fn a_list_that_was_given_directly_wins_over_a_named_style() {
    assert_eq!(indents("", ""), [1000, 2000]);
}

#[test]
fn the_style_that_brings_the_list_wins_over_it() {
    assert_eq!(indents(r#"style:list-style-name="L""#, ""), [5000, 5000]);
}

#[test]
fn a_paragraphs_own_indent_wins() {
    assert_eq!(indents("", r#"fo:margin-left="3cm""#), [3000, 3000]);
}
