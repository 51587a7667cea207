//! SQLite, for one server.

use std::fs::File;
use std::sync::Arc;

use rusqlite::types::{self, ValueRef};
use rusqlite::{Connection, TransactionBehavior, params, params_from_iter};
use tokio::sync::Mutex;

use super::{Append, Row, SCHEMA_VERSION, StoreError, Stored, Value};

pub(super) struct Sqlite {
    writer: Arc<Mutex<Connection>>,
    /// Reading a large document holds up no commit.
    reader: Arc<Mutex<Connection>>,
    _lock: File,
}

impl Sqlite {
    pub(super) fn open(path: &str) -> Stored<Self> {
        let lock =
            File::create(format!("{path}.lock")).map_err(|error| StoreError::other(format!("{path}: {error}")))?;
        lock.try_lock()
            .map_err(|_| StoreError::other(format!("another server uses {path}; only PostgreSQL can be shared")))?;

        let mut writer = Connection::open(path)?;
        writer.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON")?;
        let transaction = writer.transaction()?;
        match transaction.pragma_query_value(None, "user_version", |row| row.get(0))? {
            0 => {
                transaction.execute_batch(include_str!("sqlite.sql"))?;
                transaction.pragma_update(None, "user_version", SCHEMA_VERSION)?;
            }
            SCHEMA_VERSION => {}
            version => return Err(StoreError::Version(version)),
        }
        transaction.commit()?;
        let [writer, reader] = [writer, Connection::open(path)?].map(|connection| Arc::new(Mutex::new(connection)));
        Ok(Self { writer, reader, _lock: lock })
    }

    pub(super) async fn query(&self, statement: &'static str, values: Vec<Value>) -> Stored<Vec<Row>> {
        let connection = if statement.starts_with("SELECT") { &self.reader } else { &self.writer };
        with(connection, move |connection| {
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
            rows?.collect()
        })
        .await
    }

    pub(super) async fn append(&self, appends: Vec<Append>, now: i64) -> Stored<Vec<bool>> {
        const APPEND: &str = "INSERT INTO log (document, first_revision, last_revision, stored_at, records)
            SELECT document, ?3, ?4, ?5, ?6 FROM owners WHERE document = ?1 AND epoch = ?2 ON CONFLICT DO NOTHING";
        with(&self.writer, move |connection| {
            let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            let mut statement = transaction.prepare_cached(APPEND)?;
            let taken = appends.iter().map(|Append { tenure, first, last, records }| {
                Ok(statement.execute(params![tenure.document, tenure.epoch, first.0, last.0, now, records])? == 1)
            });
            let taken = taken.collect::<rusqlite::Result<_>>()?;
            drop(statement);
            transaction.commit().map(|()| taken)
        })
        .await
    }
}

async fn with<T: Send + 'static>(
    connection: &Arc<Mutex<Connection>>,
    work: impl FnOnce(&mut Connection) -> rusqlite::Result<T> + Send + 'static,
) -> Stored<T> {
    let mut connection = connection.clone().lock_owned().await;
    Ok(tokio::task::spawn_blocking(move || work(&mut connection)).await.map_err(StoreError::other)??)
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
