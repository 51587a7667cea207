//! Prints the [model](super::model) as flat ODF, with no white space between elements.

use super::limits::{HtmlError, LIST_LEVELS, MAX_OUTPUT_BYTES};
use super::list::{Item, Marker};
use super::model::{Block, Inline, Inlined, Paragraph};
use super::styles::{ListLevels, Styles};
use super::table::{GridCell, Table};
use super::xml::{push_attribute, push_escaped};

const DOCUMENT_START: &str = concat!(
    r#"<office:document xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0""#,
    r#" xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0""#,
    r#" xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0""#,
    r#" xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0""#,
    r#" xmlns:draw="urn:oasis:names:tc:opendocument:xmlns:drawing:1.0""#,
    r#" xmlns:fo="urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0""#,
    r#" xmlns:svg="urn:oasis:names:tc:opendocument:xmlns:svg-compatible:1.0""#,
    r#" xmlns:xlink="http://www.w3.org/1999/xlink""#,
    r#" office:version="1.3" office:mimetype="application/vnd.oasis.opendocument.text">"#,
);

pub(super) fn document(blocks: &[Block]) -> Result<String, HtmlError> {
    let mut writer = Writer::default();
    writer.blocks(blocks)?;
    let mut out = String::from(DOCUMENT_START);
    writer.styles.write(&mut out);
    out.extend(["<office:body><office:text>", &writer.out, "</office:text></office:body></office:document>"]);
    Ok(out)
}

#[derive(Default)]
struct Writer {
    out: String,
    styles: Styles,
}

/// A `text:list` and its last `text:list-item`, both still open.
struct OpenList {
    levels: ListLevels,
    /// `None` while the item only holds a deeper list.
    item: Option<Item>,
}

impl Writer {
    fn blocks(&mut self, blocks: &[Block]) -> Result<(), HtmlError> {
        let mut lists = Vec::new();
        for (at, block) in blocks.iter().enumerate() {
            match item_of(block) {
                Some(item) => self.move_to_item(&mut lists, item, &blocks[at..]),
                None => self.close_lists(&mut lists, 0),
            }
            match block {
                Block::Paragraph(paragraph) => self.paragraph(paragraph)?,
                Block::Table(table) => self.table(table)?,
            }
            self.check_size()?;
        }
        self.close_lists(&mut lists, 0);
        Ok(())
    }

    fn check_size(&self) -> Result<(), HtmlError> {
        if self.out.len() + self.styles.byte_count() > MAX_OUTPUT_BYTES { Err(HtmlError::OutputBytes) } else { Ok(()) }
    }

    /// Closes and opens lists and items until `item`, with which `rest` begins, is the innermost.
    fn move_to_item(&mut self, lists: &mut Vec<OpenList>, item: Item, rest: &[Block]) {
        self.close_lists(lists, item.level + 1);
        if let Some(open) = lists.get_mut(item.level) {
            if open.item.is_some_and(|last| last.id == item.id) {
                return;
            }
            if open.item.is_none_or(|last| last.list == item.list) && open.levels[item.level].0 == item.marker {
                self.out.push_str("</text:list-item>");
                self.open_item(item, open.item.map(|last| last.number + 1));
                open.item = Some(item);
                return;
            }
            self.close_lists(lists, item.level);
        }
        while lists.len() <= item.level {
            let is_innermost = lists.len() == item.level;
            let inherited = lists.last().map(|outer| outer.levels);
            let mut levels = inherited.unwrap_or_else(|| levels_ahead(rest));
            if is_innermost && levels[item.level].0 != item.marker {
                levels[item.level] = level_for(item);
            }
            self.out.push_str("<text:list");
            let style = (inherited != Some(levels)).then(|| self.styles.list(&levels));
            push_attribute(&mut self.out, "text:style-name", style);
            self.out.push('>');
            if is_innermost {
                self.open_item(item, Some(levels[item.level].1));
            } else {
                self.out.push_str("<text:list-item>");
            }
            lists.push(OpenList { levels, item: is_innermost.then_some(item) });
        }
    }

    /// `counted` is the number that the item gets unless it states one, where that is certain.
    fn open_item(&mut self, item: Item, counted: Option<u32>) {
        let restarts = matches!(item.marker, Marker::Number { .. }) && counted != Some(item.number);
        self.out.push_str("<text:list-item");
        push_attribute(&mut self.out, "text:start-value", restarts.then_some(item.number));
        self.out.push('>');
    }

    fn close_lists(&mut self, lists: &mut Vec<OpenList>, keep: usize) {
        self.out.extend(lists.drain(keep.min(lists.len())..).map(|_| "</text:list-item></text:list>"));
    }

