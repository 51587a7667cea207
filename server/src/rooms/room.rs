//! One open document: its sequencer behind a lock, and the news that wakes its members.

use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use lychgate::Revision;
use tokio::sync::{Mutex, MutexGuard, Notify, watch};

use super::Sequencing;
use super::pace::{Pace, Waking};
use crate::lock;
use crate::refusal::Refusal;
use crate::store::Tenure;

/// Work that takes longer than this would be felt by the other documents on its thread.
const LONG_WORK: Duration = Duration::from_millis(10);
/// For how many turns after such work a document is kept off the shared threads.
const WARY_TURNS: u8 = 32;

pub struct Room {
    pub name: String,
    pub tenure: Tenure,
    /// Set once the document is loaded.
    sequencing: OnceLock<Mutex<Guarded>>,
    news: watch::Sender<News>,
    pace: std::sync::Mutex<Pace>,
    guests: watch::Sender<usize>,
    pub(super) snapshot_due: Notify,
}

struct Guarded {
    sequencing: Sequencing,
    wary_turns: u8,
    has_panicked: bool,
}

#[derive(Clone, Default)]
pub struct News {
    pub stored: Revision,
    /// A write has failed, so nothing further will be stored.
    pub is_cut_off: bool,
    /// Why the room takes no more messages.
    pub ending: Option<Refusal>,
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
        let (sequencing, news, pace, guests, snapshot_due) = Default::default();
        Self { name, tenure, sequencing, news, pace, guests, snapshot_due }
    }

    pub(super) fn open(&self, sequencing: Sequencing) {
        let stored = sequencing.revision();
        self.sequencing.get_or_init(|| Mutex::new(Guarded { sequencing, wary_turns: 0, has_panicked: false }));
        self.news.send_modify(|news| news.stored = stored);
    }

    pub async fn opened(&self) -> Result<(), Refusal> {
        self.wait_for(|news| news.ending.is_some() || self.sequencing.get().is_some()).await.ending.map_or(Ok(()), Err)
    }

    pub async fn turn(&self) -> Result<Turn<'_>, Refusal> {
        Ok(Turn { room: self, guarded: self.sequencing.get().ok_or(Refusal::Failed)?.lock().await })
    }

    pub fn subscribe(&self) -> watch::Receiver<News> {
        self.news.subscribe()
    }

    /// Wakes all members, to look for messages.
    pub(super) fn wake(&self) {
        self.news.send_modify(|_| {});
    }

    /// The same, as soon as the room's [`Pace`] allows.
    pub(super) fn wake_soon(self: Arc<Self>) {
        let waking = lock(&self.pace).plan(tokio::time::Instant::now(), *self.guests.borrow());
        match waking {
            Waking::Now => self.wake(),
            Waking::At(time) => drop(tokio::spawn(async move {
                tokio::time::sleep_until(time).await;
                self.wake();
            })),
            Waking::Planned => {}
        }
    }

    pub(super) fn tell_stored(self: Arc<Self>, revision: Revision) {
        self.news.send_if_modified(|news| {
            news.stored = revision;
            false
        });
        self.wake_soon();
    }

    pub(super) fn stored(&self) -> Revision {
        self.news.borrow().stored
    }

    /// Waits until all up to `revision` is stored. False if it never will be.
    pub async fn stores(&self, revision: Revision) -> bool {
        self.wait_for(|news| news.stored >= revision || news.is_cut_off).await.stored >= revision
    }

    pub(super) fn cut_off(&self, why: Refusal) {
        self.news.send_modify(|news| {
            news.is_cut_off = true;
            news.ending.get_or_insert(why);
        });
    }

    pub(super) fn is_cut_off(&self) -> bool {
        self.news.borrow().is_cut_off
    }

    /// The first reason stands.
    pub fn end(&self, why: Refusal) -> Refusal {
        self.news.send_modify(|news| {
            news.ending.get_or_insert_with(|| why.clone());
        });
        why
    }

    pub fn ending(&self) -> Option<Refusal> {
        self.news.borrow().ending.clone()
    }

    pub(super) async fn ended(&self) -> Refusal {
        self.wait_for(|news| news.ending.is_some()).await.ending.unwrap_or(Refusal::Moved)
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

    async fn wait_for(&self, condition: impl FnMut(&News) -> bool) -> News {
        self.news.subscribe().wait_for(condition).await.map(|news| news.clone()).unwrap_or_default()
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
