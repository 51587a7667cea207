//! Lists as they lie in the tree: flat, each block naming a list and a level.
//!
//! A *list* is a record and all the blocks that name it, wherever they stand. A *run* is neighbouring blocks of one
//! list. A *stretch* is one top-level `text:list`: a run, and the runs after it that join it.

mod excerpt;
mod id_note;
mod item;
mod list;
mod source;
mod stretch;

pub(crate) use excerpt::records_for;
pub(crate) use id_note::IdNote;
pub(crate) use item::{IN_ITEM, is_table};
pub(crate) use list::{APART_FROM, BESIDE, FOLLOWS, JOINING, Joining, List, REACH, REACH_OF_WORD, TAIL_OF, new_record};
use lychgate_core::{ElementRef, Kind};
pub(crate) use source::{note_sources, return_to_sources};
pub(crate) use stretch::{Bond, Joiner, Stretch, bond, host_of};

use super::keys::{LEVEL, LIST, PLACEHOLDER, RIDES, ROLE, STYLE_NAME};
use super::numbering::shows_numbers;
use super::{LISTS, root_children, styles};

/// The deepest level that edits make.
pub(crate) const MAX_LEVEL: usize = 10;
/// The deepest level that is written. Documents can be deeper than ODF's ten levels.
const MAX_READ_LEVEL: usize = crate::model::limits::MAX_XML_DEPTH / 2;

/// On a block that was read inside a list item, though it is no paragraph.
pub(crate) const READ_IN_ITEM: &str = "!~member";
/// On a paragraph style: the list style that numbers its paragraphs.
pub(crate) const LIST_STYLE_NAME: &str = "style:list-style-name";

/// What a block is in its item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It starts an item.
    Item,
    /// It starts a list header.
    Header,
    /// It continues the item that is open at its level.
    Further,
    /// It is the placeholder of a list without items.
    Nothing,
}

impl Role {
    pub(crate) fn value(self) -> Option<&'static str> {
        match self {
            Self::Item => None,
            Self::Header => Some("header"),
            Self::Further => Some("further"),
            Self::Nothing => Some("nothing"),
        }
    }
}

/// A block that is in a list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ListBlock<'a> {
    pub(crate) block: ElementRef<'a>,
    pub(crate) list: &'a str,
    pub(crate) level: usize,
}

impl<'a> ListBlock<'a> {
    /// A block is in a list while it names a record. Its level is 1 unless it says otherwise, so that undoing the edit
    /// that gave it a level does not take it out of a list that another member has put it in since.
    pub(crate) fn of(block: ElementRef<'a>) -> Option<Self> {
        let list = block.attribute(LIST)?;
        let level = block
            .attribute(LEVEL)
            .map_or(Some(1), |level| level.parse().ok())
            .filter(|level| (1..=MAX_READ_LEVEL).contains(level))?;
        let can_be =
            block.kind() == Kind::Paragraph || is_placeholder(block) || block.attribute(READ_IN_ITEM).is_some();
        can_be.then_some(Self { block, list, level })
    }

    pub(crate) fn is_paragraph(&self) -> bool {
        self.block.kind() == Kind::Paragraph
    }

    pub(crate) fn role(self) -> Role {
        let value = self.block.attribute(ROLE);
        let role = [Role::Header, Role::Further, Role::Nothing].into_iter().find(|role| role.value() == value);
        role.filter(|role| *role != Role::Nothing || !self.is_paragraph()).unwrap_or(Role::Item)
    }

    /// Whether it continues an item that an earlier block starts.
    pub(crate) fn is_further(self) -> bool {
        let before = || self.others(false).find(|before| before.level <= self.level);
        self.is_cut_off() || (self.role() == Role::Further && before().is_some_and(|before| before.level == self.level))
    }

