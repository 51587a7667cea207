//! What stands in the text without a unit of its own: comments, bookmarks and floating drawings. Also the notes.

pub(crate) mod extent;

use std::ops::Range;

use foldhash::HashMap;
use lychgate_core::{Effects, ElementRef, Kind, Tree};
use serde::Serialize;

use super::object::label_of;
use super::{Document, Handle, NoteClass, ObjectKind, Paragraph};
use crate::model::anchors::displaced::Displaced;
use crate::model::anchors::note_settings::NoteSettings;
use crate::model::anchors::{
    self, BOOKMARK, BOOKMARK_END, BOOKMARK_NAME, BOOKMARK_START, COMMENT, COMMENT_END, COMMENT_NAME, NOTE, REPLIES_TO,
    RESOLVED, is, is_floating, own_text, part, step_before, threads,
};

/// Something that stands at a step without taking one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Anchor {
    /// Its handle.
    pub handle: Handle,
    /// The step at which it stands. The paragraphs that it holds come after it.
    pub position: u32,
    /// What it is.
    pub kind: AnchorKind,
}

/// What an [`Anchor`] is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[non_exhaustive]
pub enum AnchorKind {
    /// A comment, where its range starts.
    #[non_exhaustive]
    Comment {
        /// The name by which its end and its replies know it.
        name: Option<String>,
        /// The name of the comment that it replies to.
        replies_to: Option<String>,
        /// Who wrote it.
        author: Option<String>,
        /// When, as the file or the host spelled it.
        date: Option<String>,
        /// Whether it is marked as resolved.
        is_resolved: bool,
    },
    /// The end of a comment's range.
    #[non_exhaustive]
    CommentEnd {
        /// The comment's name.
        name: String,
    },
    /// A bookmark, or the start of one that has a range.
    #[non_exhaustive]
    Bookmark {
        /// Its name.
        name: String,
    },
    /// The end of a bookmark's range.
    #[non_exhaustive]
    BookmarkEnd {
        /// The bookmark's name.
        name: String,
    },
    /// An image, a text box or a shape that floats.
    #[non_exhaustive]
    Frame {
        /// What it is.
        content: ObjectKind,
        /// What it is anchored to: `paragraph`, `char`, `page` or `frame`.
        anchor_type: Option<String>,
        /// Its style, of the family `graphic`, which tells how text wraps around it.
        style: Option<String>,
    },
}

/// A comment with its replies.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Comment {
    /// Its handle.
    pub handle: Handle,
    /// The first step of its own text, by which operations name it.
    pub position: u32,
    /// The steps of the text that it is about. Its own paragraphs lie at the start of that range.
    pub range: Range<u32>,
    /// Who wrote it.
    pub author: Option<String>,
    /// When, as the file or the host spelled it.
    pub date: Option<String>,
    /// Its paragraphs, joined by line feeds.
    pub text: String,
    /// Whether it is marked as resolved.
    pub is_resolved: bool,
    /// The replies, in document order.
    pub replies: Vec<Comment>,
}

/// A named place or range.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Bookmark {
    /// Its name.
    pub name: String,
    /// Its steps.
    pub range: Range<u32>,
}

/// A footnote or an endnote.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Note {
    /// Its handle.
    pub handle: Handle,
    /// The first step of its own text, by which operations name it.
    pub position: u32,
    /// Where it is printed.
    pub class: NoteClass,
    /// Its own mark, or else its number among the notes of its class, spelled as the document's settings say.
    pub citation: String,
    /// Its paragraphs, joined by line feeds.
    pub text: String,
}

fn is_anchor(element: ElementRef<'_>) -> bool {
    matches!(&**element.name(), COMMENT | COMMENT_END | BOOKMARK | BOOKMARK_START | BOOKMARK_END)
        || is_floating(element)
}

impl Anchor {
    fn of(element: ElementRef<'_>) -> Self {
        let attribute = |name| element.attribute(name).map(String::from);
        let kind = match &**element.name() {
            COMMENT => AnchorKind::Comment {
                name: attribute(COMMENT_NAME),
                replies_to: attribute(REPLIES_TO),
                author: part(element, "dc:creator").map(own_text),
                date: part(element, "dc:date").map(own_text),
                is_resolved: element.attribute(RESOLVED) == Some("true"),
            },
            COMMENT_END => AnchorKind::CommentEnd { name: attribute(COMMENT_NAME).unwrap_or_default() },
            BOOKMARK | BOOKMARK_START => AnchorKind::Bookmark { name: attribute(BOOKMARK_NAME).unwrap_or_default() },
            BOOKMARK_END => AnchorKind::BookmarkEnd { name: attribute(BOOKMARK_NAME).unwrap_or_default() },
            _ => {
                let frame = anchors::frame_of(element).unwrap_or(element);
                let [anchor_type, style] =
                    ["text:anchor-type", "draw:style-name"].map(|x| frame.attribute(x).map(String::from));
                AnchorKind::Frame { content: ObjectKind::of(element), anchor_type, style }
            }
        };
        Self { handle: Handle(element.id()), position: anchors::step_of(element), kind }
    }
}

