//! Rows that came or went, and whole blocks that went. Columns and merged cells have no tracked form.

use lychgate_core::{Attributes, Element, ElementRef, Kind, Node};

use super::{Blamed, Marker};
use crate::file::keys::COPY;
use crate::file::tracked::alignment::{Spot, tokens};
use crate::file::tracked::records::Who;
use crate::file::tracked::rows::FILLER;
use crate::file::tracked::{DELETION, END, INSERTION, POINT, START, mark};
use crate::model::table::TABLE_STYLE_NAME;

impl Marker<'_> {
    /// Hidden rows and cells keep their offsets, so those of both trees stand side by side.
    pub(super) fn table<'t>(&mut self, now: ElementRef<'t>, before: ElementRef<'t>) {
        for (line, old) in now.elements().zip(before.elements()) {
            match (line.kind(), line.is_shown(), old.is_shown()) {
                (Kind::Columns, ..) => line.elements().zip(old.elements()).for_each(|(a, b)| self.column(a, b)),
                (_, true, true) => self.row(line, old),
                (_, true, false) => self.inserted_row(line),
                (_, false, true) => {
                    let who = self.blame.find(&self.blame.struck, old.id(), before);
                    let cells = old.elements().map(ElementRef::to_node).collect();
                    let (name, attributes) = (old.name().clone(), old.attributes().plain(|_| true));
                    let mut row = Element { kind: Kind::Row, name, attributes, children: cells };
                    let shown: Vec<bool> = line.elements().map(ElementRef::is_shown).collect();
                    self.strike_row(&mut row, who, |index| shown.get(index) == Some(&true));
                    self.insertions.push(((now.id(), line.offset()), Node::Element(row.into())));
                }
                _ => {}
            }
        }
    }

    fn column(&mut self, now: ElementRef<'_>, before: ElementRef<'_>) {
        match (now.is_shown(), before.is_shown()) {
            (true, false) => self.untracked.extend(self.blame.inserted.get(&now.id())),
            (false, true) => self.untracked.extend(self.blame.struck.get(&now.id())),
            _ => self.note_untracked(now, before),
        }
    }

    fn row<'t>(&mut self, now: ElementRef<'t>, before: ElementRef<'t>) {
        self.note_untracked(now, before);
        for (cell, old) in now.elements().zip(before.elements()).filter(|(cell, _)| cell.is_shown()) {
            if old.is_shown() {
                self.note_untracked(cell, old);
                self.container(cell, old);
            } else {
                self.inserted_cell(cell);
            }
        }
    }

    fn inserted_row(&mut self, row: ElementRef<'_>) {
        let style = self.records.row_style(row.attribute(TABLE_STYLE_NAME));
        self.row_styles.push((row.id(), style));
        let (marks, cells) = (self.insertions.len(), || row.elements().filter(|cell| cell.is_shown()));
        cells().for_each(|cell| self.inserted_cell(cell));
        if self.insertions.len() == marks
            && let Some(first) = cells().flat_map(tokens).find(|token| token.is_start())
        {
            let id = self.records.add(self.blame.find(&self.blame.inserted, row.id(), row), INSERTION, None, vec![]);
            let filler = [mark(START, &id), Node::text(FILLER, Attributes::default()), mark(END, &id)];
            self.insertions.extend(filler.map(|node| (first.after(), node)));
        }
    }

    /// Marks all but the cell's first paragraph, which it cannot do without.
    fn inserted_cell(&mut self, cell: ElementRef<'_>) {
        let mut content = tokens(cell);
        content.retain(|token| !token.is_struck());
        let Some(first) = content.iter().position(|token| token.is_start()) else { return };
        let start = content[first];
        let (head, rest) = (self.blamed(&content[..first], true), self.blamed(&content[first + 1..], true));
        self.inserted_blocks(&head, Some(start));
        self.gap(cell, (Some((start, start)), None), &rest, &[]);
    }

    /// A table stays in the body, without its text.
    pub(super) fn deleted_block(&mut self, at: Spot, (token, who): Blamed<'_>) {
        match token.to_node() {
            Node::Element(mut table) if table.kind == Kind::Grid => {
                table.attributes = table.attributes.with(COPY, "struck");
                for line in &mut table.children[1..] {
                    if let Node::Element(row) = line {
                        self.strike_row(row, who, |_| true);
                    }
                }
                self.insertions.push((at, Node::Element(table)));
            }
            block => self.deletion(at, who, vec![block]),
        }
    }

    /// Flags a row, and moves the content of its cells into deletions.
    fn strike_row(&mut self, row: &mut Element, who: Who, is_shown: impl Fn(usize) -> bool) {
        let style = self.records.row_style(row.attributes.get(TABLE_STYLE_NAME));
        row.attributes = row.attributes.with(TABLE_STYLE_NAME, &style);
        let is_blank = |cell: &Element| matches!(&cell.children[..], [Node::Element(x)] if x.children.is_empty());
        let mut cells: Vec<&mut Element> = Vec::new();
        for (index, cell) in row.children.iter_mut().enumerate() {
            if let Node::Element(cell) = cell
                && is_shown(index)
                && cell.children.iter().any(|block| block.kind() == Some(Kind::Paragraph))
            {
                cells.push(cell);
            }
        }
        if cells.iter().all(|cell| is_blank(cell))
            && let Some(Node::Element(paragraph)) = cells.first_mut().and_then(|cell| cell.children.first_mut())
        {
            paragraph.children.push(Node::text(FILLER, Attributes::default()));
        }
        for cell in cells.into_iter().filter(|cell| !is_blank(cell)) {
            let content = std::mem::take(&mut cell.children);
            let first = content.iter().find(|block| block.kind() == Some(Kind::Paragraph));
            let look = first.map(|first| first.attributes().plain(Attributes::is_copied)).unwrap_or_default();
            let id = self.records.add(who, DELETION, None, content);
            cell.children.push(Node::element(Kind::Paragraph, "", look, vec![mark(POINT, &id)]));
        }
    }
}
