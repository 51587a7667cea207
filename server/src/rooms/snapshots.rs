//! A room's snapshots: storing one, sharing it among joiners, and forgetting removed text on the way.

use std::sync::{Arc, Weak};

use lychgate::{Revision, Sequencer};

use super::Room;
use super::sequencing::failure;
use crate::Server;
use crate::metrics::METRICS;
use crate::refusal::Refusal;
use crate::store::CutSnapshot;

/// With more log than this after the snapshot, a joiner is given a new one.
const JOINER_LOG_BYTES: usize = 1 << 20;

/// Whoever holds its lock is the only one to store or fetch a snapshot of the room.
#[derive(Default)]
pub(super) struct Snapshots {
    /// The revision of the one in the database.
    pub(super) stored: Revision,
    /// That one, while any joiner is still being sent it.
    shared: Weak<Snapshot>,
}

pub struct Snapshot {
    pub revision: Revision,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq)]
enum Forgetting {
    Nothing,
    /// The snapshot has nothing that was removed. The log stays, for members who were there.
    InSnapshot,
    Everywhere,
}

pub(super) async fn store_if_due(server: &Server, room: &Arc<Room>) -> Result<(), Refusal> {
    let mut snapshots = room.snapshots.lock().await;
    if !room.turn().await?.work(false, |sequencing| Ok(sequencing.needs_snapshot(&server.settings)))? {
        return Ok(());
    }
    match snapshots.renew(server, room, Forgetting::Nothing).await {
        // The old snapshot and the log still hold all.
        Err(Refusal::Failed) => Ok(()),
        renewed => renewed,
    }
}

pub(super) async fn store_last(server: &Server, room: &Arc<Room>) -> Result<(), Refusal> {
    let forgetting = if server.settings.log_days == 0 { Forgetting::InSnapshot } else { Forgetting::Nothing };
    room.snapshots.lock().await.renew(server, room, forgetting).await
}

/// Forgets all that was ever removed, in memory and in the database.
pub async fn forget_removed(server: &Server, room: &Arc<Room>) -> Result<(), Refusal> {
    room.snapshots.lock().await.renew(server, room, Forgetting::Everywhere).await?;
    Ok(server.store.erase_deleted().await?)
}

pub async fn snapshot_for_joiner(server: &Server, room: &Arc<Room>) -> Result<Arc<Snapshot>, Refusal> {
    let mut snapshots = room.snapshots.lock().await;
    if server.settings.hide_removed {
        snapshots.renew(server, room, Forgetting::InSnapshot).await?;
    } else if room.turn().await?.work(false, |sequencing| Ok(sequencing.log_bytes))? > JOINER_LOG_BYTES {
        // Without it the joiner is still served, from the old snapshot and the log.
        drop(snapshots.renew(server, room, Forgetting::Nothing).await);
    }
    if let Some(shared) = snapshots.shared.upgrade() {
        return Ok(shared);
    }
    let loaded = server.store.snapshot(room.tenure.document).await?.ok_or(Refusal::Missing("document"))?;
    let snapshot = Arc::new(Snapshot { revision: loaded.revision, bytes: loaded.snapshot });
    snapshots.shared = Arc::downgrade(&snapshot);
    Ok(snapshot)
}

impl Snapshots {
    /// Brings the stored snapshot up to date, and drops the log that is no longer to be kept.
    async fn renew(&mut self, server: &Server, room: &Arc<Room>, forgetting: Forgetting) -> Result<(), Refusal> {
        let lost = || room.ending().unwrap_or(Refusal::Moved);
        // Holding the turn keeps new messages out until the committer has caught up.
        let mut turn = room.turn().await?;
        let last_edit = turn.revision();
        if room.tenure.is_read_only() {
            let is_clean = turn.work(true, |sequencing| Ok(!sequencing.sequencer.has_removed()))?;
            if is_clean && last_edit == self.stored && forgetting != Forgetting::Everywhere {
                return Ok(());
            }
            return room.ensure_writable(server).await;
        }
        if !room.stores(last_edit).await {
            return Err(lost());
        }
        if forgetting != Forgetting::Nothing {
            // The trim gets a row of its own. That stays, for members who had all before it.
            turn.work(true, |sequencing| sequencing.forget_removed(server, room))?;
            if !room.stores(turn.revision()).await {
                return Err(lost());
            }
        }
        if forgetting == Forgetting::Everywhere {
            turn.work(false, |sequencing| {
                sequencing.log_forgotten = last_edit;
                Ok(())
            })?;
        }
        let revision = turn.revision();
        let is_new = revision != self.stored;
        let snapshot = if is_new { Some(turn.work(true, |sequencing| sequencing.snapshot(room))?) } else { None };
        drop(turn);

        if let Some(snapshot) = snapshot {
            self.store(server, room, revision, snapshot).await?;
        }
        let days = if forgetting == Forgetting::Everywhere { 0 } else { server.settings.log_days };
        if (is_new || forgetting == Forgetting::Everywhere) && !server.store.prune(room.tenure, last_edit, days).await?
        {
            return Err(room.end(Refusal::Moved));
        }
        Ok(())
    }

    async fn store(
        &mut self,
        server: &Server,
        room: &Room,
        revision: Revision,
        snapshot: Vec<u8>,
    ) -> Result<(), Refusal> {
        // It takes the place of the only one, so it is read back first.
        let check_and_cut = move |snapshot: Vec<u8>| {
            Sequencer::restore(&snapshot, &[])
                .map_err(|error| failure(format!("a new snapshot is unreadable: {error}")))?;
            Ok(CutSnapshot::of(revision, &snapshot))
        };
        let cut = server.room_work.run(async { Ok(snapshot) }, check_and_cut).await?;
        self.shared = Weak::new();
        if !server.store.replace_snapshot(room.tenure, cut).await? {
            return Err(room.end(Refusal::Moved));
        }
        self.stored = revision;
        METRICS.snapshots.add(1);
        Ok(())
    }
}
