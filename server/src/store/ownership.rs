//! Who owns a document. A claim raises the document's epoch, and every write names the epoch that it was made in.

use super::{Database, Lease, Store, StoreError, Stored};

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

impl Store {
    /// Takes a document over, unless a living server owns it.
    pub async fn claim(&self, name: &str) -> Stored<Claim> {
        const FIND: &str = "SELECT id, coalesce(epoch, 0), coalesce(server, 0), coalesce(address, '')
            FROM documents LEFT JOIN owners ON document = id WHERE name = $1";
        const FIRST: &str = "INSERT INTO owners (document, epoch, server, address)
            SELECT id, $2, $3, $4 FROM documents WHERE id = $1 ON CONFLICT DO NOTHING RETURNING epoch";
        const NEXT: &str = "UPDATE owners SET epoch = $2, server = $3, address = $4
            WHERE document = $1 AND epoch + 1 = $2 RETURNING epoch";
        loop {
            let lease = self.held_lease()?;
            let Some(mut row) = self.first_row(FIND, vec![name.into()]).await? else { return Ok(Claim::Missing) };
            let (document, epoch, owner): (i64, i64, i64) = (row.integer()?, row.integer()?, row.integer()?);
            if owner != 0 && owner != lease.server && self.is_alive(owner).await? {
                return Ok(Claim::Theirs(row.text()?));
            }
            let tenure = Tenure { document, epoch: epoch + 1, server: lease.server };
            let values = vec![document.into(), tenure.epoch.into(), lease.server.into(), lease.address.as_str().into()];
            // This fails only if another server's claim has succeeded meanwhile.
            if self.first_row(if epoch == 0 { FIRST } else { NEXT }, values).await?.is_some() {
                return Ok(Claim::Ours(tenure));
            }
        }
    }

    pub async fn release(&self, tenure: Tenure) -> Stored<()> {
        const RELEASE: &str = "UPDATE owners SET server = 0, address = '' WHERE document = $1 AND epoch = $2";
        self.query(RELEASE, vec![tenure.document.into(), tenure.epoch.into()]).await.map(drop)
    }

    pub async fn is_current(&self, tenure: Tenure) -> Stored<bool> {
        const FIND: &str = "SELECT epoch FROM owners WHERE document = $1 AND epoch = $2";
        Ok(self.first_row(FIND, vec![tenure.document.into(), tenure.epoch.into()]).await?.is_some())
    }

    /// Waits until the lease under which a document was claimed is lost.
    pub async fn lease_lost(&self, tenure: Tenure) {
        let is_lost = |lease: &Option<Lease>| lease.as_ref().is_none_or(|lease| lease.server != tenure.server);
        drop(self.lease.subscribe().wait_for(is_lost).await);
    }

    pub(super) fn held_lease(&self) -> Stored<Lease> {
        self.lease.borrow().clone().ok_or_else(|| StoreError::other("this server has lost its lease"))
    }

    async fn is_alive(&self, server: i64) -> Stored<bool> {
        match self.database {
            Database::Sqlite(_) => Ok(false),
            Database::Postgres(_) => Ok(self.first_row(super::lease::IS_HELD, vec![server.into()]).await?.is_some()),
        }
    }
}
