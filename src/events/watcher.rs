//! From the tree's record of effects to events.

use std::collections::VecDeque;

use lychgate_core::{ChangeId, Effects, MemberId, Splice, Tree};
use lychgate_odf::view::{Lookout, document};
use lychgate_odf::{changes_anchors, changes_styles, kind_of};
use lychgate_ops::EditTag;

use super::regions::{Region, compose};
use super::{Event, Origin, Update};
use crate::Primitive;

#[derive(Clone, Debug)]
pub(crate) struct Watcher {
    pub(crate) updates: VecDeque<Update>,
    pub(crate) lookout: Lookout,
    /// Whether a table edit gives [`Event::TableRows`] in place of [`Event::Table`].
    pub(crate) tells_table_rows: bool,
    units: u32,
}

impl Watcher {
    pub(crate) fn new(tree: &Tree) -> Self {
        let units = document(tree).step_count();
        Self { updates: VecDeque::new(), lookout: Lookout::new(tree), tells_table_rows: false, units }
    }

    /// Tells of the effects that the tree has recorded. `change` comes with its label, and with whether it is local.
    #[inline]
    pub(crate) fn changed(
        &mut self,
        tree: &Tree,
        change: Option<(ChangeId, EditTag, bool)>,
        primitives: Vec<Primitive>,
    ) {
        self.tell(tree, tree.effects().unwrap_or(&Effects::default()), change, primitives);
    }

    fn tell(
        &mut self,
        tree: &Tree,
        effects: &Effects,
        change: Option<(ChangeId, EditTag, bool)>,
        primitives: Vec<Primitive>,
    ) {
        let document = document(tree);
        let event = |Region { at, len, old_len, is_restyled }| match document.pieces(at..at + len) {
            pieces if is_restyled => Event::Restyled { at, pieces },
            inserted => Event::Replaced { at, removed: old_len, inserted },
        };
        let mut events: Vec<Event> = match effects.splices[..] {
            [only] => Region::of(only).map(event).map_or_else(Vec::new, |event| vec![event]),
            _ => compose(&effects.splices).into_iter().map(event).collect(),
        };
        // Typing touches no element.
        if !effects.elements.is_empty() {
            self.lookout.follow_labels(tree, effects, |paragraph, label| {
                events.push(Event::label(document, paragraph, label.map(String::from)));
            });
            if self.tells_table_rows {
                self.lookout.follow_table_rows(tree, effects, |table, at, removed, inserted| {
                    events.push(Event::TableRows { table, at, removed, inserted });
                });
            } else {
                self.lookout.follow_tables(tree, effects, |table, cells| events.push(Event::Table { table, cells }));
            }
            events.extend(changes_anchors(tree, effects).then_some(Event::Anchors));
        }
        if changes_styles(effects) {
            events.push(Event::Styles);
        }
        self.units = document.step_count();
        let origin = match change {
            Some((_, EditTag::UNDO, true)) => Origin::Undo,
            Some((_, EditTag::REDO, true)) => Origin::Redo,
            Some((.., true)) => Origin::Local,
            _ => Origin::Remote,
        };
        let change = change.map(|(id, label, _)| (id, kind_of(label)));
        self.updates.push_back(Update { change, origin, events, primitives });
    }

    /// For a tree that was rebuilt, and so has no record of what changed in it.
    pub(crate) fn replaced_all(&mut self, tree: &Tree) {
        let mut effects = Effects::default();
        effects.splices.push(Splice::Replaced { at: 0, removed: self.units, inserted: tree.body().inner_steps() });
        effects.elements.push(tree.body().id());
        effects.touched_roots = [true; _];
        self.tell(tree, &effects, None, Vec::new());
    }

    pub(crate) fn too_late(&mut self, changes: &[ChangeId]) {
        let events: Vec<Event> = changes.iter().copied().map(Event::TooLate).collect();
        if !events.is_empty() {
            self.updates.push_back(Update { change: None, origin: Origin::Remote, events, primitives: Vec::new() });
        }
    }

    pub(crate) fn presence_changed(&mut self, member: MemberId) {
        let events = vec![Event::Selection(member)];
        self.updates.push_back(Update { change: None, origin: Origin::Remote, events, primitives: Vec::new() });
    }
}
