//! From the tree's record of effects to events.

use std::collections::{BTreeMap, VecDeque};

use lychgate_core::{ChangeId, Effects, MemberId, Splice, Tree};
use lychgate_odf::view::{Document, Handle, Labels, TableCell, document};
use lychgate_odf::{changes_styles, kind_of, may_change_labels_or_tables};
use lychgate_ops::{EditTag, Selection, Step};

use super::regions::{Region, compose};
use super::{Event, Origin, Update};
use crate::Primitive;

type Tables = BTreeMap<Handle, Vec<Vec<TableCell>>>;

/// Labels and tables can change far from an edit, so they are compared with what was last told.
#[derive(Clone, Debug)]
pub(crate) struct Watcher {
    pub(crate) updates: VecDeque<Update>,
    labels: Labels,
    tables: Tables,
    units: u32,
}

fn tables_of(document: Document<'_>) -> Tables {
    document.tables().iter().map(|table| (table.handle(), table.cells())).collect()
}

impl Watcher {
    pub(crate) fn new(tree: &Tree) -> Self {
        let document = document(tree);
        Self {
            updates: VecDeque::new(),
            labels: document.labels(),
            tables: tables_of(document),
            units: document.step_count(),
        }
    }

    /// `change` comes with its label, and with whether it is local.
    pub(crate) fn changed(
        &mut self,
        tree: &Tree,
        effects: &Effects,
        change: Option<(ChangeId, EditTag, bool)>,
        steps: &[Step],
    ) {
        let document = document(tree);
        let event = |Region { at, len, old_len, is_restyled }| match document.pieces(at..at + len) {
            pieces if is_restyled => Event::Restyled { at, pieces },
            inserted => Event::Replaced { at, removed: old_len, inserted },
        };
        let mut events: Vec<Event> = compose(&effects.splices).into_iter().map(event).collect();
        if may_change_labels_or_tables(tree, effects) {
            self.compare_labels(document.labels(), &mut events);
            self.compare_tables(tables_of(document), &mut events);
        }
        events.extend(changes_styles(effects).then_some(Event::Styles));
        self.units = document.step_count();
        let origin = match change {
            Some((_, EditTag::UNDO, true)) => Origin::Undo,
            Some((_, EditTag::REDO, true)) => Origin::Redo,
            Some((.., true)) => Origin::Local,
            _ => Origin::Remote,
        };
        let (change, primitives) =
            (change.map(|(id, label, _)| (id, kind_of(label))), steps.iter().cloned().map(Primitive).collect());
        self.updates.push_back(Update { change, origin, events, primitives });
    }

    /// For a trim that has voided part of an unacknowledged change, of which there is no record of effects.
    pub(crate) fn replaced_all(&mut self, tree: &Tree) {
        let mut effects = Effects::default();
        effects.splices.push(Splice::Replaced { at: 0, removed: self.units, inserted: tree.body().inner_steps() });
        effects.touched_roots = [true; _];
        self.changed(tree, &effects, None, &[]);
    }

    pub(crate) fn selections_changed(&mut self, before: &[(MemberId, Selection)], after: &[(MemberId, Selection)]) {
        let gone = before.iter().filter(|(member, _)| after.iter().all(|(other, _)| other != member));
        let changed = after.iter().filter(|selection| !before.contains(selection)).chain(gone);
        let events: Vec<Event> = changed.map(|(member, _)| Event::Selection(*member)).collect();
        self.updates.extend((!events.is_empty()).then(|| Update {
            change: None,
            origin: Origin::Remote,
            events,
            primitives: Vec::new(),
        }));
    }

    fn compare_labels(&mut self, labels: Labels, events: &mut Vec<Event>) {
        let gone = self.labels.iter().filter(|(paragraph, _)| labels.get(*paragraph).is_none());
        let changed = labels.iter().filter(|(paragraph, label)| self.labels.get(*paragraph) != Some(label));
        events.extend(
            gone.chain(changed)
                .map(|(paragraph, _)| Event::Label { paragraph, label: labels.get(paragraph).map(String::from) }),
        );
        self.labels = labels;
    }

    fn compare_tables(&mut self, tables: Tables, events: &mut Vec<Event>) {
        let gone = self.tables.keys().filter(|table| !tables.contains_key(table));
        let changed =
            tables.iter().filter(|(table, cells)| self.tables.get(table) != Some(cells)).map(|(table, _)| table);
        events.extend(
            gone.chain(changed)
                .map(|table| Event::Table { table: *table, cells: tables.get(table).cloned().unwrap_or_default() }),
        );
        self.tables = tables;
    }
}
