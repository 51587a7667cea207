//! A document as an outline that a person can read.

use crate::view::{Block, Document, Inline, Labels, Paragraph};

/// One paragraph a line, indented by its list level and with its label. Formatted text stands in brackets.
pub fn outline(document: Document<'_>) -> String {
    let mut outliner = Outliner { document, labels: document.labels(), lines: String::new() };
    outliner.blocks(&document.blocks(), 0);
    outliner.lines
}

struct Outliner<'a> {
    document: Document<'a>,
    labels: Labels,
    lines: String,
}

impl Outliner<'_> {
    fn line(&mut self, depth: u32, text: &str) {
        self.lines.push_str(format!("{}{text}", "   ".repeat(depth as usize)).trim_end());
        self.lines.push('\n');
    }

    fn blocks(&mut self, blocks: &[Block<'_>], depth: u32) {
        for block in blocks {
            match block {
                Block::Paragraph(paragraph) => self.paragraph(paragraph, depth),
                Block::Table(table) => {
                    for (row, cells) in table.cells().iter().enumerate() {
                        for (column, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.span().is_some()) {
                            self.line(depth, &format!("(row {}, column {})", row + 1, column + 1));
                            if let Some(Block::Container(cell)) = self.document.block(cell.handle()) {
                                self.blocks(&cell.blocks(), depth + 1);
                            }
                        }
                    }
                }
                Block::Container(container) => {
                    self.line(depth, &format!("({})", container.name()));
                    self.blocks(&container.blocks(), depth + 1);
                }
                _ => {}
            }
        }
    }

    fn paragraph(&mut self, paragraph: &Paragraph<'_>, depth: u32) {
        let (format, mut inner) = (paragraph.format(), Vec::new());
        let mut line = match (self.labels.get(paragraph.handle()), format.heading_level()) {
            (Some(label), _) => format!("{label} "),
            (None, Some(level)) => format!("{} ", "#".repeat(level.min(10) as usize)),
            (None, None) => String::new(),
        };
        for run in paragraph.runs() {
            match run {
                Inline::Text(text, format) if format == Default::default() => line.push_str(&text),
                Inline::Text(text, _) => line.push_str(&format!("[{text}]")),
                Inline::Object(_, content) => {
                    line.push_str(&format!("<{}>", content.name()));
                    inner.extend(content.blocks());
                }
                Inline::Anchored(content) => inner.extend(content.blocks()),
                _ => {}
            }
        }
        self.line(depth + format.list_level(), &line.replace('\u{2028}', "↵"));
        self.blocks(&inner, depth + format.list_level() + 1);
    }
}