    fn paragraph(&mut self, paragraph: &Paragraph) -> Result<(), HtmlError> {
        let element = if paragraph.kind.heading_level.is_some() { "text:h" } else { "text:p" };
        self.out.extend(["<", element]);
        push_attribute(&mut self.out, "text:style-name", self.styles.paragraph(&paragraph.kind));
        push_attribute(&mut self.out, "text:outline-level", paragraph.kind.heading_level);
        self.out.push('>');
        let mut follows_word = false;
        let mut runs_left = paragraph.runs.len();
        for runs in paragraph.runs.chunk_by(|a, b| a.look.has_link_of(&b.look)) {
            let link = runs.first().and_then(|run| run.look.link.as_deref());
            if link.is_some() {
                self.out.push_str(r#"<text:a xlink:type="simple""#);
                push_attribute(&mut self.out, "xlink:href", link);
                self.out.push('>');
            }
            for run in runs {
                runs_left -= 1;
                self.run(run, &mut follows_word, runs_left == 0);
                self.check_size()?;
            }
            self.out.extend(link.map(|_| "</text:a>"));
        }
        self.out.extend(["</", element, ">"]);
        Ok(())
    }

    fn run(&mut self, run: &Inlined, follows_word: &mut bool, ends_paragraph: bool) {
        let style = self.styles.text(&run.look.format);
        if let Some(style) = &style {
            self.out.extend([r#"<text:span text:style-name=""#, style, r#"">"#]);
        }
        match &run.content {
            Inline::Text(text) => self.text(text, follows_word, ends_paragraph),
            Inline::Image(image) => {
                image.write(&mut self.out);
                *follows_word = true;
            }
        }
        self.out.extend(style.map(|_| "</text:span>"));
    }

    /// An ODF reader keeps a literal space only after a word, and may drop one at the end of the paragraph.
    fn text(&mut self, text: &str, follows_word: &mut bool, ends_paragraph: bool) {
        let mut rest = text;
        while !rest.is_empty() && self.check_size().is_ok() {
            let word_length = rest.find([' ', '\t', '\n']).unwrap_or(rest.len());
            let spaces = rest.len() - rest.trim_start_matches(' ').len();
            let (piece, after) = rest.split_at(word_length.max(spaces).max(1));
            match piece {
                "\t" => self.out.push_str("<text:tab/>"),
                "\n" => self.out.push_str("<text:line-break/>"),
                _ if spaces > 0 => self.spaces(spaces, *follows_word && !(ends_paragraph && after.is_empty())),
                word => push_escaped(&mut self.out, word),
            }
            (rest, *follows_word) = (after, word_length > 0);
        }
    }

    fn spaces(&mut self, count: usize, first_is_literal: bool) {
        self.out.extend(first_is_literal.then_some(' '));
        let count = count - usize::from(first_is_literal);
        if count > 0 {
            self.out.push_str("<text:s");
            push_attribute(&mut self.out, "text:c", (count > 1).then_some(count));
            self.out.push_str("/>");
        }
    }

    fn table(&mut self, table: &Table) -> Result<(), HtmlError> {
        self.out.extend([r#"<table:table table:style-name=""#, &self.styles.table(), r#"">"#]);
        self.out.push_str(&"<table:table-column/>".repeat(table.columns));
        let (header, body) = table.rows.split_at(table.header_rows);
        if !header.is_empty() {
            self.out.push_str("<table:table-header-rows>");
            self.rows(header)?;
            self.out.push_str("</table:table-header-rows>");
        }
        self.rows(body)?;
        self.out.push_str("</table:table>");
        Ok(())
    }

    fn rows(&mut self, rows: &[Vec<GridCell>]) -> Result<(), HtmlError> {
        for row in rows {
            self.out.push_str("<table:table-row>");
            row.iter().try_for_each(|slot| self.slot(slot))?;
            self.out.push_str("</table:table-row>");
        }
        Ok(())
    }

    fn slot(&mut self, slot: &GridCell) -> Result<(), HtmlError> {
        let GridCell::Cell(cell) = slot else {
            self.out.push_str("<table:covered-table-cell/>");
            return Ok(());
        };
        let out = &mut self.out;
        out.push_str("<table:table-cell");
        push_attribute(out, "table:style-name", Some(self.styles.cell(&cell.format)));
        push_attribute(out, "table:number-columns-spanned", (cell.column_span > 1).then_some(cell.column_span));
        push_attribute(out, "table:number-rows-spanned", (cell.row_span > 1).then_some(cell.row_span));
        out.push('>');
        self.blocks(&cell.blocks)?;
        // The caret needs a place in every cell, also after a nested table.
        if !matches!(cell.blocks.last(), Some(Block::Paragraph(_))) {
            self.out.push_str("<text:p></text:p>");
        }
        self.out.push_str("</table:table-cell>");
        Ok(())
    }
}

fn item_of(block: &Block) -> Option<Item> {
    match block {
        Block::Paragraph(paragraph) => paragraph.kind.item,
        Block::Table(_) => None,
    }
}

/// A list style cannot start at 0; an item can.
fn level_for(item: Item) -> (Marker, u32) {
    (item.marker, if matches!(item.marker, Marker::Bullet(_)) { 1 } else { item.number.max(1) })
}

/// The style for the list that begins with `blocks`: each level looks like its first item, or else like the list's.
fn levels_ahead(blocks: &[Block]) -> ListLevels {
    let mut first_items = [None::<Item>; LIST_LEVELS];
    for item in blocks.iter().map_while(item_of) {
        let first = *first_items[item.level].get_or_insert(item);
        if item.level == 0 && (first.list, first.marker) != (item.list, item.marker) {
            break;
        }
    }
    let is_numbered = first_items.iter().flatten().next().is_some_and(|item| !matches!(item.marker, Marker::Bullet(_)));
    std::array::from_fn(|level| {
        let unused = if is_numbered { Marker::number("1") } else { Marker::bullet_for(level) };
        first_items[level].map_or((unused, 1), level_for)
    })
}
