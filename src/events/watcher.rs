//! From the tree's record of effects to events.

use std::collections::VecDeque;

use lychgate_core::{ChangeId, Effects, MemberId, Splice, Tree};
use lychgate_odf::view::{FieldWatch, Lookout, changes_sections, document};
use lychgate_odf::{changes_anchors, changes_styles, kind_of};
use lychgate_ops::{EditTag, Replica};

use super::regions::{Region, compose};
use super::spare::Spare;
use super::{Event, Origin, Update};
use crate::Primitive;

#[derive(Clone, Debug)]
pub(crate) struct Watcher {
    pub(crate) updates: VecDeque<Update>,
    pub(crate) lookout: Lookout,
    /// Whether a table edit gives [`Event::TableRows`] in place of [`Event::Table`].
    pub(crate) tells_table_rows: bool,
    /// Whether the changes of one message give one update.
    pub(crate) joins_remote: bool,
    untold: Option<Untold>,
    spare: Spare,
    fields: FieldWatch,
    units: u32,
    /// The version of the suggestions that was told last.
    suggestions: u64,
}

/// Remote changes that are to be told as one.
#[derive(Clone, Debug)]
struct Untold {
    effects: Effects,
    /// The change, while it is the only one.
    change: Option<(ChangeId, EditTag, bool)>,
    /// Where the update goes in the queue.
    index: usize,
}

impl Watcher {
    pub(crate) fn new(replica: &Replica) -> Self {
        let (tree, suggestions) = (replica.tree(), replica.history().suggestions().version());
        let units = document(tree).step_count();
        Self {
            updates: VecDeque::new(),
            lookout: Lookout::new(tree),
            fields: FieldWatch::new(tree),
            tells_table_rows: false,
            joins_remote: false,
            untold: None,
            spare: Spare::default(),
            suggestions,
            units,
        }
    }

    /// Tells of the effects that the tree has recorded. `change` comes with its label, and with whether it is local.
    #[inline]
    pub(crate) fn changed(
        &mut self,
        tree: &Tree,
        change: Option<(ChangeId, EditTag, bool)>,
        primitives: impl IntoIterator<Item = Primitive>,
    ) {
        self.tell(tree, tree.effects().unwrap_or(&Effects::default()), change, primitives);
    }

    /// Keeps the effects of a remote change for [`Watcher::tell_joined`].
    #[inline]
    pub(crate) fn join(&mut self, effects: &Effects, change: ChangeId, tag: EditTag) {
        let Some(Untold { effects: all, change: only, .. }) = &mut self.untold else {
            let (change, index) = (Some((change, tag, false)), self.updates.len());
            self.untold = Some(Untold { effects: effects.clone(), change, index });
            return;
        };
        *only = None;
        all.splices.extend_from_slice(&effects.splices);
        all.elements.extend_from_slice(&effects.elements);
        all.restyled_containers |= effects.restyled_containers;
        all.touched_roots.iter_mut().zip(effects.touched_roots).for_each(|(all, touched)| *all |= touched);
    }

    /// The tree must be as the last joined change left it.
    #[inline]
    pub(crate) fn tell_joined(&mut self, tree: &Tree) {
        let Some(Untold { effects, change, index }) = self.untold.take() else { return };
        let later = self.updates.split_off(index);
        self.tell(tree, &effects, change, []);
        self.updates.extend(later);
    }

    /// Tells if the suggestions have changed: with the last update if there are more than `told_before`, or else alone.
    #[inline]
    pub(crate) fn follow_suggestions(&mut self, replica: &Replica, told_before: usize) {
        let version = replica.history().suggestions().version();
        if std::mem::replace(&mut self.suggestions, version) == version {
            return;
        }
        match self.updates.range_mut(told_before..).next_back() {
            Some(last) => last.events.push(Event::TrackedChanges),
            None => self.tell_alone(vec![Event::TrackedChanges]),
        }
    }

    fn tell_alone(&mut self, events: Vec<Event>) {
        self.updates.push_back(Update { change: None, origin: Origin::Remote, events, primitives: Vec::new() });
    }

    #[inline]
    pub(crate) fn lend(&mut self) -> Option<&Update> {
        Some(self.spare.lent.insert(self.updates.pop_front()?))
    }

    fn tell(
        &mut self,
        tree: &Tree,
        effects: &Effects,
        change: Option<(ChangeId, EditTag, bool)>,
        primitives: impl IntoIterator<Item = Primitive>,
    ) {
        let document = document(tree);
        let (mut events, mut told) = self.spare.lists();
        let primitives = primitives.into_iter();
        told.reserve_exact(primitives.size_hint().0);
        told.extend(primitives);
        let mut event = |Region { at, len, old_len, is_restyled }| {
            let old = if len == 0 { Vec::new() } else { std::mem::take(&mut self.spare.pieces) };
            match document.pieces_over(at..at + len, old) {
                pieces if is_restyled => Event::Restyled { at, pieces },
                inserted => Event::Replaced { at, removed: old_len, inserted },
            }
        };
        if let [only] = effects.splices[..] {
            events.reserve_exact(1);
            events.extend(Region::of(only).map(&mut event));
        } else {
            events.extend(compose(&effects.splices).into_iter().map(event));
        }
        for at in self.fields.follow(tree, effects) {
            events.push(Event::Restyled { at, pieces: document.pieces(at..at + 1) });
        }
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
            events.extend(changes_sections(tree, effects).then_some(Event::Sections));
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
        self.updates.push_back(Update { change, origin, events, primitives: told });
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
            self.tell_alone(events);
        }
    }

    pub(crate) fn presence_changed(&mut self, member: MemberId) {
        self.tell_alone(vec![Event::Selection(member)]);
    }
}
