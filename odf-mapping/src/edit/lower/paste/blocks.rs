//! Pasting blocks at a caret. The first and the last paragraph join the text around it.

use lychgate_core::{Attributes, Content, ElementRef, Kind, Node, Path};
use lychgate_ops::{Step, Transaction};

use crate::edit::lower::Lowered;
use crate::edit::lower::drafting::{self, Draft, draft, only};
use crate::edit::lower::lists::records::note_scattering;
use crate::edit::lower::selection::next_unit;
use crate::edit::lower::text::insertion::insert_paragraphs;
use crate::file::keys::COPY;
use crate::model::EditError;
use crate::model::keys::{self, LEVEL, LIST, OUTLINE_LEVEL, PARAGRAPH_PROPERTIES, ROLE, STYLE_NAME, TAG, XML_ID};
use crate::model::limits::MAX_PASTE_PARAGRAPHS;
use crate::model::lists::{ListBlock, MAX_LEVEL, Role, neighbours};
use crate::model::opaque::{Capacity, capacity};
use crate::model::styles::{self, BREAK_BEFORE};
use crate::view::selection::flow::InFlow;

/// One paragraph of the result, and the other blocks that go before it.
#[derive(Default)]
struct Line {
    blocks_before: Vec<Node>,
    /// `None` for a half of the paragraph at the caret into which nothing is pasted.
    attributes: Option<Attributes>,
    len: u32,
}

/// What was at the caret.
struct Target {
    has_text_before: bool,
    has_text_after: bool,
    level: Option<usize>,
    /// The level in what is pasted that becomes `level`.
    anchor_level: usize,
    /// Whether the caret is in a further paragraph of an item.
    is_further: bool,
    capacity: Capacity,
}

/// Returns the step after what was pasted.
pub(super) fn paste_blocks_at(transaction: &mut Transaction<'_>, at: InFlow, blocks: Vec<Node>) -> Lowered<u32> {
    let (tree, step) = (transaction.tree(), at.step);
    let (caret, steps_before) = (at.caret(tree)?, tree.body().inner_steps());
    let head = caret.parent.head();
    let capacity = head.parent().map_or(Capacity::Everything, |parent| capacity(parent.name()));
    let blocks = if capacity == Capacity::Everything { blocks } else { paragraphs_in(blocks) };
    EditError::check_limit("paragraphs", blocks.len(), MAX_PASTE_PARAGRAPHS)?;
    let has_other_blocks = blocks.iter().any(|block| !matches!(block.kind(), Some(Kind::Paragraph | Kind::Mark)));
    let (has_text_before, level) = (caret.before.is_some(), ListBlock::of(head).map(|listed| listed.level));
    let target = Target {
        has_text_before,
        has_text_after: next_unit(caret.parent, caret.path.offset()).is_some(),
        level,
        anchor_level: level.map_or(1, |level| anchor_level(&blocks, level, has_text_before)),
        is_further: ListBlock::of(head).is_some_and(ListBlock::is_further),
        capacity,
    };
    let has_no_paragraph = blocks.iter().all(|block| matches!(block.kind(), Some(Kind::Grid)));
    let is_followed = neighbours(head, true).next().is_some_and(|next| next.kind() == Kind::Paragraph);
    // Tables at a paragraph's end need no new paragraph after them if there is one.
    if has_other_blocks && has_no_paragraph && has_text_before && !target.has_text_after && is_followed {
        let (head, range) = (head.path(), drafting::blocks(head, head));
        draft(transaction, |tree, draft| {
            note_scattering(draft, tree.element(&head).into_iter());
            Ok(())
        })?;
        transaction.push(Step::insert(range.start.with_offset(range.end()), blocks))?;
        return Ok(step + transaction.tree().body().inner_steps() - steps_before);
    }
    let (at, head) = (caret.path, head.path());
    let (content, lines) = into_lines(blocks, &target);
    insert_paragraphs(transaction, &at, content, &lines.iter().map(|line| line.len).collect::<Vec<_>>())?;

    let segment = Path::from(at.parent());
    let path_of =
        |index: usize| if index == 0 { head.clone() } else { segment.with_offset(segment.offset() + index as u32) };
    draft(transaction, |tree, draft| {
        note_scattering(draft, tree.element(&head).into_iter().filter(|_| has_other_blocks));
        for (index, line) in lines.iter().enumerate() {
            let is_last = index + 1 == lines.len();
            let is_shared = (index == 0 && target.has_text_before) || (is_last && target.has_text_after);
            let paragraph = tree.element(&path_of(index))?;
            if let Some(pasted) = line.attributes.as_ref().filter(|_| !is_shared || line.len > 0) {
                // An empty last line is what is left of the paragraph at the caret, and keeps its look.
                let is_rest = is_last && target.has_text_before && line.len == 0;
                if !is_shared && !is_rest {
                    dress(draft, paragraph, pasted, &target, lines.len() > 1);
                }
                place_in_list(draft, paragraph, pasted, &target, is_shared, lines.len() > 1);
            }
            if index == 0 && !is_shared && line.attributes.is_some() {
                keep_page_break(draft, paragraph);
            }
            if index > 0 && stays_in_item(line, &target) {
                draft.ensure(paragraph, ROLE, Role::Further.value());
            }
        }
        Ok(())
    })?;
    for (index, line) in lines.into_iter().enumerate().rev().filter(|(_, line)| !line.blocks_before.is_empty()) {
        transaction.push(Step::insert(path_of(index), line.blocks_before))?;
    }
    Ok(step + transaction.tree().body().inner_steps() - steps_before)
}

