//! The numbers of items and headings, as references show them.

use lychgate_core::{ElementRef, NodeId};

use super::Counter;
use super::index::Group;
use crate::model::numbering::ListStyle;

impl Counter {
    /// The style of a block that has a number, and the number of each level down to its own.
    pub(crate) fn count_at(&self, block: NodeId) -> Option<(&ListStyle, &[u32])> {
        let entry = self.entries.get(&block)?;
        Some((&entry.tick.item.as_ref()?.style, entry.numbers.as_ref()?.by_level()))
    }

    /// A block's label without the text around its numbers.
    pub(crate) fn bare_number(&self, block: NodeId) -> Option<String> {
        let (style, numbers) = self.count_at(block)?;
        style.bare_number(numbers)
    }

    /// A block's number in a reference. See [`ListStyle::cite`].
    pub(crate) fn cite(&self, block: NodeId, known_levels: usize) -> Option<String> {
        let ((style, numbers), shown) = (self.count_at(block)?, self.shown_levels(self.entries.get(&block)?.chain?));
        // A level that no label shows is not counted. It has no item with a number, so it stands at its start.
        let counted =
            |(number, level): (&u32, usize)| if shown.has(level) { *number } else { style.start_value(level) };
        Some(style.cite(&numbers.iter().zip(1..).map(counted).collect::<Vec<_>>(), known_levels))
    }

    /// How many levels, from the top, have the same numbers at an item as at another paragraph of the document.
    pub(crate) fn levels_shared(&self, item: NodeId, paragraph: ElementRef<'_>) -> usize {
        let (Some((_, own)), Some(chain)) = (self.count_at(item), self.entries.get(&item).and_then(|x| x.chain)) else {
            return 0;
        };
        if own.len() == 1 {
            return 0;
        }
        let (tree, path) = (paragraph.tree(), paragraph.path());
        let rank = self.index.partition(|other| tree.element_by_id(other).is_some_and(|other| other.path() <= path));
        let last = self.index.before(Group::Chain(chain), rank + 1);
        let there = last.and_then(|(_, last)| self.entries.get(&last)?.numbers.as_ref());
        there.map_or(0, |there| own.iter().zip(there.by_level()).take_while(|(a, b)| a == b).count())
    }
}