    /// The list that it names.
    pub(crate) fn own_list(self) -> List<'a> {
        List::named(self.block.tree(), self.list)
    }

    /// The record of the list that it names.
    pub(crate) fn record(self) -> Option<ElementRef<'a>> {
        self.own_list().record
    }

    /// The style of the list that it names.
    pub(crate) fn style(self) -> Option<&'a str> {
        self.own_list().style()
    }

    /// The style of the list that it names, or else the one that its paragraph style asks for.
    pub(crate) fn shown_style(self) -> Option<&'a str> {
        let inherited =
            || styles::inherited(self.block.tree(), "paragraph", self.block.attribute(STYLE_NAME)?, LIST_STYLE_NAME);
        self.style().or_else(inherited).filter(|style| !style.is_empty())
    }

    /// Whether its level shows numbers, and not bullets, pictures or nothing.
    pub(crate) fn shows_numbers(self) -> bool {
        let (tree, own) = (self.block.tree(), self.own_list());
        let inherited = || if own.style().is_none() { self.shown_style() } else { None };
        match (self.opening(self.level).style().or_else(inherited), own.joining()) {
            (Some(style), _) => shows_numbers(tree, Some(style), false, self.level),
            // At any other level, the list that it has joined decides.
            (_, Joining::ByKind { level }) if level != self.level && self.may_have_other_host() => {
                Stretch::around(self).host.shows_numbers(self.level)
            }
            _ => own.shows_numbers(self.level),
        }
    }

    /// Whether its list may have joined one that shows another kind at its level. The blocks before it can rule that
    /// out, and so can the document's records. Both are read in step, so the shorter decides the cost.
    fn may_have_other_host(self) -> bool {
        let (tree, own) = (self.block.tree(), self.own_list());
        if own.attribute(BESIDE).is_some_and(|name| List::named(tree, name).style() != own.style()) {
            return true;
        }
        let could_host = |record: ElementRef<'a>| {
            let other = List { name: record.name(), record: Some(record) };
            other.style() != own.style()
                && (own.joins(other) || other.attribute(TAIL_OF) == Some(own.name))
                && other.shows_numbers(self.level) != own.shows_numbers(self.level)
        };
        let (mut records, mut has_candidate) = (root_children(tree, LISTS), false);
        for earlier in neighbours(self.block, false).map_while(Self::of) {
            if earlier.list != self.list && earlier.style() != own.style() {
                return true;
            }
            if !has_candidate {
                let Some(record) = records.next() else { return false };
                has_candidate = could_host(record);
            }
        }
        false
    }

    /// The list block of any list that stands right after it, or right before it.
    pub(crate) fn beside(self, forward: bool) -> Option<Self> {
        listed_beside(self.block, forward)
    }

    /// The rest of its run after it, or before it, the nearest first.
    pub(crate) fn rest_of_run(self, forward: bool) -> impl Iterator<Item = Self> {
        neighbours(self.block, forward).map_while(move |block| Self::of(block).filter(|other| other.list == self.list))
    }

    /// The rest of its stretch after it, or before it, the nearest first.
    pub(crate) fn others(self, forward: bool) -> impl Iterator<Item = Self> {
        // Only a second run makes it necessary to find where the stretch ends.
        let (mut last, mut end) = (self, None);
        std::iter::from_fn(move || {
            let next = last.beside(forward)?;
            let mut is_end = || last.block == *end.get_or_insert_with(|| Stretch::around(self).end(forward).block);
            if next.list != last.list && is_end() {
                return None;
            }
            last = next;
            Some(next)
        })
    }

    /// This list block and the rest of its stretch after it.
    pub(crate) fn onwards(self) -> impl Iterator<Item = Self> {
        std::iter::once(self).chain(self.others(true))
    }

    /// The first list block of its stretch.
    pub(crate) fn first(self) -> Self {
        self.others(false).last().unwrap_or(self)
    }
}

/// The list block that stands right after a block, or right before it.
pub(crate) fn listed_beside(block: ElementRef<'_>, forward: bool) -> Option<ListBlock<'_>> {
    neighbours(block, forward).next().and_then(ListBlock::of)
}

pub(crate) fn is_placeholder(block: ElementRef<'_>) -> bool {
    &**block.name() == PLACEHOLDER
}

/// Whether a block can stand between two list blocks without parting their list.
pub(crate) fn is_transparent(block: ElementRef<'_>) -> bool {
    let is_slight = || block.name().is_empty() || &**block.name() == "text:soft-page-break" || is_placeholder(block);
    match block.kind() {
        Kind::Fence => true,
        Kind::Mark => (is_slight() || block.attribute(RIDES).is_some()) && ListBlock::of(block).is_none(),
        _ => false,
    }
}

/// The blocks after or before one, as far as lists are concerned.
pub(crate) fn neighbours(block: ElementRef<'_>, forward: bool) -> impl Iterator<Item = ElementRef<'_>> {
    block.unhidden_siblings(forward).filter(|other| other.is_shown() && !is_transparent(*other))
}
