//! A selection as HTML, with all formatting in `style` attributes.
//!
//! The XML writer prints it, so text and values are escaped, and only `br`, `img` and `meta` may be empty.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use foldhash::HashMap;
use lychgate_core::{Attributes, ElementRef, Kind, Node, Tree};
use lychgate_xml::picture::sniff;
use lychgate_xml::{Element, Writer, is_safe_url, safe_uri};

use super::cut::{self, Cut, Rectangle};
use super::html_lists::OpenLists;
use super::text;
use crate::file::Shell;
use crate::model::keys::{self, DESCRIPTION, LINK, OUTLINE_LEVEL, STYLE_NAME, TAG};
use crate::model::lists::ListBlock;
use crate::model::opaque::{is_drawing, to_xml};
use crate::model::resolved::{self, Resolved};
use crate::model::styles::css;
use crate::model::styles::scripts::Script;
use crate::model::table::{Cell, Grid, Merging, is_header};
use crate::model::{EditError, cell_look, length, packed};
use crate::view::Position;

/// Paragraphs, headings, lists, tables, links and pictures, for other programs.
pub fn copy_html(tree: &Tree, shell: &Shell, position: &Position, length: i32) -> Result<String, EditError> {
    let cuts = cut::without_hidden(cut::selection(tree, position, length)?);
    let mut page = Page { tree, shell, html: Writer::fragment(), labels: HashMap::default(), in_right_to_left: false };
    page.html.element(&Element::new("meta").with_attribute("charset", "utf-8"));
    match &cuts[..] {
        [Cut::Paragraph(..)] if length == 0 => {}
        // Words from a paragraph join the one that they are pasted into.
        [Cut::Paragraph(paragraph, content)] if length.unsigned_abs() < steps_in(*paragraph) => {
            page.html.start("span");
            page.html.attribute("style", "white-space:pre-wrap");
            page.content(*paragraph, content);
        }
        _ => {
            page.labels = cut::labels(tree);
            page.blocks(&cuts);
        }
    }
    Ok(page.html.finish())
}

fn steps_in(paragraph: ElementRef<'_>) -> u32 {
    paragraph.segments().map(ElementRef::inner_steps).sum()
}

struct Page<'a> {
    tree: &'a Tree,
    shell: &'a Shell,
    html: Writer,
    labels: HashMap<u32, String>,
    /// Whether an open element runs from right to left, which HTML hands down to the paragraphs in it.
    in_right_to_left: bool,
}

