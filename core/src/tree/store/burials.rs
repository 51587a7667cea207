//! What the graves hold, by node id, so that stored text is read as the tombstone that it is.

use crate::ids::{IdRange, NodeId};
use crate::parts::ledger::Ledger;
use crate::sequence::{Body, Run};
use crate::state::Hold;

/// From each of these ids up to the next, so many standing graves hold a node.
pub(super) struct Burials(Vec<(u32, u16)>);

impl Burials {
    pub(super) fn of(graves: &Ledger<Hold>) -> Self {
        let standing = graves.iter().filter(|(_, account)| account.stands());
        let mut ranges: Vec<IdRange> = Vec::new();
        for (ids, _) in standing.flat_map(|(_, account)| &account.nodes).filter(|(ids, _)| !ids.is_empty()) {
            // Backspace and Delete leave graves that touch.
            match ranges.last_mut() {
                Some(last) if last.start == ids.end => last.start = ids.start,
                Some(last) if last.end == ids.start => last.end = ids.end,
                _ => ranges.push(*ids),
            }
        }
        let mut edges: Vec<(u32, u16)> = ranges.iter().flat_map(|ids| [(ids.start, 1), (ids.end, u16::MAX)]).collect();
        edges.sort_unstable_by_key(|(id, _)| *id);
        let (mut counts, mut count) = (vec![(0, 0)], 0_u16);
        for same in edges.chunk_by(|a, b| a.0 == b.0) {
            let before = count;
            count = same.iter().fold(count, |count, (_, change)| count.wrapping_add(*change));
            if count != before {
                counts.push((same[0].0, count));
            }
        }
        Self(counts)
    }

    /// Adds a run of text that no grave holds yet, cut wherever their number changes.
    pub(super) fn add(&self, mut run: Run, in_paragraph: bool, runs: &mut Vec<Run>) {
        let mut next = self.0.partition_point(|(id, _)| *id <= run.id.0);
        loop {
            let rest = self.0.get(next).and_then(|(end, _)| run.split_off(end - run.id.0));
            if let Body::Text(text) = &mut run.body {
                text.claims = self.0[next - 1].1;
                run.weight = text.weight(run.weight.slots, in_paragraph);
            }
            runs.push(run);
            let Some(rest) = rest else { return };
            (run, next) = (rest, next + 1);
        }
    }
}

/// The graves without their text. `elements` are the sorted ids of all elements.
pub(super) fn of_elements(graves: &Ledger<Hold>, elements: &[NodeId]) -> Ledger<Hold> {
    let mut kept = Ledger::default();
    for (grave, account) in graves.iter() {
        for (ids, hold) in &account.nodes {
            let from = &elements[elements.partition_point(|id| id.0 < ids.start)..];
            for id in from.iter().take_while(|id| id.0 < ids.end) {
                let own = kept.account(grave);
                own.undone = account.undone;
                own.add(IdRange::new(*id, 1), *hold);
            }
        }
    }
    kept
}