/// Collects the anchors at `steps` below `parent`, whose content starts at unit `start`.
fn collect(parent: ElementRef<'_>, start: u32, steps: &Range<u32>, found: &mut Vec<Anchor>) {
    let from = steps.start.checked_sub(start).filter(|_| steps.start > 0);
    let (offset, before) = match from.map(|unit| parent.offset_of_unit(unit)) {
        Some(None) => return,
        place => place.flatten().unwrap_or((0, 0)),
    };
    let mut first = start + before;
    for slot in parent.children_from(offset) {
        let step = first.saturating_sub(1);
        if step >= steps.end {
            return;
        }
        if let Some(element) = slot.element().filter(|element| !element.is_hidden()) {
            found.extend((steps.contains(&step) && is_anchor(element)).then(|| Anchor::of(element)));
            if slot.steps > 0 || element.kind() == Kind::Paragraph {
                collect(element, first + element.own_start(), steps, found);
            }
        }
        first += slot.steps;
    }
}

fn text_of(container: ElementRef<'_>) -> String {
    let paragraphs = anchors::all(container, |element| element.kind() == Kind::Paragraph);
    paragraphs.into_iter().map(|paragraph| Paragraph(paragraph).text()).collect::<Vec<_>>().join("\n")
}

impl Document<'_> {
    /// The comments, bookmarks and floating drawings that stand at some steps, in document order. The time is in
    /// proportion to the range.
    pub fn anchors(self, steps: Range<u32>) -> Vec<Anchor> {
        let mut found = Vec::new();
        collect(self.tree.body(), 0, &steps, &mut found);
        let (displaced, in_sight) = (Displaced::of(self.tree), found.len());
        let is_wanted = |mark: &ElementRef<'_>| is_anchor(*mark) && steps.contains(&anchors::step_of(*mark));
        found.extend(displaced.marks().filter(is_wanted).map(Anchor::of));
        if found.len() > in_sight {
            found.sort_by_cached_key(|x| (x.position, self.tree.element_by_id(x.handle.0).map(ElementRef::path)));
        }
        found
    }

    /// Every comment in document order, each with its replies. It takes one pass over the document.
    pub fn comments(self) -> Vec<Comment> {
        let (mut comments, mut replies, mut indices) = (Vec::new(), Vec::new(), HashMap::default());
        for Anchor { handle, position, kind } in self.anchors(0..u32::MAX) {
            let AnchorKind::Comment { author, date, is_resolved, .. } = kind else { continue };
            let Some(element) = self.tree.element_by_id(handle.0) else { continue };
            let (range, position, text) = (position..position, position + 1, text_of(element));
            let mut comment = Comment { handle, position, range, author, date, text, is_resolved, replies: Vec::new() };
            let first = threads::first_of(element);
            if first != element {
                replies.push((first.id(), comment));
                continue;
            }
            comment.range.end = threads::end_of(element).map_or(0, anchors::step_of).max(comment.range.start);
            indices.insert(element.id(), comments.len());
            comments.push(comment);
        }
        for (first, reply) in replies {
            match indices.get(&first) {
                Some(index) => comments[*index].replies.push(reply),
                None => comments.push(reply),
            }
        }
        comments
    }

    /// Every bookmark in document order. It takes one pass over the document.
    pub fn bookmarks(self) -> Vec<Bookmark> {
        let (mut bookmarks, mut by_name) = (Vec::<Bookmark>::new(), HashMap::<String, usize>::default());
        for Anchor { position, kind, .. } in self.anchors(0..u32::MAX) {
            match kind {
                AnchorKind::Bookmark { name } => {
                    by_name.insert(name.clone(), bookmarks.len());
                    bookmarks.push(Bookmark { name, range: position..position });
                }
                AnchorKind::BookmarkEnd { name } => {
                    by_name.remove(&name).into_iter().for_each(|index| bookmarks[index].range.end = position);
                }
                _ => {}
            }
        }
        bookmarks
    }

    /// Every footnote and endnote in document order. It takes one pass over the document.
    pub fn notes(self) -> Vec<Note> {
        let (mut counts, settings) =
            ([0u32; 2], [false, true].map(|is_endnote| NoteSettings::of(self.tree, is_endnote)));
        let describe = |note: ElementRef<'_>| {
            let class = NoteClass::of(note);
            let citation = label_of(note).unwrap_or_else(|| {
                counts[class as usize] += 1;
                settings[class as usize].citation(counts[class as usize])
            });
            Note { handle: Handle(note.id()), position: step_before(note) + 1, class, citation, text: text_of(note) }
        };
        anchors::all(self.tree.body(), |x| is(x, NOTE) && x.kind() == Kind::Object).into_iter().map(describe).collect()
    }
}

/// Whether a comment, a bookmark or a floating drawing is among what a change touched.
pub fn changes_anchors(tree: &Tree, effects: &Effects) -> bool {
    fn holds_anchor(element: ElementRef<'_>) -> bool {
        is_anchor(element) || element.elements().any(holds_anchor)
    }
    effects.elements.iter().filter_map(|id| tree.element_by_id(*id)).any(holds_anchor)
}
