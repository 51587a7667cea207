//! From the first id of each run to its leaf.
//!
//! A sorted list in pages. New ids are the highest, which a `BTreeMap` would find out anew for each.

use super::ChunkKey;
use crate::NodeId;

const PAGE: usize = if cfg!(test) { 4 } else { 64 };

const NEAR_THE_END: usize = if cfg!(test) { 2 } else { 8 };

type Entry = (NodeId, ChunkKey);

#[derive(Clone, Debug, Default)]
pub(crate) struct Index {
    /// The first id of each page but the first. No page is empty.
    bounds: Vec<NodeId>,
    pages: Vec<Vec<Entry>>,
    /// Whether it takes no entries for now.
    pub(super) is_paused: bool,
}

impl Index {
    /// The entries must be in order.
    pub(super) fn of(mut entries: impl Iterator<Item = Entry>) -> Self {
        let next_page = || Some(entries.by_ref().take(PAGE).collect::<Vec<_>>()).filter(|page| !page.is_empty());
        let pages: Vec<_> = std::iter::from_fn(next_page).collect();
        Self { bounds: pages.iter().skip(1).map(|page| page[0].0).collect(), pages, is_paused: false }
    }

    /// The page in which `id` belongs, and how many of its entries are not higher.
    #[inline]
    fn place(&self, id: NodeId) -> Option<(usize, usize)> {
        let is_recent = self.bounds.last().is_none_or(|bound| *bound <= id);
        let page = if is_recent { self.bounds.len() } else { self.bounds.partition_point(|bound| *bound <= id) };
        let entries = self.pages.get(page)?;
        let from_end =
            entries.iter().rev().take(if is_recent { NEAR_THE_END } else { 0 }).position(|entry| entry.0 <= id);
        Some((
            page,
            from_end.map_or_else(|| entries.partition_point(|entry| entry.0 <= id), |back| entries.len() - back),
        ))
    }

    #[inline]
    pub(crate) fn insert(&mut self, id: NodeId, leaf: ChunkKey) {
        match self.pages.last_mut() {
            _ if id == NodeId::FORGOTTEN || self.is_paused => {}
            Some(page) if page.len() < PAGE && page.last().is_some_and(|last| last.0 < id) => page.push((id, leaf)),
            _ => self.insert_within(id, leaf),
        }
    }

    fn insert_within(&mut self, id: NodeId, leaf: ChunkKey) {
        let Some((page, index)) = self.place(id) else { return self.pages.push(vec![(id, leaf)]) };
        let entries = &mut self.pages[page];
        if let Some(entry) = entries[..index].last_mut().filter(|entry| entry.0 == id) {
            entry.1 = leaf;
        } else if entries.len() < PAGE {
            entries.insert(index, (id, leaf));
        } else {
            // The last page is filled from its end, so little room is left behind in it.
            let kept = if page == self.bounds.len() { PAGE - PAGE.div_ceil(16) } else { PAGE / 2 };
            let mut rest = Vec::with_capacity(PAGE);
            rest.extend(entries.drain(kept..));
            self.bounds.insert(page, rest[0].0);
            self.pages.insert(page + 1, rest);
            self.insert(id, leaf);
        }
    }

    pub(crate) fn remove(&mut self, id: NodeId) {
        let Some((page, index)) =
            self.place(id).filter(|(page, index)| *index > 0 && self.pages[*page][index - 1].0 == id)
        else {
            return;
        };
        self.pages[page].remove(index - 1);
        match (self.pages[page].first(), page.checked_sub(1)) {
            (Some(first), Some(bound)) => self.bounds[bound] = first.0,
            (Some(_), None) => {}
            (None, bound) => {
                self.pages.remove(page);
                if !self.bounds.is_empty() {
                    self.bounds.remove(bound.unwrap_or(0));
                }
            }
        }
    }

    /// The last entry that is not above `id`, and the first that is.
    pub(crate) fn around(&self, id: NodeId) -> [Option<Entry>; 2] {
        let Some((page, index)) = self.place(id) else { return [None; 2] };
        let after = self.pages[page].get(index).or_else(|| self.pages.get(page + 1)?.first());
        [self.pages[page][..index].last().copied(), after.copied()]
    }

    pub(crate) fn len(&self) -> usize {
        self.pages.iter().map(Vec::len).sum()
    }
}
