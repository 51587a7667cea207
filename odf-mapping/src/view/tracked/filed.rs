//! Describes the tracked changes that came in the file.

use foldhash::HashMap;
use lychgate_core::{Attributes, Kind, Node, Tree};

use super::{TrackedChange, TrackedKind, TrackedPart, TrackedSubject, values};
use crate::file::tracked::earlier::{self, Earlier};
use crate::file::tracked::rows::{self, FILLER};
use crate::file::tracked::{self, DELETION, Extent, INSERTION, Region};
use crate::model::keys::{self, LIST};
use crate::view::blocks::shown_char;
use crate::view::selection::Span;

pub(super) fn all(tree: &Tree) -> Vec<TrackedChange> {
    let regions: Vec<_> = tracked::regions(tree).collect();
    if regions.is_empty() {
        return Vec::new();
    }
    let (extents, mut parts) = (tracked::extents(tree, None), HashMap::<&str, Vec<TrackedPart>>::default());
    for region in &regions {
        let own = extents.get(region.id).map(|extent| parts_of(*region, *extent));
        parts.entry(region.shared_id()).or_default().extend(own.into_iter().flatten());
    }
    let describe = |region: &Region<'_>| {
        let id = region.shared_id();
        TrackedChange::of(tree, id.into(), ["dc:creator", "dc:date"].map(|name| region.fact(name)), parts.remove(id)?)
    };
    regions.iter().filter_map(describe).collect()
}

fn parts_of(region: Region<'_>, extent: Extent<'_>) -> Vec<TrackedPart> {
    let kind = match &**region.change.name() {
        INSERTION => TrackedKind::Insertion,
        DELETION => TrackedKind::Deletion,
        _ => TrackedKind::Format,
    };
    let subject = rows::flagged_around(extent.start.element).map_or(TrackedSubject::Text, |_| TrackedSubject::Row);
    let (start, units) = (extent.start.step(), extent.own_units());
    let mut whole = TrackedPart::new(kind, subject, Span { start, end: extent.end.map_or(start, |end| end.step()) });
    if let Some(blocks) = region.taken_out() {
        whole.deleted_text = Some(text_of(&blocks)).filter(|text| text != FILLER).unwrap_or_default();
        return vec![whole];
    }
    let tree = region.element.tree();
    let now = |attributes: &Attributes, is_meant: fn(&str) -> bool| values::of(tree, &attributes.plain(is_meant));
    match Earlier::of(region) {
        Some(Earlier::Paragraph(before)) => {
            let Some(paragraph) = extent.start.paragraph() else { return Vec::new() };
            let new = now(paragraph.attributes(), |key| earlier::is_told(key) || key == LIST);
            let values = values::changed(&values::named(&before, str::to_owned), &new);
            let part = |span| TrackedPart { values, ..TrackedPart::new(kind, TrackedSubject::Paragraph, span) };
            return Span::inside(paragraph).map(part).into_iter().collect();
        }
        Some(Earlier::Text(before)) => {
            let new = extent.own_pieces().next().map(|first| now(first.slot.child.attributes(), keys::is_format));
            whole.values = values::changed(&now(&before, keys::is_format), &new.unwrap_or_default());
        }
        None => {}
    }
    match &units[..] {
        [] if extent.is_emptied() => Vec::new(),
        [] => vec![TrackedPart { length: 0, ..whole }],
        _ if extent.is_whole(&units) => vec![whole],
        _ => units
            .iter()
            .map(|x| TrackedPart { position: x.start.saturating_sub(1), length: x.end - x.start, ..whole.clone() })
            .collect(),
    }
}

/// The text of each paragraph, as [`Paragraph::text`](crate::view::Paragraph::text) gives it, with line feeds between.
pub(super) fn text_of(blocks: &[Node]) -> String {
    let mut paragraphs = Vec::new();
    collect_paragraphs(blocks, &mut paragraphs);
    paragraphs.join("\n")
}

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
