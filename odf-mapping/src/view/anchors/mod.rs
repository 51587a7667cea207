//! What stands in the text without a unit of its own: comments, bookmarks and floating drawings.

mod collections;
pub(crate) mod extent;

use std::ops::Range;

use lychgate_core::{Effects, ElementRef, Kind, Tree};
use serde::Serialize;

pub use collections::{Bookmark, Comment, Note};

use super::{Document, Handle, ObjectKind};
use crate::model::anchors::displaced::Displaced;
use crate::model::anchors::{
    self, BOOKMARK, BOOKMARK_END, BOOKMARK_NAME, BOOKMARK_START, COMMENT, COMMENT_END, COMMENT_NAME, REPLIES_TO,
    RESOLVED, is_floating, own_text, part,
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

impl Document<'_> {
    /// The comments, bookmarks and floating drawings that stand at some steps, in document order. The time is in
    /// proportion to the range, and to the marks that edits have added or displaced.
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
}

/// Whether a comment, a bookmark or a floating drawing is among what a change touched.
pub fn changes_anchors(tree: &Tree, effects: &Effects) -> bool {
    fn holds_anchor(element: ElementRef<'_>) -> bool {
        is_anchor(element) || element.elements().any(holds_anchor)
    }
    effects.elements.iter().filter_map(|id| tree.element_by_id(*id)).any(holds_anchor)
}
