use super::{assert_has, body, style, to_fragment};

#[test]
fn nested_formatting_becomes_flat_spans_with_shared_styles() {
    let html = "<b>a<i>b</i></b><strong>c</strong><span style='font-weight:700'>d</span>e";
    assert_eq!(body(html), "<p><span s='T1'>a</span><span s='T2'>b</span><span s='T1'>cd</span>e</p>");
    assert_has(&style(html, "T2"), &["fo:font-weight='bold'", "fo:font-style='italic'"]);
}

#[test]
fn misnested_formatting_carries_over() {
    assert_eq!(body("<b>a<p>b</b>c"), "<p><span s='T1'>a</span></p><p><span s='T1'>b</span>c</p>");
}

#[test]
fn tags_and_css_give_properties() {
    for (html, property) in [
        ("<u><i style='text-decoration:none'>x", "underline-style='solid'"),
        ("<span style='font-weight:bold /* x */'>x", "font-weight='bold'"),
        ("<span style='a:\";\";/* ; */color:/**/rgb(1,/**/2,3)'>x", "fo:color='#010203'"),
        ("<span style='color:red!important;color:blue'>x", "fo:color='#ff0000'"),
        ("<del>x", "line-through-style='solid'"),
        ("<sub>x", "position='sub 58%'"),
        ("<span style='vertical-align:super'>x", "position='super 58%'"),
        ("<code>x", "family=''Liberation Mono''"),
        ("<mark>x", "background-color='#ffff00'"),
        ("<font color=teal>x", "fo:color='#008080'"),
        ("<font size=+2>x", "fo:font-size='18pt'"),
        ("<span style='COLOR: rgb(1, 2, 3) !important'>x", "fo:color='#010203'"),
        ("<span style='background: url(a;b) #f00'>x", "background-color='#ff0000'"),
        ("<div style='font-size:20px'><span style='font-size:200%'>x", "fo:font-size='30pt'"),
        ("<span style='font:italic 700 9pt/2 Arial, serif'>x", "fo:font-family='Arial'"),
    ] {
        assert_has(&style(html, "T1"), &[property]);
    }
}

#[test]
fn defaults_and_invalid_values_give_no_style() {
    let defaults = "font-weight:400;color:#000;background-color:transparent;text-align:left;margin:0;font-size:1em";
    for css in [defaults, "color:nonsense;font-size:-3pt;margin:NaNpt;font-family:a(b);text-align:up"] {
        assert_eq!(body(&format!("<p style='{css}'><span style='{css}'>x")), "<p>x</p>");
    }
}

#[test]
fn paragraphs_take_alignment_and_margins_from_their_blocks() {
    let html = "<blockquote align=right><p style='margin:6pt 0 0 1in'>x";
    assert_has(&style(html, "P1"), &["align='end'", "margin-top='6pt'", "margin-left='102pt'", "margin-right='30pt'"]);
}

#[test]
fn headings_bring_their_styles() {
    assert_eq!(body("<h2>x</h2>y"), "<h s='Heading_20_2' outline-level='2'>x</h><p>y</p>");
    assert_has(&style("<h3 align=center>x", "P1"), &["parent-style-name='Heading_20_3'"]);
    assert_has(&style("<h3 align=center>x", "Heading_20_3"), &["default-outline-level='3'"]);
}

#[test]
fn white_space_collapses_unless_it_is_kept() {
    assert_eq!(body(" a \n <b> b </b> <br> c&nbsp;d <p> </p>"), "<p>a <span s='T1'>b</span><line-break/>c\u{a0}d</p>");
    assert_eq!(
        body("<p style='white-space:pre-wrap'>  a   b\tc\n d </p>"),
        "<p><s c='2'/>a <s c='2'/>b<tab/>c<line-break/><s/>d<s/></p>"
    );
    assert_eq!(body("<pre>\na\nb\n</pre>"), "<p><span s='T1'>a<line-break/>b</span></p>");
    assert_eq!(body("<p><br></p><p>&nbsp;</p><p>a<br></p>"), "<p/><p/><p>a</p>");
    assert_eq!(body(""), "");
}

#[test]
fn links_hold_their_spans_and_script_links_only_their_text() {
    assert_eq!(
        body("<a href='/a b?c&d#e#%'>x<b>y"),
        "<p><a href='/a%20b?c&amp;d#e%23%25'>x<span s='T1'>y</span></a></p>"
    );
    assert_eq!(body("<a href=' Java&#9;Script:x()'>x</a><a name=y>y</a>"), "<p>xy</p>");
}

#[test]
fn what_a_page_does_not_show_is_left_out() {
    for name in ["script", "style", "title", "template", "noscript", "iframe", "object", "svg"] {
        assert_eq!(body(&format!("a<{name}>secret</{name}>b")), "<p>ab</p>");
    }
    assert_eq!(body("a<p hidden>x</p><span style='display: NONE'>y</span>b"), "<p>ab</p>");
}

#[test]
fn text_is_escaped_and_fit_for_xml() {
    assert_eq!(body("&lt;p&gt;&amp;\u{1}\u{ffff}é"), "<p>&lt;p&gt;&amp;é</p>");
    assert!(to_fragment("<font face='a<b&c'>x").unwrap().contains("a&lt;b&amp;c"));
}

#[test]
fn style_sheets_cascade_below_the_style_attribute() {
    let sheet =
        "<style><!-- @import 'a'; @page { margin: 0 } p.a, #b { color: red } .a { color: blue; font-weight: 700 }
        a:hover, .c > p { font-style: italic } th p { font-style: italic; color: red } --></style>";
    let look = |html: &str| style(&format!("{sheet}<!--StartFragment-->{html}"), "T1");
    assert_has(&look("<p class='c a'>x"), &["color='#ff0000'", "weight='bold'"]);
    assert_has(&look("<div class=a style='font-size:9pt'>x"), &["color='#0000ff'", "size='9pt'"]);
    assert_has(&look("<p class=a style='color:lime'>x"), &["color='#00ff00'"]);
    assert_eq!(body(&format!("{sheet}<div class=c><p>x")), "<p>x</p>");
    let in_cell = to_fragment(&format!("{sheet}<th><p>x")).unwrap();
    assert!(in_cell.contains("italic") && !in_cell.contains("#ff0000"), "{in_cell}");
}

#[test]
fn direction_comes_from_blocks_and_not_from_spans() {
    assert_has(&style("<div dir=RTL><p><span dir=ltr>x", "P1"), &["writing-mode='rl-tb'", "align='right'"]);
    assert_has(&style("<table style='direction:rtl'><td align=left>x", "P3"), &["rl-tb", "align='left'"]);
    assert_eq!(body("<div dir=rtl><p dir=ltr><span dir=rtl>x"), "<p>x</p>");
}
