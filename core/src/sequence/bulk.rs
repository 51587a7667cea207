//! What is done to the whole arena at once.

use slotmap::SlotMap;

use super::{Arena, ChunkKey};
use crate::growth::growth;
use crate::ids::{IdRange, NodeId};

fn roomy(len: usize) -> usize {
    len + 2 * growth(len)
}

impl Arena {
    /// Leaves room for a few more elements. By itself a slotmap would double, and never give any back.
    pub(crate) fn fit_elements(&mut self) {
        let mut fitted = SlotMap::with_capacity_and_key(roomy(self.elements.len()));
        // While no slot was ever freed, inserting in order gives the same keys. That spares an atomic count for each clone.
        if self.has_freed_elements {
            fitted.clone_from(&self.elements);
        } else {
            std::mem::take(&mut self.elements).into_iter().for_each(|(_, element)| _ = fitted.insert(element));
        }
        self.elements = fitted;
    }

    /// Until [`Arena::finish_loading`], buffers double, and no node is found by its id.
    pub(crate) fn begin_loading(&mut self) {
        self.index.is_paused = true;
    }

    #[inline]
    pub(crate) fn is_loading(&self) -> bool {
        self.index.is_paused
    }

    /// Gives back spare memory, unless that is too little to be worth moving all elements.
    pub(crate) fn shrink(&mut self) {
        self.chunks.shrink();
        if self.elements.capacity() > roomy(self.elements.len()) {
            self.fit_elements();
        }
    }

    /// Builds the index from the runs below the roots. Tells whether no two of those share an id.
    pub(crate) fn finish_loading(&mut self) -> bool {
        let mut runs = Vec::new();
        self.roots
            .iter()
            .filter_map(|root| self.elements[*root].children)
            .for_each(|top| self.list_runs(top, &mut runs));
        // In a document that was read from a file they are in order, and this sort sees that at once.
        runs.sort_by_key(|(ids, _)| ids.start);
        self.index.is_paused = false;
        let are_apart = runs.is_sorted_by(|a, b| a.0.end <= b.0.start);
        runs.iter().filter(|_| are_apart).for_each(|(ids, leaf)| self.index.assign(*ids, Some(*leaf)));
        are_apart
    }

    fn list_runs(&self, chunk: ChunkKey, found: &mut Vec<(IdRange, ChunkKey)>) {
        self.branches(chunk).iter().for_each(|(child, _)| self.list_runs(*child, found));
        for run in self.runs(chunk).iter().filter(|run| run.id != NodeId::FORGOTTEN) {
            match found.last_mut() {
                Some((ids, leaf)) if *leaf == chunk && ids.end == run.id.0 => ids.end = run.ids().end,
                _ => found.push((run.ids(), chunk)),
            }
            if let Some(top) = run.element().and_then(|key| self.elements[key].children) {
                self.list_runs(top, found);
            }
        }
    }
}