impl Page<'_> {
    fn blocks(&mut self, cuts: &[Cut<'_>]) {
        let (mut lists, outer) = (OpenLists::default(), self.in_right_to_left);
        for cut in cuts {
            match if let Cut::Paragraph(paragraph, _) = cut { ListBlock::of(*paragraph) } else { None } {
                Some(item) => {
                    let is_right_to_left = resolved::is_right_to_left(&self.properties_of(item.block));
                    lists.enter(
                        &mut self.html,
                        item,
                        self.labels.get(&item.block.id().0).map(|x| &**x),
                        is_right_to_left,
                    );
                }
                None => lists.close(&mut self.html, 0),
            }
            self.in_right_to_left = outer || lists.has_right_to_left();
            match cut {
                Cut::Paragraph(paragraph, content) => self.paragraph(*paragraph, content),
                Cut::Cells(grid, rectangle) => self.table(*grid, rectangle),
                Cut::Whole(grid) if grid.kind() == Kind::Grid => self.table(*grid, &Rectangle::ALL),
                Cut::Whole(container) => self.blocks(&cut::content(*container)),
            }
        }
        lists.close(&mut self.html, 0);
        self.in_right_to_left = outer;
    }

    fn properties_of(&self, paragraph: ElementRef<'_>) -> Resolved {
        resolved::properties(self.tree, "paragraph", paragraph.attribute(STYLE_NAME), direct(paragraph.attributes()))
    }

    fn paragraph(&mut self, paragraph: ElementRef<'_>, content: &[Node]) {
        let outline_level = || paragraph.attribute(OUTLINE_LEVEL).and_then(|level| level.parse().ok()).unwrap_or(1);
        match paragraph.attribute(TAG).map(|_| outline_level().max(1_u32)) {
            None => self.html.start("p"),
            Some(level @ ..=6) => self.html.start(&format!("h{level}")),
            Some(level) => {
                self.html.start("p");
                self.html.attribute("role", "heading");
                self.html.attribute("aria-level", &level.to_string());
            }
        }
        let properties = self.properties_of(paragraph);
        if resolved::is_right_to_left(&properties) {
            self.html.attribute("dir", "rtl");
        } else if self.in_right_to_left {
            self.html.attribute("dir", "ltr");
        }
        self.html.attribute("style", &css::of_paragraph(&properties, ListBlock::of(paragraph).is_some()));
        self.content(paragraph, content);
        self.end();
    }

    /// An empty last line takes room only if a `br` ends it.
    fn content(&mut self, paragraph: ElementRef<'_>, content: &[Node]) {
        let mut last_line_is_empty = true;
        let first_letter = content.iter().find_map(|node| text::text_of(node).chars().find_map(Script::of));
        let mut script = first_letter.unwrap_or(Script::Latin);
        for node in content {
            let (text, mut picture) = (text::text_of(node), self.picture(node));
            if text.is_empty() && picture.is_none() {
                continue;
            }
            last_line_is_empty = text.ends_with('\n');
            let properties = resolved::of_characters(paragraph, node.attributes());
            for (style, text) in by_script(&text, &mut script, &properties) {
                let wrappers = self.start_wrappers(node, &style);
                picture.take().inspect(|picture| self.html.element(picture));
                for (index, line) in text.split('\n').enumerate() {
                    if index > 0 {
                        self.html.element(&Element::new("br"));
                    }
                    self.html.text(line);
                }
                (0..wrappers).for_each(|_| self.html.end());
            }
        }
        if last_line_is_empty {
            self.html.element(&Element::new("br"));
        }
    }

    /// Returns how many elements it has started.
    fn start_wrappers(&mut self, node: &Node, style: &str) -> usize {
        let format = node.attributes();
        let link = packed::records(format.get(LINK)).next_back().and_then(|link| link.attribute("xlink:href"));
        let is_note = matches!(node, Node::Element(element) if &*element.name == "text:note");
        let wrappers = [
            link.filter(|url| is_safe_url(url)).map(|url| Element::new("a").with_attribute("href", url)),
            (!style.is_empty()).then(|| Element::new("span").with_attribute("style", style)),
            is_note.then(|| Element::new("sup")),
        ];
        wrappers.iter().flatten().map(|wrapper| self.html.start_like(wrapper)).count()
    }

    /// The `img` for a frame that shows a picture which is at hand or on the web.
    fn picture(&self, node: &Node) -> Option<Element> {
        if !matches!(node, Node::Element(element) if is_drawing(&element.name)) {
            return None;
        }
        let drawing = to_xml(node).into_element()?;
        let frame = drawing.child("draw:frame").filter(|_| &*drawing.name == "draw:a").unwrap_or(&drawing);
        let source = frame.elements().filter(|child| &*child.name == "draw:image").find_map(|x| self.source(x))?;
        let edited = node.attributes().get(DESCRIPTION).map(String::from);
        let description = edited.or_else(|| frame.child("svg:desc").map(Element::text)).unwrap_or_default();
        let mut image = Element::new("img").with_attribute("src", &source).with_attribute("alt", &description);
        for side in ["width", "height"] {
            if let Some(hundredths) = frame.attribute(&format!("svg:{side}")).and_then(length::size) {
                image.set_attribute(side, &(f64::from(hundredths) * 96.0 / 2540.0).round().to_string());
            }
        }
        Some(image)
    }

    fn source(&self, image: &Element) -> Option<String> {
        let address = image.attribute("xlink:href");
        let inline = || {
            let digits: String = image.child("office:binary-data")?.text().split_ascii_whitespace().collect();
            BASE64_STANDARD.decode(digits).ok()
        };
        match address.and_then(|path| self.shell.part(self.tree, path)).or_else(inline) {
            Some(bytes) => {
                Some(format!("data:{};base64,{}", sniff(&bytes)?.media_type, BASE64_STANDARD.encode(&bytes)))
            }
            None => safe_uri(address?).filter(|url| url.starts_with("http:") || url.starts_with("https:")),
        }
    }

    fn table(&mut self, grid: ElementRef<'_>, rectangle: &Rectangle) {
        let table = Grid::of(grid);
        self.html.start("table");
        self.html.attribute("style", "border-collapse:collapse");
        let outer = self.in_right_to_left;
        if cell_look::is_right_to_left(grid) {
            self.html.attribute("dir", "rtl");
            self.in_right_to_left = true;
        }
        let heads = head_rows(&table, rectangle);
        for (index, row) in rectangle.rows.clone().take_while(|row| *row < table.height()).enumerate() {
            if heads > 0 && index == 0 {
                self.html.start("thead");
            }
            self.html.start("tr");
            for (column, cell) in cells_in(&table, row, rectangle) {
                let (rows, columns) = match cell.merging {
                    Merging::Under(top, left) if rectangle.rows.contains(&top) && rectangle.columns.contains(&left) => {
                        continue;
                    }
                    Merging::Spans(rows, columns) => (rows, columns),
                    _ => (1, 1),
                };
                self.html.start("td");
                let rows = (row..row + rows).filter(|row| rectangle.rows.contains(row)).count();
                let columns = (column..column + columns).filter(|column| rectangle.columns.contains(column)).count();
                for (name, count) in [("rowspan", rows), ("colspan", columns)].into_iter().filter(|span| span.1 > 1) {
                    self.html.attribute(name, &count.to_string());
                }
                self.html.attribute("style", &css::of_cell(&resolved::of_table_part(cell.element, "table-cell")));
                if !cell.is_covered() {
                    self.blocks(&cut::content(cell.element));
                }
                self.end();
            }
            self.end();
            if index + 1 == heads {
                self.end();
            }
        }
        self.end();
        self.in_right_to_left = outer;
    }

    /// Ends an element with an end tag, even if it is empty: HTML does not know `<td/>`.
    fn end(&mut self) {
        self.html.splice("");
        self.html.end();
    }
}

