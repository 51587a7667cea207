//! A stack of undo steps, each of one or more changes.

mod packed;

use std::collections::VecDeque;

use lychgate_core::NodeId;
use lychgate_ops::{Anchors, Shape};
use serde::{Deserialize, Serialize};

/// Changes with consecutive serial numbers. Eight bytes, as there can be one for each keystroke.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Entry {
    first: u32,
    count: u16,
    /// Whether it is part of the step of the entry beneath it.
    continues: bool,
    selection: Held,
}

/// The shape of an entry's selection, if it has one. Format 1 had a flag here, which reads as the first two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Held {
    None,
    Loose,
    Forward,
    Backward,
}

impl Held {
    #[inline]
    fn of(selection: Option<Anchors>) -> Self {
        selection.map_or(Self::None, |anchors| match anchors.shape {
            Shape::Loose => Self::Loose,
            Shape::Forward => Self::Forward,
            Shape::Backward => Self::Backward,
        })
    }

    fn shape(self) -> Option<Shape> {
        [None, Some(Shape::Loose), Some(Shape::Forward), Some(Shape::Backward)][self as usize]
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Stack {
    entries: VecDeque<Entry>,
    /// One for each entry that has one.
    selections: VecDeque<[NodeId; 2]>,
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
    pub(crate) fn push(&mut self, serial: u32, selection: Option<Anchors>) {
        self.selections.extend(selection.map(|anchors| anchors.nodes));
        self.push_entry(Entry { first: serial, count: 1, continues: false, selection: Held::of(selection) });
        self.depth += 1;
    }

    /// Adds a change to the top step, which must exist.
    pub(crate) fn extend(&mut self, serial: u32) {
        match self.entries.back_mut().filter(|top| top.first + u32::from(top.count) == serial && top.count < u16::MAX) {
            Some(top) => top.count += 1,
            None => self.push_entry(Entry { first: serial, count: 1, continues: true, selection: Held::None }),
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
    pub(crate) fn pop(&mut self) -> Option<Anchors> {
        let first = std::iter::from_fn(|| self.entries.pop_back()).find(|entry| !entry.continues)?;
        self.depth -= 1;
        let shape = first.selection.shape()?;
        self.selections.pop_back().map(|nodes| Anchors { nodes, shape })
    }

    /// Whether the top step has a selection.
    pub(crate) fn has_selection(&self) -> bool {
        self.entries.iter().rfind(|entry| !entry.continues).is_some_and(|entry| entry.selection != Held::None)
    }

    /// Removes the steps that are nothing but one of these changes, which are in order.
    pub(crate) fn remove(&mut self, serials: &[u32]) {
        let Self { entries, mut selections, .. } = std::mem::take(self);
        for (index, entry) in entries.iter().enumerate() {
            let selection = (entry.selection != Held::None).then(|| selections.pop_front()).flatten();
            let is_alone = entry.count == 1 && !entry.continues && entries.get(index + 1).is_none_or(|x| !x.continues);
            if !is_alone || serials.binary_search(&entry.first).is_err() {
                self.entries.push_back(*entry);
                self.selections.extend(selection);
                self.depth += usize::from(!entry.continues);
            }
        }
    }

    /// The first change of the bottom step.
    pub(crate) fn oldest(&self) -> Option<u32> {
        self.entries.front().map(|entry| entry.first)
    }

    pub(crate) fn drop_oldest(&mut self) {
        let Some(first) = self.entries.pop_front() else { return };
        if first.selection != Held::None {
            self.selections.pop_front();
        }
        while self.entries.front().is_some_and(|entry| entry.continues) {
            self.entries.pop_front();
        }
        self.depth -= 1;
    }
}
