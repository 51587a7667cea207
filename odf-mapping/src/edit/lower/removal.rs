//! Removing a range. It saves by default: only what is known to be content goes.

use lychgate_core::{Child, ElementRef, Kind, Node, NodeId, Offset, Path, Range, Root, Tree};
use lychgate_ops::{Step, Transaction};
use smallvec::{SmallVec, smallvec};

use super::drafting::draft;
use super::selection::{Span, chars_within, overlapping};
use super::{Lowered, paragraphs};
use crate::edit::operations::RemoveText;
use crate::model::keys::RESCUED;
use crate::model::lists::is_placeholder;
use crate::model::opaque::{is_drawing, is_foreign};
use crate::model::walk;

#[inline]
pub(crate) fn remove_text(transaction: &mut Transaction<'_>, operation: &RemoveText) -> Lowered {
    remove_steps(transaction, operation.position.step(transaction.tree())?, operation.length)
}

pub(super) fn remove_steps(transaction: &mut Transaction<'_>, step: u32, length: u32) -> Lowered {
    match plain_text(transaction.tree(), step, length) {
        Some(ranges) => ranges.into_iter().try_for_each(|range| Ok(transaction.push(Step::remove(range))?)),
        None => remove(transaction, Span::of(transaction.tree(), &step.into(), length)?),
    }
}

/// The keystroke: the ranges of `length` steps, if those are characters of one unit each in one paragraph, with
/// nothing but scars between them.
#[inline]
fn plain_text(tree: &Tree, step: u32, length: u32) -> Option<SmallVec<[Range; 2]>> {
    let first = tree.caret(step.checked_add(1)?).ok().filter(|first| first.follows_narrow_character && length > 0)?;
    let start = first.path.with_offset(first.path.offset() - 1);
    if length == 1 {
        return Some(smallvec![Range::new(start, 1)]);
    }
    let (mut ranges, mut rest) = (SmallVec::<[Range; 2]>::new(), length);
    for slot in first.parent.children_from(start.offset()) {
        let len = match slot.child {
            Child::Text(text) if text.buried => continue,
            Child::Text(_) if slot.steps == slot.len => slot.len.min(rest),
            _ => return None,
        };
        match ranges.last_mut().filter(|last| last.end() == slot.offset) {
            Some(last) => last.len += len,
            None => ranges.push(Range::new(start.with_offset(slot.offset), len)),
        }
        rest -= len;
        if rest == 0 {
            return Some(ranges);
        }
    }
    None
}

pub(super) fn remove(transaction: &mut Transaction<'_>, span: Span) -> Lowered {
    if span.is_empty() {
        return Ok(());
    }
    let start = transaction.tree().caret(span.start)?;
    let emptied = start.before.is_none().then(|| start.parent.id());
    let mut found = Removal::default();
    found.collect(transaction.tree().body(), &Path::new(Root::BODY, &[]), 0, &span.units());
    found.ranges.into_iter().try_for_each(|range| transaction.push(Step::remove(range)))?;

    let mut last_merged = None;
    for paragraph in found.breaks {
        let into = paragraphs::merge_into_previous(transaction, paragraph)?;
        last_merged = (into.is_some() && into == emptied).then_some(paragraph).or(last_merged);
    }
    if let Some((first, last)) = emptied.zip(last_merged) {
        // Nothing is left of the first paragraph, so the result is the last, with its style and its place in a list.
        draft(transaction, |tree, draft| {
            let [first, last] = [first, last].map(|id| tree.node(id).and_then(|piece| piece.slot.element()));
            first.zip(last).inspect(|(first, last)| draft.imitate(*first, last.attributes(), |_| true));
            Ok(())
        })?;
    }
    if !found.rescued.is_empty() {
        let at = transaction.tree().caret(span.start)?.path;
        transaction.push(Step::insert(at, found.rescued))?;
    }
    Ok(())
}

#[derive(Default)]
pub(super) struct Removal {
    pub(super) ranges: Vec<Range>,
    /// The paragraphs whose start is in the range.
    breaks: Vec<NodeId>,
    /// Copies of the bookmarks and foreign elements in blocks that go whole.
    rescued: Vec<Node>,
}

impl Removal {
    /// `path` is that of `parent`, whose content starts at unit `start`.
    pub(super) fn collect(&mut self, parent: ElementRef<'_>, path: &Path, start: u32, units: &std::ops::Range<u32>) {
        for (first, slot) in overlapping(parent, start, units) {
            let element = match slot.child {
                Child::Element(element) if !element.is_hidden() => element,
                Child::Text(_) if slot.steps > 0 => {
                    self.take(path, slot.offset, chars_within(&slot, first, units));
                    continue;
                }
                _ => continue,
            };
            let is_covered = first >= units.start && first + slot.steps <= units.end;
            // A note or a frame whose own step is selected goes with all that it holds only if that is selected too.
            if is_covered && goes_whole(element) {
                self.take(path, slot.offset, 1);
                self.rescue_from(element);
            } else if slot.steps > 0 || element.kind() == Kind::Paragraph {
                self.breaks.extend((element.own_start() == 1 && first >= units.start).then_some(slot.id));
                self.collect(element, &path.child(slot.offset), first + element.own_start(), units);
            }
        }
    }

    fn take(&mut self, parent: &Path, offset: Offset, len: Offset) {
        match self.ranges.last_mut().filter(|last| last.end() == offset && last.start.parent() == &parent[..]) {
            Some(last) => last.len += len,
            None => self.ranges.push(Range::new(parent.child(offset), len)),
        }
    }

    fn rescue_from(&mut self, block: ElementRef<'_>) {
        walk(block, &mut |mark| {
            let is_saved = mark.name().starts_with("text:bookmark") || is_foreign(mark.name());
            // What lies deeper is part of a drawing, or of a foreign element that is saved whole.
            let holds_text =
                |x: ElementRef<'_>| matches!(x.kind(), Kind::Paragraph | Kind::Cell) || &**x.name() == "text:section";
            if mark.kind() == Kind::Mark
                && is_saved
                && mark.parent().is_some_and(holds_text)
                && let Node::Element(mut copy) = mark.to_node()
            {
                copy.attributes = copy.attributes.with(RESCUED, "");
                self.rescued.push(Node::Element(copy));
            }
        });
    }
}

/// Whether an element that lies wholly in the range is removed, and not merely emptied.
fn goes_whole(element: ElementRef<'_>) -> bool {
    let name = &**element.name();
    match element.kind() {
        Kind::Object | Kind::Grid => true,
        Kind::Block => {
            let is_whole =
                matches!(name, "table:table" | "text:section" | "office:annotation" | "text:numbered-paragraph");
            let is_index = matches!(name, "text:table-of-content" | "text:bibliography") || name.ends_with("-index");
            is_whole || is_index || is_floating_drawing(element)
        }
        Kind::Mark => is_floating_drawing(element) || is_placeholder(element) || matches!(name, "text:span" | "text:a"),
        _ => false,
    }
}

/// A drawing that is anchored in a paragraph goes with its anchor. One on a page stays.
fn is_floating_drawing(element: ElementRef<'_>) -> bool {
    is_drawing(element.name()) && element.parent().is_some_and(|parent| parent.kind() == Kind::Paragraph)
}
