//! The routes for a host's backend: editing, forgetting, ending a person's access, and the list of changes.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Json;
use axum::body::Bytes;
use axum::extract::{Query, Request, State};
use axum::http::request::Parts;
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use lychgate::operations::{Batch, Operation};
use lychgate::{MemberId, Revision};
use serde::Deserialize;
use serde_json::{Value, json};

use super::documents::read_upload;
use super::grants::{check_person, path_part};
use crate::Server;
use crate::forward::{self, Way};
use crate::refusal::Refusal;
use crate::rooms::{self, Room};
use crate::store::Cursor;
use crate::tokens::{Access, Grant};

/// The ticket of the member who makes a person's changes by request. No WebSocket can show it, as it is not hexadecimal.
const BACKEND_TICKET: &str = "backend";
const CHANGES_AT_ONCE: i64 = 1000;
const LONGEST_WAIT_SECONDS: u64 = 50;
const CHANGES_CHECK_TIME: Duration = Duration::from_millis(250);

type Shared = State<Arc<Server>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Edit {
    operations: Vec<Operation>,
    /// The revision that the positions count in. At any other, nothing is done.
    revision: Option<Revision>,
}

#[derive(Deserialize)]
struct ChangesQuery {
    after: Option<String>,
    #[serde(default)]
    wait: u64,
}

pub(super) async fn edit(State(server): Shared, grant: Grant, request: Request) -> Result<Response, Refusal> {
    grant.ensure(Access::Comment)?;
    let (request, body) = request.into_parts();
    let body = Bytes::from(read_upload(&server, "request", body).await?);
    let room = match forward::find_for_request(&server, &grant.document, &request, body.clone()).await? {
        Way::Here(room) => room,
        Way::Onward(response) => return Ok(response),
    };
    let Edit { operations, revision } = tokio::task::block_in_place(|| serde_json::from_slice(&body))
        .map_err(|error| Refusal::Invalid(format!("the body must be {{\"operations\": [...]}}: {error}")))?;
    if operations.is_empty() {
        return Err(Refusal::Invalid("there are no operations".into()));
    }
    room.opened().await?;
    room.ensure_writable(&server).await?;
    let member = backend_member(&server, &room, &grant.person).await?;

    let mut turn = room.turn().await?;
    if revision.is_some_and(|revision| revision != turn.revision()) {
        return Err(Refusal::OtherRevision(turn.revision().0));
    }
    turn.work(true, |sequencing| {
        sequencing.apply(&server, &room, member, &grant.permit(), Batch::new(operations).into())
    })?;
    let revision = turn.revision();
    drop(turn);
    if !room.stores(revision).await {
        return Err(Refusal::Unsure);
    }
    tracing::info!(document = grant.document, person = grant.person, revision = revision.0, "edited");
    Ok(Json(json!({ "revision": revision, "member": member })).into_response())
}

async fn backend_member(server: &Server, room: &Room, person: &str) -> Result<MemberId, Refusal> {
    if let Some(member) = server.store.member_with_ticket(room.tenure.document, person, BACKEND_TICKET).await? {
        return Ok(member);
    }
    let member = room.turn().await?.work(false, |sequencing| sequencing.seats.new_member())?;
    let is_added = server.store.add_member(room.tenure, member, person, BACKEND_TICKET, room.stored()).await?;
    if is_added { Ok(member) } else { Err(room.end(Refusal::Moved)) }
}

pub(super) async fn forget(State(server): Shared, grant: Grant, request: Parts) -> Result<Response, Refusal> {
    grant.ensure(Access::Write)?;
    let room = match forward::find_for_request(&server, &grant.document, &request, Bytes::new()).await? {
        Way::Here(room) => room,
        Way::Onward(response) => return Ok(response),
    };
    room.opened().await?;
    rooms::forget_removed(&server, &room).await?;
    tracing::info!(document = grant.document, person = grant.person, "forgot removed text");
    Ok(StatusCode::NO_CONTENT.into_response())
}

async fn person_in(request: &mut Parts, grant: &Grant) -> Result<String, Refusal> {
    grant.ensure(Access::Write)?;
    let person = path_part(request, "person").await;
    check_person(&person).map(|()| person)
}

pub(super) async fn revoke(State(server): Shared, grant: Grant, mut request: Parts) -> Result<StatusCode, Refusal> {
    let whose = person_in(&mut request, &grant).await?;
    server.store.revoke(&grant.document, &whose).await?;
    tracing::info!(document = grant.document, person = grant.person, whose, "revoked");
    Ok(StatusCode::NO_CONTENT)
}

pub(super) async fn lift_revocation(
    State(server): Shared,
    grant: Grant,
    mut request: Parts,
) -> Result<StatusCode, Refusal> {
    let whose = person_in(&mut request, &grant).await?;
    if !server.store.lift_revocation(&grant.document, &whose).await? {
        return Err(Refusal::Missing("revocation"));
    }
    tracing::info!(document = grant.document, person = grant.person, whose, "lifted a revocation");
    Ok(StatusCode::NO_CONTENT)
}

pub(super) async fn changes(State(server): Shared, _: Grant, uri: Uri) -> Result<Json<Value>, Refusal> {
    let Query(ChangesQuery { after, wait }) =
        Query::try_from_uri(&uri).map_err(|error| Refusal::Invalid(error.body_text()))?;
    let mut cursor = match after.as_deref() {
        None | Some("") => Cursor::default(),
        Some(after) => {
            Cursor::parse(after).ok_or_else(|| Refusal::Invalid("after must be a cursor from this route".into()))?
        }
    };
    let end = Instant::now() + Duration::from_secs(wait.min(LONGEST_WAIT_SECONDS));
    loop {
        let changes = server.store.changes(&mut cursor, CHANGES_AT_ONCE).await?;
        if !changes.is_empty() || Instant::now() >= end || *server.draining.borrow() {
            return Ok(Json(json!({ "changes": changes, "cursor": cursor.to_string() })));
        }
        tokio::time::sleep(CHANGES_CHECK_TIME).await;
    }
}
