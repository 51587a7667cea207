//! The documents that this server owns. A room is one of them, in memory, with its members.

mod committer;
mod delivery;
mod room;
mod seating;
mod sequencing;
mod snapshots;
mod upkeep;
mod workshop;

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex};

pub use committer::Committer;
pub use delivery::Delivery;
pub use room::{Guest, Room};
pub use seating::{Arrival, Seat};
pub use sequencing::{Sequencing, restore};
pub use snapshots::{Snapshot, forget_removed, snapshot_for_joiner};
use tokio::sync::broadcast::error::RecvError;
pub use workshop::Workshop;

use crate::refusal::Refusal;
use crate::store::{ALL_DOCUMENTS, Claim, Notice};
use crate::{Server, lock};

#[derive(Default)]
pub struct Rooms {
    open: Mutex<HashMap<String, Arc<Room>>>,
    /// A name is claimed under the one that it hashes to, so that this server never competes with itself.
    claims: [tokio::sync::Mutex<()>; 32],
    hasher: RandomState,
}

pub enum Owner {
    Here(Guest),
    /// The owner's address.
    Elsewhere(String),
}

impl Rooms {
    fn get(&self, name: &str) -> Option<Arc<Room>> {
        lock(&self.open).get(name).filter(|room| room.ending().is_none()).cloned()
    }

    fn named(&self, name: &str) -> Vec<Arc<Room>> {
        if name == ALL_DOCUMENTS {
            lock(&self.open).values().cloned().collect()
        } else {
            Vec::from_iter(self.get(name))
        }
    }

    fn remove(&self, room: &Arc<Room>) {
        let mut open = lock(&self.open);
        if open.get(&room.name).is_some_and(|listed| Arc::ptr_eq(listed, room)) {
            open.remove(&room.name);
        }
    }
}

/// Finds a document's owner. If it has none, this server takes it over and starts to load it.
pub async fn find(server: &Arc<Server>, name: &str) -> Result<Owner, Refusal> {
    if let Some(room) = server.rooms.get(name) {
        return Ok(Owner::Here(Guest::of(room)));
    }
    // A request that is given up must not leave a claim without a room.
    tokio::spawn(claim(server.clone(), name.into())).await.map_err(|_| Refusal::Failed)?
}

async fn claim(server: Arc<Server>, name: String) -> Result<Owner, Refusal> {
    let (rooms, draining) = (&server.rooms, server.draining.subscribe());
    let _claiming = rooms.claims[rooms.hasher.hash_one(&name) as usize % rooms.claims.len()].lock().await;
    if *draining.borrow() {
        return Err(Refusal::Draining);
    }
    if let Some(room) = rooms.get(&name) {
        return Ok(Owner::Here(Guest::of(room)));
    }
    match server.store.claim(&name).await? {
        Claim::Missing => Err(Refusal::Missing("document")),
        Claim::Theirs(address) => Ok(Owner::Elsewhere(address)),
        Claim::Ours(tenure) => {
            let room = Arc::new(Room::new(name.clone(), tenure));
            lock(&rooms.open).insert(name, room.clone());
            tokio::spawn(upkeep::run(server.clone(), room.clone(), draining));
            Ok(Owner::Here(Guest::of(room)))
        }
    }
}

/// Does to the open rooms what was done to the database, on whichever server.
pub async fn follow_notices(server: Arc<Server>) {
    let mut notices = server.store.notices();
    loop {
        match notices.recv().await {
            Ok(Notice::Deleted { document, name }) => {
                if let Some(room) = server.rooms.get(&name).filter(|room| room.tenure.document == document) {
                    room.end(Refusal::Deleted);
                }
            }
            Ok(Notice::Revoked { name, person }) => {
                for room in server.rooms.named(&name) {
                    tokio::spawn(dismiss(room, person.clone()));
                }
            }
            // Members who connect again are checked against the database.
            Ok(Notice::Restored) | Err(RecvError::Lagged(_)) => {
                server.downloads.clear();
                server.rooms.named(ALL_DOCUMENTS).iter().for_each(|room| drop(room.end(Refusal::Moved)));
            }
            Err(RecvError::Closed) => return,
        }
    }
}

async fn dismiss(room: Arc<Room>, person: String) -> Result<(), Refusal> {
    room.turn().await?.work(false, |sequencing| {
        sequencing.seats.dismiss(&person);
        Ok(())
    })
}
