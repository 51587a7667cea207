//! The database. SQLite and PostgreSQL share their tables and, but for appending and locking, their statements.

mod documents;
mod lease;
mod ownership;
mod postgres;
mod sqlite;

use std::error::Error;
use std::net::SocketAddr;

pub use documents::Loaded;
use lychgate::Revision;
pub use ownership::{Claim, Tenure};
use tokio::sync::{broadcast, watch};

use self::postgres::Postgres;
use self::sqlite::Sqlite;
use crate::settings::Settings;

const SCHEMA_VERSION: i64 = 1;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("SQLite: {0}")]
    Sqlite(#[from] rusqlite::Error),
    #[error("PostgreSQL: {0}{cause}", cause = .0.source().map_or(String::new(), |cause| format!(": {cause}")))]
    Postgres(#[from] tokio_postgres::Error),
    #[error("the database has schema version {0}, and this release knows only version {SCHEMA_VERSION}")]
    Version(i64),
    #[error("{0}")]
    Other(String),
}

impl StoreError {
    fn other(cause: impl ToString) -> Self {
        Self::Other(cause.to_string())
    }
}

type Stored<T> = Result<T, StoreError>;

/// A server's right to own documents. It has a new number each time that it is gained.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lease {
    server: i64,
    address: String,
}

/// Log records of one document.
pub struct Append {
    pub tenure: Tenure,
    pub first: Revision,
    pub last: Revision,
    pub records: Vec<u8>,
}

pub struct Store {
    database: Database,
    lease: watch::Sender<Option<Lease>>,
    /// The names of deleted documents, with their ids, from any server.
    deletions: broadcast::Sender<(i64, String)>,
}

enum Database {
    Sqlite(Sqlite),
    Postgres(Box<Postgres>),
}

impl Store {
    pub async fn open(settings: &Settings, listening: SocketAddr) -> Stored<Self> {
        let (lease, deletions) = (watch::Sender::new(None), broadcast::Sender::new(1024));
        let database = if settings.database.starts_with("postgres://") || settings.database.starts_with("postgresql://")
        {
            let postgres = Postgres::open(&settings.database).await?;
            let keeper = lease::Keeper {
                connector: postgres.connector.clone(),
                advertise: settings.advertise.clone(),
                listening,
                lease: lease.clone(),
                deletions: deletions.clone(),
            };
            keeper.start().await?;
            Database::Postgres(Box::new(postgres))
        } else if settings.database.contains("://") {
            return Err(StoreError::other("the database must be a SQLite file or a postgres:// URL"));
        } else {
            lease.send_replace(Some(Lease { server: 1, address: String::new() }));
            Database::Sqlite(Sqlite::open(&settings.database)?)
        };
        Ok(Self { database, lease, deletions })
    }

    pub fn deletions(&self) -> broadcast::Receiver<(i64, String)> {
        self.deletions.subscribe()
    }

    pub async fn check(&self) -> Stored<()> {
        self.held_lease()?;
        self.query("SELECT id FROM documents LIMIT 1", vec![]).await.map(drop)
    }

    /// Stores all in one commit, and tells for each whether it was taken. One whose tenure has ended is not.
    pub async fn append(&self, appends: Vec<Append>) -> Stored<Vec<bool>> {
        let now = crate::unix_time().as_secs() as i64;
        match &self.database {
            Database::Sqlite(sqlite) => sqlite.append(appends, now).await,
            Database::Postgres(postgres) => postgres.append(appends, now).await,
        }
    }

    /// Runs one statement as a transaction of its own, so that a server that freezes holds no row's lock.
    async fn query(&self, statement: &'static str, values: Vec<Value>) -> Stored<Vec<Row>> {
        match &self.database {
            Database::Sqlite(sqlite) => sqlite.query(statement, values).await,
            Database::Postgres(postgres) => postgres.query(statement, values).await,
        }
    }

    async fn first_row(&self, statement: &'static str, values: Vec<Value>) -> Stored<Option<Row>> {
        Ok(self.query(statement, values).await?.into_iter().next())
    }
}

enum Value {
    Integer(i64),
    Text(String),
    Bytes(Vec<u8>),
}

impl From<i64> for Value {
    fn from(integer: i64) -> Self {
        Self::Integer(integer)
    }
}

impl From<Revision> for Value {
    fn from(revision: Revision) -> Self {
        Self::Integer(revision.0.into())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

/// A row's columns, to be taken in order.
struct Row(std::vec::IntoIter<Value>);

impl Row {
    fn integer<T: TryFrom<i64>>(&mut self) -> Stored<T> {
        let Some(Value::Integer(integer)) = self.0.next() else { return Err(Self::mismatch()) };
        integer.try_into().map_err(|_| Self::mismatch())
    }

    fn text(&mut self) -> Stored<String> {
        let Some(Value::Text(text)) = self.0.next() else { return Err(Self::mismatch()) };
        Ok(text)
    }

    fn bytes(&mut self) -> Stored<Vec<u8>> {
        let Some(Value::Bytes(bytes)) = self.0.next() else { return Err(Self::mismatch()) };
        Ok(bytes)
    }

    fn mismatch() -> StoreError {
        StoreError::other("a column does not hold what the schema says")
    }
}
