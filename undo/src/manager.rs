//! Which changes form an undo step, and taking steps back and forth.

use std::time::Duration;

use lychgate_core::ChangeId;
use lychgate_core::packing::{Packer, Unpacker};
use lychgate_ops::{Anchors, Client, EditTag, Error, History, Observer, Selection, decode, encode, invert};
use serde::{Deserialize, Serialize};

use crate::stack::Stack;
use crate::typing::Typing;

/// The bits of a change's note in the journal, which say what it did to the stacks.
const IS_RECORDED: u8 = 1;
const JOINS_UNDO_STEP: u8 = 2;
const KEEPS_REDO: u8 = 4;

/// Starts the stored form. Older bytes never start so, and are the plain serde form of the manager.
const PACKED: u8 = 0xff;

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
///
/// An *undo step* is what one undo takes back: one or more changes. In this crate "step" always means that.
///
/// ```
/// use lychgate_core::{Attributes, Kind, MemberId, Node, Path, Root, Tree};
/// use lychgate_ops::{Client, EditTag, Step, content_digest};
/// use lychgate_undo::{Grouping, UndoManager};
///
/// let (mut client, mut undo) = (Client::new(MemberId(1), Tree::default(), 0), UndoManager::default());
/// let empty = content_digest(client.tree());
/// let paragraph = Node::element(Kind::Paragraph, "", Attributes::default(), Vec::new());
/// let insertion = Step::insert(Path::new(Root::BODY, &[0]), paragraph);
/// let (change, ()) = client.change(EditTag::TYPING, |transaction| transaction.push(insertion))?;
/// undo.record(change, Grouping::Alone, None);
///
/// undo.undo(&mut client)?;
/// assert_eq!((content_digest(client.tree()), undo.redo_depth()), (empty, 1));
/// # Ok::<(), lychgate_ops::Error>(())
/// ```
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
    typing: Typing,
    #[serde(skip)]
    open_groups: usize,
    #[serde(skip)]
    group_has_step: bool,
}

impl Default for UndoManager {
    fn default() -> Self {
        let (undo, redo, typing_pause) = (Stack::default(), Stack::default(), Duration::from_millis(500));
        Self {
            undo,
            redo,
            limit: None,
            typing_pause,
            last_typed: None,
            typing: Typing::default(),
            open_groups: 0,
            group_has_step: false,
        }
    }
}

impl UndoManager {
    /// Puts one of the member's own changes on the stack. A change that is never recorded is never undone.
    /// `selection` is theirs from before the change.
    #[inline]
    pub fn record(&mut self, change: ChangeId, grouping: Grouping, selection: Option<Selection>) {
        let note = self.place(grouping);
        self.put(change, note, selection.map(Anchors::from));
    }

    /// As [`record`](Self::record), for the client's last change. It also notes that in the client's journal, and
    /// starts a new step for typing in a new place. Only a change that `shows` clears redo.
    #[doc(hidden)]
    #[inline]
    pub fn record_last(
        &mut self,
        client: &mut Client,
        change: ChangeId,
        grouping: Grouping,
        selection: Option<Anchors>,
        shows: bool,
    ) {
        if grouping != Grouping::Alone && !client.last_steps().is_empty() && !self.typing.goes_on(client, change) {
            self.end_typing();
        }
        let note = self.place(grouping) | if shows { 0 } else { KEEPS_REDO };
        self.put(change, note, selection);
        client.annotate_journal(note);
    }

    /// The note of a change that is to be recorded now.
    #[inline]
    fn place(&mut self, grouping: Grouping) -> u8 {
        let time = if let Grouping::Typed(time) = grouping { Some(time) } else { None };
        let pause =
            time.zip(std::mem::replace(&mut self.last_typed, time)).and_then(|(now, last)| now.checked_sub(last));
        let group_has_step = std::mem::replace(&mut self.group_has_step, self.open_groups > 0);
        IS_RECORDED
            | if group_has_step || pause.is_some_and(|pause| pause < self.typing_pause) { JOINS_UNDO_STEP } else { 0 }
    }

