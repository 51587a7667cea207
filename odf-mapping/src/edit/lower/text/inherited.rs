//! The formatting that new text takes over from its neighbours. Each value keeps its writer.

use lychgate_core::{Attributes, Caret, Path, Tree};
use lychgate_ops::Follows;

use crate::edit::lower::Lowered;
use crate::edit::lower::selection::{Span, next_unit};
use crate::model::keys::{self, LINK};

/// Where text goes, and what it is like.
pub(crate) struct NewText {
    pub(crate) at: Path,
    pub(crate) format: Attributes,
    pub(crate) follows: Follows,
}

fn after<'a>(caret: &Caret<'a>) -> Option<&'a Attributes> {
    next_unit(caret.parent, caret.path.offset()).map(|slot| slot.child.attributes())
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
    let is_link = |attributes: &Attributes| attributes.get(LINK).is_some();
    let format = match caret.before.or_else(|| after(&caret)) {
        Some(model) if is_link(model) && !is_inside_link(&caret) => {
            let earlier = caret.parent.children_before(caret.path.offset());
            let around = earlier.chain(caret.parent.children_from(caret.path.offset())).filter(|slot| slot.steps > 0);
            let plain = around.map(|slot| slot.child.attributes()).find(|attributes| !is_link(attributes));
            plain.map(|plain| taken_from(plain, false)).unwrap_or_default()
        }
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

/// The format of the first character of a selection, with its link if the last has that too.
pub(crate) fn typing_over(tree: &Tree, span: Span) -> Lowered<Option<Attributes>> {
    let (first, last) = (after(&tree.caret(span.start)?), tree.caret(span.end)?.before);
    let is_cut_link = |first: &&Attributes| first.get(LINK).is_some() && !last.is_some_and(|x| share_link(first, x));
    Ok(first.filter(|first| !is_cut_link(first)).map(|first| taken_from(first, true)))
}

/// The position of a caret, or the one before the next character if only scars stand between.
pub(crate) fn past_scars(caret: &Caret<'_>) -> Path {
    let next = caret.parent.children_from(caret.path.offset()).find(|slot| slot.steps > 0 || slot.element().is_some());
    next.filter(|slot| slot.steps > 0).map_or_else(|| caret.path.clone(), |slot| caret.path.with_offset(slot.offset))
}
