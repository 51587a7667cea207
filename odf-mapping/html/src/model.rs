//! The pasted content, between HTML and ODF.
//!
//! Lists are flat here: a paragraph names the item that it is in. Word writes them so, and it lets a table interrupt
//! a list, as ODF allows no table in an item.

use super::image::Image;
use super::list::Item;
use super::paragraph_format::ParagraphFormat;
use super::table::Table;
use super::text_format::TextFormat;
use std::rc::Rc;

pub(super) enum Block {
    Paragraph(Paragraph),
    Table(Table),
}

pub(super) struct Paragraph {
    pub kind: ParagraphKind,
    pub portions: Vec<Portion>,
}

#[derive(Clone, Default)]
pub(super) struct ParagraphKind {
    /// 1 to 10.
    pub heading_level: Option<u8>,
    pub item: Option<Rc<Item>>,
    pub format: ParagraphFormat,
}

/// Text with one look, or a picture.
pub(super) struct Portion {
    pub look: Look,
    pub content: Inline,
}

#[derive(Clone, Default)]
pub(super) struct Look {
    pub format: Rc<TextFormat>,
    pub link: Option<Rc<str>>,
}

impl Look {
    /// By identity: the portions of one `a` element share their target, which may be long.
    pub(super) fn has_link_of(&self, other: &Self) -> bool {
        match (&self.link, &other.link) {
            (Some(own), Some(other)) => Rc::ptr_eq(own, other),
            (own, other) => own.is_none() && other.is_none(),
        }
    }
}

pub(super) enum Inline {
    /// Every character counts, and `\n` is a line break.
    Text(String),
    Image(Box<Image>),
}
