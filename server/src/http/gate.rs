//! What every request passes: the checks of `Host` and `Origin`, the headers that browsers need, and the log.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Instant;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use crate::Server;
use crate::refusal::{Reason, Refusal};
use crate::settings::Settings;
use crate::socket::{self, Protocol};

/// Keeps other sites' pages out, also those that point a name of their own at this machine.
pub(super) async fn guard(State(server): State<Arc<Server>>, request: Request, next: Next) -> Response {
    let (start, method, uri) = (Instant::now(), request.method().clone(), request.uri().clone());
    let [host, origin] = [header::HOST, header::ORIGIN].map(|name| request.headers().get(name).cloned());
    let mut response = match check_site(&server.settings, request.headers()) {
        Err(refusal) => {
            let [host, origin] = [&host, &origin].map(|value| value.as_ref().and_then(|value| value.to_str().ok()));
            tracing::warn!(host, origin, reason = %refusal, "a request is for another site");
            // A browser shows a page why a WebSocket was closed, and not why it was never opened.
            if Protocol::of(request.headers()) > Some(Protocol::First) {
                socket::upgrade(server, Err(refusal), request).await.into_response()
            } else {
                refusal.into_response()
            }
        }
        Ok(()) => {
            let mut response = if method == Method::OPTIONS { preflight() } else { next.run(request).await };
            if let Some(origin) = origin {
                let exposed = HeaderValue::from_static("content-disposition, lychgate-revision, retry-after");
                response.headers_mut().insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
                response.headers_mut().insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, exposed);
            }
            response
        }
    };
    let headers = response.headers_mut();
    headers.append(header::VARY, HeaderValue::from_static("origin"));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    // The query is left out: it may hold a member's ticket.
    let (status, milliseconds) = (response.status().as_u16(), start.elapsed().as_millis() as u64);
    if uri.path().starts_with("/documents/") || status >= 400 {
        let reason = response.extensions().get::<Reason>().map(|reason| reason.0.as_str());
        tracing::info!(%method, path = uri.path(), status, milliseconds, reason, "request");
    }
    response
}

fn check_site(settings: &Settings, headers: &HeaderMap) -> Result<(), Refusal> {
    let host = headers.get(header::HOST).and_then(|host| Authority::try_from(host.as_bytes()).ok());
    let is_listed = |list: &[String], name: &str| list.iter().any(|listed| listed.eq_ignore_ascii_case(name));
    let is_ours = |name: &str| {
        name.eq_ignore_ascii_case("localhost")
            || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
            || is_listed(&settings.hosts, name)
    };
    let Some(host) = host.filter(|host| is_ours(host.host())) else {
        return Err(Refusal::OtherSite("this Host is not among --hosts"));
    };
    let Some(origin) = headers.get(header::ORIGIN) else { return Ok(()) };
    let origin = origin.to_str().unwrap_or_default();
    let is_own = origin.strip_prefix("https://").or(origin.strip_prefix("http://")).is_some_and(|site| host == site);
    if is_own || is_listed(&settings.origins, origin) {
        return Ok(());
    }
    Err(Refusal::OtherSite(
        "this Origin is not among --origins, and is not the Host; a proxy must pass Host on as it is",
    ))
}

fn preflight() -> Response {
    let allowed = [
        (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, PUT, POST, DELETE"),
        (header::ACCESS_CONTROL_ALLOW_HEADERS, "authorization, content-type"),
    ];
    (StatusCode::NO_CONTENT, allowed).into_response()
}
