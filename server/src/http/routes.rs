//! The routes. Any server answers them from the database, whichever owns the document.

use std::sync::Arc;

use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router, middleware};
use futures_util::StreamExt;
use hyper::body::Body as _;
use lychgate::{Format, Sequencer};
use tokio::time::timeout;

use super::{gate, page};
use crate::metrics::METRICS;
use crate::refusal::Refusal;
use crate::rooms::{restore, with_file_work};
use crate::tokens::{Access, Grant, READ_ONLY, random};
use crate::{Server, socket};

type Shared = State<Arc<Server>>;

const NO_DOCUMENT: Refusal = Refusal::Missing("document");

pub(super) fn router(server: Arc<Server>) -> Router {
    Router::new()
        .route("/documents/{name}", get(download).put(create).delete(delete))
        .route("/documents/{name}/members", get(members))
        .route("/documents/{name}/socket", get(connect))
        .route("/health", get(health))
        .route("/metrics", get(async || ([(header::CONTENT_TYPE, "text/plain; version=0.0.4")], METRICS.to_string())))
        .fallback(get(page::serve))
        .layer(middleware::from_fn_with_state(server.clone(), gate::guard))
        .with_state(server)
}

async fn create(State(server): Shared, grant: Grant, body: Body) -> Result<StatusCode, Refusal> {
    ensure_writer(&grant)?;
    let (file, limit) = (read_upload(&server, body).await?, server.settings.max_document_bytes);
    // Documents that start alike must not take each other's members.
    let identity = random()?.to_le_bytes();
    let (revision, snapshot) = with_file_work(&server, async { Ok(file) }, move |file| {
        let sequencer = if file.is_empty() { Ok(Sequencer::new()) } else { Sequencer::open(&file) };
        let sequencer = sequencer.map(|sequencer| sequencer.with_identity(&identity));
        let opened = sequencer.and_then(|sequencer| Ok((sequencer.revision(), sequencer.snapshot()?)));
        opened.map_err(|error| Refusal::Invalid(error.to_string()))
    })
    .await?;
    if snapshot.len() > limit {
        return Err(Refusal::TooLarge("document", limit));
    }
    server
        .store
        .create(&grant.document, revision, snapshot)
        .await?
        .then_some(StatusCode::CREATED)
        .ok_or(Refusal::Exists)
}

async fn read_upload(server: &Server, body: Body) -> Result<Vec<u8>, Refusal> {
    let (limit, mut file) = (server.settings.max_upload_bytes, Vec::new());
    let ensure_fit = |bytes: u64| if bytes <= limit as u64 { Ok(()) } else { Err(Refusal::TooLarge("file", limit)) };
    ensure_fit(body.size_hint().lower())?;
    let mut parts = body.into_data_stream();
    while let Some(part) =
        timeout(server.settings.patience(), parts.next()).await.map_err(|_| Refusal::Slow("the upload"))?
    {
        let part = part.map_err(|error| Refusal::Invalid(error.to_string()))?;
        ensure_fit((file.len() + part.len()) as u64)?;
        file.extend_from_slice(&part);
    }
    Ok(file)
}

async fn download(State(server): Shared, grant: Grant) -> Result<Response, Refusal> {
    let document = server.store.find(&grant.document).await?.ok_or(NO_DOCUMENT)?;
    let loaded = async { server.store.load(document).await?.ok_or(NO_DOCUMENT) };
    let file = with_file_work(&server, loaded, |loaded| {
        restore(&loaded)?.save(Format::Odt).map_err(|error| Refusal::Invalid(error.to_string()))
    });
    // A name has no character that means anything in a header.
    let disposition = format!("attachment; filename=\"{}.odt\"", grant.document.trim_end_matches(".odt"));
    let headers = [
        (header::CONTENT_TYPE, "application/vnd.oasis.opendocument.text"),
        (header::CONTENT_DISPOSITION, &disposition),
    ];
    Ok((headers, file.await?).into_response())
}

async fn delete(State(server): Shared, grant: Grant) -> Result<StatusCode, Refusal> {
    ensure_writer(&grant)?;
    server.store.delete(&grant.document).await?.then_some(StatusCode::NO_CONTENT).ok_or(NO_DOCUMENT)
}

async fn members(State(server): Shared, grant: Grant) -> Result<Response, Refusal> {
    let document = server.store.find(&grant.document).await?.ok_or(NO_DOCUMENT)?;
    let members = server.store.members(document).await?.into_iter();
    let members = members.map(|(member, person)| serde_json::json!({ "member": member, "person": person }));
    Ok(Json(members.collect::<Vec<_>>()).into_response())
}

async fn connect(State(server): Shared, grant: Result<Grant, Refusal>, request: Request) -> Result<Response, Refusal> {
    socket::upgrade(server, grant, request).await
}

async fn health(State(server): Shared) -> Result<&'static str, Refusal> {
    server.store.check().await?;
    Ok("ok\n")
}

fn ensure_writer(grant: &Grant) -> Result<(), Refusal> {
    if grant.access == Access::Write { Ok(()) } else { Err(READ_ONLY) }
}
