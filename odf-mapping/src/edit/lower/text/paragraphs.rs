//! Splitting, merging and moving paragraphs.

use lychgate_core::{ElementRef, Kind, NodeId, Path, Range, Root, Tree};
use lychgate_ops::{Merge, Move, Step, Transaction};

use super::blank::ensure_paragraph;
use super::{blank, splitting};
use crate::edit::lower::drafting::{blocks, draft, only};
use crate::edit::lower::selection::{paragraph_range, paragraph_starting};
use crate::edit::lower::{Lowered, Outcome};
use crate::edit::operations::{MergeParagraph, MoveBlocks, SplitParagraph};
use crate::model::EditError;
use crate::model::keys::{STYLE_NAME, TAG};
use crate::model::lists::{ListBlock, is_placeholder};
use crate::model::opaque::{Capacity, capacity};
use crate::model::styles::encode_name;
use crate::view::{Position, paths};

pub(crate) fn split(transaction: &mut Transaction<'_>, operation: &SplitParagraph) -> Lowered<Outcome> {
    ensure_paragraph(transaction)?;
    let tree = transaction.tree();
    let step = operation.position.step(tree)?;
    if let Some(source) = &operation.source_paragraph_position {
        let (start, paragraph) = paragraph_starting(tree, source)?;
        if paragraph != tree.caret(step)?.parent.head() {
            return Err(EditError::NotInParagraph(start));
        }
    }
    let second = split_at(transaction, step)?;
    restyle(transaction, &second, operation.paragraph_style_name.as_deref())?;
    Ok(Outcome::caret_if(operation.move_cursor, step + 1))
}

/// Returns the path of the second half.
pub(crate) fn split_at(transaction: &mut Transaction<'_>, step: u32) -> Lowered<Path> {
    let at = transaction.tree().caret(step)?.path;
    splitting::split(transaction, &at)
}

fn restyle(transaction: &mut Transaction<'_>, paragraph: &Path, style: Option<&str>) -> Lowered {
    let Some(style) = style.map(encode_name) else { return Ok(()) };
    draft(transaction, |tree, draft| {
        let (paragraph, style) = (tree.element(paragraph)?, Some(&*style).filter(|style| !style.is_empty()));
        if paragraph.attribute(STYLE_NAME) != style {
            draft.write(blocks(paragraph, paragraph), STYLE_NAME, style);
        }
        Ok(())
    })
}

pub(crate) fn merge(transaction: &mut Transaction<'_>, operation: &MergeParagraph) -> Lowered<Outcome> {
    let tree = transaction.tree();
    let (destination, source) =
        paragraph_range(tree, &operation.destination_start_position, &operation.source_start_position)
            .map_err(|error| if error == EditError::Backwards { EditError::WrongDirection } else { error })?;
    if previous_paragraph(source) != Some(destination) {
        return Err(EditError::ParagraphsNotAdjacent);
    }
    let (seam, destination) = (operation.source_start_position.step(tree)? - 1, destination.path());
    merge_into_previous(transaction, source.id())?;
    restyle(transaction, &destination, operation.paragraph_style_name.as_deref())?;
    Ok(Outcome::caret_if(operation.move_cursor, seam))
}

/// What a merge reaches across: marks, and the fences that the block moves of format 1 have left.
fn is_slight(block: &ElementRef<'_>) -> bool {
    matches!(block.kind(), Kind::Mark | Kind::Fence)
}

