//! The tracked changes of a document.

use lychgate_core::{ElementRef, Kind, Node};
use serde::Serialize;

use super::Document;
use super::blocks::shown_char;
use crate::file::tracked::{self, CHANGE_INFO, DELETION, Extent, INSERTION, Region};
use crate::model::{opaque, shown_blocks};

/// What a tracked change did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum TrackedKind {
    /// It inserted the range.
    Insertion,
    /// It deleted text, which is out of sight.
    Deletion,
    /// It formatted the range. A file does not say how that looked before.
    Format,
}

/// A change that the file records, and that is neither accepted nor rejected.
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
    /// When, as the file spells it: `2020-01-31T12:00:00`.
    pub date: String,
    /// The step at which it starts.
    pub position: u32,
    /// How many steps it covers. A deletion has none, unless the file left its text in the body.
    pub length: u32,
    /// The text that a deletion took out of the body, with a line feed between paragraphs.
    pub deleted_text: String,
}

impl Document<'_> {
    /// The tracked changes in document order. If there are any, it takes one pass over the document.
    pub fn tracked_changes(self) -> Vec<TrackedChange> {
        let regions: Vec<_> = tracked::regions(self.tree).collect();
        if regions.is_empty() {
            return Vec::new();
        }
        let extents = tracked::extents(self.tree, None);
        let mut changes: Vec<_> = regions.iter().filter_map(|x| Some(describe(*x, *extents.get(x.id)?))).collect();
        changes.sort_by_key(|change| (change.position, change.length));
        changes
    }
}

fn describe(region: Region<'_>, Extent { start, end }: Extent<'_>) -> TrackedChange {
    let kind = match &**region.change.name() {
        INSERTION => TrackedKind::Insertion,
        DELETION => TrackedKind::Deletion,
        _ => TrackedKind::Format,
    };
    let info = child(region.change, CHANGE_INFO);
    let field = |name| {
        let element = info.and_then(|info| opaque::to_xml(&child(info, name)?.to_node()).into_element());
        element.map(|element| element.text().trim().to_owned()).unwrap_or_default()
    };
    let mut paragraphs = Vec::new();
    if let Some(Ok((blocks, _))) = (kind == TrackedKind::Deletion).then(|| region.deleted("")) {
        collect_paragraphs(&blocks, &mut paragraphs);
    }
    TrackedChange {
        id: region.id.into(),
        kind,
        author: field("dc:creator"),
        date: field("dc:date"),
        position: start.step(),
        length: end.map_or(0, |end| end.step().saturating_sub(start.step())),
        deleted_text: paragraphs.join("\n"),
    }
}

fn child<'a>(parent: ElementRef<'a>, name: &str) -> Option<ElementRef<'a>> {
    shown_blocks(parent).find(|child| **child.name() == *name)
}

/// The text of each paragraph, as [`Paragraph::text`](super::Paragraph::text) gives it.
fn collect_paragraphs(blocks: &[Node], paragraphs: &mut Vec<String>) {
    let text = |node: &Node| match node {
        Node::Text(text, _) => text.chars().map(shown_char).collect(),
        Node::Element(element) => String::from(if element.kind == Kind::Object { "\u{fffc}" } else { "" }),
    };
    for block in blocks {
        match block {
            Node::Element(x) if x.kind == Kind::Paragraph => paragraphs.push(x.children.iter().map(text).collect()),
            Node::Element(container) => collect_paragraphs(&container.children, paragraphs),
            Node::Text(..) => {}
        }
    }
}
