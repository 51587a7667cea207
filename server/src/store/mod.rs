//! The database. SQLite and PostgreSQL share their tables and, but for appending and locking, their statements.

mod changes;
mod documents;
mod error;
mod health;
mod location;
mod log;
mod ownership;
mod people;
mod postgres;
mod snapshots;
mod sqlite;
mod values;

use std::net::SocketAddr;

pub use changes::Cursor;
pub use error::{Ailment, StoreError};
pub use location::Location;
use lychgate::Revision;
pub use ownership::{Claim, Tenure};
pub use people::ALL_DOCUMENTS;
use serde::{Deserialize, Serialize};
pub use snapshots::{CutSnapshot, Loaded};
pub use sqlite::{back_up, restore};
use tokio::sync::{broadcast, watch};

use self::error::Stored;
use self::health::Health;
use self::postgres::Postgres;
use self::sqlite::Sqlite;
use self::values::{Row, Statement, Value, values};
use crate::settings::Settings;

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

/// What every server must hear of, whichever did it.
#[derive(Clone, Serialize, Deserialize)]
pub enum Notice {
    Deleted { document: i64, name: String },
    Revoked { name: String, person: String },
    Restored,
}

pub struct Store {
    database: Database,
    lease: watch::Sender<Option<Lease>>,
    notices: broadcast::Sender<Notice>,
    health: Health,
}

enum Database {
    Sqlite(Sqlite),
    Postgres(Box<Postgres>),
}

impl Store {
    pub async fn open(settings: &Settings, listening: SocketAddr) -> Stored<Self> {
        let (lease, notices) = (watch::Sender::new(None), broadcast::Sender::new(1024));
        let database = match Location::parse(&settings.database)? {
            Location::Postgres(url) => {
                let postgres = Postgres::open(&url).await?;
                let keeper = postgres::Keeper {
                    connector: postgres.connector.clone(),
                    advertise: settings.advertise.clone(),
                    listening,
                    lease: lease.clone(),
                    notices: notices.clone(),
                };
                keeper.start().await?;
                Database::Postgres(Box::new(postgres))
            }
            Location::Sqlite(path) => {
                lease.send_replace(Some(Lease { server: 1, address: String::new() }));
                Database::Sqlite(Sqlite::open(&path)?)
            }
        };
        Ok(Self { database, lease, notices, health: Health::default() })
    }

    /// Leaves all of a SQLite database in its one file.
    pub async fn close(&self) -> Stored<()> {
        match &self.database {
            Database::Sqlite(sqlite) => sqlite.close().await,
            Database::Postgres(_) => Ok(()),
        }
    }

    pub fn notices(&self) -> broadcast::Receiver<Notice> {
        self.notices.subscribe()
    }

    /// Stores all in one commit, and tells for each whether it was taken. One whose tenure has ended is not.
    ///
    /// With SQLite it blocks the caller's thread.
    pub async fn append(&self, appends: Vec<Append>) -> Stored<Vec<bool>> {
        let now = crate::unix_time().as_secs() as i64;
        self.health.note(match &self.database {
            Database::Sqlite(sqlite) => sqlite.append(appends, now).await,
            Database::Postgres(postgres) => postgres.append(appends, now).await,
        })
    }

    /// Runs one statement as a transaction of its own, so that a server that freezes holds no row's lock.
    async fn query(&self, statement: &'static str, values: Vec<Value>) -> Stored<Vec<Row>> {
        self.health.note(match &self.database {
            Database::Sqlite(sqlite) => sqlite.query(statement, values).await,
            Database::Postgres(postgres) => postgres.query(statement, values).await,
        })
    }

    async fn first_row(&self, statement: &'static str, values: Vec<Value>) -> Stored<Option<Row>> {
        Ok(self.query(statement, values).await?.into_iter().next())
    }

    /// Runs statements as one transaction. If the first gives no row, nothing happens and the answer is false.
    async fn transact(&self, statements: Vec<Statement>) -> Stored<bool> {
        self.health.note(match &self.database {
            Database::Sqlite(sqlite) => sqlite.transact(statements).await,
            Database::Postgres(postgres) => postgres.transact(statements).await,
        })
    }

    /// As [`transact`](Self::transact), and all servers hear of it.
    async fn transact_with_notice(&self, mut statements: Vec<Statement>, notice: Notice) -> Stored<bool> {
        if let Database::Postgres(_) = self.database {
            let payload = serde_json::to_string(&notice).map_err(StoreError::other)?;
            statements.push(("SELECT pg_notify('lychgate', $1)", values![&*payload]));
        }
        let is_done = self.transact(statements).await?;
        if is_done {
            drop(self.notices.send(notice));
        }
        Ok(is_done)
    }
}
