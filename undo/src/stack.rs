//! A stack of undo steps, each of one or more changes.

use std::collections::VecDeque;

use lychgate_core::NodeId;
use lychgate_ops::Selection;
use serde::{Deserialize, Serialize};

/// Changes with consecutive serial numbers. Eight bytes, as there can be one for each keystroke.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Entry {
    first: u32,
    count: u16,
    /// Whether it is part of the step of the entry beneath it.
    continues: bool,
    has_selection: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Stack {
    entries: VecDeque<Entry>,
    /// One for each entry that has one.
    selections: VecDeque<(NodeId, NodeId)>,
    depth: usize,
}

impl Stack {
    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    /// Whether a stored stack agrees with itself.
    pub(crate) fn is_sound(&self) -> bool {
        self.depth == self.entries.iter().filter(|entry| !entry.continues).count()
            && self.entries.front().is_none_or(|entry| !entry.continues)
            && self.entries.iter().all(|entry| entry.count > 0 && entry.first.checked_add(entry.count.into()).is_some())
    }

    /// Starts a step, with the selection that undoing it restores.
    #[inline]
    pub(crate) fn push(&mut self, serial: u32, selection: Option<Selection>) {
        self.selections.extend(selection.map(|selection| (selection.anchor, selection.focus)));
        self.push_entry(Entry { first: serial, count: 1, continues: false, has_selection: selection.is_some() });
        self.depth += 1;
    }

    /// Adds a change to the top step, which must exist.
    pub(crate) fn extend(&mut self, serial: u32) {
        match self.entries.back_mut().filter(|top| top.first + u32::from(top.count) == serial && top.count < u16::MAX) {
            Some(top) => top.count += 1,
            None => self.push_entry(Entry { first: serial, count: 1, continues: true, has_selection: false }),
        }
    }

    #[inline]
    fn push_entry(&mut self, entry: Entry) {
        if self.entries.len() == self.entries.capacity() {
            self.entries.reserve_exact(self.entries.len() / 4 + 16);
        }
        self.entries.push_back(entry);
    }

    /// The changes of the top step, the newest first.
    pub(crate) fn top(&self) -> impl Iterator<Item = u32> + Clone {
        let len = self.entries.iter().rev().position(|entry| !entry.continues).map_or(0, |index| index + 1);
        self.entries.iter().rev().take(len).flat_map(|entry| (entry.first..entry.first + u32::from(entry.count)).rev())
    }

    /// Removes the top step and returns its selection.
    pub(crate) fn pop(&mut self) -> Option<Selection> {
        let first = std::iter::from_fn(|| self.entries.pop_back()).find(|entry| !entry.continues)?;
        self.depth -= 1;
        first.has_selection.then(|| self.selections.pop_back())?.map(|(anchor, focus)| Selection { anchor, focus })
    }

    /// The first change of the bottom step.
    pub(crate) fn oldest(&self) -> Option<u32> {
        self.entries.front().map(|entry| entry.first)
    }

    pub(crate) fn drop_oldest(&mut self) {
        let Some(first) = self.entries.pop_front() else { return };
        if first.has_selection {
            self.selections.pop_front();
        }
        while self.entries.front().is_some_and(|entry| entry.continues) {
            self.entries.pop_front();
        }
        self.depth -= 1;
    }
}
