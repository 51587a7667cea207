//! One open document: its sequencer behind a lock, and how far it is stored.

use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use lychgate::Revision;
use tokio::sync::{Mutex, MutexGuard, Notify, watch};

use super::Sequencing;
use super::snapshots::Snapshots;
use crate::Server;
use crate::refusal::Refusal;
use crate::store::Tenure;

/// Work that takes longer than this would be felt by the other documents on its thread.
const LONG_WORK: Duration = Duration::from_millis(10);
/// For how many turns after such work a document is kept off the shared threads.
const WARY_TURNS: u8 = 32;
/// Sending to more members than this would hold up the next commit.
const CROWD: usize = 32;

pub struct Room {
    pub name: String,
    pub tenure: Tenure,
    /// Set once the document is loaded.
    sequencing: OnceLock<Mutex<Guarded>>,
    progress: watch::Sender<Progress>,
    /// Why the room takes no more messages.
    ending: watch::Sender<Option<Refusal>>,
    /// Whether a task is on its way to send the members what is new.
    is_fan_out_due: AtomicBool,
    pub(super) snapshots: Mutex<Snapshots>,
    guests: watch::Sender<usize>,
    pub(super) snapshot_due: Notify,
}

struct Guarded {
    sequencing: Sequencing,
    wary_turns: u8,
    has_panicked: bool,
}

#[derive(Clone, Copy, Default)]
struct Progress {
    stored: Revision,
    /// A write has failed, so nothing further will be stored.
    is_cut_off: bool,
}

/// The lock on a room's sequencer. Turns are given in order, so no member can keep it from the others.
pub struct Turn<'a> {
    room: &'a Room,
    guarded: MutexGuard<'a, Guarded>,
}

/// Keeps a room from being unloaded.
pub struct Guest(Arc<Room>);

impl Room {
    pub(super) fn new(name: String, tenure: Tenure) -> Self {
        let (sequencing, progress, ending, is_fan_out_due, snapshots, guests, snapshot_due) = Default::default();
        Self { name, tenure, sequencing, progress, ending, is_fan_out_due, snapshots, guests, snapshot_due }
    }

    pub(super) fn open(&self, sequencing: Sequencing) {
        self.tell_stored(sequencing.revision());
        self.sequencing.get_or_init(|| Mutex::new(Guarded { sequencing, wary_turns: 0, has_panicked: false }));
        self.ending.send_modify(|_| {});
    }

    pub async fn opened(&self) -> Result<(), Refusal> {
        drop(self.ending.subscribe().wait_for(|ending| ending.is_some() || self.sequencing.get().is_some()).await);
        self.ending().map_or(Ok(()), Err)
    }

    pub async fn ensure_writable(&self, server: &Server) -> Result<(), Refusal> {
        server.store.ensure_writable().await?;
        // The database has only just recovered, and the document can now be claimed.
        if self.tenure.is_read_only() { Err(self.end(Refusal::Moved)) } else { Ok(()) }
    }

    pub async fn turn(&self) -> Result<Turn<'_>, Refusal> {
        Ok(Turn { room: self, guarded: self.sequencing.get().ok_or(Refusal::Failed)?.lock().await })
    }

    /// Sends the members what is new: on this thread if that is allowed and quick, and else as soon as possible.
    pub(super) fn fan_out(self: Arc<Self>, may_work_here: bool) {
        let send = |mut turn: Turn<'_>| {
            let room = turn.room;
            drop(turn.work(false, |sequencing| sequencing.fan_out(room)).map_err(|failure| room.end(failure)));
        };
        if may_work_here
            && *self.guests.borrow() <= CROWD
            && let Some(Ok(guarded)) = self.sequencing.get().map(Mutex::try_lock)
            && guarded.wary_turns == 0
        {
            return send(Turn { room: &self, guarded });
        }
        if self.is_fan_out_due.swap(true, Ordering::SeqCst) {
            return;
        }
        tokio::spawn(async move {
            let turn = self.turn().await;
            self.is_fan_out_due.store(false, Ordering::SeqCst);
            drop(turn.map(send));
        });
    }

    pub(super) fn tell_stored(&self, revision: Revision) {
        self.progress.send_modify(|progress| progress.stored = revision);
    }

    pub fn stored(&self) -> Revision {
        self.progress.borrow().stored
    }

    /// Waits until all up to `revision` is stored. False if it never will be.
    pub async fn stores(&self, revision: Revision) -> bool {
        drop(self.progress.subscribe().wait_for(|progress| progress.stored >= revision || progress.is_cut_off).await);
        self.stored() >= revision
    }

    pub(super) fn cut_off(&self, why: Refusal) {
        self.end(why);
        self.progress.send_modify(|progress| progress.is_cut_off = true);
    }

    pub(super) fn is_cut_off(&self) -> bool {
        self.progress.borrow().is_cut_off
    }

    /// The first reason stands.
    pub fn end(&self, why: Refusal) -> Refusal {
        self.ending.send_modify(|ending| {
            ending.get_or_insert_with(|| why.clone());
        });
        why
    }

    pub fn ending(&self) -> Option<Refusal> {
        self.ending.borrow().clone()
    }

    pub async fn ended(&self) -> Refusal {
        drop(self.ending.subscribe().wait_for(Option::is_some).await);
        self.ending().unwrap_or(Refusal::Moved)
    }

    /// Waits until the room has had no guest for so long.
    pub(super) async fn idle_for(&self, time: Duration) {
        let mut guests = self.guests.subscribe();
        loop {
            drop(guests.wait_for(|guests| *guests == 0).await);
            if tokio::time::timeout(time, guests.changed()).await.is_err() {
                return;
            }
        }
    }
}

impl Turn<'_> {
    pub fn revision(&self) -> Revision {
        self.guarded.sequencing.revision()
    }

    /// Works on the sequencer. Work that may be long gets a thread of its own, and a panic ends only this room.
    pub fn work<T>(
        &mut self,
        may_be_long: bool,
        work: impl FnOnce(&mut Sequencing) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        let Guarded { sequencing, wary_turns, has_panicked } = &mut *self.guarded;
        if *has_panicked {
            return Err(Refusal::Failed);
        }
        let (start, caught) = (Instant::now(), || catch_unwind(AssertUnwindSafe(|| work(sequencing))));
        let outcome = if may_be_long || *wary_turns > 0 { tokio::task::block_in_place(caught) } else { caught() };
        let was_long = !may_be_long && start.elapsed() > LONG_WORK;
        *wary_turns = if was_long { WARY_TURNS } else { wary_turns.saturating_sub(1) };
        outcome.unwrap_or_else(|_| {
            *has_panicked = true;
            Err(self.room.end(Refusal::Failed))
        })
    }
}

impl Guest {
    pub(super) fn of(room: Arc<Room>) -> Self {
        room.guests.send_modify(|guests| *guests += 1);
        Self(room)
    }
}

impl Deref for Guest {
    type Target = Arc<Room>;

    fn deref(&self) -> &Arc<Room> {
        &self.0
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        self.0.guests.send_modify(|guests| *guests -= 1);
    }
}
