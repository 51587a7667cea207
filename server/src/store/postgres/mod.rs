//! PostgreSQL, for any number of servers.

mod connector;
mod lease;
mod schema;

use std::collections::HashSet;
use std::time::Duration;

use deadpool_postgres::{Object, Pool};
pub(super) use lease::{IS_HELD, Keeper};
use tokio::time::timeout;
use tokio_postgres::types::{ToSql, Type};

use self::connector::Connector;
use super::Append;
use super::error::{StoreError, Stored};
use super::values::{Row, Statement, Value};

/// The first half of the key of our advisory locks: "lych" in ASCII.
const LOCK_SPACE: i32 = 1_819_894_632;
const STATEMENT_TIME: Duration = Duration::from_secs(60);
const GENERAL_CONNECTIONS: usize = 4;

pub(super) struct Postgres {
    pub(super) connector: Connector,
    general: Pool,
    /// Commits never wait for a connection.
    commits: Pool,
}

impl Postgres {
    pub(super) async fn open(url: &str) -> Stored<Self> {
        let connector = Connector::new(url)?;
        let postgres = Self { general: connector.pool(GENERAL_CONNECTIONS)?, commits: connector.pool(1)?, connector };
        schema::migrate(&mut **connection(&postgres.general).await?).await?;
        Ok(postgres)
    }

    pub(super) async fn query(&self, statement: &str, values: Vec<Value>) -> Stored<Vec<Row>> {
        let (values, types) = typed(&values);
        run(&self.general, statement, &types, &values).await?.iter().map(read_row).collect()
    }

    pub(super) async fn transact(&self, statements: Vec<Statement>) -> Stored<bool> {
        let mut client = connection(&self.general).await?;
        let work = async {
            let transaction = client.transaction().await?;
            for (index, (statement, values)) in statements.iter().enumerate() {
                let (values, types) = typed(values);
                let statement = transaction.prepare_typed_cached(statement, &types).await?;
                if transaction.execute(&statement, &values).await? == 0 && index == 0 {
                    return Ok(false);
                }
            }
            transaction.commit().await?;
            Ok(true)
        };
        let Ok(is_done) = timeout(STATEMENT_TIME, work).await else {
            drop(Object::take(client));
            return Err(silence());
        };
        is_done
    }

    pub(super) async fn append(&self, appends: Vec<Append>, now: i64) -> Stored<Vec<bool>> {
        // The shared lock makes a claim wait for this commit, so that a new owner loads all that was acknowledged.
        // A row that is locked already is being claimed or deleted, and must not hold up the other documents.
        const APPEND: &str = "WITH new (document, epoch, first_revision, last_revision, records) AS (
                SELECT * FROM unnest($1::int8[], $2::int8[], $3::int8[], $4::int8[], $5::bytea[])),
            owned AS (SELECT document, epoch FROM owners
                WHERE document = ANY($1) AND (document, epoch) IN (SELECT document, epoch FROM new)
                FOR SHARE SKIP LOCKED),
            stored AS (INSERT INTO log (document, first_revision, last_revision, stored_at, records)
                SELECT document, first_revision, last_revision, $6::int8, records
                FROM new JOIN owned USING (document, epoch) ON CONFLICT DO NOTHING RETURNING document)
            SELECT document, epoch FROM stored JOIN owned USING (document)";
        let column = |of: fn(&Append) -> i64| appends.iter().map(of).collect::<Vec<_>>();
        let (documents, epochs) = (column(|append| append.tenure.document), column(|append| append.tenure.epoch));
        let (firsts, lasts) = (column(|append| append.first.0.into()), column(|append| append.last.0.into()));
        let records: Vec<&[u8]> = appends.iter().map(|append| &*append.records).collect();
        let rows = run(&self.commits, APPEND, &[], &[&documents, &epochs, &firsts, &lasts, &records, &now]).await?;
        let taken: HashSet<(i64, i64)> =
            rows.iter().map(|row| Ok((row.try_get(0)?, row.try_get(1)?))).collect::<Stored<_>>()?;
        Ok(documents.into_iter().zip(epochs).map(|tenure| taken.contains(&tenure)).collect())
    }
}

fn typed(values: &[Value]) -> (Vec<&(dyn ToSql + Sync)>, Vec<Type>) {
    let typed = values.iter().map(|value| -> (&(dyn ToSql + Sync), _) {
        match value {
            Value::Integer(integer) => (integer, Type::INT8),
            Value::Text(text) => (text, Type::TEXT),
            Value::Bytes(bytes) => (bytes, Type::BYTEA),
        }
    });
    typed.unzip()
}

fn silence() -> StoreError {
    StoreError::other("PostgreSQL does not answer")
}

async fn connection(pool: &Pool) -> Stored<Object> {
    timeout(STATEMENT_TIME, pool.get()).await.map_err(|_| silence())?.map_err(|error| match error {
        deadpool_postgres::PoolError::Backend(error) => error.into(),
        error => StoreError::other(error),
    })
}

async fn run(
    pool: &Pool,
    statement: &str,
    types: &[Type],
    values: &[&(dyn ToSql + Sync)],
) -> Stored<Vec<tokio_postgres::Row>> {
    let client = connection(pool).await?;
    let rows = async { client.query(&client.prepare_typed_cached(statement, types).await?, values).await };
    let Ok(rows) = timeout(STATEMENT_TIME, rows).await else {
        drop(Object::take(client));
        return Err(silence());
    };
    Ok(rows?)
}

fn read_row(row: &tokio_postgres::Row) -> Stored<Row> {
    let values = row.columns().iter().enumerate().map(|(index, column)| match *column.type_() {
        Type::BYTEA => row.try_get(index).map(Value::Bytes),
        Type::TEXT => row.try_get(index).map(Value::Text),
        _ => row.try_get(index).map(Value::Integer),
    });
    Ok(Row(values.collect::<Result<Vec<_>, _>>()?.into_iter()))
}
