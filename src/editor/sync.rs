//! Messages, and how far they have got.

use std::ops::Range;

use lychgate_core::{Effects, Tree};
use lychgate_odf::kind_of;
use lychgate_ops::{Observer, Origin, content_digest};
use lychgate_undo::UndoManager;
use serde::Serialize;

use super::Editor;
use super::cursors::Markers;
use crate::events::Watcher;
use crate::{ChangeId, ChangeKind, Digest, Error, MemberId, Primitive, Revision};

/// One of a member's own changes that the sequencer does not have.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Undelivered {
    /// Its id.
    #[cfg_attr(feature = "typescript", ts(type = "{ author: number, serial: number }"))]
    pub id: ChangeId,
    /// What kind of edit it is.
    pub kind: ChangeKind,
    /// The steps where what it inserted now stands, in order. [`Editor::copy`] gives that content.
    pub ranges: Vec<Range<u32>>,
}

impl Editor {
    /// The next message for the sequencer. Call it until it gives `None`, after every edit and every
    /// [`receive`](Self::receive). While offline, do not call it: the edits wait.
    pub fn poll_message(&mut self) -> Option<Vec<u8>> {
        self.client.poll_message()
    }

    /// Takes a message from the sequencer. Doubled ones are passed over, and lost ones are asked for again.
    pub fn receive(&mut self, message: &[u8]) -> Result<(), Error> {
        let (markers, undo, watcher) = (&mut self.markers, &mut self.undo, self.watcher.as_deref_mut());
        let told_before = watcher.as_ref().map_or(0, |watcher| watcher.updates.len());
        let mut listener = Listener { markers, undo, watcher, has_trimmed: false };
        let received = self.client.receive(message, &mut listener);
        if let Some(watcher) = listener.watcher {
            watcher.tell_joined(self.client.tree());
            watcher.follow_suggestions(self.client.replica(), told_before);
        }
        if listener.has_trimmed {
            self.undo.forget_expired(&self.client);
        }
        received.map_err(Error::of_sync)
    }

    /// Starts the exchange afresh. Call it on every new connection, and when an acknowledgement is overdue.
    pub fn reconnect(&mut self) {
        self.client.reconnect();
    }

    /// Whether the sequencer has stored and acknowledged all of this member's changes.
    pub fn is_acknowledged(&self) -> bool {
        self.client.unacknowledged() == 0
    }

    /// This member's changes that are not known to have arrived, the oldest first. After [`Error::TooOld`] or a
    /// refusal they are exactly those that did not, also if acknowledgements were lost.
    pub fn undelivered(&self) -> Vec<Undelivered> {
        let describe = |id: ChangeId| {
            let mut ranges: Vec<_> = self.client.steps_of(self.client.made_by(id)).filter(|x| !x.is_empty()).collect();
            ranges.sort_unstable_by_key(|range| range.start);
            ranges.dedup_by(|next, last| {
                let touches = next.start <= last.end;
                last.end = if touches { last.end.max(next.end) } else { last.end };
                touches
            });
            Some(Undelivered { id, kind: kind_of(self.client.replica().history().get(id)?.label), ranges })
        };
        self.client.undelivered().filter_map(describe).collect()
    }

    /// The newest revision that has arrived.
    pub fn revision(&self) -> Revision {
        self.client.revision()
    }

    /// A hash of the history, in constant time. Replicas have the same one when they have the same revisions of the
    /// same session, and no unacknowledged change.
    pub fn digest(&self) -> Digest {
        Digest(self.client.digest())
    }

    /// A hash of the body, styles and lists that are in sight, in one pass over them.
    pub fn content_digest(&self) -> Digest {
        Digest(content_digest(self.client.tree()))
    }
}

struct Listener<'a> {
    markers: &'a mut Markers,
    undo: &'a mut UndoManager,
    watcher: Option<&'a mut Watcher>,
    has_trimmed: bool,
}

impl Observer for Listener<'_> {
    fn before_trim(&mut self, tree: &Tree) {
        self.watcher.iter_mut().for_each(|watcher| watcher.tell_joined(tree));
        self.markers.before_trim(tree);
        self.has_trimmed = true;
    }

    #[inline]
    fn changed(&mut self, tree: &mut Tree, origin: Origin<'_>) {
        if let Origin::Trim { .. } = origin {
            self.markers.after_trim(tree);
        }
        let Some(watcher) = &mut self.watcher else { return };
        let shows = |effects: &Effects| !effects.splices.is_empty() || !effects.elements.is_empty();
        match origin {
            Origin::Change(change, tag, _) if watcher.joins_remote => {
                tree.effects().into_iter().for_each(|effects| watcher.join(effects, change, tag));
            }
            Origin::Change(change, tag, steps) => {
                watcher.changed(tree, Some((change, tag, false)), steps.iter().cloned().map(Primitive))
            }
            _ if tree.effects().is_some_and(shows) => watcher.changed(tree, None, Vec::new()),
            _ => {}
        }
        tree.restart_effects();
    }

    fn rebuilt(&mut self, tree: &Tree) {
        if let Some(watcher) = &mut self.watcher {
            watcher.replaced_all(tree);
        }
    }

    fn voided(&mut self, changes: &[ChangeId]) {
        self.undo.voided(changes);
        self.watcher.iter_mut().for_each(|watcher| watcher.too_late(changes));
    }

    fn presence_changed(&mut self, member: MemberId) {
        if let Some(watcher) = &mut self.watcher {
            watcher.presence_changed(member);
        }
    }
}
