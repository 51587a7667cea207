//! One member's end of a session, and their local changes.

use std::ops::Range;

use lychgate_core::{ChangeId, Effects, IdRange, Kind, MemberId, Tree};

use super::anchors::position_before;
use super::pending::Pending;
use super::presence::Presences;
use crate::replica::Draft;
use crate::wire::{Fingerprint, JournalWriter, Session};
use crate::{EditTag, Error, Replica, Revision, Step, Transaction, format1};

/// One member's replica, with the changes that the sequencer has not acknowledged.
///
/// ```
/// use lychgate_core::{Attributes, Kind, MemberId, Node, Path, Root, Tree};
/// use lychgate_ops::{Client, EditTag, Step};
///
/// let mut client = Client::new(MemberId(1), Tree::default(), 0);
/// let paragraph = Node::element(Kind::Paragraph, "", Attributes::default(), Vec::new());
/// let step = Step::insert(Path::new(Root::BODY, &[0]), paragraph);
/// client.change(EditTag::TYPING, |transaction| transaction.push(step))?;
///
/// // The change is applied at once, and waits for the sequencer, across a restart too.
/// let (restored, _) = Client::restore(&client.snapshot(&[])?)?;
/// assert_eq!((restored.tree().body().len(), restored.unacknowledged()), (1, 1));
/// # Ok::<(), lychgate_ops::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Client {
    pub(crate) member: MemberId,
    pub(crate) session: Session,
    pub(crate) pending: Pending,
    pub(crate) unstamped: format1::Unstamped,
    pub(crate) link: Link,
    /// Whether a trim has arrived since the sequencer last heard which revision this client has.
    pub(crate) must_confirm_trim: bool,
    pub(crate) presences: Presences,
    pub(crate) journal: Option<Box<JournalWriter>>,
    /// Whether it comes from a journal, which may lack changes that were sent, and has not caught up since.
    pub(crate) may_have_forgotten: bool,
    /// The steps of the last local change; kept for its capacity.
    steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    MustGreet,
    Greeted,
    /// Sends nothing until it has this revision: by then it knows which of its changes arrived.
    CatchingUp(Revision),
    Live,
    /// The session is over. So many of the member's changes have arrived.
    Ended(Error, u32),
    /// The session is over, and the pending changes no longer fit the tree.
    Spoilt(Error),
}

impl Client {
    /// A member of a session at its very start. `document` is any number that tells this document from others.
    pub fn new(member: MemberId, tree: Tree, document: u32) -> Self {
        Self::of(member, Session::new(tree, document), Fingerprint::default())
    }

    pub(crate) fn of(member: MemberId, session: Session, lineage: Fingerprint) -> Self {
        Self {
            member,
            unstamped: format1::Unstamped(session.replica.history.next_id(member).serial()),
            session,
            pending: Pending::after(lineage),
            link: Link::MustGreet,
            must_confirm_trim: false,
            presences: Presences::default(),
            journal: None,
            may_have_forgotten: false,
            steps: Vec::new(),
        }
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

    /// Empties that record.
    #[doc(hidden)]
    #[inline]
    pub fn restart_effects(&mut self) {
        self.session.replica.tree.restart_effects();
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

    /// The member's changes that the sequencer is not known to have. Once it has ended the session, those that it lacks.
    pub fn undelivered(&self) -> impl Iterator<Item = ChangeId> {
        let first = if let Link::Ended(_, arrived) = self.link { arrived } else { self.oldest_pending().serial() };
        (first..self.next_serial()).map(|serial| ChangeId::new(self.member, serial))
    }

    pub(crate) fn next_serial(&self) -> u32 {
        self.replica().history.next_id(self.member).serial()
    }

    pub(crate) fn oldest_pending(&self) -> ChangeId {
        ChangeId::new(self.member, self.next_serial() - self.pending.len() as u32)
    }

    /// Makes one change of the steps that `build` pushes. If it fails, nothing has happened.
    #[inline]
    pub fn change<T, E: From<Error>>(
        &mut self,
        tag: EditTag,
        build: impl FnOnce(&mut Transaction<'_>) -> Result<T, E>,
    ) -> Result<(ChangeId, T), E> {
        let mut transaction = begin(&mut self.session.replica, self.member, &mut self.steps);
        let id = transaction.id();
        let built = build(&mut transaction)
            .and_then(|value| Ok((value, self.pending.push(tag, &transaction.draft.fields, transaction.steps)?)));
        let Transaction { replica, draft, steps, .. } = transaction;
        match built {
            Ok((value, encoded)) => {
                draft.commit(replica, tag, None);
                if let Some(journal) = &mut self.journal {
                    journal.made(encoded);
                }
                self.settle_selection();
                Ok((id, value))
            }
            Err(error) => {
                draft.abandon(replica, steps)?;
                Err(error)
            }
        }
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

    /// Takes those steps away.
    #[doc(hidden)]
    #[inline]
    pub fn take_last_steps(&mut self) -> impl ExactSizeIterator<Item = Step> {
        self.steps.drain(..)
    }

    /// The nodes that a retained change made.
    #[doc(hidden)]
    #[inline]
    pub fn made_by(&self, change: ChangeId) -> IdRange {
        self.replica().history.made(change)
    }

    /// The caret positions that some nodes span now, in the order of their ids. A tombstone spans none.
    #[doc(hidden)]
    pub fn steps_of(&self, ids: IdRange) -> impl Iterator<Item = Range<u32>> {
        let tree = self.tree();
        tree.pieces(ids).filter_map(|piece| {
            let steps = if piece.parent.is_in_sight() { piece.slot.steps } else { 0 };
            match piece.slot.element() {
                Some(element) if element.kind() != Kind::Paragraph => {
                    tree.step_of(piece.slot.id).map(|end| end.saturating_sub(steps)..end)
                }
                Some(_) => Some(position_before(tree, piece.slot.id)?..tree.step_of(piece.slot.id)?),
                None => position_before(tree, piece.slot.id).map(|start| start..start + steps),
            }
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
