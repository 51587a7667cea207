//! Which documents have changed.
//!
//! A commit of edits writes nothing here. A document that is ahead of its row is marked when it is released, or when
//! somebody asks while it has an owner. Marked rows then get their position under one lock, so that positions become
//! visible in order and a cursor passes over none.

use std::fmt;

use lychgate::Revision;
use serde::Serialize;

use super::Store;
use super::error::Stored;
use super::values::{Statement, values};

macro_rules! ahead {
    () => {
        "SELECT documents.name AS name, listed.revision AS listed, coalesce((SELECT last_revision FROM log
            WHERE document = id ORDER BY first_revision DESC LIMIT 1), snapshot_revision) AS newest
        FROM owners CROSS JOIN documents CROSS JOIN changed_documents AS listed
        WHERE server <> 0 AND id = owners.document AND listed.name = documents.name"
    };
}

macro_rules! mark {
    ($condition:literal) => {
        concat!(
            "UPDATE changed_documents SET revision = newest, position = 0 FROM (",
            ahead!(),
            $condition,
            ") AS owned WHERE owned.name = changed_documents.name AND newest > revision AND is_deleted = 0"
        )
    };
}

/// A place in the list of changes. The default is its start.
#[derive(Clone, Default)]
pub struct Cursor {
    position: i64,
    name: String,
}

#[derive(Serialize)]
pub struct Changed {
    document: String,
    revision: Revision,
    deleted: bool,
}

impl Cursor {
    pub fn parse(text: &str) -> Option<Self> {
        let (position, name) = text.split_once('.')?;
        if name.contains(char::is_control) {
            return None;
        }
        Some(Self { position: position.parse().ok()?, name: name.into() })
    }
}

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.position, self.name)
    }
}

/// It must run while the document still has its owner.
pub(super) fn mark_if_changed(document: i64) -> Statement {
    (mark!(" AND owners.document = $1"), values![document])
}

impl Store {
    /// Up to `limit` documents that have changed since the cursor, which is moved past them.
    pub async fn changes(&self, cursor: &mut Cursor, limit: i64) -> Stored<Vec<Changed>> {
        const AFTER: &str = "SELECT position, name, revision, is_deleted FROM changed_documents
            WHERE (position, name) > ($1, $2) AND position > 0 ORDER BY position, name LIMIT $3";
        self.list_changes().await?;
        let mut changes = Vec::new();
        for mut row in self.query(AFTER, values![cursor.position, &*cursor.name, limit]).await? {
            *cursor = Cursor { position: row.integer()?, name: row.text()? };
            let (revision, deleted) = (Revision(row.integer()?), row.integer::<i64>()? != 0);
            changes.push(Changed { document: cursor.name.clone(), revision, deleted });
        }
        Ok(changes)
    }

    async fn list_changes(&self) -> Stored<()> {
        const ANY: &str = concat!(
            "SELECT name FROM changed_documents WHERE position = 0 UNION ALL SELECT name FROM (",
            ahead!(),
            ") AS owned WHERE newest > listed LIMIT 1"
        );
        // Positions follow the clock, so that a cursor from before a restore still lies before later changes.
        const NEXT: &str = "UPDATE lychgate_state
            SET last_position = CASE WHEN last_position < $1 THEN $1 ELSE last_position + 1 END RETURNING last_position";
        const PLACE: &str =
            "UPDATE changed_documents SET position = (SELECT last_position FROM lychgate_state) WHERE position = 0";
        if self.first_row(ANY, vec![]).await?.is_some() {
            let now = crate::unix_time().as_millis() as i64;
            self.transact(vec![(NEXT, values![now]), (mark!(""), vec![]), (PLACE, vec![])]).await?;
        }
        Ok(())
    }
}
