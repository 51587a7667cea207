//! The old part of a document's log, which serves members who were away.

use lychgate::Revision;

use super::error::Stored;
use super::values::values;
use super::{Store, Tenure};

impl Store {
    /// About a megabyte of the log, from the row that holds the revision after `after`. Empty if that is not kept.
    pub async fn records(&self, document: i64, after: Revision) -> Stored<Vec<u8>> {
        const RECORDS: &str = "SELECT records FROM log WHERE document = $1 AND first_revision IN (
            SELECT first_revision FROM (
                SELECT first_revision, sum(bytes) OVER (ORDER BY first_revision) - bytes AS bytes_before FROM (
                    SELECT first_revision, length(records) AS bytes FROM log WHERE document = $1 AND first_revision >=
                        (SELECT max(first_revision) FROM log WHERE document = $1 AND first_revision <= $2 + 1)
                    ORDER BY first_revision LIMIT 2000) AS page) AS counted
            WHERE bytes_before < 1000000) ORDER BY first_revision";
        let mut log = Vec::new();
        for mut row in self.query(RECORDS, values![document, after]).await? {
            log.append(&mut row.bytes()?);
        }
        Ok(log)
    }

    /// Drops the start of the log, as far as it is older than `days` and lies before `revision`, which the stored
    /// snapshot must have. False if the tenure has ended.
    pub async fn prune(&self, tenure: Tenure, revision: Revision, days: u32) -> Stored<bool> {
        const FENCE: &str = "SELECT epoch FROM owners WHERE document = $1 AND epoch = $2";
        const PRUNE: &str = "DELETE FROM log WHERE document = $1 AND first_revision < coalesce(
            (SELECT min(first_revision) FROM log WHERE document = $1 AND (last_revision > $2 OR stored_at > $3)), $2 + 1)";
        // With no days, another server's clock must not keep a row.
        let before = if days == 0 { i64::MAX } else { crate::unix_time().as_secs() as i64 - i64::from(days) * 86_400 };
        let fence = (FENCE, values![tenure.document, tenure.epoch]);
        self.transact(vec![fence, (PRUNE, values![tenure.document, revision, before])]).await
    }
}
