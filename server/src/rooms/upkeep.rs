//! A room's life: it is loaded, takes snapshots, and is unloaded.

use std::sync::Arc;
use std::time::Duration;

use lychgate::Sequencer;
use tokio::sync::watch;
use tracing::{Instrument, Span};

use super::{Room, Sequencing};
use crate::Server;
use crate::metrics::METRICS;
use crate::refusal::Refusal;
use crate::store::Loaded;

pub(super) async fn run(server: Arc<Server>, room: Arc<Room>, mut draining: watch::Receiver<bool>) {
    let _counted = METRICS.documents.count();
    let life = async {
        let ending = room.end(keep(&server, &room, &mut draining).await.unwrap_or_else(|failure| failure));
        // After any other ending, the room may no longer be the document's owner, or the database is gone.
        if matches!(ending, Refusal::Idle | Refusal::Draining) {
            drop(snapshot(&server, &room, true).await);
        }
        drop(server.store.release(room.tenure).await);
        server.rooms.remove(&room);
        tracing::info!(reason = %ending, "unloaded");
    };
    life.instrument(tracing::error_span!("room", document = room.name)).await;
}

/// Serves until the room should end, and tells why.
async fn keep(server: &Server, room: &Room, draining: &mut watch::Receiver<bool>) -> Result<Refusal, Refusal> {
    load(server, room).await?;
    loop {
        tokio::select! {
            () = room.snapshot_due.notified() => {}
            () = room.idle_for(Duration::from_secs(server.settings.idle_seconds.into())) => return Ok(Refusal::Idle),
            () = server.store.lease_lost(room.tenure) => return Ok(Refusal::Moved),
            _ = draining.wait_for(|is_draining| *is_draining) => return Ok(Refusal::Draining),
            ending = room.ended() => return Ok(ending),
        }
        snapshot(server, room, false).await?;
    }
}

async fn load(server: &Server, room: &Room) -> Result<(), Refusal> {
    let (last_member, retention) = (server.store.last_member(room.tenure.document).await?, server.settings.retention);
    let loaded = async { server.store.load(room.tenure.document).await?.ok_or(Refusal::Missing("document")) };
    let sequencing =
        with_file_work(server, loaded, move |loaded| Sequencing::restore(&loaded, last_member, retention)).await?;
    tracing::info!(revision = sequencing.revision().0, "loaded");
    room.open(sequencing);
    Ok(())
}

async fn snapshot(server: &Server, room: &Room, is_last: bool) -> Result<(), Refusal> {
    // Holding the turn keeps new messages out until the committer has caught up.
    let mut turn = room.turn().await?;
    let revision = turn.revision();
    if !is_last && !turn.work(false, |sequencing| Ok(sequencing.needs_snapshot(&server.settings)))? {
        return Ok(());
    }
    if !room.stores(revision).await {
        return Err(Refusal::Moved);
    }
    let Some(snapshot) = turn.work(true, |sequencing| sequencing.snapshot(room))? else { return Ok(()) };
    drop(turn);
    server.store.replace_snapshot(room.tenure.document, revision, snapshot).await?;
    METRICS.snapshots.add(1);
    Ok(server.store.prune(room.tenure.document, revision, server.settings.log_days).await?)
}

/// Fetches a whole document and works on it, on a thread of its own. Only a few do so at once.
pub async fn with_file_work<I: Send + 'static, T: Send + 'static>(
    server: &Server,
    input: impl Future<Output = Result<I, Refusal>>,
    work: impl FnOnce(I) -> Result<T, Refusal> + Send + 'static,
) -> Result<T, Refusal> {
    let permit = server.file_work.clone().acquire_owned().await;
    let (input, span) = (input.await?, Span::current());
    let work = move || {
        let _permit = permit;
        span.in_scope(|| work(input))
    };
    tokio::task::spawn_blocking(work).await.map_err(|_| Refusal::Failed)?
}

pub fn restore(loaded: &Loaded) -> Result<Sequencer, Refusal> {
    match Sequencer::restore(&loaded.snapshot, &loaded.log).map_err(failure)? {
        (sequencer, sound_bytes) if sound_bytes == loaded.log.len() => Ok(sequencer),
        // A database tears no write, so this is damage, and may be to an edit that was acknowledged.
        _ => Err(failure("the last record of the log is damaged")),
    }
}

pub(super) fn failure(error: impl std::fmt::Display) -> Refusal {
    tracing::error!(%error, "the document failed");
    Refusal::Failed
}
