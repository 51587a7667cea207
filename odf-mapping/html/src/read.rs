//! Walks the HTML tree once, without recursion, and builds the [model](super::model).

use super::css::{Length, Sheet, Style};
use super::dom::{Content, Dom, Element, NodeId};
use super::flow::{Flow, WhiteSpace};
use super::image::Image;
use super::limits::{HtmlError, MAX_CELLS, MAX_TABLE_DEPTH};
use super::list::List;
use super::math::{self, Notation};
use super::model::{Block, Look, ParagraphKind};
use super::pictures::{Absence, Pictures};
use super::role::Role;
use super::table::{Cell, CellFormat, TableBuilder};
use super::text_format::heading_size;
use super::word::{self, WordLists};
use lychgate_xml::safe_uri;
use std::mem::{replace, take};
use std::rc::Rc;

pub(super) fn read<'a>(dom: &'a Dom, sheet: Sheet, pictures: &mut Pictures<'a>) -> Result<Vec<Block>, HtmlError> {
    let mut reader = Reader {
        dom,
        sheet,
        pictures,
        context: Context::default(),
        open: Vec::new(),
        flow: Flow::default(),
        outer_flows: Vec::new(),
        lists: Vec::new(),
        implied_list: List::implied(Dom::ROOT),
        word_lists: WordLists::default(),
        tables: Vec::new(),
        cells_left: MAX_CELLS,
    };
    let mut next = dom[Dom::ROOT].first_child;
    loop {
        next = match next {
            Some(id) => reader.visit(id)?,
            None => match reader.open.pop() {
                Some(open) => reader.leave(open)?,
                None => return Ok(reader.flow.blocks),
            },
        };
    }
}

/// What an element hands down to its children.
#[derive(Clone, Default)]
struct Context {
    look: Look,
    paragraph: ParagraphKind,
    white_space: WhiteSpace,
    cell: CellFormat,
    /// Whether the innermost open list is around this point, with no table between.
    in_list: bool,
    /// Whether a block is around this point.
    in_block: bool,
    /// Word's stand-ins end with their parent at the latest, so one that is left open loses little.
    in_stand_in: bool,
    in_formula: bool,
}

impl Context {
    fn style_font_size(&self) -> Length {
        self.paragraph.heading_level.map_or(Length::DEFAULT_FONT_SIZE, heading_size)
    }

    fn font_size(&self) -> Length {
        self.look.format.size.unwrap_or(self.style_font_size())
    }

    fn inside(&self, element: &Element, style: &Style, role: Role) -> Self {
        let mut inner = self.clone();
        match role {
            Role::Heading(level) => {
                inner.paragraph.heading_level = Some(level);
                Rc::make_mut(&mut inner.look.format).size = None;
            }
            Role::Table => {
                inner = Self { look: inner.look, ..Self::default() };
                inner.paragraph.format = self.paragraph.format.direction_only().directed_by(element, style);
            }
            _ => {}
        }
        let format = inner.look.format.inside(element, style, role.is_inline(), inner.style_font_size());
        if format != *inner.look.format {
            inner.look.format = Rc::new(format);
        }
        if &*element.name == "a" {
            inner.look.link = element.attribute("href").and_then(safe_uri).map(Rc::from);
        }
        inner.white_space = inner.white_space.inside(element, style);
        let paragraph = inner.paragraph.format;
        match role {
            Role::Block | Role::Heading(_) | Role::Item => {
                inner.paragraph.format = paragraph.inside(element, style, inner.font_size());
                inner.in_block = true;
            }
            Role::Page | Role::List => inner.paragraph.format = paragraph.aligned_by(element, style),
            Role::RowGroup(_) | Role::Row | Role::Cell => {
                inner.paragraph.format = paragraph.aligned_by(element, style);
                inner.cell = inner.cell.inside(element, style);
            }
            Role::Table => inner.cell = inner.cell.inside(element, style),
            Role::Inline | Role::LineBreak | Role::Image | Role::Tabs(_) | Role::ParagraphMark => {}
        }
        inner
    }
}

struct OpenElement<'a> {
    id: NodeId,
    element: &'a Element,
    role: Role,
    outer_context: Context,
    blocks_before: usize,
    /// What closes it in a formula.
    closing: &'static str,
}

struct Reader<'a, 'p> {
    dom: &'a Dom,
    sheet: Sheet,
    pictures: &'p mut Pictures<'a>,
    context: Context,
    open: Vec<OpenElement<'a>>,
    flow: Flow,
    /// One for each open cell.
    outer_flows: Vec<Flow>,
    lists: Vec<List>,
    implied_list: List,
    word_lists: WordLists,
    tables: Vec<TableBuilder>,
    cells_left: usize,
}