    #[inline]
    fn put(&mut self, change: ChangeId, note: u8, selection: Option<Anchors>) {
        if note & JOINS_UNDO_STEP != 0 && self.undo.depth() > 0 {
            self.undo.extend(change.serial());
        } else {
            self.undo.push(change.serial(), selection);
            self.enforce_limit();
        }
        if self.redo.depth() > 0 && note & KEEPS_REDO == 0 {
            self.redo = Stack::default();
        }
    }

    /// Does to the stacks what a change from a journal did, just before the client makes it again.
    #[doc(hidden)]
    pub fn follow(&mut self, client: &Client, (change, tag, note): (ChangeId, EditTag, u8)) {
        if note & IS_RECORDED != 0 {
            self.put(change, note, None);
        } else if matches!(tag, EditTag::UNDO | EditTag::REDO) {
            let (from, to) = self.stacks(tag);
            while from.depth() > 0 && !can_turn(from, client) {
                from.pop();
            }
            from.pop();
            to.push(change.serial(), None);
            self.enforce_limit();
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

    /// Whether the next undo has a selection to restore.
    #[doc(hidden)]
    pub fn restores_selection(&self) -> bool {
        self.undo.has_selection()
    }

    /// The stack that an undo or a redo takes its step from, and the one that it puts it on.
    fn stacks(&mut self, tag: EditTag) -> (&mut Stack, &mut Stack) {
        if tag == EditTag::UNDO { (&mut self.undo, &mut self.redo) } else { (&mut self.redo, &mut self.undo) }
    }

    fn turn(&mut self, client: &mut Client, tag: EditTag) -> Result<Done, Error> {
        if self.stacks(tag).0.depth() == 0 {
            return Ok(Done::Nothing);
        }
        (self.last_typed, self.group_has_step) = (None, false);
        let (from, to) = self.stacks(tag);
        if !can_turn(from, client) {
            from.pop();
            return Ok(Done::Expired);
        }
        let (member, present) = (client.member(), client.anchors(client.member()));
        let changes = || from.top().map(|serial| ChangeId::new(member, serial));
        let (change, ()) = client.change(tag, |transaction| {
            invert(transaction, changes())?;
            transaction.suggest_like(changes())
        })?;
        if let Some(selection) = from.pop().filter(|_| present.is_some()).and_then(|x| x.settled(client.tree())) {
            client.set_anchors(Some(selection));
        }
        to.push(change.serial(), present);
        self.enforce_limit();
        Ok(Done::Change(change))
    }

    /// Drops the oldest steps while a trim has made them final.
    pub fn forget_expired(&mut self, client: &Client) {
        let history: &History = client.replica().history();
        for stack in [&mut self.undo, &mut self.redo] {
            while stack.oldest().is_some_and(|serial| history.get(ChangeId::new(client.member(), serial)).is_none()) {
                stack.drop_oldest();
            }
        }
    }

    /// The stacks and settings, for a client's snapshot. An open group is not saved.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Packer(vec![PACKED]);
        self.undo.pack(&mut out);
        self.redo.pack(&mut out);
        out.0.extend(encode(&(self.limit, self.typing_pause)));
        out.0
    }

    /// Reads what [`UndoManager::to_bytes`] wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let damaged = Error::Damaged { what: "snapshot", cause: "its undo stack contradicts itself".into() };
        let manager = match bytes {
            [PACKED, packed @ ..] => {
                let mut bytes = Unpacker(packed);
                let (undo, redo) = (Stack::unpack(&mut bytes)?, Stack::unpack(&mut bytes)?);
                let (limit, typing_pause) = decode(bytes.0)?;
                Self { undo, redo, limit, typing_pause, ..Self::default() }
            }
            plain => decode(plain)?,
        };
        Some(manager).filter(|manager| manager.undo.is_sound() && manager.redo.is_sound()).ok_or(damaged)
    }
}

fn can_turn(stack: &Stack, client: &Client) -> bool {
    stack.top().all(|serial| client.replica().history().can_invert(ChangeId::new(client.member(), serial)))
}

/// A change that a trim has voided is no step any more.
impl Observer for UndoManager {
    fn voided(&mut self, changes: &[ChangeId]) {
        let mut serials: Vec<u32> = changes.iter().map(|change| change.serial()).collect();
        serials.sort_unstable();
        self.undo.remove(&serials);
        self.redo.remove(&serials);
    }
}
