//! One member's end of a session: local changes, and saving and restoring them.

use std::collections::BTreeMap;
use std::sync::Arc;

use lychgate_core::{ChangeId, Effects, MemberId, Tree, Varint};

use super::Selection;
use super::pending::Pending;
use crate::replica::Draft;
use crate::wire::{Change, Holder, Session, Up, start_message};
use crate::{EditTag, Error, Replica, Retained, Revision, Step, Transaction};

/// One member's replica, with the changes that the sequencer has not acknowledged.
#[derive(Clone, Debug)]
pub struct Client {
    pub(super) member: MemberId,
    pub(super) session: Session,
    pub(super) pending: Pending,
    /// The serial number from which on this client has surely sent no change, and can have none acknowledged.
    pub(super) first_never_sent: u32,
    pub(super) link: Link,
    pub(super) selections: BTreeMap<MemberId, Selection>,
    pub(super) selection_is_unsent: bool,
    /// The steps of the last local change; kept for its capacity.
    steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Link {
    MustGreet,
    Greeted,
    /// Sends nothing until it has this revision: by then it knows which of its changes arrived.
    CatchingUp(Revision),
    Live,
    Broken(Error),
}

impl Client {
    /// A member of a session at its very start. `document` is any number that tells this document from others.
    pub fn new(member: MemberId, tree: Tree, document: u32) -> Self {
        Self::of(member, Session::new(tree, document))
    }

    /// A member who starts from a sequencer's snapshot. Also returns the snapshot's attachment.
    pub fn join(member: MemberId, snapshot: &[u8]) -> Result<(Self, Arc<[u8]>), Error> {
        let (session, (), attachment) = Session::restore(snapshot, Holder::Sequencer)?;
        Ok((Self::of(member, session), attachment))
    }

    fn of(member: MemberId, session: Session) -> Self {
        let (pending, selections, steps) = Default::default();
        let first_never_sent = session.replica.history.next_id(member).serial();
        Self {
            member,
            session,
            pending,
            first_never_sent,
            link: Link::MustGreet,
            selections,
            selection_is_unsent: false,
            steps,
        }
    }

    /// All of the client, with its unacknowledged changes, and an attachment for the layer on top.
    pub fn snapshot(&self, attachment: &[u8]) -> Result<Vec<u8>, Error> {
        if let Link::Broken(error @ Error::OutOfStep(_)) = &self.link {
            return Err(error.clone());
        }
        let own = (self.member, self.pending.to_changes()?, self.selection(self.member));
        Ok(self.session.snapshot(Holder::Client, &own, attachment))
    }

    /// The client that [`Client::snapshot`] saved, and its attachment.
    pub fn restore(snapshot: &[u8]) -> Result<(Self, Arc<[u8]>), Error> {
        let (session, own, attachment) = Session::restore(snapshot, Holder::Client)?;
        let (member, changes, selection): (MemberId, Vec<Change>, Option<Selection>) = own;
        let mut client = Self::of(member, session);
        if changes.len() > client.replica().history.next_id(member).serial() as usize {
            return Err(Error::damaged("snapshot", "it has more unsent changes than were made"));
        }
        changes.iter().try_for_each(|change| client.pending.push(change.label, &change.steps))?;
        client.select(selection);
        Ok((client, attachment))
    }

    /// Who this is.
    #[inline]
    pub fn member(&self) -> MemberId {
        self.member
    }

    /// The document and its history.
    #[inline]
    pub fn replica(&self) -> &Replica {
        &self.session.replica
    }

    /// The document.
    #[inline]
    pub fn tree(&self) -> &Tree {
        &self.session.replica.tree
    }

    /// Has the tree record what edits do to the visible document.
    pub fn record_effects(&mut self) {
        self.session.replica.tree.record_effects();
    }

    /// Ends that record and returns it.
    pub fn take_effects(&mut self) -> Option<Effects> {
        self.session.replica.tree.take_effects()
    }

    /// The newest revision that has arrived.
    pub fn revision(&self) -> Revision {
        self.session.revision
    }

    /// How many local changes the sequencer has not acknowledged.
    pub fn unacknowledged(&self) -> usize {
        self.pending.len()
    }

