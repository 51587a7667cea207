use super::{assert_has, body, style};

/// The header of a GIF of 40 by 20 pixels.
const GIF: &str = "R0lGODlhKAAUAAAAAA==";

/// Each row as a word: the text of a cell, `_` for an empty one, `#` for a covered one.
fn grid(html: &str) -> String {
    let body = body(html).replace("<covered-table-cell/>", "#").replace("<p/>", "_").replace("</row>", " ");
    body.split('<').filter_map(|tag| Some(tag.split_once('>')?.1)).collect::<String>().trim().to_owned()
}

#[test]
fn lists_nest_inside_items_or_directly() {
    let nested = "<list s='L1'><li><p>a</p><list><li><p>b</p></li></list></li><li><p>c</p></li></list>";
    assert_eq!(body("<ul><li>a<ol><li>b</ol><li>c</ul>"), nested);
    assert_eq!(body("<ul><li>a</li><ol><li>b</ol><li>c</ul>"), nested);
    let levels = style("<ul><li>a<ol type=I start=4><li>b", "L1");
    assert_has(&levels, &["bullet text:level='1'", "level='2' style:num-format='I'", "value='4'", "level='10'"]);
}

#[test]
fn items_hold_several_paragraphs_or_an_empty_one() {
    assert_eq!(body("<li><p>a<p>b<li>"), "<list s='L1'><li><p>a</p><p>b</p></li><li><p/></li></list>");
}

#[test]
fn a_sublist_of_another_kind_has_its_own_style() {
    let html = "<ul><li>a<ul><li>b</ul><li>c<ol style='list-style-type:lower-alpha'><li>d";
    assert_has(&body(html), &["<p>c</p><list s='L2'>"]);
    assert_has(&style(html, "L2"), &["level='2' style:num-format='a'"]);
}

#[test]
fn numbers_jump_and_go_on_after_a_table() {
    assert_has(&body("<ol><li>a<li value=7>b<li>c"), &["<li start-value='7'><p>b</p></li><li><p>c"]);
    let html = "<ol><li>a<table><td>x</table><li>b";
    assert_has(
        &body(html),
        &["<list s='L1' xml:id='pasted1'>", "</table><list s='L1' continue-list='pasted1'><li><p>b"],
    );
}

#[test]
fn tables_are_rectangular() {
    assert_eq!(grid("<table><tr><td colspan=2 rowspan=2>a<td>b<tr><td>c<tr><td>d"), "a#b ##c d__");
    assert_eq!(grid("<table><tr><td>a<td rowspan=9>b<tr><td colspan=3>c<td>d"), "ab_ c#d");
    assert_eq!(grid("<table><tfoot><td>f<tbody><td>b<thead><td rowspan=0>h"), "h b f");
    assert_eq!(body("<table><tr></table>"), "");
}

#[test]
fn tables_keep_caption_header_and_inner_tables() {
    let html = "<table><caption>c</caption><thead><td bgcolor=red colspan=2>h<tbody><td><table><td>i</table></table>";
    let start = "<p s='P1'>c</p><table s='Table2'><column/><column/><header-rows><row>";
    assert_has(&body(html), &[start, "number-columns-spanned='2'", "</table><p/></cell>"]);
    assert_has(&style(html, "Cell3"), &["fo:border='0.5pt solid", "background-color='#ff0000'"]);
}

#[test]
fn bare_rows_and_cells_become_a_table() {
    assert_eq!(grid("<tr><td>a<td><table><td>b</table></tr> <tr><td>c</td></tr>"), "ab _ c_");
    assert_eq!(grid("<meta charset=utf-8><td>a</td><td>b</td>after"), "ab after");
}

#[test]
fn pictures_are_embedded_and_sized() {
    let image = |attributes| body(&format!("<img src='data:image/png;base64,{GIF}' {attributes}>"));
    let data = format!("<office:binary-data>{GIF}</office:binary-data>");
    assert_has(&image("alt='a<b'"), &[&data, "width='30pt' svg:height='15pt'", "<svg:desc>a&lt;b</svg:desc>"]);
    assert_has(&image("height=40"), &["width='60pt' svg:height='30pt'"]);
    assert_has(&image("width=8 style='width:1in'"), &["width='72pt' svg:height='36pt'"]);
    assert_has(&body("<img src='data:image/svg+xml,%3Csvg/%3E'>"), &[">PHN2Zy8+<"]);
}

#[test]
fn other_sources_stay_references_or_give_way_to_their_text() {
    assert_has(&body("<img src='https://example.org/a.png'>"), &["<draw:image href='https://example.org/a.png'"]);
    assert_eq!(body("<img src='data:image/png;base64,AAAA' alt=a><img src='javascript:x' alt=b>"), "<p>ab</p>");
}
