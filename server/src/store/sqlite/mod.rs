//! SQLite, for one server.

mod backup;
mod files;
mod schema;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use backup::{back_up, restore};
use futures_util::future::select_all;
use rusqlite::types::{self, ValueRef};
use rusqlite::{Connection, InterruptHandle, TransactionBehavior, params, params_from_iter};
use tokio::sync::{Mutex, OwnedMutexGuard};

use super::Append;
use super::error::{Ailment, StoreError, Stored};
use super::values::{Row, Statement, Value};

/// Reading one large document holds up neither a commit nor another read.
const READERS: usize = 4;

/// Empty once it is closed.
type Slot = Arc<Mutex<Option<Connection>>>;

pub(super) struct Sqlite {
    path: PathBuf,
    writer: Slot,
    readers: Vec<Slot>,
    interrupts: Vec<InterruptHandle>,
    was_stopped_cleanly: bool,
    _lock: File,
}

impl Sqlite {
    pub(super) fn open(path: &Path) -> Stored<Self> {
        let path = files::resolve(path)?;
        let lock = files::lock(&path)?.ok_or_else(|| {
            StoreError::other(format!("another server uses {}; only PostgreSQL can be shared", path.display()))
        })?;
        let was_stopped_cleanly = !files::beside(&path, "-wal").exists();
        let writer = match open_writer(&path) {
            Err(error) if error.ailment() == Some(Ailment::Full) => {
                files::give_up_reserve(&path);
                open_writer(&path)?
            }
            writer => writer?,
        };
        files::take_reserve(&path);
        tracing::info!(path = %path.display(), "opened the database");
        if files::is_readable_by_all(&path) {
            tracing::warn!(path = %path.display(), "every user of this machine can read the database");
        }
        let readers = (0..READERS).map(|_| Connection::open(&path)).collect::<Result<Vec<_>, _>>()?;
        let interrupts = readers.iter().map(Connection::get_interrupt_handle).collect();
        let slot = |connection| Arc::new(Mutex::new(Some(connection)));
        let (writer, readers) = (slot(writer), readers.into_iter().map(slot).collect());
        Ok(Self { path, writer, readers, interrupts, was_stopped_cleanly, _lock: lock })
    }

    /// The last connection to close moves the write-ahead log into the file, and removes it.
    pub(super) async fn close(&self) -> Stored<()> {
        self.interrupts.iter().for_each(InterruptHandle::interrupt);
        for reader in &self.readers {
            reader.lock().await.take();
        }
        let checkpoint = self.checkpoint().await;
        self.writer.lock().await.take();
        checkpoint
    }

