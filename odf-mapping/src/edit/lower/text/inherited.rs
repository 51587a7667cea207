//! The formatting that new text takes over from its neighbours. Each value keeps its writer.

use lychgate_core::{Attributes, Caret, Path};
use lychgate_ops::Follows;

use crate::edit::lower::selection::next_unit;
use crate::model::keys::{self, LINK};
use crate::view::selection::Selection;
use crate::view::selection::flow::{is_in_line, onwards};

/// Where text goes, and what it is like.
pub(crate) struct NewText {
    pub(crate) at: Path,
    pub(crate) format: Attributes,
    pub(crate) follows: Follows,
}

/// The attributes of the next character or object in the paragraph.
pub(crate) fn after<'a>(caret: &Caret<'a>) -> Option<&'a Attributes> {
    let next = next_unit(caret.parent, caret.path.offset())?;
    let next = if is_in_line(&next) { next } else { onwards(caret).find(is_in_line)? };
    Some(next.child.attributes())
}

/// Whether two characters are in one link, or would be if it were redone.
fn share_link(one: &Attributes, other: &Attributes) -> bool {
    one.shares(other, LINK) || (one.get(LINK).is_some() && one.get(LINK) == other.get(LINK))
}

fn is_inside_link(caret: &Caret<'_>) -> bool {
    caret.before.is_some_and(|before| before.mentions(LINK) && after(caret).is_some_and(|x| share_link(before, x)))
}

fn taken_from(model: &Attributes, with_link: bool) -> Attributes {
    model.inherited(|key| keys::is_format(key) && (key != LINK || with_link))
}

/// Inserted text is formatted like the character before it or, at a paragraph's start, like the one after. It is part
/// of a link only inside one.
#[inline]
pub(crate) fn inherited_at(caret: &Caret<'_>) -> Attributes {
    match caret.before.or_else(|| after(caret)) {
        Some(model) if !model.is_empty() => taken_from(model, is_inside_link(caret)),
        _ => Attributes::default(),
    }
}

/// The same values without their writers, as a new node holds them.
pub(crate) fn format_at(caret: &Caret<'_>) -> Attributes {
    inherited_at(caret).plain(|_| true)
}

/// Typed text is formatted like inserted text, but beside a link it looks like the text around that link.
#[inline]
pub(crate) fn typing_at(caret: Caret<'_>) -> NewText {
    let format = match caret.before.or_else(|| after(&caret)) {
        Some(model) if is_link(model) && !is_inside_link(&caret) => around_link(&caret),
        _ => inherited_at(&caret),
    };
    match caret.before {
        Some(_) => NewText { at: caret.path, format, follows: Follows::Before },
        None => NewText { at: past_scars(&caret), format, follows: Follows::After },
    }
}

pub(crate) fn typed_format(caret: Caret<'_>) -> Attributes {
    typing_at(caret).format
}

fn is_link(attributes: &Attributes) -> bool {
    attributes.get(LINK).is_some()
}

/// The format of the nearest text that is no link, before the caret or else after it.
fn around_link(caret: &Caret<'_>) -> Attributes {
    let earlier = caret.parent.children_before(caret.path.offset());
    let around = earlier.chain(caret.parent.children_from(caret.path.offset())).filter(is_in_line);
    let plain = around.map(|slot| slot.child.attributes()).find(|attributes| !is_link(attributes));
    plain.map(|plain| taken_from(plain, false)).unwrap_or_default()
}

/// Text that replaces a selection stands where its first character does, so it is in the same bookmarks and comments.
/// It has that character's format, unless that is in a link which ends within the selection.
pub(crate) fn typing_over(selection: &Selection<'_>) -> NewText {
    let start = selection.start();
    let Some(first) = after(start) else { return typing_at(start.clone()) };
    if is_link(first) && !selection.end().before.is_some_and(|last| share_link(first, last)) {
        return NewText { at: start.path.clone(), format: around_link(start), follows: Follows::Before };
    }
    let own = start.parent.children_from(start.path.offset()).find(|slot| slot.steps > 0);
    let at = match own {
        Some(slot) => start.path.with_offset(slot.offset),
        None => next_segment_with_text(start).unwrap_or_else(|| start.path.clone()),
    };
    NewText { at, format: taken_from(first, true), follows: Follows::After }
}

/// The position before the first unit of the paragraphs that are merged into the caret's.
fn next_segment_with_text(caret: &Caret<'_>) -> Option<Path> {
    let segment = caret.parent.segments().skip(1).find(|segment| segment.inner_steps() > 0)?;
    Some(segment.path().child(segment.offset_of_unit(0)?.0))
}

/// The position of a caret, or the one before the next character if only scars stand between.
fn past_scars(caret: &Caret<'_>) -> Path {
    let next = caret.parent.children_from(caret.path.offset()).find(|slot| slot.steps > 0 || slot.element().is_some());
    next.filter(|slot| slot.steps > 0).map_or_else(|| caret.path.clone(), |slot| caret.path.with_offset(slot.offset))
}
