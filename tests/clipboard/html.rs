//! HTML, in and out.

use lychgate::Editor;
use lychgate::operations::{Paste, Pictures};
use lychgate::view::Inline;

use super::{all, document, open};

/// The header of a GIF of 40 by 20 pixels.
const GIF: &[u8] = b"GIF89a\x28\0\x14\0\0\0\0";

fn pasted(html: &str) -> Editor {
    let mut editor = open("<text:p/>");
    editor.apply(Paste::new(0).html(html)).unwrap();
    editor
}

/// What a reader sees: each paragraph's label, levels and formatted text, and the spans of each table's cells.
fn content(editor: &Editor) -> Vec<String> {
    let (document, labels) = (editor.document(), editor.document().labels());
    let paragraphs = document.paragraphs().into_iter().map(|paragraph| {
        let (format, label) = (paragraph.format(), labels.get(paragraph.handle()));
        let mut line = format!("{label:?} {} {:?}", format.list_level(), format.heading_level());
        for run in paragraph.runs() {
            let Inline::Text(text, look) = run else { continue };
            let mut properties = document.paragraph_properties(&format);
            properties.extend(document.text_properties(&look));
            line += &format!(" {text:?} {:?} {properties:?}", look.link());
        }
        line + &paragraph.text()
    });
    let spans = |table: lychgate::view::Table<'_>| {
        format!("{:?}", table.cells().iter().flatten().map(|cell| cell.span()).collect::<Vec<_>>())
    };
    paragraphs.chain(document.tables().into_iter().map(spans)).collect()
}

#[test]
fn our_own_html_pastes_as_the_same_content() {
    let source = pasted(
        "<h2>Title</h2><p role=heading aria-level=8>Deep</p>\
         <p align=center style='white-space:pre-wrap'>  a  &lt;b&gt;&amp;\t<b>b<i>c</i></b><br><br></p><p><br></p>\
         <p dir=rtl><a href='https://example.org/?a&amp;b'>d</a><sup>e</sup><s><u>f</u></s>\
         <span style='color:red;background:yellow;font:9pt \"A B\"'>g</span></p>\
         <ol start=3><li>h<ol type=i><li>i<li><p>j<p>k</ol><li>l<ul><li>m</ul><li value=9>n</ol><ol><li>o</ol>\
         <p style='mso-list:l0 level2'><span style='mso-list:Ignore'>(2.1)</span>p</p>\
         <table><tr><td colspan=2>q<tr><td rowspan=2><ul><li>r</ul><td><tr><td><table><td>s</table></table>\
         <p>t<img src='data:image/gif;base64,R0lGODlhKAAUAAAAAA==' alt='\"u\"'><img src='https://example.org/v.png'>",
    );
    let html = source.copy_html(0, all(&source)).unwrap();
    let copy = pasted(&html);
    assert_eq!(content(&copy), content(&source), "{html}");
    assert_eq!(copy.copy_html(0, all(&copy)).unwrap(), html);
    assert!(html.contains(r#"src="data:image/gif;base64,R0lGODlhKAAUAAAAAA==" alt="&quot;u&quot;" width="40""#));
}

#[test]
fn every_label_that_word_typed_is_shown_again() {
    let mut random = fastrand::Rng::with_seed(14);
    for _ in 0..300 {
        let (mut html, mut typed) = (String::new(), Vec::new());
        for _ in 0..random.usize(1..9) {
            let (list, level) = (random.usize(..2), random.usize(1..5));
            let numerals = [["1", "2", "3"], ["1", "1", "0"], ["a", "i", "ii"], ["I", "V", "01"]][random.usize(..4)];
            let numbers: Vec<_> = (0..random.usize(1..4)).map(|_| numerals[random.usize(..3)]).collect();
            let (prefix, suffix) = [("", "."), ("", "."), ("", ""), ("(", ")"), ("Part ", ":")][random.usize(..5)];
            let label = format!("{prefix}{}{suffix}", numbers.join("."));
            html += &format!("<p style='mso-list:l{list} level{level}'><span style='mso-list:Ignore'>{label}</span>x");
            html += if random.usize(..8) == 0 { "<p>y" } else { "" };
            typed.push(label);
        }
        let editor = pasted(&html);
        let (paragraphs, labels) = (editor.document().paragraphs(), editor.document().labels());
        let shown: Vec<_> = paragraphs.iter().filter_map(|paragraph| labels.get(paragraph.handle())).collect();
        assert_eq!(shown, typed, "{html}");
    }
}

#[test]
fn words_from_a_paragraph_bring_no_block() {
    let html = pasted("<ol><li><h1>one two</h1></ol>").copy_html(3, 2).unwrap();
    let words = pasted(&html);
    assert_eq!(words.document().text(), " t");
    assert!(!html.contains("<li") && !html.contains("<h1"), "{html}");
}

#[test]
fn a_document_cannot_put_markup_or_scripts_into_a_copy() {
    let editor = document(
        r#"<office:automatic-styles><style:style style:name="T" style:family="text"><style:text-properties
           fo:color="red;background:url(//example.org)" fo:font-family="a';b:&quot;&gt;"/></style:style>
           </office:automatic-styles>"#,
        r#"<text:p><text:a xlink:href="javascript:go()"><text:span text:style-name="T">&lt;script&gt;</text:span>
           </text:a><draw:frame><draw:image xlink:href="file:///home/ann/a.png"/></draw:frame></text:p>"#,
    );
    assert_eq!(
        editor.copy_html(0, all(&editor)).unwrap(),
        "<meta charset=\"utf-8\"/><p style=\"white-space:pre-wrap;margin:0;\">\
         <span style=\"font-family:'a;b:&quot;&gt;';\">&lt;script&gt;</span> </p>"
    );
}

#[test]
fn the_host_learns_which_pictures_are_missing_and_can_give_them() {
    let mut editor = open("<text:p/>");
    let paste = Paste::new(0).html("a<IMG src='blob:https://example.org/1'><img src='file:///home/ann/b.gif'>");
    let missing = editor.paste_omissions(&paste).unwrap().pictures;
    assert_eq!(missing, ["blob:https://example.org/1", "file:///home/ann/b.gif"]);

    let (_, omissions) = editor.paste(paste.pictures(Pictures::default().with(&missing[0], GIF))).unwrap();
    assert_eq!((editor.document().text(), &omissions.pictures[..]), ("a\u{fffc}".into(), &missing[1..]));
    let xml = editor.document().xml();
    let path = xml.split('"').find(|value| value.starts_with("Pictures/")).unwrap();
    assert_eq!(editor.part(path).unwrap(), GIF);
}
