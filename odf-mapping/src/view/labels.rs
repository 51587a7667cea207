//! The labels of list items and headings.

mod live_tables;

use std::collections::BTreeMap;

use live_tables::LiveTables;
use lychgate_core::{Effects, Tree};

use super::{Handle, TableCell};
use crate::model::numbering::Counter;

/// What a reader sees before each list item and numbered heading.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels(BTreeMap<Handle, String>);

impl Labels {
    pub(super) fn of(tree: &Tree) -> Self {
        Self(Counter::of(tree, tree.body()).labels().map(|(block, label)| (Handle(block), label.into())).collect())
    }

    /// A paragraph's label.
    pub fn get(&self, paragraph: Handle) -> Option<&str> {
        self.0.get(&paragraph).map(String::as_str)
    }

    /// Every paragraph that has a label.
    pub fn iter(&self) -> impl Iterator<Item = (Handle, &str)> {
        self.0.iter().map(|(handle, label)| (*handle, label.as_str()))
    }
}

/// Finds the labels and the tables that a change alters, which can be far from the units that it touched.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Lookout {
    counter: Counter,
    tables: LiveTables,
}

impl Lookout {
    /// It takes one pass over the document.
    pub fn new(tree: &Tree) -> Self {
        Self { counter: Counter::of(tree, tree.body()), tables: LiveTables::of(tree) }
    }

    /// A paragraph's label.
    pub fn label(&self, paragraph: Handle) -> Option<&str> {
        self.counter.label(paragraph.0)
    }

    /// Tells each label that a change has altered.
    pub fn follow_labels(&mut self, tree: &Tree, effects: &Effects, mut tell: impl FnMut(Handle, Option<&str>)) {
        self.counter.update(tree, &effects.elements, |block, label| tell(Handle(block), label));
    }

    /// Tells the cells of each table that a change has reshaped; none if it is gone.
    pub fn follow_tables(&mut self, tree: &Tree, effects: &Effects, tell: impl FnMut(Handle, Vec<Vec<TableCell>>)) {
        self.tables.update(tree, &effects.elements, tell);
    }
}
