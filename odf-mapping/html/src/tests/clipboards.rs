use super::{assert_has, body, style};

fn word_item(level: u8, marker: &str, text: &str) -> String {
    format!(
        "<p class=MsoListParagraph style='margin-left:1.0in;text-indent:-.25in;mso-list:\nl0 level{level} lfo1'>\
         <![if !supportLists]><span style='font-family:Symbol'><span style='mso-list:Ignore'>{marker}\
         <span style='font:7.0pt \"Times New Roman\"'>&nbsp;&nbsp; </span></span></span><![endif]>{text}<o:p></o:p></p>\n"
    )
}

#[test]
fn only_the_marked_selection_is_taken_but_in_its_context() {
    let header = "Version:0.9\r\nStartHTML:0000000105\r\nEndHTML:0000000300\r\nSourceURL:https://example.org/\r\n";
    assert_eq!(body(&format!("{header}<p>a</p>\0")), "<p>a</p>");
    assert_eq!(body("Version: 2 <br>"), "<p>Version: 2</p>");
    assert_eq!(
        body("<p>no<ol><li>no<li><b>no<!--StartFragment-->a</b><li>b<!-- EndFragment -->no<li>no</ol>no"),
        "<list s='L1'><li><p><span s='T2'>a</span></p></li><li><p>b</p></li></list>"
    );
    let rows = body("<table><tr><td>no</tr><!--StartFragment--><tr><td>a</tr><!--EndFragment--><tr><td>no</table>");
    assert_eq!(rows, body("<table><td>a"));
}

#[test]
fn word_paragraphs_become_lists_without_their_typed_markers() {
    let html = [word_item(1, "3)", "a"), word_item(2, "o", "b"), word_item(1, "4)", "c")].concat();
    assert_eq!(body(&html), "<list s='L1'><li><p>a</p><list><li><p>b</p></li></list></li><li><p>c</p></li></list>");
    assert_has(&style(&html, "L1"), &["format='1' style:num-suffix=')' text:start-value='3'", "bullet text:level='2'"]);
}

#[test]
fn word_letters_are_told_from_numerals() {
    for (markers, format) in [(["h.", "i.", "j."], "format='a'"), (["IV.", "V.", "VI."], "format='I'")] {
        let html = markers.map(|marker| word_item(1, marker, "x")).concat();
        assert_eq!(body(&html), format!("<list s='L1'>{}</list>", "<li><p>x</p></li>".repeat(3)));
        assert_has(&style(&html, "L1"), &[format]);
    }
}

#[test]
fn word_spaces_tabs_and_conditional_comments() {
    let html = "<!--[if gte mso 9]><xml><w:View>Normal</w:View></xml><![endif]-->\
        <p class=MsoNormal>a<span style='mso-spacerun:yes'>&nbsp; </span>b\
        <span style='mso-tab-count:1'>&nbsp;&nbsp; </span>c<o:p></o:p></p><p class=MsoNormal><o:p>&nbsp;</o:p></p>";
    assert_eq!(body(html), "<p>a <s/>b<tab/>c</p><p/>");
}

#[test]
fn google_docs_is_not_bold_and_keeps_its_levels() {
    let html = "<meta charset='utf-8'><b style='font-weight:normal;' id='docs-internal-guid-1'>\
        <p dir=ltr><span style='font-weight:400;white-space:pre-wrap'>a</span></p><br><br><ul>\
        <li aria-level=1 style='white-space:pre'><p role=presentation>b</p></li>\
        <li aria-level=2><p role=presentation>c</p></li></ul></b><br class='Apple-interchange-newline'>";
    assert_eq!(body(html), "<p>a</p><p/><p/><list s='L1'><li><p>b</p><list><li><p>c</p></li></list></li></list>");
}

#[test]
fn libreoffice_font_tags_yield_to_their_css() {
    let html = "<!DOCTYPE html><html><head><style>p { color: red }</style></head><body lang=en dir=ltr>\
        <p style='margin-bottom: 0in'>\n<font color='#c9211e'><font size=4 style='font-size: 14pt'>a</font></font></p>";
    assert_eq!(body(html), "<p><span s='T1'>a</span></p>");
    assert_has(&style(html, "T1"), &["fo:font-size='14pt'", "fo:color='#c9211e'"]);
}

#[test]
fn word_online_has_one_list_for_its_many_list_elements() {
    let item = |level, start, text| {
        format!(
            "<div><ol start={start}><li data-listid=2 data-aria-level={level} data-leveltext='(%{level})'><p>{text}</ol></div>"
        )
    };
    let html = [item(1, 1, "a"), item(2, 1, "b"), item(1, 2, "c")].concat();
    assert_eq!(body(&html), "<list s='L1'><li><p>a</p><list><li><p>b</p></li></list></li><li><p>c</p></li></list>");
    assert_has(&style(&html, "L1"), &["prefix='(' style:num-suffix=')'"]);
}

#[test]
fn word_online_marks_stand_for_tabs_breaks_and_empty_paragraphs() {
    let html = "<p>a<span class=TabRun><span>&nbsp;</span></span>b<span class=LineBreakBlob>&nbsp;<br></span>\
        <span class=EOP>&nbsp;</span></p><p><span class=EOP> </span></p>";
    assert_eq!(body(html), "<p>a<tab/>b<line-break/></p><p/>");
}
