//! Removing a range. It saves by default: only what is known to be content goes.

use lychgate_core::{Child, ElementRef, Kind, Node, NodeId, Offset, Path, Range, Root, Tree};
use lychgate_ops::{Move, Step, Transaction};
use smallvec::{SmallVec, smallvec};

use super::blank::ensure_paragraph;
use super::paragraphs;
use crate::edit::lower::Lowered;
use crate::edit::lower::selection::{Span, chars_within, overlapping};
use crate::edit::operations::RemoveText;
use crate::model::keys::RESCUED;
use crate::model::lists::is_placeholder;
use crate::model::opaque::{is_drawing, is_foreign};
use crate::model::{OdfSchema, walk};

#[inline]
pub(crate) fn remove_text(transaction: &mut Transaction<'_>, operation: &RemoveText) -> Lowered {
    remove_steps(transaction, operation.position.step(transaction.tree())?, operation.length)
}

pub(crate) fn remove_steps(transaction: &mut Transaction<'_>, step: u32, length: u32) -> Lowered {
    match plain_text(transaction.tree(), step, length) {
        Some(ranges) => {
            ranges.into_iter().try_for_each(|range| transaction.push(Step::remove(range)))?;
            ensure_paragraph(transaction)
        }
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

pub(crate) fn remove(transaction: &mut Transaction<'_>, span: Span) -> Lowered {
    if span.is_empty() {
        return Ok(());
    }
    let tree = transaction.tree();
    let mut found = Removal::default();
    found.collect(tree.body(), &Path::new(Root::BODY, &[]), 0, &span.units());
    let first = tree.caret(span.start)?.parent.head();
    let is_left = !found.breaks.is_empty() || !found.whole.is_empty();
    let first_end =
        first.segments().last().filter(|_| is_left && !found.whole.contains(&first.id())).map(ElementRef::id);

    found.ranges.into_iter().try_for_each(|range| transaction.push(Step::remove(range)))?;
    transaction.settle_places();
    bury_whole(transaction, &found.whole)?;
    for (paragraph, is_emptied) in found.breaks {
        // If all before it in the selection is gone, it takes that place, with its own style and its own list.
        if transaction.tree().step_of(paragraph) > Some(span.start) {
            paragraphs::merge_or_drop(transaction, paragraph, is_emptied)?;
        }
    }
    // A paragraph that stayed only for its text goes with that, and it may have been the last.
    ensure_paragraph(transaction)?;
    if !found.rescued.is_empty() {
        let tree = transaction.tree();
        let caret = tree.caret(span.start)?;
        // They go after the marks that the first paragraph keeps.
        let first_end = first_end.and_then(|id| tree.element_by_id(id)).filter(|x| x.head() == caret.parent.head());
        let at = first_end.map_or(caret.path, |paragraph| paragraph.path().child(paragraph.len()));
        transaction.enforce(&OdfSchema);
        transaction.push(Step::insert(at, found.rescued))?;
    }
    Ok(())
}

fn bury_whole(transaction: &mut Transaction<'_>, paragraphs: &[NodeId]) -> Lowered {
    let mut ranges: Vec<Range> = Vec::new();
    for paragraph in paragraphs {
        let path = transaction.path_of(*paragraph)?;
        extend(&mut ranges, &path.parent().into(), path.offset(), 1);
    }
    ranges.into_iter().try_for_each(|range| Ok(transaction.push(Step::Move(Move::BuryWhole(range)))?))
}

fn extend(ranges: &mut Vec<Range>, parent: &Path, offset: Offset, len: Offset) {
    match ranges.last_mut().filter(|last| last.end() == offset && last.start.parent() == &parent[..]) {
        Some(last) => last.len += len,
        None => ranges.push(Range::new(parent.child(offset), len)),
    }
}

#[derive(Default)]
pub(crate) struct Removal {
    pub(crate) ranges: Vec<Range>,
    /// The paragraphs that go with all they hold, and with the break after them.
    whole: Vec<NodeId>,
    /// The other paragraphs whose start is in the range, and whether all that they held goes too.
    breaks: Vec<(NodeId, bool)>,
    /// Copies of the marks in what goes whole that are to stay.
    rescued: Vec<Node>,
}

impl Removal {
    /// `path` is that of `parent`, whose content starts at unit `start`.
    pub(crate) fn collect(&mut self, parent: ElementRef<'_>, path: &Path, start: u32, units: &std::ops::Range<u32>) {
        self.collect_in(parent, path, start, units, false);
    }

    fn collect_in(
        &mut self,
        parent: ElementRef<'_>,
        path: &Path,
        start: u32,
        units: &std::ops::Range<u32>,
        is_doomed: bool,
    ) {
        // A selection from a block's first step holds that block, though its first unit lies before that step.
        let from = units.start.saturating_sub(u32::from(parent.kind().holds_blocks()));
        let mut is_whole = false;
        for (first, slot) in overlapping(parent, start, &(from..units.end)) {
            let element = match slot.child {
                Child::Element(element) if !element.is_hidden() => element,
                Child::Text(_) if slot.steps > 0 => {
                    extend(&mut self.ranges, path, slot.offset, chars_within(&slot, first, units));
                    continue;
                }
                _ => continue,
            };
            let is_covered = |steps: u32| match first >= units.start {
                true => first + steps <= units.end,
                false => first >= from && first + steps < units.end,
            };
            if element.kind() == Kind::Paragraph {
                if element.is_shown() {
                    let steps = 1 + element.segments().map(ElementRef::inner_steps).sum::<u32>();
                    let can_go = || element.segments().flat_map(ElementRef::elements).all(leaves_no_step);
                    is_whole = first >= from
                        && first + steps < units.end
                        && can_go()
                        && is_followed(element, first + steps, units);
                    if !is_whole && first >= units.start {
                        let is_bare = || {
                            element.segments().flat_map(ElementRef::elements).all(|x| !x.is_shown() || goes_whole(x))
                        };
                        self.breaks.push((slot.id, steps > 1 && is_covered(steps) && is_bare()));
                    }
                }
                self.whole.extend(is_whole.then_some(slot.id));
                self.collect_in(element, &path.child(slot.offset), first + element.own_start(), units, is_whole);
            } else if is_covered(slot.steps) && goes_whole(element) {
                // A note or a frame whose own step is selected goes with all that it holds only if that is selected too.
                extend(&mut self.ranges, path, slot.offset, 1);
                self.rescue_from(element);
            } else if is_doomed {
                extend(&mut self.ranges, path, slot.offset, 1);
                self.rescue(element);
            } else if slot.steps > 0 {
                self.collect_in(element, &path.child(slot.offset), first, units, false);
            }
        }
    }

    fn rescue(&mut self, mark: ElementRef<'_>) {
        if let Node::Element(mut copy) = mark.to_node() {
            copy.attributes = copy.attributes.with(RESCUED, "");
            self.rescued.push(Node::Element(copy));
        }
    }

    fn rescue_from(&mut self, block: ElementRef<'_>) {
        walk(block, &mut |mark| {
            let is_saved = mark.name().starts_with("text:bookmark") || is_foreign(mark.name());
            // What lies deeper is part of a drawing, or of a foreign element that is saved whole.
            let holds_text =
                |x: ElementRef<'_>| matches!(x.kind(), Kind::Paragraph | Kind::Cell) || &**x.name() == "text:section";
            if mark.kind() == Kind::Mark && is_saved && mark.parent().is_some_and(holds_text) {
                self.rescue(mark);
            }
        });
    }
}

/// Whether a child of a paragraph gives no step once all of the paragraph is removed.
fn leaves_no_step(child: ElementRef<'_>) -> bool {
    child.is_hidden() || child.inner_steps() == 0 || goes_whole(child)
}

/// Whether something stays after a paragraph, which ends before unit `next`, so that its container is not left empty.
fn is_followed(paragraph: ElementRef<'_>, next: u32, units: &std::ops::Range<u32>) -> bool {
    let mut later = paragraph
        .unhidden_siblings(true)
        .filter(|block| block.is_shown() && block.own_start() + block.inner_steps() > 0);
    let mut end = next;
    later.any(|block| {
        end += block.inner_steps();
        block.kind() == Kind::Paragraph || end >= units.end || !goes_whole(block)
    })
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
