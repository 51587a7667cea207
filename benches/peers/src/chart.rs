//! Draws the outcomes as an SVG of small bar charts, one a work, each on its own linear scale from zero.

use crate::{
    engines::LYCHGATE,
    measure::Outcome,
    table::{NO_UNDO_NOTE, label},
    works::Contender,
};

const COLUMNS: usize = 2;
const MARGIN: usize = 20;
const PANEL_WIDTH: usize = 410;
const LABEL_WIDTH: usize = 118;
const LONGEST_BAR: f64 = 205.0;
const ROW_HEIGHT: usize = 22;

/// The chart paints its own background, since a page's theme need not be the one that the browser reports.
const STYLE: &str = "text{font:13px system-ui,sans-serif;fill:#1f2328}.title{font-weight:600;font-size:14px}\
    .page{fill:#fff}.peer{fill:#8c959f}.ours{fill:#0969da}\
    @media(prefers-color-scheme:dark){text{fill:#e6edf3}.page{fill:#0d1117}.ours{fill:#4493f8}}";

pub fn render(contenders: &[Contender], outcomes: &[Outcome]) -> String {
    // One row for the title and one of space below the bars.
    let panel_height = (contenders.len() + 2) * ROW_HEIGHT;
    let width = 2 * MARGIN + outcomes.len().min(COLUMNS) * PANEL_WIDTH;
    let caption_y = MARGIN + outcomes.len().div_ceil(COLUMNS) * panel_height + 8;
    let height = caption_y + MARGIN;
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
        ),
        format!("<title>Editing engines side by side</title><style>{STYLE}</style>"),
        format!(r#"<rect class="page" width="{width}" height="{height}" rx="8"/>"#),
    ];
    for (index, outcome) in outcomes.iter().enumerate() {
        let (x, y) = (MARGIN + index % COLUMNS * PANEL_WIDTH, MARGIN + index / COLUMNS * panel_height);
        lines.push(format!(r#"<g transform="translate({x} {y})">"#));
        lines.push(format!(r#"<text class="title" y="12">{}</text>"#, outcome.title));
        lines.extend(contenders.iter().enumerate().map(|(row, contender)| bar(outcome, contender, row)));
        lines.push("</g>".into());
    }
    lines.push(format!(r#"<text x="{MARGIN}" y="{caption_y}">Shorter is better. {NO_UNDO_NOTE}</text>"#));
    lines.push("</svg>\n".into());
    lines.join("\n")
}

fn bar(outcome: &Outcome, contender: &Contender, row: usize) -> String {
    let top = (row + 1) * ROW_HEIGHT;
    let baseline = top + 12;
    let name = format!(r#"<text y="{baseline}">{}</text>"#, label(contender));
    let Some(figure) = outcome.figure_of(contender.name) else {
        return format!(r#"{name}<text x="{LABEL_WIDTH}" y="{baseline}">–</text>"#);
    };
    let largest = outcome.figures.iter().map(|&(_, figure)| figure).fold(0.0, f64::max);
    // Figures differ a thousandfold, and the smallest must stay visible.
    let length = (figure / largest * LONGEST_BAR).max(1.5);
    let class = if contender.name == LYCHGATE { "ours" } else { "peer" };
    let rect = format!(r#"<rect class="{class}" x="{LABEL_WIDTH}" y="{top}" width="{length:.1}" height="15"/>"#);
    let value_x = LABEL_WIDTH as f64 + length + 6.0;
    format!(r#"{name}{rect}<text x="{value_x:.1}" y="{baseline}">{}</text>"#, outcome.work.unit().format(figure))
}
