//! All the comments, bookmarks and notes of a document.

use std::ops::Range;

use foldhash::HashMap;
use lychgate_core::{ElementRef, Kind};
use serde::Serialize;

use super::{Anchor, AnchorKind};
use crate::model::anchors::{self, NOTE, is, step_before, threads};
use crate::model::fields;
use crate::view::{Document, Handle, NoteClass, Paragraph};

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

fn text_of(container: ElementRef<'_>) -> String {
    let paragraphs = anchors::all(container, |element| element.kind() == Kind::Paragraph);
    paragraphs.into_iter().map(|paragraph| Paragraph(paragraph).text()).collect::<Vec<_>>().join("\n")
}

impl Document<'_> {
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
        let describe = |note: ElementRef<'_>| {
            let (class, citation) = (NoteClass::of(note), fields::text_of(note));
            Note { handle: Handle(note.id()), position: step_before(note) + 1, class, citation, text: text_of(note) }
        };
        anchors::all(self.tree.body(), |x| is(x, NOTE) && x.kind() == Kind::Object).into_iter().map(describe).collect()
    }
}
