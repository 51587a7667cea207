//! Documents, their snapshots and logs, and their members.

use lychgate::{MemberId, Revision};

use super::{Database, Row, Store, Stored, Tenure, Value};

/// A snapshot, and the log after it.
pub struct Loaded {
    pub revision: Revision,
    pub snapshot: Vec<u8>,
    pub log: Vec<u8>,
}

impl Store {
    /// False if the name is taken.
    pub async fn create(&self, name: &str, revision: Revision, snapshot: Vec<u8>) -> Stored<bool> {
        const CREATE: &str = "INSERT INTO documents (name, snapshot_revision, snapshot) VALUES ($1, $2, $3)
            ON CONFLICT DO NOTHING RETURNING id";
        Ok(self.first_row(CREATE, vec![name.into(), revision.into(), Value::Bytes(snapshot)]).await?.is_some())
    }

    pub async fn find(&self, name: &str) -> Stored<Option<i64>> {
        let row = self.first_row("SELECT id FROM documents WHERE name = $1", vec![name.into()]).await?;
        row.map(|mut row| row.integer()).transpose()
    }

    /// False if there is no such document.
    pub async fn delete(&self, name: &str) -> Stored<bool> {
        let statement = match self.database {
            Database::Sqlite(_) => "DELETE FROM documents WHERE name = $1 RETURNING id",
            Database::Postgres(_) => {
                "WITH deleted AS (DELETE FROM documents WHERE name = $1 RETURNING id, name)
                SELECT id FROM deleted, pg_notify('lychgate_deleted', id || ' ' || name)"
            }
        };
        let Some(mut row) = self.first_row(statement, vec![name.into()]).await? else { return Ok(false) };
        drop(self.deletions.send((row.integer()?, name.into())));
        Ok(true)
    }

    pub async fn load(&self, document: i64) -> Stored<Option<Loaded>> {
        // One statement, so that the two parts fit. A snapshot is always taken between two rows of the log.
        const LOAD: &str = "SELECT snapshot_revision, snapshot FROM documents WHERE id = $1
            UNION ALL SELECT first_revision, records FROM log
                WHERE document = $1 AND first_revision > (SELECT snapshot_revision FROM documents WHERE id = $1)
            ORDER BY 1";
        let mut rows = self.query(LOAD, vec![document.into()]).await?.into_iter();
        let Some(mut first) = rows.next() else { return Ok(None) };
        Ok(Some(Loaded { revision: Revision(first.integer()?), snapshot: first.bytes()?, log: join_records(rows)? }))
    }

    pub async fn snapshot(&self, document: i64) -> Stored<Option<Vec<u8>>> {
        let row = self.first_row("SELECT snapshot FROM documents WHERE id = $1", vec![document.into()]).await?;
        row.map(|mut row| row.bytes()).transpose()
    }

    /// About a megabyte of the log, from the row that holds the revision after `after`. Empty if that is not kept.
    pub async fn records(&self, document: i64, after: Revision) -> Stored<Vec<u8>> {
        const RECORDS: &str = "SELECT first_revision, records FROM log WHERE document = $1 AND first_revision IN (
            SELECT first_revision FROM (
                SELECT first_revision, sum(bytes) OVER (ORDER BY first_revision) - bytes AS bytes_before FROM (
                    SELECT first_revision, length(records) AS bytes FROM log WHERE document = $1 AND first_revision >=
                        (SELECT max(first_revision) FROM log WHERE document = $1 AND first_revision <= $2 + 1)
                    ORDER BY first_revision LIMIT 2000) AS page) AS counted
            WHERE bytes_before < 1000000) ORDER BY first_revision";
        join_records(self.query(RECORDS, vec![document.into(), after.into()]).await?)
    }

    /// An older snapshot never replaces a newer one, whoever owns the document by now.
    pub async fn replace_snapshot(&self, document: i64, revision: Revision, snapshot: Vec<u8>) -> Stored<()> {
        const REPLACE: &str =
            "UPDATE documents SET snapshot_revision = $2, snapshot = $3 WHERE id = $1 AND snapshot_revision < $2";
        self.query(REPLACE, vec![document.into(), revision.into(), Value::Bytes(snapshot)]).await.map(drop)
    }

    /// Drops the start of the log, as far as it is older than `days` and lies before `revision`.
    pub async fn prune(&self, document: i64, revision: Revision, days: u32) -> Stored<()> {
        const PRUNE: &str = "DELETE FROM log WHERE document = $1 AND first_revision < coalesce(
            (SELECT min(first_revision) FROM log WHERE document = $1 AND (last_revision > $2 OR stored_at > $3)), $2 + 1)";
        let before = crate::unix_time().as_secs() as i64 - i64::from(days) * 86_400;
        self.query(PRUNE, vec![document.into(), revision.into(), before.into()]).await.map(drop)
    }

    pub async fn last_member(&self, document: i64) -> Stored<MemberId> {
        const LAST: &str = "SELECT member FROM members WHERE document = $1 ORDER BY member DESC LIMIT 1";
        let row = self.first_row(LAST, vec![document.into()]).await?;
        row.map_or(Ok(0), |mut row| row.integer()).map(MemberId)
    }

    /// False if the tenure has ended.
    pub async fn add_member(&self, tenure: Tenure, member: MemberId, person: &str, ticket: &str) -> Stored<bool> {
        const ADD: &str = "INSERT INTO members (document, member, person, ticket)
            SELECT document, $3, $4, $5 FROM owners WHERE document = $1 AND epoch = $2 RETURNING member";
        let member = i64::from(member.0).into();
        let values = vec![tenure.document.into(), tenure.epoch.into(), member, person.into(), ticket.into()];
        Ok(self.first_row(ADD, values).await?.is_some())
    }

    pub async fn has_member(&self, document: i64, member: MemberId, person: &str, ticket: &str) -> Stored<bool> {
        const FIND: &str =
            "SELECT member FROM members WHERE document = $1 AND member = $2 AND person = $3 AND ticket = $4";
        let values = vec![document.into(), i64::from(member.0).into(), person.into(), ticket.into()];
        Ok(self.first_row(FIND, values).await?.is_some())
    }

    /// Every member that the document has had, with their person.
    pub async fn members(&self, document: i64) -> Stored<Vec<(MemberId, String)>> {
        const ALL: &str = "SELECT member, person FROM members WHERE document = $1 ORDER BY member";
        let rows = self.query(ALL, vec![document.into()]).await?;
        rows.into_iter().map(|mut row| Ok((MemberId(row.integer()?), row.text()?))).collect()
    }
}

/// Joins rows of a revision and its records.
fn join_records(rows: impl IntoIterator<Item = Row>) -> Stored<Vec<u8>> {
    let mut log = Vec::new();
    for mut row in rows {
        row.integer::<i64>()?;
        log.append(&mut row.bytes()?);
    }
    Ok(log)
}
