//! Brings back what a file's tracked change deleted or formatted.

use lychgate_core::{Attributes, ElementRef, IdRange, Kind, Node, NodeId, Path, Range, Tree};
use lychgate_ops::{Split, Step, Transaction};

use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::draft;
use crate::file::tracked::effects::is_in_sight;
use crate::file::tracked::rows::{self, FILLER};
use crate::file::tracked::{self, END, Mark, Region, START, earlier};
use crate::model::LISTS;
use crate::model::keys::{self, LIST, LIST_KIND, STYLE_NAME};
use crate::model::lists::{Joining, ListBlock, neighbours, new_record};
use crate::view::selection::Span;

/// Deleted blocks return at their mark. If they `stay_tracked`, it is between two marks of the same region.
pub(super) fn deleted(transaction: &mut Transaction<'_>, region: NodeId, mark: NodeId, stay_tracked: bool) -> Lowered {
    let planned = draft(transaction, |tree, draft| {
        let (region, mark) = (tree.element_by_id(region).and_then(Region::of), tree.element_by_id(mark));
        let Some((region, mark)) = region.zip(mark.and_then(Mark::of)) else { return Ok(None) };
        let (mut blocks, records) = region.deleted(&format!("{}.", draft.fresh_name()))?;
        if let [Node::Element(only)] = &mut blocks[..]
            && rows::flagged_around(mark.element).is_some()
        {
            only.children.retain(|child| !matches!(child, Node::Text(text, _) if text == FILLER));
        }
        // The file wraps deleted items in a list of their own, but they return to the one that they left.
        let holder = mark.paragraph().unwrap_or(mark.element);
        blocks.iter_mut().for_each(|block| return_to_list(block, holder, &records));
        if stay_tracked {
            enclose(&mut blocks, region.id);
        }
        draft.append(tree, LISTS, records);
        let at = if mark.element.is_in_sight() { mark.element.path() } else { tree.caret(mark.step())?.path };
        let is_at_start = mark.paragraph().and_then(Span::inside).is_some_and(|own| own.start == mark.step());
        Ok(Some((at, blocks, is_at_start)))
    })?;
    planned.map_or(Ok(()), |(at, blocks, is_at_start)| insert_blocks(transaction, at, blocks, is_at_start))
}

/// The list with this style that a block is in, or stands next to.
fn list_near<'a>(block: ElementRef<'a>, style: Option<&str>) -> Option<&'a str> {
    let near = [Some(block), neighbours(block, false).next(), neighbours(block, true).next()];
    near.into_iter().flatten().filter_map(ListBlock::of).find(|item| item.shown_style() == style).map(|item| item.list)
}

fn return_to_list(block: &mut Node, holder: ElementRef<'_>, records: &[Node]) {
    let Node::Element(block) = block else { return };
    let Some(own) = block.attributes.get(LIST) else { return };
    let record = records.iter().find(|record| matches!(record, Node::Element(x) if *x.name == *own));
    let style = record.and_then(|record| record.attributes().get(STYLE_NAME));
    if let Some(list) = list_near(holder, style).or(holder.attribute(LIST).filter(|_| style.is_none())) {
        block.attributes = block.attributes.with(LIST, list);
    }
}

fn enclose(blocks: &mut Vec<Node>, id: &str) {
    match blocks.first_mut() {
        Some(Node::Element(first)) if first.kind == Kind::Paragraph => {
            first.children.insert(0, tracked::mark(START, id))
        }
        _ => blocks.insert(0, tracked::mark(START, id)),
    }
    match blocks.last_mut() {
        Some(Node::Element(last)) if last.kind == Kind::Paragraph => last.children.push(tracked::mark(END, id)),
        _ => blocks.push(tracked::mark(END, id)),
    }
}

