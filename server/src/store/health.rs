//! Whether the database can be written. Only a write can tell.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::error::{Ailment, StoreError, Stored};
use super::values::values;
use super::{Database, Notice, Store};
use crate::lock;

/// For how long a probe's answer holds. Anybody can ask for one.
const PROBE_TIME: Duration = Duration::from_millis(250);
/// A disk that was full counts as mended once so much fits.
const ROOM_BYTES: usize = 256 << 10;
const WATCH_TIME: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct Health {
    ailment: Mutex<Option<Ailment>>,
    probed: tokio::sync::Mutex<Option<Instant>>,
}

impl Health {
    pub(super) fn note<T>(&self, outcome: Stored<T>) -> Stored<T> {
        if let Some(found) = outcome.as_ref().err().and_then(StoreError::ailment) {
            let mut ailment = lock(&self.ailment);
            if *ailment != Some(found) && *ailment != Some(Ailment::Damaged) {
                tracing::error!(reason = %found, "the database cannot be written");
                *ailment = Some(found);
            }
        }
        outcome
    }

    fn verdict(&self) -> Stored<()> {
        lock(&self.ailment).map_or(Ok(()), |ailment| Err(StoreError::Ailing(ailment)))
    }
}

impl Store {
    pub async fn check_reading(&self) -> Stored<()> {
        self.query("SELECT id FROM documents LIMIT 1", vec![]).await.map(drop)
    }

    pub async fn check_writing(&self) -> Stored<()> {
        self.check_reading().await?;
        self.probe().await?;
        self.held_lease().map(drop)
    }

    /// It costs nothing unless a write has failed.
    pub async fn ensure_writable(&self) -> Stored<()> {
        if self.health.verdict().is_ok() { Ok(()) } else { self.probe().await }
    }

    async fn probe(&self) -> Stored<()> {
        const PROBE: &str = "UPDATE lychgate_probe SET bytes = $1";
        let mut probed = self.health.probed.lock().await;
        let ailment = *lock(&self.health.ailment);
        if probed.is_some_and(|time| time.elapsed() < PROBE_TIME) || ailment == Some(Ailment::Damaged) {
            return self.health.verdict();
        }
        // Random bytes are never skipped as unchanged, and do not compress.
        let mut bytes = vec![0; if ailment.is_some() { ROOM_BYTES } else { 8 }];
        getrandom::fill(&mut bytes).map_err(StoreError::other)?;
        if let (Database::Sqlite(sqlite), Some(_)) = (&self.database, ailment) {
            drop(sqlite.checkpoint().await);
        }
        match self.query(PROBE, values![bytes]).await {
            Err(error) if error.ailment().is_none() => return Err(error),
            Ok(_) if ailment.is_some() => self.recover().await?,
            _ => {}
        }
        *probed = Some(Instant::now());
        self.health.verdict()
    }

    async fn recover(&self) -> Stored<()> {
        self.query("UPDATE lychgate_probe SET bytes = $1", values![Vec::new()]).await?;
        if let Database::Sqlite(sqlite) = &self.database {
            sqlite.regain_reserve().await;
        }
        tracing::info!("the database can be written again");
        *lock(&self.health.ailment) = None;
        Ok(())
    }

    /// Looks for damage after an unclean stop, and then for a restore by another process. It never returns for SQLite.
    pub async fn watch(&self) {
        let Database::Sqlite(sqlite) = &self.database else { return };
        let restored_at =
            async || self.first_row("SELECT restored_at FROM lychgate_state", vec![]).await.ok()??.integer().ok();
        let mut known: Option<i64> = restored_at().await;
        let watch_restores = async {
            loop {
                tokio::time::sleep(WATCH_TIME).await;
                let found = restored_at().await;
                if found.is_some() && std::mem::replace(&mut known, found) != found {
                    tracing::warn!("the database was restored from a backup");
                    *lock(&self.health.ailment) = None;
                    drop(self.notices.send(Notice::Restored));
                }
            }
        };
        tokio::join!(async { drop(self.health.note(sqlite.check_after_crash().await)) }, watch_restores);
    }
}
