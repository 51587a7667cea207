//! Who gets in: the checks of `Host`, `Origin` and the token.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Instant;

use axum::extract::{FromRequestParts, Path, Query, Request, State};
use axum::http::request::Parts;
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;

use crate::refusal::Refusal;
use crate::settings::Settings;
use crate::tokens::{Access, Grant};
use crate::{Server, socket};

const NAME_BYTES: usize = 128;
const PERSON_BYTES: usize = 256;

/// Keeps other sites' pages out, also those that point a name of their own at this machine.
pub(super) async fn guard(State(server): State<Arc<Server>>, request: Request, next: Next) -> Response {
    let (start, method, uri) = (Instant::now(), request.method().clone(), request.uri().clone());
    let origin = request.headers().get(header::ORIGIN).cloned();
    let mut response = match check_site(&server.settings, request.headers()) {
        Err(refusal) => refusal.into_response(),
        Ok(()) => {
            let mut response = if method == Method::OPTIONS { preflight() } else { next.run(request).await };
            response.headers_mut().extend(origin.map(|origin| (header::ACCESS_CONTROL_ALLOW_ORIGIN, origin)));
            response
        }
    };
    let headers = response.headers_mut();
    headers.insert(header::VARY, HeaderValue::from_static("origin"));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    // The query is left out: it holds a member's ticket.
    let (status, milliseconds) = (response.status().as_u16(), start.elapsed().as_millis() as u64);
    if uri.path().starts_with("/documents/") || status >= 400 {
        tracing::info!(%method, path = uri.path(), status, milliseconds, "request");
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
    let host = host.filter(|host| is_ours(host.host())).ok_or(Refusal::Forbidden("this Host is not among --hosts"))?;
    let Some(origin) = headers.get(header::ORIGIN) else { return Ok(()) };
    let origin = origin.to_str().unwrap_or_default();
    let is_own = origin.strip_prefix("https://").or(origin.strip_prefix("http://")).is_some_and(|site| host == site);
    if is_own || is_listed(&settings.origins, origin) {
        Ok(())
    } else {
        Err(Refusal::Forbidden("this Origin is not among --origins"))
    }
}

fn preflight() -> Response {
    let allowed = [
        (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, PUT, DELETE"),
        (header::ACCESS_CONTROL_ALLOW_HEADERS, "authorization, content-type"),
    ];
    (StatusCode::NO_CONTENT, allowed).into_response()
}

/// Without a key, a request may say whom it is from.
#[derive(Deserialize)]
struct Claimed {
    person: Option<String>,
}

/// A valid token for the document in the path.
impl FromRequestParts<Arc<Server>> for Grant {
    type Rejection = Refusal;

    async fn from_request_parts(request: &mut Parts, server: &Arc<Server>) -> Result<Self, Refusal> {
        let document = Path::<String>::from_request_parts(request, server).await.map(|name| name.0).unwrap_or_default();
        let grant = match &server.key {
            Some(key) => key.verify(token(&request.headers).ok_or(Refusal::Unauthorized("a token is needed"))?)?,
            None => {
                let claimed = Query::<Claimed>::try_from_uri(&request.uri).ok().and_then(|claimed| claimed.0.person);
                let person = claimed.unwrap_or_else(|| "anonymous".into());
                Self { document: document.clone(), person, access: Access::Write, expiry: f64::INFINITY, start: None }
            }
        };
        if grant.document != document {
            return Err(Refusal::Forbidden("the token is for another document"));
        }
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
        if !(1..=NAME_BYTES).contains(&document.len()) || !document.bytes().all(is_plain) {
            return Err(Refusal::Invalid(format!(
                "a name has 1 to {NAME_BYTES} ASCII letters, digits, '-', '_' or '.'"
            )));
        }
        if !(1..=PERSON_BYTES).contains(&grant.person.len()) || grant.person.contains(char::is_control) {
            return Err(Refusal::Invalid(format!("a person has 1 to {PERSON_BYTES} bytes, and no control character")));
        }
        server.requests.spend(&grant.person, Instant::now())?;
        Ok(grant)
    }
}

fn token(headers: &HeaderMap) -> Option<&str> {
    let authorization = headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
    let bearer = authorization.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map(|(_, token)| token);
    bearer.or_else(|| socket::protocols(headers).find_map(|protocol| protocol.strip_prefix("bearer.")))
}
