//! Blocks that wait for a pass, which takes them in document order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;
use lychgate_core::NodeId;

use super::Entry;
use super::index::Rank;

#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    /// Those whose ranks have not been looked up: until the pass starts, ranks can change.
    arrived: Vec<NodeId>,
    ranked: BinaryHeap<Reverse<(Rank, NodeId)>>,
}

impl Queue {
    pub(super) fn push(&mut self, block: NodeId) {
        self.arrived.push(block);
    }

    pub(super) fn extend(&mut self, blocks: impl IntoIterator<Item = NodeId>) {
        self.arrived.extend(blocks);
    }

    /// The first block that waits and has an entry, once however often it was queued.
    pub(super) fn pop(&mut self, entries: &HashMap<NodeId, Entry>) -> Option<NodeId> {
        for block in self.arrived.drain(..) {
            if let Some(entry) = entries.get(&block) {
                self.ranked.push(Reverse((entry.rank, block)));
            }
        }
        let first = self.ranked.pop()?;
        while self.ranked.peek() == Some(&first) {
            self.ranked.pop();
        }
        Some(first.0.1)
    }
}
