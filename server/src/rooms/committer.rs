//! Group commit: one transaction stores all that has arrived since the last, for all documents.
//!
//! It has a thread of its own and waits for no room's lock, so a document that is busy holds up no other.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::Notify;
use tokio::time::{Instant, sleep_until};

use super::Room;
use crate::lock;
use crate::metrics::METRICS;
use crate::refusal::Refusal;
use crate::store::{Append, Store, Tenure};

/// A commit takes no further documents once it has so many bytes.
const COMMIT_BYTES: usize = 8 << 20;
/// With more rooms than this in a commit, other threads send their messages.
const ROOMS_SERVED_HERE: usize = 32;

type Batch = Vec<(Arc<Room>, Append)>;

#[derive(Clone, Default)]
pub struct Committer(Arc<Waiting>);

#[derive(Default)]
struct Waiting {
    rooms: Mutex<HashMap<Tenure, Submitted>>,
    arrival: Notify,
}

struct Submitted {
    room: Arc<Room>,
    append: Option<Append>,
}

impl Committer {
    pub fn start(store: Arc<Store>, interval: Duration) -> Self {
        let committer = Self::default();
        let (runtime, run) = (tokio::runtime::Handle::current(), committer.clone().run(store, interval));
        std::thread::spawn(move || runtime.block_on(run));
        committer
    }

    /// Call it under the room's lock, which keeps the records in order.
    pub(super) fn submit(&self, room: &Arc<Room>, append: Option<Append>) {
        let mut rooms = lock(&self.0.rooms);
        if rooms.is_empty() {
            self.0.arrival.notify_one();
        }
        let submitted = rooms.entry(room.tenure).or_insert_with(|| Submitted { room: room.clone(), append: None });
        match (&mut submitted.append, append) {
            (Some(earlier), Some(mut later)) => {
                earlier.records.append(&mut later.records);
                earlier.last = later.last;
            }
            (earlier @ None, later) => *earlier = later,
            (Some(_), None) => {}
        }
    }

    async fn run(self, store: Arc<Store>, interval: Duration) {
        loop {
            self.0.arrival.notified().await;
            let (start, rooms) = (Instant::now(), std::mem::take(&mut *lock(&self.0.rooms)));
            let mut appends = Batch::new();
            for Submitted { room, append } in rooms.into_values() {
                match append {
                    // After a failed write, a later one would leave a gap in the log.
                    Some(append) if !room.is_cut_off() => appends.push((room, append)),
                    _ => room.fan_out(true),
                }
            }
            // Keystrokes go before pictures.
            appends.sort_unstable_by_key(|(_, append)| append.records.len());
            let (mut batch, mut bytes) = (Batch::new(), 0);
            for (room, append) in appends {
                bytes += append.records.len();
                if bytes > COMMIT_BYTES {
                    commit(&store, std::mem::take(&mut batch)).await;
                    bytes = append.records.len();
                }
                batch.push((room, append));
            }
            commit(&store, batch).await;
            if start.elapsed() < interval {
                sleep_until(start + interval).await;
            }
        }
    }
}

async fn commit(store: &Store, batch: Batch) {
    if batch.is_empty() {
        return;
    }
    let (rooms, appends): (Vec<_>, Vec<_>) =
        batch.into_iter().map(|(room, append)| ((room, append.first, append.last), append)).unzip();
    let start = Instant::now();
    let taken = match store.append(appends).await {
        Ok(taken) => taken,
        Err(error) => {
            // Whether it was stored is unknown. The next owner reads the log, and members resend what it lacks.
            let refusal = Refusal::from(error);
            return rooms.iter().for_each(|(room, ..)| room.cut_off(refusal.clone()));
        }
    };
    METRICS.count_commit(start.elapsed());
    let may_serve_here = rooms.len() <= ROOMS_SERVED_HERE;
    for ((room, first, last), is_taken) in rooms.into_iter().zip(taken) {
        if is_taken {
            METRICS.revisions.add(u64::from(last.0 - first.0) + 1);
            room.tell_stored(last);
            room.fan_out(may_serve_here);
        } else {
            METRICS.fenced.add(1);
            tracing::warn!(document = room.name, "a write was fenced off");
            room.cut_off(Refusal::Moved);
        }
    }
}
