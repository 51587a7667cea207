//! Prints the [model](super::model) as flat ODF, with no white space between elements.

mod lists;
mod parted;
mod styles;

use super::limits::{HtmlError, MAX_OUTPUT_BYTES};
use super::model::{Block, Inline, Paragraph, Portion};
use super::table::{GridCell, Table};
use lychgate_xml::Writer;
use parted::Parted;
use styles::Styles;

pub(super) fn document(blocks: &[Block]) -> Result<String, HtmlError> {
    let mut printer = Printer { parted: Parted::of(blocks), ..Printer::default() };
    printer.blocks(blocks)?;
    let mut xml = Writer::standalone();
    xml.start("office:document");
    xml.attribute("office:version", "1.3");
    xml.attribute("office:mimetype", "application/vnd.oasis.opendocument.text");
    printer.styles.write(&mut xml);
    xml.start("office:body");
    xml.start("office:text");
    xml.splice(&printer.xml.finish());
    Ok(xml.finish())
}

#[derive(Default)]
struct Printer {
    xml: Writer,
    styles: Styles,
    parted: Parted,
}

impl Printer {
    fn blocks(&mut self, blocks: &[Block]) -> Result<(), HtmlError> {
        let mut open_lists = Vec::new();
        for (at, block) in blocks.iter().enumerate() {
            match lists::item_of(block) {
                Some(item) => self.move_to_item(&mut open_lists, item, &blocks[at..]),
                None => self.end_run(&mut open_lists),
            }
            match block {
                Block::Paragraph(paragraph) => self.paragraph(paragraph)?,
                Block::Table(table) => self.table(table)?,
            }
            self.check_size()?;
        }
        self.end_run(&mut open_lists);
        Ok(())
    }

    fn check_size(&self) -> Result<(), HtmlError> {
        let is_too_long = self.xml.byte_count() + self.styles.byte_count() > MAX_OUTPUT_BYTES;
        if is_too_long { Err(HtmlError::OutputBytes) } else { Ok(()) }
    }

    fn attribute(&mut self, name: &str, value: Option<impl ToString>) {
        if let Some(value) = value {
            self.xml.attribute(name, &value.to_string());
        }
    }

    fn empty_element(&mut self, name: &str) {
        self.xml.start(name);
        self.xml.end();
    }

    fn paragraph(&mut self, paragraph: &Paragraph) -> Result<(), HtmlError> {
        let style = self.styles.paragraph(&paragraph.kind);
        self.xml.start(if paragraph.kind.heading_level.is_some() { "text:h" } else { "text:p" });
        self.attribute("text:style-name", style);
        self.attribute("text:outline-level", paragraph.kind.heading_level);
        let mut follows_word = false;
        let mut portions_left = paragraph.portions.len();
        for portions in paragraph.portions.chunk_by(|a, b| a.look.has_link_of(&b.look)) {
            let link = portions.first().and_then(|portion| portion.look.link.as_deref());
            if let Some(link) = link {
                self.xml.start("text:a");
                self.xml.attribute("xlink:type", "simple");
                self.xml.attribute("xlink:href", link);
            }
            for portion in portions {
                portions_left -= 1;
                self.portion(portion, &mut follows_word, portions_left == 0);
                self.check_size()?;
            }
            if link.is_some() {
                self.xml.end();
            }
        }
        self.xml.end();
        Ok(())
    }

    fn portion(&mut self, portion: &Portion, follows_word: &mut bool, ends_paragraph: bool) {
        let style = self.styles.text(&portion.look.format);
        if let Some(style) = &style {
            self.xml.start("text:span");
            self.xml.attribute("text:style-name", style);
        }
        match &portion.content {
            Inline::Text(text) => self.text(text, follows_word, ends_paragraph),
            Inline::Image(image) => {
                image.write(&mut self.xml);
                *follows_word = true;
            }
        }
        if style.is_some() {
            self.xml.end();
        }
    }

    /// An ODF reader keeps a literal space only after a word, and may drop one at the end of the paragraph.
    fn text(&mut self, text: &str, follows_word: &mut bool, ends_paragraph: bool) {
        let mut rest = text;
        while !rest.is_empty() && self.check_size().is_ok() {
            let word_length = rest.find([' ', '\t', '\n']).unwrap_or(rest.len());
            let spaces = rest.len() - rest.trim_start_matches(' ').len();
            let (piece, after) = rest.split_at(word_length.max(spaces).max(1));
            match piece {
                "\t" => self.empty_element("text:tab"),
                "\n" => self.empty_element("text:line-break"),
                _ if spaces > 0 => self.spaces(spaces, *follows_word && !(ends_paragraph && after.is_empty())),
                word => self.xml.text(word),
            }
            (rest, *follows_word) = (after, word_length > 0);
        }
    }

    fn spaces(&mut self, count: usize, first_is_literal: bool) {
        self.xml.text(if first_is_literal { " " } else { "" });
        let count = count - usize::from(first_is_literal);
        if count > 0 {
            self.xml.start("text:s");
            self.attribute("text:c", (count > 1).then_some(count));
            self.xml.end();
        }
    }

    fn table(&mut self, table: &Table) -> Result<(), HtmlError> {
        self.xml.start("table:table");
        self.xml.attribute("table:style-name", &self.styles.directed_table(table.is_right_to_left));
        (0..table.columns).for_each(|_| self.empty_element("table:table-column"));
        let (header, body) = table.rows.split_at(table.header_rows);
        if !header.is_empty() {
            self.xml.start("table:table-header-rows");
            self.rows(header)?;
            self.xml.end();
        }
        self.rows(body)?;
        self.xml.end();
        Ok(())
    }

    fn rows(&mut self, rows: &[Vec<GridCell>]) -> Result<(), HtmlError> {
        for row in rows {
            self.xml.start("table:table-row");
            row.iter().try_for_each(|cell| self.cell(cell))?;
            self.xml.end();
        }
        Ok(())
    }

    fn cell(&mut self, cell: &GridCell) -> Result<(), HtmlError> {
        let GridCell::Cell(cell) = cell else {
            self.empty_element("table:covered-table-cell");
            return Ok(());
        };
        self.xml.start("table:table-cell");
        self.xml.attribute("table:style-name", &self.styles.cell(&cell.format));
        self.attribute("table:number-columns-spanned", (cell.column_span > 1).then_some(cell.column_span));
        self.attribute("table:number-rows-spanned", (cell.row_span > 1).then_some(cell.row_span));
        self.blocks(&cell.blocks)?;
        // The caret needs a place in every cell, also after a nested table.
        if !matches!(cell.blocks.last(), Some(Block::Paragraph(_))) {
            self.empty_element("text:p");
        }
        self.xml.end();
        Ok(())
    }
}
