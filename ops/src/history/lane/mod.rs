//! One member's retained changes. Most are keystrokes that follow each other, and those share an entry.

mod format1;
mod packed;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::ops::Range;

use lychgate_core::{NodeId, growth};
use serde::{Deserialize, Serialize};

use super::{EditTag, Revision};

/// The most changes in a run. It bounds the work that a short snapshot can ask for.
const MAX_RUN: u32 = 255;

/// The revision of a change that is not acknowledged yet.
pub(super) const UNORDERED: Revision = Revision(0);

/// What is kept of a change. Its graves and values are found in the tree, by its id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Summary {
    pub(super) first_made: u32,
    pub(super) revision: Revision,
    pub(super) made: u16,
    pub(super) label: EditTag,
    pub(super) has_extra: bool,
}

/// Alike changes, each with the next nodes and the next revision. It ends where the next run starts.
#[derive(Clone, Copy, Debug)]
struct Run {
    serial: u32,
    first: Summary,
}

impl Run {
    #[inline]
    fn summary(&self, serial: u32) -> Summary {
        let (passed, first) = (serial - self.serial, self.first);
        Summary {
            first_made: first.first_made.wrapping_add(passed.wrapping_mul(first.made.into())),
            revision: if first.revision == UNORDERED {
                UNORDERED
            } else {
                Revision(first.revision.0.saturating_add(passed))
            },
            ..first
        }
    }

    /// Whether it can be lengthened by `next`, which ends before `end`.
    #[inline]
    fn goes_on(&self, next: &Self, end: u32) -> bool {
        end - self.serial <= MAX_RUN && self.summary(next.serial) == next.first
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "format1::Listed", into = "format1::Listed")]
pub(super) struct Lane {
    runs: VecDeque<Run>,
    next_serial: u32,
}

impl Lane {
    /// The serial numbers of the retained changes.
    #[inline]
    pub(super) fn serials(&self) -> Range<u32> {
        self.runs.front().map_or(self.next_serial, |run| run.serial)..self.next_serial
    }

    #[inline]
    pub(super) fn next_serial(&self) -> u32 {
        self.next_serial
    }

    /// The index of the run that holds a change.
    #[inline]
    fn run_of(&self, serial: u32) -> Option<usize> {
        let last = self.runs.back().filter(|_| serial < self.next_serial)?;
        let begun =
            if last.serial <= serial { self.runs.len() } else { self.runs.partition_point(|x| x.serial <= serial) };
        begun.checked_sub(1)
    }

    fn end_of(&self, index: usize) -> u32 {
        self.runs.get(index + 1).map_or(self.next_serial, |next| next.serial)
    }

    #[inline]
    pub(super) fn get(&self, serial: u32) -> Option<Summary> {
        Some(self.runs[self.run_of(serial)?].summary(serial))
    }

    #[inline]
    pub(super) fn push(&mut self, summary: Summary) {
        let new = Run { serial: self.next_serial, first: summary };
        self.next_serial = self.next_serial.saturating_add(1);
        if !self.runs.back().is_some_and(|last| last.goes_on(&new, self.next_serial)) {
            self.insert(self.runs.len(), new);
        }
    }

    fn insert(&mut self, index: usize, run: Run) {
        if self.runs.len() == self.runs.capacity() {
            self.runs.reserve_exact(growth(self.runs.len()));
        }
        self.runs.insert(index, run);
    }

    /// Lets a run start at a change, and returns how many runs lie before that change.
    fn cut(&mut self, serial: u32) -> usize {
        match self.run_of(serial) {
            Some(index) if self.runs[index].serial == serial => index,
            Some(index) => {
                self.insert(index + 1, Run { serial, first: self.runs[index].summary(serial) });
                index + 1
            }
            None if serial < self.next_serial => 0,
            None => self.runs.len(),
        }
    }

    /// Gives changes the revisions from `first` on.
    pub(super) fn acknowledge(&mut self, serials: Range<u32>, first: Revision) {
        let (start, end) = (self.cut(serials.start), self.cut(serials.end));
        for run in self.runs.range_mut(start..end) {
            run.first.revision = Revision(first.0.saturating_add(run.serial - serials.start));
        }
        if (1..end).contains(&start) && self.runs[start - 1].goes_on(&self.runs[start], self.end_of(start)) {
            self.runs.remove(start);
        }
    }

    /// The last change whose nodes start no later than this one.
    pub(super) fn last_to_start_by(&self, node: NodeId) -> Option<u32> {
        let index = self.runs.partition_point(|run| run.first.first_made <= node.0).checked_sub(1)?;
        let Run { serial, first } = self.runs[index];
        let passed = node.0.checked_sub(first.first_made)?.checked_div(first.made.into()).unwrap_or(MAX_RUN);
        Some(serial.saturating_add(passed).min(self.end_of(index) - 1))
    }

    /// How many of the member's changes have a revision up to and including `horizon`.
    pub(super) fn count_up_to(&self, horizon: Revision) -> u32 {
        let begun = self.runs.partition_point(|run| run.first.revision != UNORDERED && run.first.revision <= horizon);
        begun.checked_sub(1).map_or(self.serials().start, |index| {
            let Run { serial, first } = self.runs[index];
            serial.saturating_add(horizon.0.saturating_sub(first.revision.0)).min(self.end_of(index) - 1) + 1
        })
    }

    /// Forgets the member's first `count` changes.
    pub(super) fn forget(&mut self, count: u32) {
        let old = self.cut(count);
        self.runs.drain(..old);
        self.runs.shrink_to(2 * self.runs.len());
    }
}
