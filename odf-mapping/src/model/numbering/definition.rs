//! Finding the definition of a list style in the tree.

use lychgate_core::{ElementRef, Tree};

use super::LEVELS;
use super::level_edits::{Setting, edited_copies, setting};
use crate::model::STYLES;
use crate::model::styles::{self, LIST_FAMILY};

/// The name of the outline's style in the tree.
pub(super) const OUTLINE_KEY: &str = "text:outline-style/";

pub(crate) fn outline(tree: &Tree) -> Option<ElementRef<'_>> {
    tree.named(STYLES, OUTLINE_KEY).filter(|style| style.is_shown())
}

/// The name by which lists and paragraph styles ask for the headings' numbers.
pub(crate) fn outline_name(tree: &Tree) -> Option<&str> {
    outline(tree)?.attribute("style:name")
}

/// The list style of that name, or the outline's.
pub(crate) fn definition<'a>(tree: &'a Tree, name: &str) -> Option<ElementRef<'a>> {
    styles::find(tree, LIST_FAMILY, name).or_else(|| outline(tree).filter(|_| outline_name(tree) == Some(name)))
}

/// Whether a level of a style shows numbers. `default` is the answer for a style that the document lacks.
pub(crate) fn shows_numbers(tree: &Tree, style: Option<&str>, default: bool, level: usize) -> bool {
    let Some(style) = style.and_then(|name| definition(tree, name)) else { return default };
    if let Some(marker) = setting(&edited_copies(style), level.min(LEVELS), Setting::Marker) {
        return marker.strip_prefix(Setting::NUMBERS).is_some_and(|format| !format.is_empty());
    }
    let is_level = |element: &ElementRef<'_>| {
        element.attribute("text:level").and_then(|own| own.trim().parse().ok()) == Some(level.min(LEVELS))
    };
    style.children_before(style.len()).filter_map(|slot| slot.element()).find(is_level).is_none_or(|level| {
        !level.name().ends_with("-bullet")
            && !level.name().ends_with("-image")
            && level.attribute("style:num-format") != Some("")
    })
}
