//! The body as a flat sequence of units, in owned pieces: what events carry.

use std::ops::Range;

use lychgate_core::{Child, ElementRef, Kind, TextRef};

use super::blocks::shown_char;
use super::{ContainerKind, Document, Handle, Object, ParagraphFormat, TextFormat};
use crate::model::ListKind;

/// One or more units of the body.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(as = "super::serialized::Piece<'static>"))]
pub struct Piece {
    kind: PieceKind,
    depth: u32,
}

/// What a [`Piece`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PieceKind {
    /// The start of a paragraph: one unit.
    #[non_exhaustive]
    Paragraph {
        /// Its handle.
        handle: Handle,
        /// Its formatting.
        format: ParagraphFormat,
        /// The tables, cells, sections, frames and notes around it, the outermost first, up to the paragraph that
        /// holds them, if one does.
        containers: Vec<Handle>,
        /// What each of those is.
        container_kinds: Vec<ContainerKind>,
        /// What its list shows. A change of that comes with the paragraph's new label.
        list_kind: Option<ListKind>,
    },
    /// Characters of one format: one unit for each UTF-16 unit. A line break is U+2028.
    Text(String, TextFormat),
    /// An object: one unit, after those of the paragraphs that it holds.
    Object(Object),
}

impl Piece {
    /// What it is.
    pub fn kind(&self) -> &PieceKind {
        &self.kind
    }

    /// How deep its paragraph lies in frames and notes of other paragraphs. Text and objects belong to the last
    /// paragraph before them that has the same depth.
    pub fn depth(&self) -> u32 {
        self.depth
    }
}

impl Document<'_> {
    /// [`pieces`](Self::pieces) in the memory of `old` ones. A keystroke's piece then needs no allocation.
    #[doc(hidden)]
    #[inline]
    pub fn pieces_over(self, range: Range<u32>, mut old: Vec<Piece>) -> Vec<Piece> {
        const MAX_KEPT_BYTES: usize = 64;
        if let [Piece { kind: PieceKind::Text(shown, format), depth }] = &mut old[..]
            && shown.capacity() <= MAX_KEPT_BYTES
            && !range.is_empty()
            && let Some((paragraph, text)) = self.tree.just_typed(&range)
        {
            shown.clear();
            text.chars().for_each(|character| shown.push(shown_char(character)));
            (*format, *depth) = (TextFormat::of(text.attributes), depth_in(self.tree.body(), paragraph) - 1);
            return old;
        }
        of(self.tree.body(), range)
    }
}

/// How many paragraphs are around a paragraph's content, itself included.
#[inline]
fn depth_in(body: ElementRef<'_>, paragraph: ElementRef<'_>) -> u32 {
    match paragraph.parent() == Some(body) {
        true => 1,
        false => paragraph.ancestors().filter(|above| above.kind() == Kind::Paragraph).count() as u32,
    }
}

pub(super) fn of(body: ElementRef<'_>, range: Range<u32>) -> Vec<Piece> {
    if range.is_empty() {
        return Vec::new();
    }
    let depth_in = |paragraph| depth_in(body, paragraph);
    if let Some((paragraph, text)) = body.tree().just_typed(&range) {
        let kind = PieceKind::Text(shown_text(text), TextFormat::of(text.attributes));
        return vec![Piece { kind, depth: depth_in(paragraph) - 1 }];
    }
    let mut pieces = Vec::new();
    match body.tree().focus_around(&range) {
        Some((paragraph, start)) => collect(paragraph, start, depth_in(paragraph), &range, &mut pieces),
        None => collect(body, 0, 0, &range, &mut pieces),
    }
    pieces
}

#[inline]
fn shown_text(text: TextRef<'_>) -> String {
    if let [unit] = text.units {
        return char::from_u32((*unit).into()).map_or(char::REPLACEMENT_CHARACTER, shown_char).into();
    }
    let is_plain = text.units.iter().fold(true, |all, unit| all & (*unit < 0x80) & (*unit != u16::from(b'\n')));
    let ascii = is_plain.then(|| String::from_utf8(text.units.iter().map(|unit| *unit as u8).collect()).ok());
    ascii.flatten().unwrap_or_else(|| text.chars().map(shown_char).collect())
}

/// `start` is the first unit of the parent's content, and `depth` counts the paragraphs around that content.
fn collect(parent: ElementRef<'_>, start: u32, depth: u32, range: &Range<u32>, pieces: &mut Vec<Piece>) {
    let Some((offset, before)) = parent.offset_of_unit(range.start.saturating_sub(start)) else { return };
    let mut end = start + before;
    if end >= range.end {
        return;
    }
    for slot in parent.children_from(offset) {
        let first = end;
        end += slot.steps;
        match slot.child {
            _ if slot.steps == 0 => {}
            Child::Text(text) => {
                let units = &text.units[..(end.min(range.end) - first) as usize];
                let shown = shown_text(TextRef { units, ..text });
                let (format, depth) = (TextFormat::of(text.attributes), depth - 1);
                match pieces.last_mut() {
                    Some(Piece { kind: PieceKind::Text(last, like), depth: own })
                        if *like == format && *own == depth =>
                    {
                        last.push_str(&shown)
                    }
                    _ => pieces.push(Piece { kind: PieceKind::Text(shown, format), depth }),
                }
            }
            Child::Element(element) => {
                if element.own_start() == 1 && range.contains(&first) {
                    pieces.push(Piece { kind: paragraph_start(element), depth });
                }
                let deeper = depth + u32::from(element.kind() == Kind::Paragraph);
                collect(element, first + element.own_start(), deeper, range, pieces);
                if element.kind() == Kind::Object && range.contains(&(end - 1)) {
                    pieces.push(Piece { kind: PieceKind::Object(Object::of(element)), depth: depth - 1 });
                }
            }
        }
        if end >= range.end {
            return;
        }
    }
}

fn paragraph_start(paragraph: ElementRef<'_>) -> PieceKind {
    let around = paragraph.ancestors().skip(1).take_while(|x| x.kind() != Kind::Paragraph && x.parent().is_some());
    let mut around: Vec<ElementRef<'_>> = around.filter(|x| x.kind() != Kind::Row).collect();
    around.reverse();
    PieceKind::Paragraph {
        handle: Handle(paragraph.id()),
        format: ParagraphFormat::of(paragraph),
        containers: around.iter().map(|x| Handle(x.id())).collect(),
        container_kinds: around.into_iter().map(ContainerKind::of).collect(),
        list_kind: ListKind::of(paragraph),
    }
}
