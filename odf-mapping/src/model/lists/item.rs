//! What belongs to an item: its further paragraphs, its sublists, and the tables among them.
//!
//! ODF allows no table in a list. So a table parts the `text:list`, and the item goes on after it without a label.

use lychgate_core::{ElementRef, Kind};

use super::{ListBlock, Role, listed_beside, neighbours};

/// On a table: it was put into the list item before it, and moves with that.
pub(crate) const IN_ITEM: &str = "!~in-item";

/// Whether a block is a table that stands outside the lists around it.
pub(crate) fn is_table(block: ElementRef<'_>) -> bool {
    (block.kind() == Kind::Grid || &**block.name() == "table:table") && ListBlock::of(block).is_none()
}

impl<'a> ListBlock<'a> {
    /// The list block after it, or before it, if only tables stand between.
    pub(crate) fn past_tables(self, forward: bool) -> Option<Self> {
        neighbours(self.block, forward).find(|block| !is_table(*block)).and_then(Self::of)
    }

    /// The list blocks after it, or before it, up to the first other block that is no table. The nearest comes first.
    pub(crate) fn row(self, forward: bool) -> impl Iterator<Item = Self> {
        neighbours(self.block, forward).filter(|block| !is_table(*block)).map_while(Self::of)
    }

    pub(crate) fn follows_table(self) -> bool {
        neighbours(self.block, false).next().is_some_and(is_table)
    }

    /// Whether it is a further paragraph that a table or a sublist parts from the start of its item. It has no label,
    /// also where it is the first block of its `text:list`.
    pub(crate) fn is_cut_off(self) -> bool {
        let follows_sublist = || listed_beside(self.block, false).is_some_and(|before| before.level > self.level);
        self.role() == Role::Further && (self.follows_table() || follows_sublist())
    }

    /// Whether it goes on with the item that is open at its level. After a table, files spell that as a list header.
    pub(crate) fn continues_item(self) -> bool {
        match self.role() {
            Role::Further => true,
            Role::Header => {
                self.follows_table() && self.past_tables(false).is_some_and(|before| before.level >= self.level)
            }
            Role::Item | Role::Nothing => false,
        }
    }

    /// The block that starts its item.
    pub(crate) fn item_start(self) -> Self {
        let item = std::iter::once(self).chain(self.row(false)).take_while(|other| other.level >= self.level);
        item.filter(|other| other.level == self.level).find(|other| !other.continues_item()).unwrap_or(self)
    }

    /// Whether it lies in an item at `level` that starts before it.
    pub(crate) fn is_inside_item(self, level: usize) -> bool {
        self.level > level || (self.level == level && self.continues_item())
    }
}
