//! Generated input.

use crate::FACTORS;
use crate::table::Case;

/// A usual document has this many chapters, of so many paragraphs each.
pub(crate) const CHAPTERS: usize = 60;
pub(crate) const PARAGRAPHS: u32 = 35;
/// The steps of each of its paragraphs.
pub(crate) const PARAGRAPH_STEPS: u32 = 64;

const PARAGRAPH: &str = r#"<text:p text:style-name="Body">The gate stands at <text:span text:style-name="Strong">the edge</text:span> of the yard, under a roof of tiles.</text:p>"#;

/// Ten paragraphs, two lists of ten items at level 2, a heading, and a table of four cells.
fn chapter() -> String {
    let items = format!("<text:list-item>{PARAGRAPH}</text:list-item>").repeat(10);
    let list = format!(
        r#"<text:list text:style-name="L"><text:list-item><text:list>{items}</text:list></text:list-item></text:list>"#
    );
    let heading = PARAGRAPH.replace("<text:p", r#"<text:h text:outline-level="1""#).replace("</text:p", "</text:h");
    let row = format!(
        "<table:table-row>{}</table:table-row>",
        format!("<table:table-cell>{PARAGRAPH}</table:table-cell>").repeat(2)
    );
    let table =
        format!(r#"<table:table><table:table-column table:number-columns-repeated="2"/>{row}{row}</table:table>"#);
    PARAGRAPH.repeat(10) + &list.repeat(2) + &heading + &table
}

pub(crate) fn book(factor: usize) -> String {
    chapter().repeat(CHAPTERS * factor)
}

pub(crate) fn paragraphs_in(factor: usize) -> usize {
    CHAPTERS * PARAGRAPHS as usize * factor
}

/// The usual document and one ten times as long, each with how much of a work one run does in it.
pub(crate) fn book_cases(work: fn(usize) -> usize) -> [Case; 2] {
    FACTORS.map(|factor| Case::of(format!("{} paragraphs", paragraphs_in(factor)), work(factor)))
}

pub(crate) const COLUMNS: usize = 5;
pub(crate) const CELL_STEPS: u32 = 5;

pub(crate) fn long_table(rows: usize) -> String {
    let cells = "<table:table-cell><text:p>gate</text:p></table:table-cell>".repeat(COLUMNS);
    let rows = format!("<table:table-row>{cells}</table:table-row>").repeat(rows);
    format!(
        r#"<table:table><table:table-column table:number-columns-repeated="{COLUMNS}"/>{rows}</table:table><text:p/>"#
    )
}

/// One paragraph of 10,000 characters in 200 runs, or ten times that.
pub(crate) fn long_paragraph(factor: usize) -> String {
    let runs = format!(r#"{0}<text:span text:style-name="Strong">{0}</text:span>"#, "lych gate ".repeat(5));
    format!("<text:p>{}</text:p>", runs.repeat(100 * factor))
}

/// A page of HTML with a heading, formatting, a list and a table, 20 times or ten times that.
pub(crate) fn clipboard(factor: usize) -> String {
    let page = "<h2>Gates</h2><p>A <b>roofed</b> gate, of <i>oak</i>.</p><ul><li>Posts<li>Roof<ol><li>Tiles</ol></ul>\
                <table><tr><td>Oak<td>12<tr><td>Stone<td>3</table>";
    page.repeat(20 * factor)
}
