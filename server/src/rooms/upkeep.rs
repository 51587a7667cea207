//! A room's life: it is loaded, takes snapshots, and is unloaded.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;
use tracing::Instrument;

use super::{Room, Sequencing, snapshots};
use crate::Server;
use crate::metrics::METRICS;
use crate::refusal::Refusal;

pub(super) async fn run(server: Arc<Server>, room: Arc<Room>, mut draining: watch::Receiver<bool>) {
    let _counted = METRICS.documents.count();
    let life = async {
        let ending = room.end(keep(&server, &room, &mut draining).await.unwrap_or_else(|failure| failure));
        // After any other ending, the room may no longer be the document's owner, or the database is gone.
        if matches!(ending, Refusal::Idle | Refusal::Draining) && !room.tenure.is_read_only() {
            drop(snapshots::store_last(&server, &room).await);
        }
        drop(server.store.release(room.tenure).await);
        server.rooms.remove(&room);
        tracing::info!(reason = %ending, "unloaded");
    };
    life.instrument(tracing::error_span!("room", document = room.name)).await;
}

/// Serves until the room should end, and tells why.
async fn keep(server: &Server, room: &Arc<Room>, draining: &mut watch::Receiver<bool>) -> Result<Refusal, Refusal> {
    load(server, room).await?;
    loop {
        tokio::select! {
            () = room.snapshot_due.notified() => {}
            () = room.idle_for(Duration::from_secs(server.settings.idle_seconds.into())) => return Ok(Refusal::Idle),
            () = server.store.tenure_ends(room.tenure) => return Ok(Refusal::Moved),
            _ = draining.wait_for(|is_draining| *is_draining) => return Ok(Refusal::Draining),
            ending = room.ended() => return Ok(ending),
        }
        snapshots::store_if_due(server, room).await?;
    }
}

async fn load(server: &Server, room: &Room) -> Result<(), Refusal> {
    let (document, settings) = (room.tenure.document, &server.settings);
    let last_member = server.store.last_member(document).await?;
    // A trim would be a write.
    let retention = if room.tenure.is_read_only() { None } else { Some(settings.retention) };
    let max_bytes = settings.max_document_bytes;
    let loaded = async { server.store.load(document).await?.ok_or(Refusal::Missing("document")) };
    let restore = move |loaded| Sequencing::restore(&loaded, last_member, retention, max_bytes);
    let sequencing = server.room_work.run(loaded, restore).await?;
    tracing::info!(revision = sequencing.revision().0, read_only = room.tenure.is_read_only(), "loaded");
    room.snapshots.lock().await.stored = sequencing.snapshot_revision;
    room.open(sequencing);
    Ok(())
}
