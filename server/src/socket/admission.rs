//! Letting a member in: who they are, their seat, and the welcome.

use std::sync::Arc;

use axum::extract::Query;
use axum::http::request::Parts;
use lychgate::{MemberId, Revision};
use serde::Deserialize;
use tokio_tungstenite::tungstenite::Message;

use super::link::{Link, Parting};
use crate::Server;
use crate::http::ensure_not_revoked;
use crate::outlet::Outlet;
use crate::refusal::Refusal;
use crate::rooms::{self, Arrival, Room, Seat, Snapshot};
use crate::tokens::{self, Access, Grant};

/// What a member who comes back was told at first.
#[derive(Deserialize)]
pub(super) struct Returning {
    member: Option<MemberId>,
    #[serde(default)]
    ticket: String,
}

pub(super) struct Admitted {
    pub(super) seat: Seat,
    ticket: String,
    /// For a new member.
    snapshot: Option<Arc<Snapshot>>,
    since: Revision,
}

impl Returning {
    /// A subprotocol reaches no access log. The first protocol had them in the query.
    pub(super) fn of(request: &Parts) -> Result<Self, Refusal> {
        let Some(offered) = super::protocols(&request.headers).find_map(|name| name.strip_prefix("member.")) else {
            return Query::try_from_uri(&request.uri)
                .map(|query| query.0)
                .map_err(|error| Refusal::Invalid(error.body_text()));
        };
        let malformed = || Refusal::Invalid("a member who comes back offers member.ID.TICKET".into());
        let (member, ticket) = offered.split_once('.').ok_or_else(malformed)?;
        Ok(Self { member: Some(MemberId(member.parse().map_err(|_| malformed())?)), ticket: ticket.into() })
    }

    fn has_ticket(&self) -> bool {
        !self.ticket.is_empty() && self.ticket.bytes().all(|digit| digit.is_ascii_hexdigit())
    }

    pub(super) async fn was_deleted(&self, server: &Server) -> Result<bool, Refusal> {
        Ok(self.has_ticket() && server.store.was_deleted(&self.ticket).await?)
    }

    /// The revision that they joined at.
    async fn check(&self, server: &Server, room: &Room, grant: &Grant, member: MemberId) -> Result<Revision, Refusal> {
        // A member may have seen a newer owner's revisions, which a sequencer that is behind would take for forgery.
        if !server.store.is_current(room.tenure).await? {
            return Err(room.end(Refusal::Moved));
        }
        if Seat::is_passing(member) && grant.access == Access::Read {
            // Nothing says when they joined, so they may be anybody.
            return Ok(room.stored());
        }
        if self.has_ticket()
            && let Some(since) =
                server.store.member_since(room.tenure.document, member, &grant.person, &self.ticket).await?
        {
            return Ok(since);
        }
        Err(if self.was_deleted(server).await? { Refusal::Superseded } else { Refusal::UnknownMember })
    }
}

pub(super) async fn admit(
    server: &Server,
    room: &Arc<Room>,
    grant: &Grant,
    returning: Returning,
    outlet: Arc<Outlet>,
) -> Result<Admitted, Refusal> {
    room.opened().await?;
    if grant.access > Access::Read {
        room.ensure_writable(server).await?;
    }
    let (member, ticket, snapshot, since) = match returning.member {
        Some(member) => {
            let since = returning.check(server, room, grant, member).await?;
            (member, returning.ticket, None, since)
        }
        None => {
            room.turn().await?.work(false, |room| room.seats.ensure_room(None, &grant.person, &server.settings))?;
            // Read first: if the tenure still lasts afterwards, the snapshot is not a newer owner's.
            let snapshot = rooms::snapshot_for_joiner(server, room).await?;
            let (ticket, since) = (format!("{:032x}", tokens::random()?), snapshot.revision);
            (enrol(server, room, grant, &ticket, since).await?, ticket, Some(snapshot), since)
        }
    };
    let arrival = Arrival { member, person: &grant.person, outlet };
    let seat = room.turn().await?.work(false, |sequencing| sequencing.seat(arrival, &server.settings))?;
    Ok(Admitted { seat, ticket, snapshot, since })
}

/// Stores a new member. A reader gets in even if that cannot be done.
async fn enrol(
    server: &Server,
    room: &Room,
    grant: &Grant,
    ticket: &str,
    since: Revision,
) -> Result<MemberId, Refusal> {
    let store = async {
        room.ensure_writable(server).await?;
        let member = room.turn().await?.work(false, |sequencing| sequencing.seats.new_member())?;
        let is_added = server.store.add_member(room.tenure, member, &grant.person, ticket, since).await?;
        if is_added { Ok(member) } else { Err(room.end(Refusal::Moved)) }
    };
    match store.await {
        Err(Refusal::Unwritable(_)) if grant.access == Access::Read => {
            if server.store.is_current(room.tenure).await? {
                Seat::passing_id()
            } else {
                Err(room.end(Refusal::Moved))
            }
        }
        stored => stored,
    }
}

impl Admitted {
    /// Tells the member who they are. A new one gets a ticket to come back with, and a snapshot.
    pub(super) async fn welcome(
        self,
        server: &Server,
        room: &Room,
        grant: &Grant,
        link: &mut Link,
    ) -> Result<(), Parting> {
        // From here on the room hears of a revocation. This finds one that came since the token was checked.
        ensure_not_revoked(server, grant).await?;
        if server.settings.hide_removed {
            room.turn().await?.work(false, |sequencing| sequencing.withhold_log(self.seat, self.since))?;
        }
        let (snapshot, permit) = (self.snapshot.as_ref().map_or(&[][..], |snapshot| &snapshot.bytes), grant.permit());
        let welcome = serde_json::json!({
            "member": self.seat.member,
            "ticket": self.ticket,
            "person": grant.person,
            "readOnly": grant.access == Access::Read,
            "snapshotBytes": snapshot.len(),
            "revision": room.stored(),
            "role": permit.role(),
            "name": permit.name(),
            "isPassing": Seat::is_passing(self.seat.member),
        });
        link.send(Message::text(welcome.to_string())).await?;
        link.send_in_parts(snapshot).await
    }
}