    /// Moves the write-ahead log into the file, and empties it.
    pub(super) async fn checkpoint(&self) -> Stored<()> {
        with(self.writer().await, |connection| {
            let is_blocked: bool = connection.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0))?;
            if is_blocked {
                Err(StoreError::other("a long read keeps the -wal file from being emptied"))
            } else {
                Ok(())
            }
        })
        .await
    }

    /// A write-ahead log that was left behind may not be this file's, as when a backup was copied over it.
    pub(super) async fn check_after_crash(&self) -> Stored<()> {
        if self.was_stopped_cleanly {
            return Ok(());
        }
        with(self.reader().await, |connection| schema::check(connection)).await
    }

    /// Does a deletion with the room that was kept for it, and without overwriting what it frees.
    pub(super) async fn with_reserve<T>(&self, deletion: impl Future<Output = Stored<T>>) -> Stored<T> {
        drop(self.checkpoint().await);
        files::give_up_reserve(&self.path);
        let set = |how| move |writer: &mut Connection| Ok(writer.pragma_update(None, "secure_delete", how)?);
        with(self.writer().await, set("FAST")).await?;
        let deleted = deletion.await;
        with(self.writer().await, set("ON")).await?;
        deleted
    }

    pub(super) async fn regain_reserve(&self) {
        let path = self.path.clone();
        drop(tokio::task::spawn_blocking(move || files::take_reserve(&path)).await);
    }

    async fn writer(&self) -> OwnedMutexGuard<Option<Connection>> {
        self.writer.clone().lock_owned().await
    }

    async fn reader(&self) -> OwnedMutexGuard<Option<Connection>> {
        select_all(self.readers.iter().map(|reader| Box::pin(reader.clone().lock_owned()))).await.0
    }

    pub(super) async fn query(&self, statement: &'static str, values: Vec<Value>) -> Stored<Vec<Row>> {
        let connection = if statement.starts_with("SELECT") { self.reader().await } else { self.writer().await };
        with(connection, move |connection| run(connection, (statement, values))).await
    }

    pub(super) async fn transact(&self, statements: Vec<Statement>) -> Stored<bool> {
        with(self.writer().await, move |connection| {
            let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            for (index, statement) in statements.into_iter().enumerate() {
                if run(&transaction, statement)?.is_empty() && index == 0 {
                    return Ok(false);
                }
            }
            transaction.commit()?;
            Ok(true)
        })
        .await
    }

    /// It blocks, which spares every commit two changes of thread.
    pub(super) async fn append(&self, appends: Vec<Append>, now: i64) -> Stored<Vec<bool>> {
        const APPEND: &str = "INSERT INTO log (document, first_revision, last_revision, stored_at, records)
            SELECT document, ?3, ?4, ?5, ?6 FROM owners WHERE document = ?1 AND epoch = ?2 ON CONFLICT DO NOTHING";
        let mut writer = self.writer.lock().await;
        let transaction =
            writer.as_mut().ok_or_else(closed)?.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let mut statement = transaction.prepare_cached(APPEND)?;
        let taken = appends.iter().map(|Append { tenure, first, last, records }| {
            Ok(statement.execute(params![tenure.document, tenure.epoch, first.0, last.0, now, records])? == 1)
        });
        let taken = taken.collect::<Stored<_>>()?;
        drop(statement);
        transaction.commit()?;
        Ok(taken)
    }
}

fn open_writer(path: &Path) -> Stored<Connection> {
    const SETTINGS: &str = "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;
        PRAGMA journal_size_limit = 16777216";
    let mut writer = Connection::open(path)?;
    if !writer.is_readonly(rusqlite::MAIN_DB)? {
        writer.execute_batch("PRAGMA journal_mode = WAL")?;
    }
    writer.execute_batch(SETTINGS)?;
    writer.set_prepared_statement_cache_capacity(64);
    schema::migrate(&mut writer)?;
    Ok(writer)
}

fn closed() -> StoreError {
    StoreError::other("the database is closed")
}

fn run(connection: &Connection, (statement, values): Statement) -> Stored<Vec<Row>> {
    // To SQLite `$2` is a name, and `?2` the second value.
    let mut statement = connection.prepare_cached(&statement.replace('$', "?"))?;
    let columns = statement.column_count();
    let rows = statement.query_map(params_from_iter(values.into_iter().map(types::Value::from)), |row| {
        let values = (0..columns).map(|column| match row.get_ref(column)? {
            ValueRef::Blob(bytes) => Ok(Value::Bytes(bytes.into())),
            ValueRef::Text(_) => row.get(column).map(Value::Text),
            _ => row.get(column).map(Value::Integer),
        });
        Ok(Row(values.collect::<Result<Vec<_>, _>>()?.into_iter()))
    });
    Ok(rows?.collect::<Result<_, _>>()?)
}

async fn with<T: Send + 'static>(
    mut connection: OwnedMutexGuard<Option<Connection>>,
    work: impl FnOnce(&mut Connection) -> Stored<T> + Send + 'static,
) -> Stored<T> {
    tokio::task::spawn_blocking(move || work(connection.as_mut().ok_or_else(closed)?))
        .await
        .map_err(StoreError::other)?
}

impl From<Value> for types::Value {
    fn from(value: Value) -> Self {
        match value {
            Value::Integer(integer) => Self::Integer(integer),
            Value::Text(text) => Self::Text(text),
            Value::Bytes(bytes) => Self::Blob(bytes),
        }
    }
}
