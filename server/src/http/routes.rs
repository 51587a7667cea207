//! The routes.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header;
use axum::response::Response;
use axum::routing::{get, post, put};
use axum::{Router, middleware};

use super::{documents, downloads, gate, host, page};
use crate::metrics::METRICS;
use crate::refusal::Refusal;
use crate::tokens::Grant;
use crate::{Server, socket};

type Shared = State<Arc<Server>>;

pub(super) fn router(server: Arc<Server>) -> Router {
    let revocations = put(host::revoke).delete(host::lift_revocation);
    Router::new()
        .route("/documents/{name}", get(downloads::download).put(documents::create).delete(documents::delete))
        .route("/documents/{name}/members", get(documents::members))
        .route("/documents/{name}/socket", get(connect))
        .route("/documents/{name}/operations", post(host::edit))
        .route("/documents/{name}/forget", post(host::forget))
        .route("/documents/{name}/revoked/{person}", revocations.clone())
        .route("/revoked/{person}", revocations)
        .route("/changes", get(host::changes))
        .route("/health", get(health))
        .route("/health/read", get(health_for_readers))
        .route("/metrics", get(async || ([(header::CONTENT_TYPE, "text/plain; version=0.0.4")], METRICS.to_string())))
        .method_not_allowed_fallback(async || Refusal::Method)
        .fallback(page::serve)
        .layer(middleware::from_fn_with_state(server.clone(), gate::guard))
        .with_state(server)
}

async fn connect(State(server): Shared, grant: Result<Grant, Refusal>, request: Request) -> Result<Response, Refusal> {
    socket::upgrade(server, grant, request).await
}

async fn health(State(server): Shared) -> Result<&'static str, Refusal> {
    server.store.check_writing().await?;
    Ok("ok\n")
}

async fn health_for_readers(State(server): Shared) -> Result<&'static str, Refusal> {
    server.store.check_reading().await?;
    Ok("ok\n")
}
