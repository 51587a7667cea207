//! From the id of each node to its leaf.
//!
//! Ids that follow each other and lie in one leaf share an entry, so cutting a run costs nothing here. The entries are a
//! sorted list in pages. New ids are the highest, which a `BTreeMap` would find out anew for each.

use super::ChunkKey;
use crate::ids::{IdRange, NodeId};

const PAGE: usize = if cfg!(test) { 4 } else { 64 };

/// The ids from this one up to the next entry's lie in this leaf, or name no node.
type Entry = (u32, Option<ChunkKey>);

#[derive(Clone, Debug)]
pub(crate) struct Index {
    /// The first id of each page but the first. No page is empty.
    bounds: Vec<u32>,
    pages: Vec<Vec<Entry>>,
    /// Whether it takes no entries for now.
    pub(super) is_paused: bool,
}

impl Default for Index {
    fn default() -> Self {
        Self { bounds: Vec::new(), pages: vec![vec![(0, None)]], is_paused: false }
    }
}

impl Index {
    /// The page and the place in it of the entry for an id.
    #[inline]
    fn place(&self, id: u32) -> (usize, usize) {
        let newest = &self.pages[self.bounds.len()];
        if newest[newest.len() - 1].0 <= id {
            return (self.bounds.len(), newest.len() - 1);
        }
        let page = self.bounds.partition_point(|bound| *bound <= id);
        (page, self.pages[page].partition_point(|entry| entry.0 <= id) - 1)
    }

    /// Notes where some nodes lie now, or that they are gone.
    #[inline]
    pub(crate) fn assign(&mut self, mut ids: IdRange, leaf: Option<ChunkKey>) {
        while !ids.is_empty() && !self.is_paused {
            let (page, index) = self.place(ids.start);
            let entries = &mut self.pages[page];
            let ((start, old), next) = (entries[index], entries.get(index + 1).copied());
            let end = next.map(|next| next.0).or(self.bounds.get(page).copied()).unwrap_or(u32::MAX);
            let joins_previous = start == ids.start && entries[..index].last().is_some_and(|last| last.1 == leaf);
            if joins_previous && ids.end < end {
                entries[index].0 = ids.end;
            } else if old != leaf {
                if ids.end < end {
                    entries.insert(index + 1, (ids.end, old));
                } else if next.is_some_and(|next| next.1 == leaf) {
                    entries.remove(index + 1);
                }
                if start < ids.start {
                    entries.insert(index + 1, (ids.start, leaf));
                } else if joins_previous {
                    entries.remove(index);
                } else {
                    entries[index].1 = leaf;
                }
                if !(2..PAGE - 1).contains(&entries.len()) {
                    self.tidy(page);
                }
            }
            ids.start = end;
        }
    }

    /// Splits a page that is full, and drops those beside it that only go on as the one before ends.
    fn tidy(&mut self, page: usize) {
        if self.pages[page].len() >= PAGE - 1 {
            // The last page is filled from its end, so little room is left behind in it.
            let kept = if page == self.bounds.len() { PAGE - 2 - PAGE / 16 } else { PAGE / 2 };
            let mut rest = Vec::with_capacity(PAGE);
            rest.extend(self.pages[page].drain(kept..));
            self.bounds.insert(page, rest[0].0);
            self.pages.insert(page + 1, rest);
            return;
        }
        for page in [page + 1, page].into_iter().filter(|page| *page > 0) {
            if let Some([(_, only)]) = self.pages.get(page).map(Vec::as_slice)
                && self.pages[page - 1].last().is_some_and(|last| last.1 == *only)
            {
                self.pages.remove(page);
                self.bounds.remove(page - 1);
            }
        }
    }

    /// The first node that has this id or a higher one, and its leaf.
    #[inline]
    pub(crate) fn first_from(&self, id: NodeId) -> Option<(NodeId, ChunkKey)> {
        let (page, index) = self.place(id.0);
        let mut later = self.pages[page][index..].iter().chain(self.pages[page + 1..].iter().flatten());
        later.find_map(|(start, leaf)| Some((NodeId(id.0.max(*start)), (*leaf)?)))
    }

    /// How many nodes it names.
    pub(crate) fn len(&self) -> usize {
        let entries = || self.pages.iter().flatten();
        let with_ends = entries().zip(entries().skip(1)).filter(|(entry, _)| entry.1.is_some());
        with_ends.map(|(entry, next)| (next.0 - entry.0) as usize).sum()
    }
}
