//! A stack of undo steps, each of one or more changes.

mod packed;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use lychgate_core::{NodeId, growth};
use lychgate_ops::{Anchors, Shape};
use serde::{Deserialize, Serialize};

/// The most steps in an entry. It bounds the work that a short snapshot can ask for.
const MAX_BUNDLE: u16 = 255;

/// Changes with consecutive serial numbers.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Entry {
    first: u32,
    count: u16,
    role: Role,
    selection: Held,
}

/// What an entry's changes are. Stored stacks depend on the order of the variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Role {
    /// A step, or the start of one.
    Start,
    /// More of the step beneath.
    Continuation,
    /// Each is a whole step. The top step is never among them.
    Bundle,
}

impl Entry {
    fn end(&self) -> u32 {
        self.first.wrapping_add(self.count.into())
    }

    /// How many steps start in it.
    fn steps(&self) -> usize {
        match self.role {
            Role::Start => 1,
            Role::Continuation => 0,
            Role::Bundle => self.count.into(),
        }
    }

    fn continues(&self) -> bool {
        self.role == Role::Continuation
    }

    /// Whether each of its changes starts a step.
    fn is_apart(&self) -> bool {
        self.steps() == usize::from(self.count)
    }
}

/// The shape of an entry's selection, if it has one. Stored stacks depend on the order of the variants.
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
    /// One for each step that has one.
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
        let above = self.entries.iter().skip(1).map(Some).chain([None]);
        let is_closed = |(entry, above): (&Entry, Option<&Entry>)| {
            entry.role != Role::Bundle || (entry.count <= MAX_BUNDLE && above.is_some_and(|above| !above.continues()))
        };
        self.depth == self.entries.iter().map(Entry::steps).sum()
            && self.entries.front().is_none_or(|entry| !entry.continues())
            && self.entries.iter().all(|entry| entry.end() > entry.first)
            && self.entries.iter().zip(above).all(is_closed)
    }

    /// Starts a step, with the selection that undoing it restores.
    #[inline]
    pub(crate) fn push(&mut self, serial: u32, selection: Option<Anchors>) {
        self.start_step(Entry { first: serial, count: 1, role: Role::Start, selection: Held::of(selection) });
        if let Some(anchors) = selection {
            push_back(&mut self.selections, anchors.nodes);
        }
    }

    /// The step beneath is complete now, and joins those before it if they are alike.
    #[inline]
    fn start_step(&mut self, entry: Entry) {
        self.depth += 1;
        let mut newest = self.entries.iter_mut().rev();
        match (newest.next(), newest.next()) {
            (Some(top), Some(bundle))
                if top.is_apart()
                    && bundle.is_apart()
                    && bundle.count < MAX_BUNDLE
                    && (bundle.end(), bundle.selection) == (top.first, top.selection) =>
            {
                (bundle.role, bundle.count, *top) = (Role::Bundle, bundle.count + 1, entry);
            }
            _ => push_back(&mut self.entries, entry),
        }
    }

    /// Adds a change to the top step, which must exist.
    pub(crate) fn extend(&mut self, serial: u32) {
        match self.entries.back_mut().filter(|top| top.end() == serial && top.count < u16::MAX) {
            Some(top) => top.count += 1,
            None => push_back(
                &mut self.entries,
                Entry { first: serial, count: 1, role: Role::Continuation, selection: Held::None },
            ),
        }
    }

    /// The changes of the top step, the newest first.
    pub(crate) fn top(&self) -> impl Iterator<Item = u32> + Clone {
        let len = self.entries.iter().rev().position(|entry| !entry.continues()).map_or(0, |index| index + 1);
        self.entries.iter().rev().take(len).flat_map(|entry| (entry.first..entry.end()).rev())
    }

    /// Removes the top step and returns its selection.
    pub(crate) fn pop(&mut self) -> Option<Anchors> {
        let first = std::iter::from_fn(|| self.entries.pop_back()).find(|entry| !entry.continues())?;
        self.depth -= 1;
        if let Some(bundle) = self.entries.pop_back_if(|top| top.role == Role::Bundle) {
            self.entries.extend(Some(Entry { count: bundle.count - 1, ..bundle }).filter(|rest| rest.count > 0));
            self.entries.push_back(Entry { first: bundle.end() - 1, count: 1, role: Role::Start, ..bundle });
        }
        let shape = first.selection.shape()?;
        self.selections.pop_back().map(|nodes| Anchors { nodes, shape })
    }

    /// Whether the top step has a selection.
    pub(crate) fn has_selection(&self) -> bool {
        self.entries.iter().rfind(|entry| !entry.continues()).is_some_and(|entry| entry.selection != Held::None)
    }

    /// Removes the steps that are nothing but one of these changes, which are in order.
    pub(crate) fn remove(&mut self, serials: &[u32]) {
        let Self { entries, mut selections, .. } = std::mem::take(self);
        for (index, entry) in entries.iter().enumerate() {
            if entry.continues() {
                self.entries.push_back(*entry);
            }
            let is_alone = entry.is_apart() && entries.get(index + 1).is_none_or(|above| !above.continues());
            for first in (entry.first..entry.end()).take(entry.steps()) {
                let selection = (entry.selection != Held::None).then(|| selections.pop_front()).flatten();
                if !is_alone || serials.binary_search(&first).is_err() {
                    let count = if entry.is_apart() { 1 } else { entry.count };
                    self.start_step(Entry { first, count, role: Role::Start, ..*entry });
                    self.selections.extend(selection);
                }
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
        if first.steps() > 1 {
            self.entries.push_front(Entry { first: first.first + 1, count: first.count - 1, ..first });
        }
        while self.entries.pop_front_if(|entry| entry.continues()).is_some() {}
        self.depth -= 1;
    }
}

#[inline]
fn push_back<T>(items: &mut VecDeque<T>, item: T) {
    if items.len() == items.capacity() {
        items.reserve_exact(growth(items.len()));
    }
    items.push_back(item);
}
