//! Creating and deleting a document, and listing its members. Any server answers these from the database.

use std::sync::Arc;

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use futures_util::StreamExt;
use hyper::body::Body as _;
use lychgate::Sequencer;
use serde_json::{Value, json};
use tokio::time::timeout;

use crate::Server;
use crate::refusal::Refusal;
use crate::store::CutSnapshot;
use crate::tokens::{Access, Grant, random};

pub(super) const NO_DOCUMENT: Refusal = Refusal::Missing("document");

pub(super) async fn create(State(server): State<Arc<Server>>, grant: Grant, body: Body) -> Result<StatusCode, Refusal> {
    grant.ensure(Access::Write)?;
    let (file, limit) = (read_upload(&server, "file", body).await?, server.settings.max_document_bytes);
    // Documents that start alike must not take each other's members.
    let identity = random()?.to_le_bytes();
    let open = move |file: Vec<u8>| {
        let sequencer =
            if file.is_empty() { Sequencer::new() } else { Sequencer::open(&file)? }.with_identity(&identity);
        if sequencer.size() > limit {
            return Err(Refusal::TooLarge("document", limit));
        }
        let snapshot = sequencer.snapshot()?;
        Sequencer::restore(&snapshot, &[])?;
        Ok(CutSnapshot::of(sequencer.revision(), &snapshot))
    };
    let snapshot = server.file_work.run(async { Ok(file) }, open).await?;
    if !server.store.create(&grant.document, snapshot).await? {
        return Err(Refusal::Exists);
    }
    tracing::info!(document = grant.document, person = grant.person, "created");
    Ok(StatusCode::CREATED)
}

pub(super) async fn read_upload(server: &Server, what: &'static str, body: Body) -> Result<Vec<u8>, Refusal> {
    let (limit, mut upload) = (server.settings.max_upload_bytes, Vec::new());
    let ensure_fit = |bytes: u64| if bytes <= limit as u64 { Ok(()) } else { Err(Refusal::TooLarge(what, limit)) };
    ensure_fit(body.size_hint().lower())?;
    let mut parts = body.into_data_stream();
    while let Some(part) =
        timeout(server.settings.patience(), parts.next()).await.map_err(|_| Refusal::Slow("the upload"))?
    {
        let part = part.map_err(|error| Refusal::Invalid(error.to_string()))?;
        ensure_fit((upload.len() + part.len()) as u64)?;
        upload.extend_from_slice(&part);
    }
    Ok(upload)
}

pub(super) async fn delete(State(server): State<Arc<Server>>, grant: Grant) -> Result<StatusCode, Refusal> {
    grant.ensure(Access::Write)?;
    if !server.store.delete(&grant.document).await? {
        return Err(NO_DOCUMENT);
    }
    tracing::info!(document = grant.document, person = grant.person, "deleted");
    Ok(StatusCode::NO_CONTENT)
}

pub(super) async fn members(State(server): State<Arc<Server>>, grant: Grant) -> Result<Json<Vec<Value>>, Refusal> {
    let document = server.store.find(&grant.document).await?.ok_or(NO_DOCUMENT)?;
    let mut members = server.store.members(document).await?;
    members.retain(|(_, person)| grant.access >= server.settings.list_members || *person == grant.person);
    Ok(Json(members.into_iter().map(|(member, person)| json!({ "member": member, "person": person })).collect()))
}