/// A page or column break before the paragraph at the caret outlasts the pasted look, unless a named style gave it.
fn keep_page_break(draft: &mut Draft, paragraph: ElementRef<'_>) {
    let key = keys::of_property(PARAGRAPH_PROPERTIES, BREAK_BEFORE);
    let style = paragraph.attribute(STYLE_NAME).and_then(|name| styles::find(paragraph.tree(), "paragraph", name));
    let mut groups = style.filter(|style| styles::is_automatic(*style)).into_iter().flat_map(ElementRef::elements);
    let own = paragraph.attribute(&key).or_else(|| groups.find_map(|group| group.attribute(BREAK_BEFORE)));
    if matches!(own, Some("page" | "column")) {
        draft.write(only(paragraph), key, own);
    }
}

/// Whether a paragraph after the first goes on with the item at the caret: what is left of that item after a pasted
/// table does, and so does all that is no pasted item if the caret is in a further paragraph.
fn stays_in_item(line: &Line, target: &Target) -> bool {
    match &line.attributes {
        None => target.level.is_some(),
        Some(pasted) => target.is_further && (level_of(pasted).is_none() || (line.len == 0 && target.has_text_after)),
    }
}

/// A comment or a shape holds no tables and sections, so it gets their paragraphs.
fn paragraphs_in(blocks: Vec<Node>) -> Vec<Node> {
    let of_block = |block: Node| match block {
        Node::Element(element) if element.kind == Kind::Mark => Vec::new(),
        Node::Element(element) if element.kind != Kind::Paragraph => paragraphs_in(element.children),
        other => vec![other],
    };
    blocks.into_iter().flat_map(of_block).collect()
}

fn level_of(pasted: &Attributes) -> Option<usize> {
    pasted.get(LIST).and(pasted.get(LEVEL)?.parse().ok())
}

/// The first item takes the level at the caret, unless it is on its own line and later ones have no room further out.
fn anchor_level(blocks: &[Node], level: usize, has_text_before: bool) -> usize {
    let mut levels =
        blocks.iter().filter(|x| x.kind() == Some(Kind::Paragraph)).filter_map(|x| level_of(x.attributes()));
    let first = levels.next().unwrap_or(1);
    if has_text_before { first } else { levels.fold(first, |anchor, later| anchor.min(later + level - 1)) }
}