fn previous_paragraph(paragraph: ElementRef<'_>) -> Option<ElementRef<'_>> {
    let previous = paragraph.unhidden_siblings(false).find(|block| !is_slight(block))?;
    (previous.kind() == Kind::Paragraph).then(|| previous.head())
}

/// Returns the paragraph that it was merged into, unless there is none right before it.
pub(crate) fn merge_into_previous(transaction: &mut Transaction<'_>, paragraph: NodeId) -> Lowered<Option<NodeId>> {
    merge_or_drop(transaction, paragraph, false)
}

/// A paragraph that `is_emptied` by the same edit goes whole, so that what others set on it reaches no neighbour.
pub(crate) fn merge_or_drop(
    transaction: &mut Transaction<'_>,
    id: NodeId,
    is_emptied: bool,
) -> Lowered<Option<NodeId>> {
    let into = draft(transaction, |tree, draft| {
        let paragraph = tree.element_by_id(id);
        let Some((paragraph, into)) = paragraph.zip(paragraph.and_then(previous_paragraph)) else { return Ok(None) };
        let between = paragraph.unhidden_siblings(false).take_while(is_slight).filter(|block| block.is_shown());
        between
            .filter(|block| block.kind() == Kind::Fence || is_placeholder(*block))
            .for_each(|block| draft.remove(block));
        if is_emptied {
            draft.remove(paragraph);
            paragraph.segments().for_each(|segment| draft.push(Step::Move(Move::BuryWhole(only(segment)))));
        } else {
            draft.push(Step::Merge(Merge { paragraph: paragraph.path(), into: into.path() }));
        }
        Ok(Some(into.id()))
    })?;
    if into.is_some() && !is_emptied && transaction.tree().has_places() {
        lychgate_ops::keep_joined(transaction, id)?;
    }
    Ok(into)
}

pub(crate) fn move_blocks(transaction: &mut Transaction<'_>, operation: &MoveBlocks) -> Lowered {
    let (range, to): (Range, Path) = draft(transaction, |tree, draft| {
        let first = block_starting(tree, &operation.start_paragraph_position)?;
        let last = block_starting(tree, &operation.end_paragraph_position)?;
        if first.parent() != last.parent() {
            return Err(EditError::DifferentParents);
        }
        if last.offset() < first.offset() {
            return Err(EditError::Backwards);
        }
        let (range, body) = (blocks(first, last), tree.body());
        let to = match &operation.before_position {
            Some(position) => block_starting(tree, position)?.path(),
            None => Path::new(Root::BODY, &[end_of_blocks(body)]),
        };
        if range.encloses(&to) && to != range.start {
            return Err(EditError::MoveIntoItself);
        }
        let (target, moved) = (tree.element(to.parent())?, || {
            let slots = first.parent().into_iter().flat_map(|parent| parent.children_from(range.start.offset()));
            slots.take_while(|slot| slot.offset < range.end()).filter_map(|slot| slot.element())
        });
        ensure_fit(target, moved().filter(|block| block.is_shown()))?;
        let is_shown = |block: &ElementRef<'_>| block.is_shown() && !matches!(block.kind(), Kind::Mark | Kind::Fence);
        let before_target = target.children_before(to.offset()).filter_map(|slot| slot.element()).find(is_shown);
        if before_target == Some(last) || to == range.start {
            return Ok((range.clone(), range.start));
        }
        // A cell that is left without a paragraph could never be typed in again.
        if first
            .parent()
            .is_some_and(|source| source != target && source.parts() as usize == moved().filter(is_shown).count())
        {
            draft.push(Step::insert(range.start.with_offset(range.end()), blank::blank_paragraph()));
        }
        Ok((range, to))
    })?;
    Ok(lychgate_ops::move_blocks(transaction, &range, &to)?)
}

/// The table, section or index that a path names, or else the paragraph that starts at a position.
fn block_starting<'a>(tree: &'a Tree, position: &Position) -> Lowered<ElementRef<'a>> {
    let is_whole = |block: &ElementRef<'_>| {
        let name = &**block.name();
        let is_index = matches!(name, "text:table-of-content" | "text:bibliography") || name.ends_with("-index");
        block.kind() == Kind::Grid || is_index || matches!(name, "table:table" | "text:section")
    };
    let named = position.as_path().and_then(|path| paths::resolve(tree, path).ok()?.element());
    match named.filter(is_whole) {
        Some(block) => Ok(block),
        None => Ok(paragraph_starting(tree, position)?.1),
    }
}

/// The offset after a container's last block, before the declarations that may end a body.
pub(crate) fn end_of_blocks(container: ElementRef<'_>) -> u32 {
    let is_epilogue = |slot: &lychgate_core::Slot<'_>| {
        slot.element().is_some_and(|x| x.kind() == Kind::Mark && x.name().starts_with("table:"))
    };
    let trailing =
        container.children_before(container.len()).take_while(|slot| container.parts() > 0 && is_epilogue(slot));
    container.len() - trailing.count() as u32
}

fn ensure_fit<'a>(container: ElementRef<'_>, mut moved: impl Iterator<Item = ElementRef<'a>>) -> Lowered {
    let needs = |block: ElementRef<'_>| match block.kind() {
        Kind::Paragraph if block.attribute(TAG).is_some() => Capacity::Everything,
        Kind::Paragraph if ListBlock::of(block).is_some() => Capacity::Lists,
        Kind::Paragraph | Kind::Fence => Capacity::Paragraphs,
        _ if block.name().is_empty() => Capacity::Paragraphs,
        _ => Capacity::Everything,
    };
    if moved.all(|block| needs(block) <= capacity(container.name())) {
        Ok(())
    } else {
        Err(EditError::NotAllowedHere("such block"))
    }
}