impl<'a> Reader<'a, '_> {
    /// Returns the node to visit next, or `None` at the end of the innermost open element.
    fn visit(&mut self, id: NodeId) -> Result<Option<NodeId>, HtmlError> {
        let node = &self.dom[id];
        match &node.content {
            Content::Comment(comment) if word::starts_stand_in(comment) => self.context.in_stand_in = true,
            Content::Comment(comment) if word::ends_stand_in(comment) => self.context.in_stand_in = false,
            _ if self.context.in_stand_in => {}
            Content::Text(text) if self.context.in_formula && text.trim_ascii().is_empty() => {}
            Content::Text(text) if !self.is_between_cells() => {
                self.flow.push_text(text, &self.context.look, self.context.white_space);
            }
            Content::Element(element) => {
                let style = self.sheet.style_of(self.dom, id, element)?;
                if let Some(role) = Role::of(element, &style) {
                    self.enter(id, element, &style, role)?;
                    return Ok(node.first_child.filter(|_| !role.replaces_content()));
                }
            }
            _ => {}
        }
        Ok(node.next)
    }

    fn is_between_cells(&self) -> bool {
        self.open.last().is_some_and(|open| matches!(open.role, Role::Table | Role::RowGroup(_) | Role::Row))
    }

    fn enter(&mut self, id: NodeId, element: &'a Element, style: &Style, role: Role) -> Result<(), HtmlError> {
        // In a checklist of Google Docs the box is a picture, and the text a block on the same line.
        let shares_line = style.is("display", "inline-block") && self.flow.holds_one_image();
        if !role.is_inline() && !shares_line {
            self.flow.end_paragraph(&self.context.paragraph);
        }
        let mut inner = self.context.inside(element, style, role);
        inner.in_formula |= math::is_formula(element);
        let notation = if inner.in_formula { Notation::of(self.dom, id, &inner.look) } else { Notation::default() };
        if notation.position.is_some() {
            Rc::make_mut(&mut inner.look.format).position = notation.position;
        }
        self.flow.push_text(notation.separator, &inner.look, WhiteSpace::Keep);
        self.flow.push_text(notation.opening, &inner.look, WhiteSpace::Keep);
        let list = self.lists.last_mut().filter(|_| inner.in_list);
        match role {
            Role::LineBreak => self.line_break(),
            Role::Tabs(count) => self.flow.push_text(&"\t".repeat(count.into()), &inner.look, WhiteSpace::Keep),
            Role::ParagraphMark => self.flow.push_paragraph_mark(),
            Role::Image => match self.pictures.source_of(id, element) {
                Ok(source) => self.flow.push_image(Image::new(source, element, style, inner.font_size()), &inner.look),
                Err(Absence::Broken) => {
                    self.flow.push_text(element.attribute("alt").unwrap_or(""), &inner.look, WhiteSpace::Collapse)
                }
                Err(Absence::NotAtHand) => {}
            },
            Role::Block | Role::Heading(_) => {
                inner.paragraph.item = self.word_lists.item(self.dom, id, element).or(inner.paragraph.item);
            }
            Role::List => {
                let outer_level = list.map(|list| list.level).max(inner.paragraph.item.as_ref().map(|item| item.level));
                self.lists.push(List::new(self.dom, id, element, style, outer_level.map_or(0, |level| level + 1)));
                inner.in_list = true;
            }
            Role::Item => {
                inner.paragraph.item = Some(list.unwrap_or(&mut self.implied_list).next_item(id, element, style))
            }
            Role::Table if self.tables.len() == MAX_TABLE_DEPTH => return Err(HtmlError::TableDepth),
            Role::Table => self.tables.push(TableBuilder::default()),
            Role::RowGroup(section) => self.with_table(|table| table.start_group(section)),
            Role::Row => self.with_table(TableBuilder::start_row),
            Role::Cell => self.outer_flows.push(take(&mut self.flow)),
            Role::Inline | Role::Page => {}
        }
        let outer_context = replace(&mut self.context, inner);
        let (blocks_before, closing) = (self.flow.blocks.len(), notation.closing);
        self.open.push(OpenElement { id, element, role, outer_context, blocks_before, closing });
        Ok(())
    }

    /// Google Docs writes an empty paragraph as a `br` between the others.
    fn line_break(&mut self) {
        if !self.context.in_block && self.flow.is_between_paragraphs() && !self.flow.blocks.is_empty() {
            self.flow.push_empty_paragraph(&self.context.paragraph);
        } else {
            self.flow.push_line_break(&self.context.look);
        }
    }

    /// Returns the element's next sibling.
    fn leave(&mut self, open: OpenElement) -> Result<Option<NodeId>, HtmlError> {
        let inner = replace(&mut self.context, open.outer_context);
        self.flow.push_text(open.closing, &inner.look, WhiteSpace::Keep);
        if !open.role.is_inline() {
            self.flow.end_paragraph(&inner.paragraph);
        }
        match open.role {
            Role::List => drop(self.lists.pop()),
            Role::Item if self.flow.blocks.len() == open.blocks_before => {
                self.flow.push_empty_paragraph(&inner.paragraph)
            }
            Role::Cell => {
                let flow = replace(&mut self.flow, self.outer_flows.pop().unwrap_or_default());
                self.with_table(|table| table.push_cell(Cell::new(open.element, inner.cell, flow.blocks)));
            }
            Role::Table => {
                let table = self
                    .tables
                    .pop()
                    .unwrap_or_default()
                    .finish(inner.paragraph.format.is_right_to_left, &mut self.cells_left)?;
                self.flow.blocks.extend(table.map(Block::Table));
            }
            _ => {}
        }
        Ok(self.dom[open.id].next)
    }

    fn with_table(&mut self, edit: impl FnOnce(&mut TableBuilder)) {
        if let Some(table) = self.tables.last_mut() {
            edit(table);
        }
    }
}
