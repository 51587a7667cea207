//! Making, finding and deleting documents.

use lychgate::Revision;

use super::error::{Ailment, Stored};
use super::values::values;
use super::{CutSnapshot, Database, Notice, Store};

/// For how long a member who comes back learns that their document was deleted on purpose.
const DELETION_SECONDS: i64 = 366 * 86_400;

impl Store {
    /// False if the name is taken.
    pub async fn create(&self, name: &str, snapshot: CutSnapshot) -> Stored<bool> {
        const CREATE: &str = "INSERT INTO documents (name, snapshot_revision, snapshot, parts) VALUES ($1, $2, $3, $4)
            ON CONFLICT DO NOTHING RETURNING id";
        const ADD_PART: &str = "INSERT INTO snapshot_parts SELECT id, $2, $3 FROM documents WHERE name = $1";
        const LIST: &str = "INSERT INTO changed_documents VALUES ($1, $2, 0, 0)
            ON CONFLICT (name) DO UPDATE SET revision = $2, is_deleted = 0, position = 0";
        let CutSnapshot { revision, whole, digests, parts } = snapshot;
        let mut statements = vec![(CREATE, values![name, revision, whole, digests]), (LIST, values![name, revision])];
        statements.extend(parts.into_iter().map(|(digest, bytes)| (ADD_PART, values![name, digest, bytes])));
        self.transact(statements).await
    }

    pub async fn find(&self, name: &str) -> Stored<Option<i64>> {
        let row = self.first_row("SELECT id FROM documents WHERE name = $1", values![name]).await?;
        row.map(|mut row| row.integer()).transpose()
    }

    /// A document's id and its newest stored revision.
    pub async fn newest(&self, name: &str) -> Stored<Option<(i64, Revision)>> {
        const NEWEST: &str = "SELECT id, coalesce((SELECT last_revision FROM log WHERE document = id
            ORDER BY first_revision DESC LIMIT 1), snapshot_revision) FROM documents WHERE name = $1";
        let row = self.first_row(NEWEST, values![name]).await?;
        row.map(|mut row| Ok((row.integer()?, Revision(row.integer()?)))).transpose()
    }

    /// False if there is no such document. It is how room is made, so it works on a full disk too.
    pub async fn delete(&self, name: &str) -> Stored<bool> {
        match (self.try_delete(name).await, &self.database) {
            (Err(error), Database::Sqlite(sqlite)) if error.ailment() == Some(Ailment::Full) => {
                sqlite.with_reserve(self.try_delete(name)).await
            }
            (deleted, _) => deleted,
        }
    }

    async fn try_delete(&self, name: &str) -> Stored<bool> {
        const LIST: &str = "UPDATE changed_documents SET is_deleted = 1, position = 0
            WHERE name = $1 AND is_deleted = 0 AND EXISTS (SELECT id FROM documents WHERE id = $2) RETURNING name";
        const REMEMBER: &str =
            "INSERT INTO deleted_members SELECT ticket, $2 FROM members WHERE document = $1 ON CONFLICT DO NOTHING";
        let Some(document) = self.find(name).await? else { return Ok(false) };
        let now = crate::unix_time().as_secs() as i64;
        let statements = vec![
            (LIST, values![name, document]),
            ("DELETE FROM deleted_members WHERE deleted_at < $1", values![now - DELETION_SECONDS]),
            (REMEMBER, values![document, now]),
            ("DELETE FROM documents WHERE id = $1", values![document]),
        ];
        self.transact_with_notice(statements, Notice::Deleted { document, name: name.into() }).await
    }

    /// Clears what was deleted out of SQLite's write-ahead log. PostgreSQL reuses such space when it vacuums.
    pub async fn erase_deleted(&self) -> Stored<()> {
        match &self.database {
            Database::Sqlite(sqlite) => sqlite.checkpoint().await,
            Database::Postgres(_) => Ok(()),
        }
    }
}
