//! Making the tables, and bringing older ones up to date.

use tokio_postgres::{Client, Transaction};

use super::LOCK_SPACE;
use super::connector::FIND_TABLES;
use crate::store::error::{SCHEMA_VERSION, StoreError, Stored};

const MIGRATIONS: [&str; SCHEMA_VERSION as usize] = [include_str!("schema-1.sql"), include_str!("schema-2.sql")];

pub(super) async fn migrate(client: &mut Client) -> Stored<()> {
    // Servers that start at once take turns. A transaction that began before its turn would not see the new tables.
    client.batch_execute(&format!("SELECT pg_advisory_lock({LOCK_SPACE}, 0)")).await?;
    migrate_in(client.transaction().await?).await?;
    Ok(client.batch_execute(&format!("SELECT pg_advisory_unlock({LOCK_SPACE}, 0)")).await?)
}

async fn migrate_in(transaction: Transaction<'_>) -> Stored<()> {
    transaction.batch_execute(FIND_TABLES).await?;
    if !holds(&transaction, "SELECT to_regclass('lychgate_schema') IS NOT NULL").await? {
        start(&transaction).await?;
    }
    let found: i64 = transaction.query_one("SELECT version FROM lychgate_schema", &[]).await?.try_get(0)?;
    let due = MIGRATIONS.get(found as usize..).ok_or(StoreError::Version(found))?;
    if !due.is_empty() {
        if found > 0 {
            ensure_alone(&transaction).await?;
        }
        for migration in due {
            transaction.batch_execute(migration).await?;
        }
        transaction.execute("UPDATE lychgate_schema SET version = $1", &[&SCHEMA_VERSION]).await?;
        tracing::info!(from = found, to = SCHEMA_VERSION, "brought the schema up to date");
    }
    Ok(transaction.commit().await?)
}

/// Our tables go into a schema of their own if an application has one of their names.
async fn start(transaction: &Transaction<'_>) -> Stored<()> {
    const IS_NAME_TAKEN: &str =
        "SELECT count(to_regclass(name)) > 0 FROM unnest(ARRAY['servers', 'documents', 'owners',
        'log', 'members', 'snapshot_parts', 'deleted_members', 'revoked_people', 'changed_documents']) AS name";
    if holds(transaction, IS_NAME_TAKEN).await? {
        transaction
            .batch_execute("CREATE SCHEMA IF NOT EXISTS lychgate_server; SET search_path = lychgate_server")
            .await?;
    }
    const START: &str =
        "CREATE TABLE lychgate_schema (version bigint NOT NULL); INSERT INTO lychgate_schema VALUES (0)";
    Ok(transaction.batch_execute(START).await?)
}

/// A server of an earlier release would misread the new tables.
async fn ensure_alone(transaction: &Transaction<'_>) -> Stored<()> {
    let has_leases = format!(
        "SELECT count(*) > 0 FROM pg_locks JOIN pg_database ON pg_database.oid = database
        WHERE datname = current_database() AND locktype = 'advisory' AND classid = {LOCK_SPACE} AND objid <> 0"
    );
    if holds(transaction, &has_leases).await? {
        return Err(StoreError::other("servers of an earlier release use the database: stop them all, then upgrade"));
    }
    Ok(())
}

async fn holds(transaction: &Transaction<'_>, condition: &str) -> Stored<bool> {
    Ok(transaction.query_one(condition, &[]).await?.try_get(0)?)
}
