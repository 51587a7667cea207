//! The tracked changes of a document: those that came in its file, and those that members have suggested.

mod filed;
mod suggested;
mod values;

use std::borrow::Cow;

use lychgate_core::{ElementRef, Kind, Tree};
use serde::Serialize;
pub use values::TrackedValue;

use super::selection::Span;
use super::{Document, Handle};
use crate::file::tracked::saving;
use crate::model::FileError;

/// On a comment: the tracked change that it is about.
pub(crate) const ABOUT_CHANGE: &str = "!~change:id";

/// What a tracked change did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum TrackedKind {
    /// It inserted the range.
    Insertion,
    /// It deleted text, which is out of sight.
    Deletion,
    /// It formatted the range, or changed its place in a list.
    Format,
    /// It both inserted and deleted.
    Replacement,
    /// It moved the range to where it is.
    Move,
}

/// What a part of a tracked change is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum TrackedSubject {
    /// Text, with the paragraph breaks, pictures and notes in it.
    Text,
    /// One paragraph's style, format or place.
    Paragraph,
    /// A list's own properties.
    List,
    /// A table.
    Table,
    /// A row of a table.
    Row,
    /// A column of a table.
    Column,
    /// A cell of a table.
    Cell,
    /// Anything else, such as a section or a floating frame.
    Other,
}

/// What a tracked change did in one place.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct TrackedPart {
    /// The step at which it starts.
    pub position: u32,
    /// How many steps it covers.
    pub length: u32,
    /// What it did, which is never a replacement.
    pub kind: TrackedKind,
    /// To what.
    pub subject: TrackedSubject,
    /// The text that it struck, with a line feed for each paragraph break.
    pub deleted_text: String,
    /// The values that it changed. A file from another program does not say which.
    pub values: Vec<TrackedValue>,
}

/// A suggestion, or a change that the file records, which is neither accepted nor rejected.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct TrackedChange {
    /// Its name, for [`AcceptChange`](crate::operations::AcceptChange) and
    /// [`RejectChange`](crate::operations::RejectChange).
    pub id: String,
    /// What it did.
    pub kind: TrackedKind,
    /// Who made it.
    pub author: String,
    /// When, as the file or the host spells it: `2020-01-31T12:00:00`.
    pub date: String,
    /// The step at which it starts.
    pub position: u32,
    /// How many steps lie between its start and its end. A deletion has none, unless the file left its text in the body.
    pub length: u32,
    /// The text that it took out of the body, with a line feed between paragraphs.
    pub deleted_text: String,
    /// What it did in each place, in document order.
    pub parts: Vec<TrackedPart>,
    /// The comments that are attached to it.
    pub comments: Vec<Handle>,
}

impl TrackedPart {
    fn new(kind: TrackedKind, subject: TrackedSubject, Span { start, end }: Span) -> Self {
        let length = end.saturating_sub(start);
        Self { position: start, length, kind, subject, deleted_text: String::new(), values: Vec::new() }
    }

    fn end(&self) -> u32 {
        self.position + self.length
    }

    /// Takes the next part in, if that goes on with the same text.
    fn absorb(&mut self, next: &Self) -> bool {
        let goes_on = (self.kind, self.subject, &self.values) == (next.kind, next.subject, &next.values)
            && self.subject == TrackedSubject::Text
            && (self.position..=self.end()).contains(&next.position);
        if goes_on {
            self.length = self.end().max(next.end()) - self.position;
            self.deleted_text.push_str(&next.deleted_text);
        }
        goes_on
    }
}

impl TrackedChange {
    /// `None` if nothing is left of it.
    fn of(tree: &Tree, id: String, [author, date]: [String; 2], mut parts: Vec<TrackedPart>) -> Option<Self> {
        parts.sort_by_key(|part| (part.kind, part.subject, part.position));
        parts.dedup_by(|next, last| last.absorb(next));
        parts.sort();
        let has = |kind| parts.iter().any(|part| part.kind == kind);
        let kind = match (has(TrackedKind::Insertion), has(TrackedKind::Deletion)) {
            _ if has(TrackedKind::Move) => TrackedKind::Move,
            (true, true) => TrackedKind::Replacement,
            (true, false) => TrackedKind::Insertion,
            (false, true) => TrackedKind::Deletion,
            (false, false) => TrackedKind::Format,
        };
        let (position, end) = (parts.first()?.position, parts.iter().map(TrackedPart::end).max()?);
        let deleted_text = parts.iter().map(|part| &*part.deleted_text).collect();
        let mut comments = tree.bearers(ABOUT_CHANGE, &id);
        comments.retain(|comment| comment.is_in_sight());
        comments.sort_by_cached_key(|comment| comment.path());
        let comments = comments.into_iter().map(|comment| Handle(comment.id())).collect();
        Some(Self { id, kind, author, date, position, length: end - position, deleted_text, parts, comments })
    }
}

impl TrackedSubject {
    fn of(element: ElementRef<'_>) -> Self {
        match element.kind() {
            Kind::Paragraph => Self::Paragraph,
            Kind::Object => Self::Text,
            Kind::Grid => Self::Table,
            Kind::Row => Self::Row,
            Kind::Column => Self::Column,
            Kind::Cell => Self::Cell,
            _ => Self::Other,
        }
    }
}

impl<'a> Document<'a> {
    /// The tracked changes in document order. If there are any, it takes time in proportion to the document.
    pub fn tracked_changes(self) -> Vec<TrackedChange> {
        let mut changes = filed::all(self.tree);
        changes.extend(self.replica.into_iter().flat_map(suggested::all));
        changes.sort_by_key(|change| (change.position, change.length));
        changes
    }

    /// The ids of the suggestions that a file cannot track, or not all of. Saving writes that as if it were accepted.
    pub fn untrackable_changes(self) -> Result<Vec<String>, FileError> {
        let Some(replica) = self.replica else { return Ok(Vec::new()) };
        let tracked: Vec<String> = saving::marked(replica)?.tracked.iter().map(ToString::to_string).collect();
        let tracked: foldhash::HashSet<String> = tracked.into_iter().collect();
        Ok(suggested::all(replica).into_iter().map(|change| change.id).filter(|id| !tracked.contains(id)).collect())
    }

    /// The tree with its suggestions as a file's tracked changes.
    #[doc(hidden)]
    pub fn tree_to_save(self) -> Result<Cow<'a, Tree>, FileError> {
        self.replica.map_or(Ok(Cow::Borrowed(self.tree)), |replica| Ok(saving::marked(replica)?.tree))
    }
}
