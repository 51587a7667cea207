//! Turning a document into operations that build it in an empty one.
//!
//! Only paragraphs can be added, so those of lists, tables, sections, frames and notes become paragraphs of the body,
//! in document order.

mod image;
mod line;
mod looks;
mod omissions;
mod surroundings;

use foldhash::HashSet;
use looks::Looks;
use lychgate_core::{Attributes, Child, ElementRef, Kind};
use omissions::Omissions;
pub use omissions::Omitted;

use super::Entry;
use crate::edit::operations::{Add, Addition};
use crate::file::Opened;
use crate::model::keys::{LINK, LIST, OUTLINE_LEVEL, STYLE_NAME, TAG};
use crate::model::opaque::{is_drawing, is_foreign};
use crate::model::{shown_blocks, shown_inline};
use crate::view;
use line::Line;

/// A document as operations.
#[derive(Clone, Debug)]
pub struct Exported {
    /// The styles that are used, and then the paragraphs.
    pub entries: Vec<Entry>,
    /// What they do not express, in the order in which it was met.
    pub omitted: Vec<Omitted>,
}

/// The operations of a document as it was read, when all of its direct formatting lies in automatic styles.
pub fn export(document: &Opened) -> Exported {
    let mut omissions = Omissions::default();
    let fonts = surroundings::survey(&document.shell, &mut omissions);
    let mut exporter = Exporter {
        document,
        looks: Looks::new(&document.tree, fonts),
        pictures: image::Pictures::default(),
        omissions,
        entries: Vec::new(),
        paragraphs: 0,
        lists: HashSet::default(),
    };
    exporter.blocks(document.tree.body());
    let view = view::document(&document.tree);
    let labels = view.labels();
    for heading in view.paragraphs().iter().filter(|x| labels.get(x.handle()).is_some_and(|label| !label.is_empty())) {
        if heading.format().list_level() == 0 {
            exporter.omissions.note("heading number", || heading.path());
        }
    }
    let mut entries = exporter.looks.into_styles();
    entries.append(&mut exporter.entries);
    Exported { entries, omitted: exporter.omissions.into_list() }
}

struct Exporter<'a> {
    document: &'a Opened,
    looks: Looks<'a>,
    pictures: image::Pictures,
    omissions: Omissions,
    entries: Vec<Entry>,
    paragraphs: usize,
    lists: HashSet<&'a str>,
}

impl<'a> Exporter<'a> {
    fn blocks(&mut self, container: ElementRef<'a>) {
        for block in shown_blocks(container) {
            if block.attribute(LIST).is_some_and(|list| self.lists.insert(list)) {
                self.omissions.note_at("list", block);
            }
            if block.kind() == Kind::Paragraph {
                self.paragraph(block);
                continue;
            }
            // The parts of a table, a frame or an index are named with the whole.
            let is_part = container.parent().is_some() && !omissions::holds_flow(container);
            if !is_part || block.kind() == Kind::Grid {
                self.omissions.note_element(block);
            }
            self.inner_blocks(block);
        }
    }

    /// Comments and deleted text are not part of what the document says.
    fn inner_blocks(&mut self, element: ElementRef<'a>) {
        if !matches!(&**element.name(), "office:annotation" | "text:tracked-changes") {
            self.blocks(element);
        }
    }

    fn paragraph(&mut self, paragraph: ElementRef<'a>) {
        self.paragraphs += 1;
        let path = format!("/{}", self.paragraphs);
        let look = self.looks.of_paragraph(paragraph.attribute(STYLE_NAME));
        look.lost.iter().for_each(|what| self.omissions.note_at(what, paragraph));
        let mut add = look.put_on(Add::new(Addition::Paragraph).s(&*path));
        if paragraph.attribute(TAG).is_some() {
            let level = paragraph.attribute(OUTLINE_LEVEL).and_then(|level| level.trim().parse().ok());
            add = add.outline_level(level.unwrap_or(1).max(1));
        }
        self.entries.push(add.into());

        let (mut line, mut holders, mut link) = (Line::new(path), Vec::new(), None);
        for child in shown_inline(paragraph) {
            let format = child.attributes();
            if std::mem::replace(&mut link, format.get(LINK)) != link && link.is_some() {
                self.omissions.note_at("link", paragraph);
            }
            match child {
                Child::Text(text) => self.text(&mut line, &text.to_string(), format, paragraph),
                Child::Element(element) => {
                    self.inline(&mut line, element, paragraph);
                    holders.push(element);
                }
            }
        }
        line.finish(&mut self.entries);
        holders.into_iter().for_each(|holder| self.inner_blocks(holder));
    }

    fn text(&mut self, line: &mut Line, text: &str, format: &Attributes, paragraph: ElementRef<'a>) {
        let look = self.looks.of_text(format);
        look.lost.iter().for_each(|what| self.omissions.note_at(what, paragraph));
        line.push_text(text, look);
    }

    fn inline(&mut self, line: &mut Line, element: ElementRef<'a>, paragraph: ElementRef<'a>) {
        if is_drawing(element.name()) && element.kind() == Kind::Object {
            match self.pictures.add_of(self.document, element, &mut self.omissions) {
                Some(image) => line.push_image(image),
                None => self.omissions.note_element(element),
            }
            return;
        }
        self.omissions.note_element(element);
        if element.kind() == Kind::Object || is_foreign(element.name()) {
            let mut shown = String::new();
            push_shown_text(element, &mut shown);
            self.text(line, &shown, element.attributes(), paragraph);
        }
    }
}

/// What a field shows in the line, or the citation of a note.
fn push_shown_text(element: ElementRef<'_>, shown: &mut String) {
    match &**element.name() {
        "text:s" => {
            // The reader has not bounded a count inside a field.
            let count = element.attribute("text:c").and_then(|count| count.parse::<u8>().ok());
            shown.extend(std::iter::repeat_n(' ', count.map_or(1, usize::from)));
        }
        "text:tab" => shown.push('\t'),
        "text:line-break" => shown.push('\n'),
        "text:note-body" | "text:ruby-text" | "text:script" | "office:annotation" => {}
        name if is_drawing(name) || element.kind() == Kind::Paragraph => {}
        _ => element.children().for_each(|slot| match slot.child {
            Child::Text(text) => shown.extend(text.chars().map(|c| if c.is_ascii_whitespace() { ' ' } else { c })),
            Child::Element(child) => push_shown_text(child, shown),
        }),
    }
}
