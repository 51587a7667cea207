//! Generated input.

use lychgate::{Editor, MemberId};

/// A usual document has this many chapters, of 30 paragraphs each.
pub(crate) const CHAPTERS: usize = 60;
/// The steps of each of its paragraphs.
pub(crate) const PARAGRAPH_STEPS: u32 = 64;

const PARAGRAPH: &str = r#"<text:p text:style-name="Body">The gate stands at <text:span text:style-name="Strong">the edge</text:span> of the yard, under a roof of tiles.</text:p>"#;

/// Ten paragraphs, and two lists of ten items at level 2.
fn chapter() -> String {
    let items = format!("<text:list-item>{PARAGRAPH}</text:list-item>").repeat(10);
    let list = format!(
        r#"<text:list text:style-name="L"><text:list-item><text:list>{items}</text:list></text:list-item></text:list>"#
    );
    PARAGRAPH.repeat(10) + &list.repeat(2)
}

pub(crate) fn book(factor: usize) -> Editor {
    let editor = Editor::from_xml(&chapter().repeat(CHAPTERS * factor), MemberId(1)).unwrap();
    assert_eq!(editor.document().step_count() as usize, CHAPTERS * factor * 30 * PARAGRAPH_STEPS as usize);
    editor
}

/// One paragraph of 10,000 characters in 200 runs, or ten times that.
pub(crate) fn long_paragraph(factor: usize) -> Editor {
    let runs = format!(r#"{0}<text:span text:style-name="Strong">{0}</text:span>"#, "lych gate ".repeat(5));
    Editor::from_xml(&format!("<text:p>{}</text:p>", runs.repeat(100 * factor)), MemberId(1)).unwrap()
}

/// A page of HTML with a heading, formatting, a list and a table, 20 times or ten times that.
pub(crate) fn clipboard(factor: usize) -> String {
    let page = "<h2>Gates</h2><p>A <b>roofed</b> gate, of <i>oak</i>.</p><ul><li>Posts<li>Roof<ol><li>Tiles</ol></ul>\
                <table><tr><td>Oak<td>12<tr><td>Stone<td>3</table>";
    page.repeat(20 * factor)
}