/// Returns the content of all paragraphs in one row, and the paragraphs that it is to be cut into.
fn into_lines(blocks: Vec<Node>, target: &Target) -> (Vec<Node>, Vec<Line>) {
    let (mut content, mut lines, mut waiting) = (Vec::new(), Vec::new(), Vec::new());
    for block in blocks {
        let (attributes, children) = match block {
            Node::Element(paragraph) if paragraph.kind == Kind::Paragraph => (paragraph.attributes, paragraph.children),
            Node::Text(text, _) if text.trim().is_empty() => continue,
            Node::Text(..) => (Attributes::default(), vec![block]),
            // Empty items and other marks between blocks are not worth parting the paragraph at the caret for.
            Node::Element(mark) if mark.kind == Kind::Mark => continue,
            other => {
                waiting.push(other);
                continue;
            }
        };
        if lines.is_empty() && !waiting.is_empty() && target.has_text_before {
            lines.push(Line::default());
        }
        // A list header is how a file goes on with an item after a table.
        let follows_item = lines.last().and_then(|line: &Line| level_of(line.attributes.as_ref()?)).is_some();
        let attributes = match Role::Further.value() {
            Some(further) if follows_item && !waiting.is_empty() && attributes.get(ROLE) == Role::Header.value() => {
                attributes.with(ROLE, further)
            }
            _ => attributes,
        };
        let children = Content::from(children);
        lines.push(Line {
            blocks_before: std::mem::take(&mut waiting),
            attributes: Some(attributes),
            len: children.len(),
        });
        content.extend(children.into_nodes());
    }
    if !waiting.is_empty() {
        lines.extend((lines.is_empty() && target.has_text_before).then(Line::default));
        lines.push(Line { blocks_before: waiting, ..Line::default() });
    }
    (content, lines)
}

/// Gives a paragraph of the result the look of the pasted one.
fn dress(draft: &mut Draft, paragraph: ElementRef<'_>, pasted: &Attributes, target: &Target, is_one_of_many: bool) {
    let is_look = |key: &str| !keys::is_list_place(key) && Attributes::is_copied(key);
    let has_look = pasted.iter().any(|(key, _)| is_look(key)) || (is_one_of_many && paragraph.attribute(TAG).is_some());
    if has_look {
        let is_allowed = |key: &str| target.capacity == Capacity::Everything || !matches!(key, TAG | OUTLINE_LEVEL);
        draft.imitate(paragraph, pasted, |key| is_look(key) && is_allowed(key));
    }
    // A cut paragraph keeps its id. The writer takes it from a copy.
    let id = keys::of_paragraph(XML_ID);
    if pasted.get(id).is_some() && paragraph.attribute(id).is_none() {
        draft.imitate(paragraph, pasted, |key| [id, keys::of_paragraph("text:id"), COPY].contains(&key));
    }
}

/// Gives it the pasted one's place in a list. One that `is_shared` with text that was there does not become an item.
fn place_in_list(
    draft: &mut Draft,
    paragraph: ElementRef<'_>,
    pasted: &Attributes,
    target: &Target,
    is_shared: bool,
    is_one_of_many: bool,
) {
    match (level_of(pasted), target.level) {
        (Some(level), Some(base)) if !is_shared || is_one_of_many => {
            let level = (base + level).saturating_sub(target.anchor_level).clamp(1, MAX_LEVEL.max(base));
            draft.ensure(paragraph, LEVEL, Some(&level.to_string()));
            if pasted.get(ROLE) == Role::Further.value() {
                draft.ensure(paragraph, ROLE, Role::Further.value());
            }
        }
        (Some(_), None) if !is_shared && target.capacity >= Capacity::Lists => {
            draft.imitate(paragraph, pasted, keys::is_list_place);
        }
        _ => {}
    }
}
