//! Who is behind each member id, and whose access has been ended.

use std::time::Duration;

use lychgate::{MemberId, Revision};

use super::error::Stored;
use super::values::values;
use super::{Notice, Store, Tenure};

/// Stands for every document, where a name would stand for one.
pub const ALL_DOCUMENTS: &str = "*";

impl Store {
    pub async fn last_member(&self, document: i64) -> Stored<MemberId> {
        const LAST: &str = "SELECT member FROM members WHERE document = $1 ORDER BY member DESC LIMIT 1";
        let row = self.first_row(LAST, values![document]).await?;
        row.map_or(Ok(0), |mut row| row.integer()).map(MemberId)
    }

    /// `since` is the revision of the snapshot that they are given. False if the tenure has ended.
    pub async fn add_member(
        &self,
        tenure: Tenure,
        member: MemberId,
        person: &str,
        ticket: &str,
        since: Revision,
    ) -> Stored<bool> {
        const ADD: &str = "INSERT INTO members (document, member, person, ticket, since)
            SELECT document, $3, $4, $5, $6 FROM owners WHERE document = $1 AND epoch = $2 RETURNING member";
        Ok(self.first_row(ADD, values![tenure.document, tenure.epoch, member, person, ticket, since]).await?.is_some())
    }

    /// The revision that a member joined at, if the id is this person's and has this ticket.
    pub async fn member_since(
        &self,
        document: i64,
        member: MemberId,
        person: &str,
        ticket: &str,
    ) -> Stored<Option<Revision>> {
        const FIND: &str =
            "SELECT since FROM members WHERE document = $1 AND member = $2 AND person = $3 AND ticket = $4";
        let row = self.first_row(FIND, values![document, member, person, ticket]).await?;
        row.map(|mut row| row.integer().map(Revision)).transpose()
    }

    pub async fn member_with_ticket(&self, document: i64, person: &str, ticket: &str) -> Stored<Option<MemberId>> {
        const FIND: &str = "SELECT member FROM members WHERE document = $1 AND person = $2 AND ticket = $3 LIMIT 1";
        let row = self.first_row(FIND, values![document, person, ticket]).await?;
        row.map(|mut row| row.integer().map(MemberId)).transpose()
    }

    /// Every member that the document has had, with their person.
    pub async fn members(&self, document: i64) -> Stored<Vec<(MemberId, String)>> {
        const ALL: &str = "SELECT member, person FROM members WHERE document = $1 ORDER BY member";
        let rows = self.query(ALL, values![document]).await?;
        rows.into_iter().map(|mut row| Ok((MemberId(row.integer()?), row.text()?))).collect()
    }

    /// Whether the ticket is of a document that was deleted on purpose, and not lost.
    pub async fn was_deleted(&self, ticket: &str) -> Stored<bool> {
        Ok(self.first_row("SELECT ticket FROM deleted_members WHERE ticket = $1", values![ticket]).await?.is_some())
    }

    pub async fn revoke(&self, name: &str, person: &str) -> Stored<()> {
        const REVOKE: &str = "INSERT INTO revoked_people VALUES ($1, $2, $3)
            ON CONFLICT (person, document) DO UPDATE SET revoked_at_milliseconds = $3 RETURNING person";
        let statements = vec![(REVOKE, values![person, name, crate::unix_time().as_millis() as i64])];
        self.transact_with_notice(statements, Notice::Revoked { name: name.into(), person: person.into() }).await?;
        Ok(())
    }

    /// False if there was no such revocation.
    pub async fn lift_revocation(&self, name: &str, person: &str) -> Stored<bool> {
        const LIFT: &str = "DELETE FROM revoked_people WHERE person = $1 AND document = $2 RETURNING person";
        Ok(self.first_row(LIFT, values![person, name]).await?.is_some())
    }

    /// When a person's access to a document was last ended, since 1970.
    pub async fn revoked_at(&self, name: &str, person: &str) -> Stored<Option<Duration>> {
        const FIND: &str = "SELECT revoked_at_milliseconds FROM revoked_people
            WHERE person = $1 AND document IN ($2, $3) ORDER BY 1 DESC LIMIT 1";
        let row = self.first_row(FIND, values![person, name, ALL_DOCUMENTS]).await?;
        row.map(|mut row| row.integer().map(Duration::from_millis)).transpose()
    }
}
