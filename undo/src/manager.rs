//! Which changes form an undo step, and taking steps back and forth.

use std::time::Duration;

use lychgate_core::ChangeId;
use lychgate_ops::{Client, EditTag, Error, History, Selection, decode, encode, invert};
use serde::{Deserialize, Serialize};

use crate::stack::Stack;

/// How a change relates to the undo steps around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grouping {
    /// It is a step of its own, unless a group is open.
    Alone,
    /// It was typed at this time, on any clock of the host's, and joins the typing just before it.
    Typed(Duration),
}

/// What an undo or a redo did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Done {
    /// There was no step.
    Nothing,
    /// The step is older than the last trim, and was dropped.
    Expired,
    /// This change took it back.
    Change(ChangeId),
}

/// One member's undo and redo stacks.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct UndoManager {
    undo: Stack,
    redo: Stack,
    limit: Option<usize>,
    typing_pause: Duration,
    /// When the top step was last typed into, while it can take more.
    #[serde(skip)]
    last_typed: Option<Duration>,
    #[serde(skip)]
    open_groups: usize,
    #[serde(skip)]
    group_has_step: bool,
}

impl Default for UndoManager {
    fn default() -> Self {
        let (undo, redo, typing_pause) = (Stack::default(), Stack::default(), Duration::from_millis(500));
        Self { undo, redo, limit: None, typing_pause, last_typed: None, open_groups: 0, group_has_step: false }
    }
}

impl UndoManager {
    /// Puts one of the member's own changes on the stack. A change that is never recorded is never undone.
    /// `selection` is theirs from before the change.
    #[inline]
    pub fn record(&mut self, change: ChangeId, grouping: Grouping, selection: Option<Selection>) {
        let time = if let Grouping::Typed(time) = grouping { Some(time) } else { None };
        let pause =
            time.zip(std::mem::replace(&mut self.last_typed, time)).and_then(|(now, last)| now.checked_sub(last));
        let joins = self.group_has_step || pause.is_some_and(|pause| pause < self.typing_pause);
        if joins && self.undo.depth() > 0 {
            self.undo.extend(change.serial());
        } else {
            self.undo.push(change.serial(), selection);
            self.enforce_limit();
        }
        self.group_has_step = self.open_groups > 0;
        if self.redo.depth() > 0 {
            self.redo = Stack::default();
        }
    }

    /// Makes the next typing a new step, as after the caret was moved.
    pub fn end_typing(&mut self) {
        self.last_typed = None;
    }

    /// All that is recorded until the matching [`UndoManager::end_group`] is one step. Groups nest.
    pub fn begin_group(&mut self) {
        self.open_groups += 1;
        self.end_typing();
    }

    /// Ends a group, and tells whether one was open.
    pub fn end_group(&mut self) -> bool {
        let was_open = self.open_groups > 0;
        self.open_groups = self.open_groups.saturating_sub(1);
        self.group_has_step &= self.open_groups > 0;
        self.end_typing();
        was_open
    }

    /// Keeps only the newest `steps`; `None` keeps all.
    pub fn set_limit(&mut self, steps: Option<usize>) {
        self.limit = steps;
        self.enforce_limit();
    }

    /// Typing with shorter pauses than this is one step. The default is half a second.
    pub fn set_typing_pause(&mut self, pause: Duration) {
        self.typing_pause = pause;
    }

    #[inline]
    fn enforce_limit(&mut self) {
        while self.limit.is_some_and(|limit| self.undo.depth() > limit) {
            self.undo.drop_oldest();
        }
    }

    /// How many steps can be undone.
    pub fn undo_depth(&self) -> usize {
        self.undo.depth()
    }

    /// How many steps can be redone.
    pub fn redo_depth(&self) -> usize {
        self.redo.depth()
    }

    /// Takes back exactly one step, and restores the selection from before it.
    pub fn undo(&mut self, client: &mut Client) -> Result<Done, Error> {
        self.turn(client, EditTag::UNDO)
    }

    /// Brings back exactly one step, and the selection from before its undo.
    pub fn redo(&mut self, client: &mut Client) -> Result<Done, Error> {
        self.turn(client, EditTag::REDO)
    }

    fn turn(&mut self, client: &mut Client, label: EditTag) -> Result<Done, Error> {
        let (from, to) =
            if label == EditTag::UNDO { (&mut self.undo, &mut self.redo) } else { (&mut self.redo, &mut self.undo) };
        if from.depth() == 0 {
            return Ok(Done::Nothing);
        }
        (self.last_typed, self.group_has_step) = (None, false);
        let (member, present) = (client.member(), client.selection(client.member()));
        let changes = from.top().map(|serial| ChangeId::new(member, serial));
        if !changes.clone().all(|change| client.replica().history().can_invert(change)) {
            drop(changes);
            from.pop();
            return Ok(Done::Expired);
        }
        let (change, ()) = client.change(label, |transaction| invert(transaction, changes))?;
        let is_there = |selection: &Selection| {
            [selection.anchor, selection.focus].iter().all(|x| client.tree().step_of(*x).is_some())
        };
        if let Some(selection) = from.pop().filter(|selection| present.is_some() && is_there(selection)) {
            client.select(Some(selection.settled(client.tree())));
        }
        to.push(change.serial(), present);
        self.enforce_limit();
        Ok(Done::Change(change))
    }

    /// Drops the oldest steps while a trim has made them final.
    pub fn forget_expired(&mut self, client: &Client) {
        let history: &History = client.replica().history();
        while self.undo.oldest().is_some_and(|serial| history.get(ChangeId::new(client.member(), serial)).is_none()) {
            self.undo.drop_oldest();
        }
    }

    /// The stacks and settings, for a client's snapshot. An open group is not saved.
    pub fn to_bytes(&self) -> Vec<u8> {
        encode(self)
    }

    /// Reads what [`UndoManager::to_bytes`] wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let damaged = Error::Damaged { what: "snapshot", cause: "its undo stack contradicts itself".into() };
        Some(decode::<Self>(bytes)?).filter(|manager| manager.undo.is_sound() && manager.redo.is_sound()).ok_or(damaged)
    }
}
