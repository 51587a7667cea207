//! Describes the suggestions that members have made.

use lychgate_core::{Child, ElementRef, IdRange, Kind, Located, NodeId, PLACE, Tree};
use lychgate_ops::Replica;

use super::filed::text_of;
use super::{TrackedChange, TrackedKind, TrackedPart, TrackedSubject, values};
use crate::file::tracked::effects::{Effects, contains, differ, is_in_sight, unstruck};
use crate::model::keys::LIST;
use crate::model::opaque::{TRACKED_CHANGES, is_marker};
use crate::model::{LISTS, STYLES, styles, walk};
use crate::view::blocks::shown_char;
use crate::view::selection::Span;

pub(super) fn all(replica: &Replica) -> Vec<TrackedChange> {
    let (tree, all) = (replica.tree(), Effects::all(replica));
    let unstruck = unstruck(tree, &all);
    let describe = |effects: &Effects<'_>| {
        let mut parts = struck(tree, &unstruck, &effects.struck);
        for piece in outermost(&unstruck, &effects.inserted) {
            let subject = subject_of(&piece);
            let pieces = tree.pieces(IdRange::new(piece.slot.id, piece.slot.len));
            parts.extend(pieces.filter_map(|x| Some(TrackedPart::new(TrackedKind::Insertion, subject, span_of(&x)?))));
        }
        // No operation suggests these, but a hand-built change must not hide them.
        if changes_definitions(&unstruck, &effects.struck) || changes_definitions(tree, &effects.written) {
            parts.push(TrackedPart::new(TrackedKind::Format, TrackedSubject::Other, Span { start: 0, end: 0 }));
        }
        let written = effects.written.iter().flat_map(|ids| tree.pieces(*ids)).filter(is_in_sight);
        written.for_each(|piece| note_writes(effects, &piece, &mut parts));
        let suggestion = effects.suggestion;
        TrackedChange::of(
            tree,
            suggestion.name().to_string(),
            [suggestion.author(), suggestion.date()].map(Into::into),
            parts,
        )
    };
    all.iter().filter_map(describe).collect()
}

/// Whether any of the nodes is part of a named style, or of the record of a file's tracked change.
fn changes_definitions(tree: &Tree, nodes: &[IdRange]) -> bool {
    let is_definition = |x: ElementRef<'_>| {
        &**x.name() == TRACKED_CHANGES || (x.parent() == tree.root(STYLES) && !styles::is_automatic(x))
    };
    let mut pieces = nodes.iter().flat_map(|ids| tree.pieces(*ids)).filter(is_in_sight);
    pieces.any(|piece| piece.slot.element().unwrap_or(piece.parent).ancestors().any(is_definition))
}

/// Those of the nodes that a reader sees, and that lie in no table, row or note among them.
fn outermost<'a>(tree: &'a Tree, nodes: &'a [IdRange]) -> impl Iterator<Item = Located<'a>> {
    let is_content = |element: ElementRef<'_>| match element.kind() {
        Kind::Mark => !element.name().is_empty() && !is_marker(element.name()),
        kind => !matches!(kind, Kind::Cell | Kind::Columns | Kind::Fence),
    };
    let is_taken = move |above: ElementRef<'_>| {
        let column = || above.parent()?.parent()?.child(0)?.child(above.offset());
        let is_of_column = above.kind() == Kind::Cell && column().is_some_and(|column| contains(nodes, column.id()));
        is_of_column || (above.kind() != Kind::Paragraph && contains(nodes, above.id()))
    };
    nodes.iter().flat_map(|ids| tree.pieces(*ids)).filter(move |piece| {
        is_in_sight(piece)
            && piece.slot.element().is_none_or(is_content)
            && piece.parent.content_start().is_some()
            && !piece.parent.ancestors().any(is_taken)
    })
}

/// A paragraph that comes or goes is a break in the text.
fn subject_of(piece: &Located<'_>) -> TrackedSubject {
    piece.slot.element().filter(|x| x.kind() != Kind::Paragraph).map_or(TrackedSubject::Text, TrackedSubject::of)
}

