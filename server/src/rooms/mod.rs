//! The documents that this server owns. A room is one of them, in memory, with its members.

mod committer;
mod pace;
mod room;
mod sequencing;
mod upkeep;

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex};

pub use committer::Committer;
pub use room::{Guest, News, Room};
pub use sequencing::{Delivery, Seat, Sequencing};
use tokio::sync::broadcast::error::RecvError;
pub use upkeep::{restore, with_file_work};

use crate::refusal::Refusal;
use crate::store::Claim;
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

/// Closes the rooms of documents as they are deleted, on whichever server.
pub async fn close_deleted(server: Arc<Server>) {
    let mut deletions = server.store.deletions();
    loop {
        match deletions.recv().await {
            Ok((document, name)) => {
                if let Some(room) = server.rooms.get(&name).filter(|room| room.tenure.document == document) {
                    room.end(Refusal::Missing("document"));
                }
            }
            // A room that is missed here closes at its next write or join.
            Err(RecvError::Lagged(_)) => {}
            Err(RecvError::Closed) => return,
        }
    }
}
