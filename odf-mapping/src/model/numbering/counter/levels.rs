//! Which paragraph of an item takes its number, and in which style: the nesting of a stretch, one list block at a time.

use smallvec::SmallVec;

use crate::model::keys::{CONTINUE_NUMBERING, OPENS, STYLE_NAME};
use crate::model::lists::ListBlock;
use crate::model::numbering::MAX_START_VALUE;
use crate::model::numbering::catalog::{Catalog, Name};
use crate::model::packed::PackedElement;

/// The lists that are open after a list block, the outermost first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct OpenLevels(SmallVec<[OpenLevel; 2]>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct OpenLevel {
    /// The style of this inner list or of one around it.
    style: Option<Name>,
    has_items: bool,
    has_sublist: bool,
    /// The open item, until a paragraph has taken its number or a sublist has passed it over.
    unnumbered: Option<ItemStart>,
}

/// What an item says about its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ItemStart {
    /// The style that it has in place of the top-level list's.
    pub(super) style: Option<Name>,
    pub(super) value: Option<u32>,
}

/// What entering a list block has led to.
#[derive(Default)]
pub(super) struct Entered {
    /// The level from which on the count starts again.
    pub(super) restarts_from: Option<usize>,
    /// The item whose number the list block takes.
    pub(super) item: Option<ItemStart>,
}

/// LibreOffice ignores a start value that it cannot hold.
pub(super) fn start_value(text: Option<&str>) -> Option<u32> {
    text?.trim().parse().ok().filter(|value| *value <= MAX_START_VALUE)
}

impl OpenLevels {
    /// Opens what a list block needs. Unless `looks_ahead`, no inner list has attributes that matter.
    pub(super) fn enter(&mut self, listed: ListBlock<'_>, catalog: &mut Catalog, looks_ahead: bool) -> Entered {
        let (open, mut entered) = (&mut self.0, Entered::default());
        open.truncate(listed.level);
        for level in 1..=listed.level {
            let opening = listed.opening(level);
            let resumes = opening.resumes(open.get(level - 1).is_some_and(|list| list.has_items));
            if opening.starts_list || resumes {
                open.truncate(level - 1);
            }
            if open.len() < level {
                let mut style = None;
                if let Some(outer) = open.last_mut() {
                    let ahead = || looks_ahead.then(|| attributes_ahead(listed, level)).flatten();
                    let attributes = opening.list.or_else(ahead).unwrap_or_default();
                    if outer.has_sublist && !resumes && attributes.attribute(CONTINUE_NUMBERING) != Some("true") {
                        entered.restarts_from.get_or_insert(level);
                    }
                    (outer.has_sublist, outer.unnumbered) = (true, None);
                    style = attributes.attribute(STYLE_NAME).map(|name| catalog.name(name)).or(outer.style);
                }
                open.push(OpenLevel { style, ..OpenLevel::default() });
            }
            if opening.needs_item && (opening.item.is_some() || !open[level - 1].has_items) {
                open.truncate(level);
                let (item, style) = (opening.item.unwrap_or_else(|| listed.stand_in(level)), open[level - 1].style);
                let unnumbered = (!item.is_header).then(|| ItemStart {
                    style: item.attribute("text:style-override").map(|name| catalog.name(name)).or(style),
                    value: start_value(item.attribute("text:start-value")),
                });
                open[level - 1] = OpenLevel { style, has_items: true, has_sublist: false, unnumbered };
            }
        }
        entered.item = open.last_mut().filter(|_| listed.is_paragraph()).and_then(|list| list.unnumbered.take());
        entered
    }
}

/// The attributes that a later list block knows for the inner list that opens at `first`.
fn attributes_ahead(first: ListBlock<'_>, level: usize) -> Option<PackedElement<'_>> {
    let rest = std::iter::successors(first.beside(true), |listed| listed.beside(true));
    let is_inside = |listed: &ListBlock<'_>| {
        let opens_anew = |outer| {
            let opening = listed.opening(outer);
            opening.starts_list || (outer < level && opening.item.is_some())
        };
        listed.level >= level && (listed.block.attribute(OPENS).is_none() || !(1..=level).any(opens_anew))
    };
    rest.take_while(is_inside).find_map(|listed| listed.opening(level).list)
}
