//! Lowers accepting and rejecting tracked changes.

use lychgate_core::{Attributes, ElementRef, Kind, Node, NodeId, Path, Range};
use lychgate_ops::{Split, Step, Transaction};

use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::draft;
use crate::edit::lower::text::removal;
use crate::edit::operations::{AcceptChange, RejectChange};
use crate::file::tracked::{self, DELETION, Extent, INSERTION};
use crate::model::keys::LIST;
use crate::model::{EditError, LISTS};
use crate::view::Position;
use crate::view::selection::Span;

pub(crate) fn accept(transaction: &mut Transaction<'_>, operation: &AcceptChange) -> Lowered {
    decide(transaction, &operation.id, operation.position.as_ref(), true)
}

pub(crate) fn reject(transaction: &mut Transaction<'_>, operation: &RejectChange) -> Lowered {
    decide(transaction, &operation.id, operation.position.as_ref(), false)
}

/// What a decision does to the text.
enum Effect {
    Nothing,
    /// The text goes, and then the blocks that held nothing else.
    Remove(Span, Option<Range>),
    /// Deleted blocks return at their mark.
    Restore(NodeId, Vec<Node>),
}

fn decide(transaction: &mut Transaction<'_>, id: &str, hint: Option<&Position>, accepts: bool) -> Lowered {
    let effect = draft(transaction, |tree, draft| {
        let region = tracked::regions(tree).find(|region| region.id == id);
        let region = region.ok_or_else(|| EditError::NoSuchTrackedChange(id.chars().take(80).collect()))?;
        draft.remove(region.element);
        let search = |from| tracked::extents(tree, Some((id, from))).remove(id);
        let hinted = hint.and_then(|hint| hint.step(tree).ok()).and_then(search);
        let Some(extent) = hinted.or_else(|| search(0)) else { return Ok(Effect::Nothing) };
        extent.end.into_iter().chain([extent.start]).for_each(|mark| draft.remove(mark.element));
        Ok(match (&**region.change.name(), accepts) {
            // Some deletions leave their text in the body, between two marks.
            (INSERTION, false) | (DELETION, true) => removal_of(extent),
            (DELETION, false) => {
                let (mut blocks, records) = region.deleted(&format!("{}.", draft.fresh_name()))?;
                // The file wraps deleted items in a list of their own, but they return to the one that they left.
                if let Some(list) = list_around(extent.start.element) {
                    blocks.iter_mut().for_each(|block| move_to_list(block, list));
                }
                draft.append(tree, LISTS, records);
                Effect::Restore(extent.start.element.id(), blocks)
            }
            _ => Effect::Nothing,
        })
    })?;
    match effect {
        Effect::Nothing => Ok(()),
        Effect::Remove(span, blocks) => {
            removal::remove(transaction, span)?;
            blocks.map_or(Ok(()), |blocks| Ok(transaction.push(Step::remove(blocks))?))
        }
        Effect::Restore(mark, blocks) => restore(transaction, mark, blocks),
    }
}

fn removal_of(Extent { start, end }: Extent<'_>) -> Effect {
    let Some(end) = end else { return Effect::Nothing };
    let (first, last) = (start.element, end.element);
    let span = Span { start: start.step(), end: end.units.saturating_sub(1).max(start.step()) };
    // A container must keep somewhere to type.
    let leaves_some = |parent: ElementRef<'_>| (1..parent.inner_steps()).contains(&(end.units - start.units));
    let are_blocks = !start.is_inline() && first.parent() == last.parent() && first.parent().is_some_and(leaves_some);
    Effect::Remove(span, are_blocks.then(|| Range::new(first.path(), last.offset() - first.offset())))
}

fn list_around(mark: ElementRef<'_>) -> Option<&str> {
    mark.parent().filter(|parent| parent.kind() == Kind::Paragraph)?.head().attribute(LIST)
}

fn move_to_list(block: &mut Node, list: &str) {
    if let Node::Element(block) = block
        && block.attributes.get(LIST).is_some()
    {
        block.attributes = block.attributes.with(LIST, list);
    }
}

/// In a paragraph, the first of the blocks continues the text before the mark, and the last starts that after it.
fn restore(transaction: &mut Transaction<'_>, mark: NodeId, mut blocks: Vec<Node>) -> Lowered {
    let Some(mark) = transaction.tree().node(mark).filter(|_| !blocks.is_empty()) else { return Ok(()) };
    let (at, like) = (mark.path(), mark.parent.head().path());
    if mark.parent.kind() != Kind::Paragraph {
        return insert(transaction, at, blocks);
    }
    let first = as_paragraph(blocks.first_mut()).inspect(|_| drop(blocks.remove(0)));
    if !blocks.is_empty() {
        let last = as_paragraph(blocks.last_mut()).inspect(|_| drop(blocks.pop()));
        let split = Split { at: at.clone(), like };
        let second = split.second();
        transaction.push(Step::Split(split))?;
        if let Some((attributes, content)) = last {
            insert(transaction, second.child(0), content)?;
            draft(transaction, |tree, draft| {
                draft.imitate(tree.element(&second)?, &attributes, |_| true);
                Ok(())
            })?;
        }
        insert(transaction, second, blocks)?;
    }
    insert(transaction, at, first.map(|(_, content)| content).unwrap_or_default())
}

/// Takes the attributes and the content out of a block that is a paragraph.
fn as_paragraph(block: Option<&mut Node>) -> Option<(Attributes, Vec<Node>)> {
    match block? {
        Node::Element(paragraph) if paragraph.kind == Kind::Paragraph => {
            Some((paragraph.attributes.clone(), std::mem::take(&mut paragraph.children)))
        }
        _ => None,
    }
}

fn insert(transaction: &mut Transaction<'_>, at: Path, nodes: Vec<Node>) -> Lowered {
    if nodes.is_empty() { Ok(()) } else { Ok(transaction.push(Step::insert(at, nodes))?) }
}