/// In a paragraph, the first of the blocks continues the text before `at`, and the last starts that after it. Nodes are
/// made in reading order, by which a change that stays tracked knows its own.
fn insert_blocks(transaction: &mut Transaction<'_>, at: Path, mut blocks: Vec<Node>, is_at_start: bool) -> Lowered {
    let parent = transaction.tree().element(at.parent())?;
    if parent.kind() != Kind::Paragraph {
        return insert(transaction, at, blocks).map(drop);
    }
    let like = parent.head().path();
    let first = as_paragraph(blocks.first_mut()).inspect(|_| drop(blocks.remove(0)));
    let (look, content) = first.unzip();
    let at = insert(transaction, at, content.unwrap_or_default())?;
    if blocks.is_empty() {
        return Ok(());
    }
    let last = as_paragraph(blocks.last_mut()).inspect(|_| drop(blocks.pop()));
    // A plain split, since both halves get the format that the file gives them.
    let split = Split { at, like: like.clone() };
    let second = split.second();
    transaction.push(Step::Split(split))?;
    let second = insert(transaction, second, blocks)?;
    if let Some((attributes, content)) = last {
        insert(transaction, second.child(0), content)?;
        imitate(transaction, &second, &attributes)?;
    }
    look.filter(|_| is_at_start).map_or(Ok(()), |look| imitate(transaction, &like, &look))
}

fn imitate(transaction: &mut Transaction<'_>, paragraph: &Path, model: &Attributes) -> Lowered {
    draft(transaction, |tree, draft| {
        draft.imitate(tree.element(paragraph)?, model, |_| true);
        Ok(())
    })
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

/// Returns the position after the nodes.
fn insert(transaction: &mut Transaction<'_>, at: Path, nodes: Vec<Node>) -> Lowered<Path> {
    let content = lychgate_core::Content::from(nodes);
    let end = at.with_offset(at.offset() + content.len());
    if !content.is_empty() {
        transaction.push(Step::insert(at, content))?;
    }
    Ok(end)
}

/// Gives the nodes of a change of format the look that they had.
pub(super) fn text(transaction: &mut Transaction<'_>, nodes: IdRange, before: &Attributes) -> Lowered {
    draft(transaction, |tree, draft| {
        for piece in tree.pieces(nodes).filter(|x| is_in_sight(x) && x.parent.kind() == Kind::Paragraph) {
            let now = piece.slot.child.attributes();
            let spare = now.iter().filter(|(key, _)| before.get(key).is_none());
            for (key, _) in before.iter().chain(spare).filter(|(key, _)| keys::is_format(key)) {
                draft.write(Range::new(piece.path(), piece.slot.len), key.clone(), before.get(key));
            }
        }
        Ok(())
    })
}

/// Gives the paragraph of a mark the style and the place in a list that it had.
pub(super) fn paragraph(transaction: &mut Transaction<'_>, mark: NodeId, before: &Attributes) -> Lowered {
    draft(transaction, |tree, draft| {
        let Some(paragraph) = paragraph_of(tree, mark) else { return Ok(()) };
        draft.imitate(paragraph, before, earlier::is_told);
        let Some(style) = before.get(LIST).map(|style| Some(style).filter(|style| !style.is_empty())) else {
            draft.imitate(paragraph, &Attributes::default(), keys::is_list_place);
            return Ok(());
        };
        let fresh = draft.fresh_name();
        let list = list_near(paragraph, style);
        if list.is_none() {
            let joining = Joining::ByStyle.value();
            let facts = [
                (STYLE_NAME, style),
                (LIST_KIND, before.get(LIST_KIND)),
                (crate::model::lists::JOINING, joining.as_deref()),
            ];
            draft.append(tree, LISTS, vec![new_record(&fresh, facts.into_iter().filter_map(|x| Some((x.0, x.1?))))]);
        }
        draft.ensure(paragraph, LIST, Some(list.unwrap_or(&fresh)));
        Ok(())
    })
}

fn paragraph_of(tree: &Tree, mark: NodeId) -> Option<ElementRef<'_>> {
    Mark::of(tree.element_by_id(mark).filter(|mark| mark.is_in_sight())?)?.paragraph()
}
