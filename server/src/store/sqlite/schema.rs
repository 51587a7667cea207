//! Making the tables, bringing older ones up to date, and looking for damage.

use rusqlite::{Connection, TransactionBehavior};

use crate::store::error::{Ailment, SCHEMA_VERSION, StoreError, Stored};

const MIGRATIONS: [&str; SCHEMA_VERSION as usize] = [include_str!("schema-1.sql"), include_str!("schema-2.sql")];

pub(super) fn version(connection: &Connection) -> Stored<i64> {
    Ok(connection.pragma_query_value(None, "user_version", |row| row.get(0))?)
}

pub(super) fn migrate(connection: &mut Connection) -> Stored<()> {
    let found = version(connection)?;
    let due = MIGRATIONS.get(found as usize..).ok_or(StoreError::Version(found))?;
    if due.is_empty() {
        return Ok(());
    }
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    due.iter().try_for_each(|migration| transaction.execute_batch(migration))?;
    transaction.pragma_update(None, "user_version", SCHEMA_VERSION)?;
    transaction.commit()?;
    tracing::info!(from = found, to = SCHEMA_VERSION, "brought the schema up to date");
    Ok(())
}

/// It reads the whole file.
pub(super) fn check(connection: &Connection) -> Stored<()> {
    let verdict: String = connection.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    if verdict == "ok" { Ok(()) } else { Err(StoreError::Ailing(Ailment::Damaged)) }
}
