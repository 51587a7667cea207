//! What can go wrong with a database, and what that says about its condition.

use std::error::Error;

use rusqlite::ErrorCode;
use tokio_postgres::error::SqlState;

pub(super) const SCHEMA_VERSION: i64 = 2;

pub(super) type Stored<T> = Result<T, StoreError>;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("SQLite: {0}")]
    Sqlite(#[from] rusqlite::Error),
    #[error("PostgreSQL: {0}{cause}", cause = .0.source().map_or(String::new(), |cause| format!(": {cause}")))]
    Postgres(#[from] tokio_postgres::Error),
    #[error("the database has schema version {0}, and this release knows none after {SCHEMA_VERSION}")]
    Version(i64),
    #[error("{0}")]
    Ailing(Ailment),
    #[error("{0}")]
    Other(String),
}

/// Why a database that answers cannot be trusted with a write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Ailment {
    #[error("the database's disk is full, or fails")]
    Full,
    #[error("the database is read-only")]
    ReadOnly,
    #[error("the database is damaged; restore a backup")]
    Damaged,
}

impl StoreError {
    pub(super) fn other(cause: impl ToString) -> Self {
        Self::Other(cause.to_string())
    }

    pub fn ailment(&self) -> Option<Ailment> {
        match self {
            Self::Sqlite(error) => match error.sqlite_error_code()? {
                ErrorCode::DiskFull | ErrorCode::SystemIoFailure => Some(Ailment::Full),
                ErrorCode::ReadOnly => Some(Ailment::ReadOnly),
                ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase => Some(Ailment::Damaged),
                _ => None,
            },
            Self::Postgres(error) => match *error.code()? {
                SqlState::DISK_FULL | SqlState::IO_ERROR => Some(Ailment::Full),
                SqlState::READ_ONLY_SQL_TRANSACTION => Some(Ailment::ReadOnly),
                _ => None,
            },
            Self::Ailing(ailment) => Some(*ailment),
            Self::Version(_) | Self::Other(_) => None,
        }
    }
}
