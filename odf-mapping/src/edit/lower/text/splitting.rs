//! Splitting a paragraph. Every command that does so comes here.
//!
//! Both halves have the paragraph's style, list and direct formatting. A page or column break is not copied: one before
//! the paragraph stays with the first half, and one after it goes with the last.

use lychgate_core::{ElementRef, Offset, Path, Range};
use lychgate_ops::{Split, Step, Transaction};

use crate::edit::lower::Lowered;
use crate::model::keys::{self, PARAGRAPH_PROPERTIES, STYLE_NAME};
use crate::model::styles::{self, BREAK_BEFORE, MASTER_PAGE};

const BREAK_AFTER: &str = "fo:break-after";

/// Splits at a position in a paragraph, and returns the path of the second half.
pub(crate) fn split(transaction: &mut Transaction<'_>, at: &Path) -> Lowered<Path> {
    split_at_each(transaction, at, [at.offset()])
}

/// Splits the paragraph of `at` at each of the offsets, which descend so that each split moves only one line. Returns
/// the path of the second paragraph.
pub(crate) fn split_at_each(
    transaction: &mut Transaction<'_>,
    at: &Path,
    offsets: impl IntoIterator<Item = Offset>,
) -> Lowered<Path> {
    let head = transaction.tree().element(at.parent())?.head();
    let (first, before, mut after) = (head.path(), Break::of(head, BREAK_BEFORE), Break::of(head, BREAK_AFTER));
    let mut second = first.clone();
    for offset in offsets {
        let split = Split { at: at.with_offset(offset), like: first.clone() };
        second = split.second();
        transaction.push(Step::Split(split))?;
        if let Some(after) = after.take() {
            after.take_off(transaction, &first)?;
        }
        if let Some(before) = before {
            before.take_off(transaction, &second)?;
        }
    }
    Ok(second)
}

/// A page or column break that is a paragraph's own. One from a named style holds for every paragraph of that style.
#[derive(Clone, Copy)]
struct Break {
    property: &'static str,
    is_in_automatic_style: bool,
}

impl Break {
    fn of(paragraph: ElementRef<'_>, property: &'static str) -> Option<Self> {
        let own = paragraph.attribute(STYLE_NAME).and_then(|style| styles::find(paragraph.tree(), "paragraph", style));
        let has_break = |style: ElementRef<'_>| {
            let starts_page = property == BREAK_BEFORE && style.attribute(MASTER_PAGE).is_some_and(|x| !x.is_empty());
            starts_page || style.elements().any(|group| group.attribute(property).is_some_and(|value| value != "auto"))
        };
        let is_in_automatic_style = own.filter(|style| styles::is_automatic(*style)).is_some_and(has_break);
        let is_set =
            keys::properties(paragraph.attributes()).any(|(_, set, value)| set == property && !value.is_empty());
        (is_in_automatic_style || is_set).then_some(Self { property, is_in_automatic_style })
    }

    fn take_off(self, transaction: &mut Transaction<'_>, paragraph: &Path) -> Lowered {
        let key = keys::of_property(PARAGRAPH_PROPERTIES, self.property);
        Ok(transaction.write(
            Range::new(paragraph.clone(), 1),
            key.as_str(),
            self.is_in_automatic_style.then_some(""),
        )?)
    }
}