/// How many of the copied rows go into a `thead`. None do if a cell reaches out of them, which HTML does not allow.
fn head_rows(table: &Grid<'_>, rectangle: &Rectangle) -> usize {
    let heads = rectangle.rows.clone().take_while(|row| table.row(*row).is_some_and(is_header)).count();
    let next = rectangle.rows.start() + heads;
    let mut below = cells_in(table, next, rectangle);
    if below.any(|(_, cell)| matches!(cell.merging, Merging::Under(top, _) if top < next)) { 0 } else { heads }
}

/// The copied cells of a row, each with its column.
fn cells_in<'a>(table: &Grid<'a>, row: usize, rectangle: &Rectangle) -> impl Iterator<Item = (usize, Cell<'a>)> {
    rectangle.columns.clone().map_while(move |column| Some((column, table.cell((row, column))?)))
}

/// Text in pieces with their CSS, cut where another class of scripts looks different. `script` is that of the last
/// letter so far.
fn by_script<'t>(text: &'t str, script: &mut Script, properties: &Resolved) -> Vec<(String, &'t str)> {
    let style_for = |script| css::of_text(&resolved::for_script(properties, script));
    *script = text.chars().find_map(Script::of).unwrap_or(*script);
    let (mut pieces, mut start, mut style) = (Vec::new(), 0, style_for(*script));
    for (at, own) in text.char_indices().filter_map(|(at, c)| Some((at, Script::of(c)?))) {
        if std::mem::replace(script, own) == own {
            continue;
        }
        let next = style_for(own);
        if next != style {
            pieces.push((std::mem::replace(&mut style, next), &text[start..at]));
            start = at;
        }
    }
    pieces.push((style, &text[start..]));
    pieces
}

fn direct(attributes: &Attributes) -> impl Iterator<Item = (&str, &str)> {
    keys::properties(attributes).map(|(_, name, value)| (name, value))
}
