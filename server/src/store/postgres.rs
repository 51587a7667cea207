//! PostgreSQL, for any number of servers.

use std::collections::HashSet;
use std::time::Duration;

use deadpool_postgres::{Hook, HookError, Manager, Object, Pool};
use postgres_native_tls::MakeTlsConnector;
use tokio::time::timeout;
use tokio_postgres::Config;
use tokio_postgres::config::SslMode;
use tokio_postgres::types::{ToSql, Type};

use super::lease::LOCK_SPACE;
use super::{Append, Row, SCHEMA_VERSION, StoreError, Stored, Value};

const CONNECT_TIME: Duration = Duration::from_secs(5);
const STATEMENT_TIME: Duration = Duration::from_secs(60);
const GENERAL_CONNECTIONS: usize = 4;

#[derive(Clone)]
pub(super) struct Connector {
    pub(super) config: Config,
    pub(super) tls: MakeTlsConnector,
}

pub(super) struct Postgres {
    pub(super) connector: Connector,
    general: Pool,
    /// Commits never wait for a connection.
    commits: Pool,
}

impl Postgres {
    pub(super) async fn open(url: &str) -> Stored<Self> {
        let mut config: Config = url.parse()?;
        config.connect_timeout(CONNECT_TIME);
        if config.get_application_name().is_none() {
            config.application_name("lychgate-server");
        }
        // One who can forge a certificate can also deny that there is TLS, so only `require` gains by checking it.
        let is_lax = config.get_ssl_mode() == SslMode::Prefer;
        let tls = native_tls::TlsConnector::builder().danger_accept_invalid_certs(is_lax).build();
        let tls = MakeTlsConnector::new(tls.map_err(StoreError::other)?);
        let connector = Connector { config, tls };
        let postgres = Self { general: connector.pool(GENERAL_CONNECTIONS)?, commits: connector.pool(1)?, connector };
        postgres.prepare_schema().await?;
        Ok(postgres)
    }

    async fn prepare_schema(&self) -> Stored<()> {
        let mut client = connection(&self.general).await?;
        let transaction = client.transaction().await?;
        // Servers that start at once take turns.
        let begin = format!(
            "SET LOCAL client_min_messages = warning; SELECT pg_advisory_xact_lock({LOCK_SPACE}, 0);
            CREATE TABLE IF NOT EXISTS lychgate_schema (version bigint NOT NULL)"
        );
        transaction.batch_execute(&begin).await?;
        let row = transaction.query_opt("SELECT version FROM lychgate_schema", &[]).await?;
        match row.map(|row| row.try_get(0)).transpose()? {
            None => {
                transaction.batch_execute(include_str!("postgres.sql")).await?;
                transaction.execute("INSERT INTO lychgate_schema VALUES ($1)", &[&SCHEMA_VERSION]).await?;
            }
            Some(SCHEMA_VERSION) => {}
            Some(version) => return Err(StoreError::Version(version)),
        }
        Ok(transaction.commit().await?)
    }

    pub(super) async fn query(&self, statement: &str, values: Vec<Value>) -> Stored<Vec<Row>> {
        let typed = values.iter().map(|value| -> (&(dyn ToSql + Sync), _) {
            match value {
                Value::Integer(integer) => (integer, Type::INT8),
                Value::Text(text) => (text, Type::TEXT),
                Value::Bytes(bytes) => (bytes, Type::BYTEA),
            }
        });
        let (values, types): (Vec<_>, Vec<_>) = typed.unzip();
        run(&self.general, statement, &types, &values).await?.iter().map(read_row).collect()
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

impl Connector {
    fn pool(&self, size: usize) -> Stored<Pool> {
        // Stricter settings, which wait for a standby, stay.
        const DURABLE: &str = "SET default_transaction_isolation = 'read committed';
            SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";
        let durable = Hook::async_fn(|client, _| {
            Box::pin(async { client.batch_execute(DURABLE).await.map_err(HookError::Backend) })
        });
        let manager = Manager::new(self.config.clone(), self.tls.clone());
        Pool::builder(manager).max_size(size).post_create(durable).build().map_err(StoreError::other)
    }
}

pub(super) fn silence() -> StoreError {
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
