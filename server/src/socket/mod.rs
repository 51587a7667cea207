//! A member's WebSocket: served here if this server owns the document, and else passed on to the one that does.

mod forward;
mod link;
mod member;

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::body::Body;
use axum::extract::{Query, Request};
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::Response;
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use lychgate::MemberId;
use serde::Deserialize;
use tokio_tungstenite::tungstenite::handshake::derive_accept_key;
use tracing::Instrument;

use self::link::Link;
use crate::Server;
use crate::http::Place;
use crate::refusal::Refusal;
use crate::rooms::{self, Guest, Owner};
use crate::tokens::{Access, Grant};

/// The WebSocket subprotocol, with its version.
const PROTOCOL: &str = "lychgate.1";
/// How long an owner that does not answer is waited for. Its lease ends sooner.
const SEARCH_TIME: Duration = Duration::from_secs(5);
const SEARCH_PAUSE: Duration = Duration::from_millis(100);
/// A reader sends only greetings and presence.
const READER_MESSAGE_BYTES: usize = 16 << 10;

/// What a member who comes back was told at first.
#[derive(Deserialize)]
struct Returning {
    member: Option<MemberId>,
    #[serde(default)]
    ticket: String,
}

enum Route {
    Here(Guest, Grant, Returning),
    Onward(TokioIo<Upgraded>),
    Nowhere(Refusal),
}

/// The subprotocols that a request offers. A browser can set no other header, so its token is among them.
pub fn protocols(headers: &HeaderMap) -> impl Iterator<Item = &str> {
    let lines = headers.get_all(header::SEC_WEBSOCKET_PROTOCOL).iter().filter_map(|line| line.to_str().ok());
    lines.flat_map(|line| line.split(',')).map(str::trim)
}

pub async fn upgrade(
    server: Arc<Server>,
    grant: Result<Grant, Refusal>,
    mut request: Request,
) -> Result<Response, Refusal> {
    let response = handshake(request.headers())?;
    let upgraded = hyper::upgrade::on(&mut request);
    let (request, _) = request.into_parts();
    let route = match route(&server, grant, &request).await {
        // The server that passed it on looks for the owner again.
        Err(Refusal::Moved | Refusal::Draining) if forward::is_forwarded(&request) => return Err(Refusal::Moved),
        route => route.unwrap_or_else(Route::Nowhere),
    };
    let place = request.extensions.get::<Arc<Place>>().cloned();
    tokio::spawn(async move {
        let Ok(upgraded) = upgraded.await else { return };
        let patience = server.settings.patience();
        match route {
            Route::Here(room, grant, returning) => {
                let limit = match grant.access {
                    Access::Read => READER_MESSAGE_BYTES,
                    Access::Write => server.settings.max_upload_bytes,
                };
                let Some(link) = Link::new(upgraded, limit, patience).await else { return };
                let span = tracing::error_span!("member", document = room.name, person = grant.person);
                member::serve(&server, room, grant, returning, link).instrument(span).await;
            }
            Route::Onward(owner) => forward::carry(&server, TokioIo::new(upgraded), owner).await,
            Route::Nowhere(refusal) => {
                let Some(link) = Link::new(upgraded, READER_MESSAGE_BYTES, patience).await else { return };
                link.close(refusal).await;
            }
        }
        drop(place);
    });
    Ok(response)
}

fn handshake(headers: &HeaderMap) -> Result<Response, Refusal> {
    let has = |name, value: &str| {
        headers.get(name).is_some_and(|found| found.as_bytes().eq_ignore_ascii_case(value.as_bytes()))
    };
    let key = headers.get(header::SEC_WEBSOCKET_KEY).filter(|_| {
        has(header::UPGRADE, "websocket")
            && has(header::SEC_WEBSOCKET_VERSION, "13")
            && protocols(headers).any(|protocol| protocol == PROTOCOL)
    });
    let key =
        key.ok_or_else(|| Refusal::Invalid(format!("this route takes a WebSocket with the protocol {PROTOCOL}")))?;
    let response = Response::builder()
        .status(StatusCode::SWITCHING_PROTOCOLS)
        .header(header::CONNECTION, "upgrade")
        .header(header::UPGRADE, "websocket")
        .header(header::SEC_WEBSOCKET_ACCEPT, derive_accept_key(key.as_bytes()))
        .header(header::SEC_WEBSOCKET_PROTOCOL, HeaderValue::from_static(PROTOCOL));
    response.body(Body::empty()).map_err(|_| Refusal::Failed)
}

async fn route(
    server: &Arc<Server>,
    grant: Result<Grant, Refusal>,
    request: &axum::http::request::Parts,
) -> Result<Route, Refusal> {
    let (grant, start) = (grant?, Instant::now());
    let Query(returning) = Query::try_from_uri(&request.uri).map_err(|error| Refusal::Invalid(error.body_text()))?;
    loop {
        match rooms::find(server, &grant.document).await? {
            Owner::Here(room) => return Ok(Route::Here(room, grant, returning)),
            Owner::Elsewhere(_) if forward::is_forwarded(request) => return Err(Refusal::Moved),
            Owner::Elsewhere(address) => match forward::connect(&address, request).await {
                Ok(owner) => return Ok(Route::Onward(owner)),
                Err(error) if start.elapsed() > SEARCH_TIME => {
                    tracing::warn!(document = grant.document, address, %error, "the owner does not answer");
                    return Err(Refusal::Unreachable("document's owner"));
                }
                Err(_) => tokio::time::sleep(SEARCH_PAUSE).await,
            },
        }
    }
}