/// The steps that some nodes take. What is out of sight takes none.
fn span_of(piece: &Located<'_>) -> Option<Span> {
    let Located { parent, slot, .. } = *piece;
    let end = parent.tree().step_of(NodeId(slot.id.0 + slot.len - 1))?;
    let back = |steps: u32| Span { start: end.saturating_sub(steps), end };
    Some(match slot.element() {
        _ if !is_in_sight(piece) => back(0),
        None => back(slot.steps),
        Some(element) => match element.kind() {
            Kind::Paragraph if element.content_start() == parent.content_start().map(|x| x + 1) => back(0),
            Kind::Paragraph => back(1),
            Kind::Object => back(slot.steps),
            Kind::Column => first_cell(element).and_then(Span::inside).unwrap_or(back(0)),
            _ => Span::inside(element).unwrap_or(back(0)),
        },
    })
}

fn cells_of(column: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    let rows = column.parent().into_iter().flat_map(|columns| columns.siblings(true)).filter(|row| row.is_shown());
    rows.filter_map(move |row| row.child(column.offset()))
}

fn first_cell(column: ElementRef<'_>) -> Option<ElementRef<'_>> {
    cells_of(column).next()
}

fn struck(tree: &Tree, unstruck: &Tree, nodes: &[IdRange]) -> Vec<TrackedPart> {
    let mut pieces: Vec<_> = outermost(unstruck, nodes).collect();
    pieces.sort_by_cached_key(Located::path);
    let mut parts: Vec<TrackedPart> = Vec::new();
    for piece in pieces {
        let cell = piece.slot.element().filter(|x| x.kind() == Kind::Column).and_then(first_cell);
        let Some(step) = tree.step_of(cell.map_or(piece.slot.id, ElementRef::id)) else { continue };
        let mut part = TrackedPart::new(TrackedKind::Deletion, subject_of(&piece), Span { start: step, end: step });
        part.deleted_text = match piece.slot.child {
            Child::Text(text) => text.chars().map(shown_char).collect(),
            Child::Element(element) => match element.kind() {
                Kind::Paragraph => "\n".into(),
                Kind::Object => "\u{fffc}".into(),
                Kind::Column => text_of(&cells_of(element).map(ElementRef::to_node).collect::<Vec<_>>()),
                _ => text_of(&[element.to_node()]),
            },
        };
        if !parts.last_mut().is_some_and(|last| last.absorb(&part)) {
            parts.push(part);
        }
    }
    // Whole paragraphs lie before the next one, so a reader finds their breaks after them.
    for part in &mut parts {
        if part.deleted_text.starts_with('\n')
            && tree.caret(part.position).is_ok_and(|caret| caret.before.is_none())
            && nodes.iter().flat_map(|ids| tree.pieces(*ids)).any(|x| is_whole_paragraph_at(&x, part.position))
        {
            part.deleted_text = format!("{}\n", &part.deleted_text[1..]);
        }
    }
    parts
}

fn is_whole_paragraph_at(piece: &Located<'_>, step: u32) -> bool {
    piece.slot.element().is_some_and(|x| x.kind() == Kind::Paragraph && x.is_hidden())
        && piece.parent.tree().step_of(piece.slot.id) == Some(step)
}

fn note_writes(effects: &Effects<'_>, piece: &Located<'_>, parts: &mut Vec<TrackedPart>) {
    let (tree, now) = (piece.parent.tree(), piece.slot.child.attributes());
    let (before, element) = (effects.before(now), piece.slot.element());
    let is_list = tree.root(LISTS) == Some(piece.parent);
    let subject = if is_list { TrackedSubject::List } else { element.map_or(TrackedSubject::Text, TrackedSubject::of) };
    let span = || match element {
        Some(record) if is_list => first_item(record).and_then(Span::inside),
        Some(paragraph) if paragraph.kind() == Kind::Paragraph => Span::inside(paragraph),
        _ => span_of(piece),
    };
    if now.get(PLACE) != before.get(PLACE) {
        parts.extend(span().map(|span| TrackedPart::new(TrackedKind::Move, subject, span)));
    }
    if differ(now, &before, |_| true) {
        let values = values::changed(&values::of(tree, &before), &values::of(tree, now));
        parts.extend(span().map(|span| TrackedPart { values, ..TrackedPart::new(TrackedKind::Format, subject, span) }));
    }
}

fn first_item(list: ElementRef<'_>) -> Option<ElementRef<'_>> {
    let mut first = None;
    walk(list.tree().body(), &mut |block| {
        if first.is_none() && block.attribute(LIST) == Some(list.name()) {
            first = Some(block);
        }
    });
    first
}