    /// Makes one change of the steps that `build` pushes. If it fails, nothing has happened.
    #[inline]
    pub fn change<T, E: From<Error>>(
        &mut self,
        label: EditTag,
        build: impl FnOnce(&mut Transaction<'_>) -> Result<T, E>,
    ) -> Result<(ChangeId, T), E> {
        let mut transaction = begin(&mut self.session.replica, self.member, &mut self.steps);
        let id = transaction.id();
        let built = build(&mut transaction)
            .and_then(|value| Ok(self.pending.push(label, transaction.steps).map(|()| value)?));
        let Transaction { replica, draft, steps, .. } = transaction;
        match built {
            Ok(value) => {
                draft.commit(replica, label, None);
                self.settle_selections();
                Ok((id, value))
            }
            Err(error) => {
                draft.abandon(replica, steps)?;
                Err(error)
            }
        }
    }

    /// Makes the change of one `Insert` of `character` at a step, if that only carries on the last keystroke, in text
    /// without attributes, while no record of effects is kept. It spares most keystrokes the building of a step.
    #[inline]
    pub fn type_on(&mut self, step: u32, character: char) -> Option<ChangeId> {
        let (replica, unit) = (&mut self.session.replica, u16::try_from(character).ok()?);
        self.pending.push_typing(replica.tree.typing_position(step)?, character.encode_utf8(&mut [0; 4]));
        let (id, checkpoint) = (replica.history.next_id(self.member), replica.tree.checkpoint());
        replica.tree.type_on(unit);
        replica.history.push(
            Retained { id, label: EditTag::TYPING, revision: None },
            replica.tree.made_since(checkpoint),
            None,
        );
        Some(id)
    }

    /// The steps that `build` would push. Nothing happens.
    pub fn rehearse<T, E: From<Error>>(
        &mut self,
        build: impl FnOnce(&mut Transaction<'_>) -> Result<T, E>,
    ) -> Result<Vec<Step>, E> {
        let mut steps = Vec::new();
        let mut transaction = begin(&mut self.session.replica, self.member, &mut steps);
        let built = build(&mut transaction);
        transaction.draft.abandon(transaction.replica, transaction.steps)?;
        built.map(|_| steps)
    }

    /// The steps of the last [`Client::change`], as it was made.
    pub fn last_steps(&self) -> &[Step] {
        &self.steps
    }

    /// A member's selection, this one's included.
    #[inline]
    pub fn selection(&self, member: MemberId) -> Option<Selection> {
        self.selections.get(&member).copied()
    }

    /// The members who have a selection.
    pub fn selections(&self) -> impl Iterator<Item = (MemberId, Selection)> {
        self.selections.iter().map(|(member, selection)| (*member, *selection))
    }

    /// Sets this member's selection, which is shared as presence and is no part of history.
    pub fn select(&mut self, selection: Option<Selection>) {
        let old = match selection {
            Some(selection) => self.selections.insert(self.member, selection),
            None => self.selections.remove(&self.member),
        };
        self.selection_is_unsent |= old != selection;
    }

    #[inline]
    pub(super) fn settle_selections(&mut self) {
        if !self.selections.is_empty() {
            let tree = &self.session.replica.tree;
            self.selections.values_mut().for_each(|selection| *selection = selection.settled(tree));
        }
    }

    /// Starts the exchange afresh. Call it on every new connection, and when an answer is overdue.
    pub fn reconnect(&mut self) {
        if !matches!(self.link, Link::Broken(_)) {
            self.link = Link::MustGreet;
        }
    }

    /// The next message for the sequencer. Call it until it gives `None`.
    pub fn poll_message(&mut self) -> Option<Vec<u8>> {
        let (author, Session { document, revision, .. }) = (self.member, &self.session);
        if self.link == Link::MustGreet {
            self.link = Link::Greeted;
            let acknowledged = self.oldest_pending().serial();
            return Some(start_message(&Up::Hello { author, document: *document, revision: *revision, acknowledged }));
        }
        if self.link != Link::Live {
            return None;
        }
        let base = Varint(revision.0);
        let serial = Varint(self.replica().history.next_id(author).serial() - self.pending.unsent() as u32);
        if self.pending.unsent() > 0 {
            let mut message = start_message(&Up::Changes { author, base, serial });
            self.pending.send(&mut message);
            let sent = self.replica().history.next_id(author).serial() - self.pending.unsent() as u32;
            self.first_never_sent = self.first_never_sent.max(sent);
            return Some(message);
        }
        std::mem::take(&mut self.selection_is_unsent).then(|| {
            let selection = self.selection(author).and_then(|selection| selection.paths(self.tree()));
            start_message(&Up::Presence { author, base, serial, selection })
        })
    }
}

#[inline]
fn begin<'a>(replica: &'a mut Replica, member: MemberId, steps: &'a mut Vec<Step>) -> Transaction<'a> {
    steps.clear();
    if steps.capacity() > 64 {
        *steps = Vec::new();
    }
    Transaction { draft: Draft::new(replica, replica.history.next_id(member)), replica, steps, schema: None }
}
