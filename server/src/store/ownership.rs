//! Who owns a document. A claim raises the document's epoch, and every write names the epoch that it was made in.

use std::time::Duration;

use super::changes::mark_if_changed;
use super::error::{StoreError, Stored};
use super::values::values;
use super::{Database, Lease, Store, postgres};

const NOBODY: i64 = 0;
/// How often a document that is open only for reading looks whether that must last.
const READ_ONLY_CHECK_TIME: Duration = Duration::from_millis(500);

/// One server's ownership of one document, from a claim to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tenure {
    pub document: i64,
    pub(super) epoch: i64,
    server: i64,
}

pub enum Claim {
    Missing,
    Ours(Tenure),
    /// The owner's address.
    Theirs(String),
}

impl Tenure {
    /// No claim could be written. The document can be shown, and nothing may be stored for it.
    pub fn is_read_only(self) -> bool {
        self.server == NOBODY
    }
}

impl Store {
    /// Takes a document over, unless a living server owns it.
    pub async fn claim(&self, name: &str) -> Stored<Claim> {
        const FIND: &str = "SELECT id, coalesce(epoch, 0), coalesce(server, 0), coalesce(address, '')
            FROM documents LEFT JOIN owners ON document = id WHERE name = $1";
        loop {
            let us = self.held_lease().map_or(NOBODY, |lease| lease.server);
            let Some(mut row) = self.first_row(FIND, values![name]).await? else { return Ok(Claim::Missing) };
            let (document, epoch, owner): (i64, i64, i64) = (row.integer()?, row.integer()?, row.integer()?);
            if owner != NOBODY && owner != us && self.is_alive(owner).await? {
                return Ok(Claim::Theirs(row.text()?));
            }
            match self.succeed(document, epoch).await {
                Ok(Some(tenure)) => return Ok(Claim::Ours(tenure)),
                Ok(None) => {}
                Err(error) if error.ailment().is_some() => {
                    return Ok(Claim::Ours(Tenure { document, epoch, server: NOBODY }));
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// `None` if another server's claim has followed that epoch meanwhile.
    async fn succeed(&self, document: i64, epoch: i64) -> Stored<Option<Tenure>> {
        const FIRST: &str = "INSERT INTO owners (document, epoch, server, address)
            SELECT id, $2, $3, $4 FROM documents WHERE id = $1 ON CONFLICT DO NOTHING RETURNING epoch";
        const NEXT: &str = "UPDATE owners SET epoch = $2, server = $3, address = $4
            WHERE document = $1 AND epoch + 1 = $2 RETURNING epoch";
        // A read-only database gives no lease, and a probe tells whether that is why.
        if self.held_lease().is_err() {
            self.check_writing().await?;
        }
        self.ensure_writable().await?;
        let Lease { server, address } = self.held_lease()?;
        let values = values![document, epoch + 1, server, &*address];
        let claimed = self.first_row(if epoch == 0 { FIRST } else { NEXT }, values).await?;
        Ok(claimed.map(|_| Tenure { document, epoch: epoch + 1, server }))
    }

    pub async fn release(&self, tenure: Tenure) -> Stored<()> {
        const RELEASE: &str = "UPDATE owners SET server = 0, address = '' WHERE document = $1 AND epoch = $2";
        if tenure.is_read_only() {
            return Ok(());
        }
        let (mark, values) = mark_if_changed(tenure.document);
        self.query(mark, values).await?;
        self.query(RELEASE, values![tenure.document, tenure.epoch]).await.map(drop)
    }

    pub async fn is_current(&self, tenure: Tenure) -> Stored<bool> {
        const FIND: &str =
            "SELECT id FROM documents LEFT JOIN owners ON document = id WHERE id = $1 AND coalesce(epoch, 0) = $2";
        Ok(self.first_row(FIND, values![tenure.document, tenure.epoch]).await?.is_some())
    }

    /// Waits until the lease under which a document was claimed is lost, or a document that could not be claimed can.
    pub async fn tenure_ends(&self, tenure: Tenure) {
        if !tenure.is_read_only() {
            let is_lost = |lease: &Option<Lease>| lease.as_ref().is_none_or(|lease| lease.server != tenure.server);
            return drop(self.lease.subscribe().wait_for(is_lost).await);
        }
        while self.ensure_writable().await.is_err() && self.is_current(tenure).await.unwrap_or(false) {
            tokio::time::sleep(READ_ONLY_CHECK_TIME).await;
        }
    }

    pub(super) fn held_lease(&self) -> Stored<Lease> {
        self.lease.borrow().clone().ok_or_else(|| StoreError::other("this server has lost its lease"))
    }

    async fn is_alive(&self, server: i64) -> Stored<bool> {
        match self.database {
            Database::Sqlite(_) => Ok(false),
            Database::Postgres(_) => Ok(self.first_row(postgres::IS_HELD, values![server]).await?.is_some()),
        }
    }
}
