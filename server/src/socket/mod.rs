//! A member's WebSocket: served here if this server owns the document, and else passed on to the one that does.

mod admission;
mod link;
mod member;

use std::sync::Arc;

use axum::body::Body;
use axum::extract::Request;
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::Response;
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use tokio_tungstenite::tungstenite::handshake::derive_accept_key;
use tracing::Instrument;

use self::admission::Returning;
use self::link::Link;
use crate::Server;
use crate::forward::{self, Way};
use crate::http::Place;
use crate::refusal::{Reason, Refusal};
use crate::rooms::Guest;
use crate::tokens::{Access, Grant};

/// A reader sends only greetings, presence and tokens.
const READER_MESSAGE_BYTES: usize = 16 << 10;

/// The WebSocket subprotocol. The second adds text messages, and cuts long binary ones into parts.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Protocol {
    First,
    Second,
}

enum Route {
    Here(Guest, Grant, Returning),
    Onward(TokioIo<Upgraded>),
    Nowhere(Refusal),
}

impl Protocol {
    /// The newest that a request offers.
    pub fn of(headers: &HeaderMap) -> Option<Self> {
        [Self::Second, Self::First].into_iter().find(|protocol| protocols(headers).any(|name| name == protocol.name()))
    }

    fn name(self) -> &'static str {
        match self {
            Self::First => "lychgate.1",
            Self::Second => "lychgate.2",
        }
    }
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
    let (mut response, protocol) = handshake(request.headers())?;
    let upgraded = hyper::upgrade::on(&mut request);
    let (request, _) = request.into_parts();
    let route = match route(&server, grant, &request).await {
        // The server that passed it on looks for the owner again.
        Err(Refusal::Moved | Refusal::Draining) if forward::is_forwarded(&request) => return Err(Refusal::Moved),
        route => route.unwrap_or_else(Route::Nowhere),
    };
    if let Route::Nowhere(refusal) = &route {
        response.extensions_mut().insert(Reason(refusal.to_string()));
    }
    let place = request.extensions.get::<Arc<Place>>().cloned();
    tokio::spawn(async move {
        let Ok(upgraded) = upgraded.await else { return };
        let patience = server.settings.patience();
        match route {
            Route::Here(room, grant, returning) => {
                let limit = match grant.access {
                    Access::Read => READER_MESSAGE_BYTES,
                    _ => server.settings.max_upload_bytes,
                };
                let Some(link) = Link::new(upgraded, protocol, limit, patience).await else { return };
                let span = tracing::error_span!("member", document = room.name, person = grant.person);
                member::serve(&server, room, grant, returning, link).instrument(span).await;
            }
            Route::Onward(owner) => forward::carry(&server, TokioIo::new(upgraded), owner).await,
            Route::Nowhere(refusal) => {
                let Some(link) = Link::new(upgraded, protocol, READER_MESSAGE_BYTES, patience).await else { return };
                link.close(refusal).await;
            }
        }
        drop(place);
    });
    Ok(response)
}

fn handshake(headers: &HeaderMap) -> Result<(Response, Protocol), Refusal> {
    let has = |name, value: &str| {
        headers.get(name).is_some_and(|found| found.as_bytes().eq_ignore_ascii_case(value.as_bytes()))
    };
    let no_socket =
        || Refusal::Invalid("this route takes a WebSocket with the protocol lychgate.1 or lychgate.2".into());
    let (key, protocol) = headers.get(header::SEC_WEBSOCKET_KEY).zip(Protocol::of(headers)).ok_or_else(no_socket)?;
    if !has(header::SEC_WEBSOCKET_VERSION, "13") {
        return Err(no_socket());
    }
    if !has(header::UPGRADE, "websocket") {
        return Err(Refusal::Invalid("the WebSocket's Upgrade header is missing: the proxy must pass it on".into()));
    }
    let response = Response::builder()
        .status(StatusCode::SWITCHING_PROTOCOLS)
        .header(header::CONNECTION, "upgrade")
        .header(header::UPGRADE, "websocket")
        .header(header::SEC_WEBSOCKET_ACCEPT, derive_accept_key(key.as_bytes()))
        .header(header::SEC_WEBSOCKET_PROTOCOL, HeaderValue::from_static(protocol.name()));
    Ok((response.body(Body::empty()).map_err(|_| Refusal::Failed)?, protocol))
}

async fn route(server: &Arc<Server>, grant: Result<Grant, Refusal>, request: &Parts) -> Result<Route, Refusal> {
    let (grant, returning) = (grant?, Returning::of(request)?);
    match forward::find_for_socket(server, &grant.document, request).await {
        Ok(Way::Here(room)) => Ok(Route::Here(room, grant, returning)),
        Ok(Way::Onward(owner)) => Ok(Route::Onward(owner)),
        Err(Refusal::Missing(_)) if returning.was_deleted(server).await? => Err(Refusal::Deleted),
        Err(refusal) => Err(refusal),
    }
}
