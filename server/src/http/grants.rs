//! From a request to what its token allows.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use axum::extract::{FromRequestParts, Path, Query};
use axum::http::request::Parts;
use axum::http::{HeaderMap, header};
use serde::Deserialize;

use crate::refusal::Refusal;
use crate::store::ALL_DOCUMENTS;
use crate::tokens::{Access, Grant, REVOKED};
use crate::{Server, socket};

const NAME_BYTES: usize = 128;
const PERSON_BYTES: usize = 256;

/// Without a key, a request may say whom it is from.
#[derive(Deserialize)]
struct Claimed {
    person: Option<String>,
}

/// A valid token for the document in the path, or for all documents if the path names none.
impl FromRequestParts<Arc<Server>> for Grant {
    type Rejection = Refusal;

    async fn from_request_parts(request: &mut Parts, server: &Arc<Server>) -> Result<Self, Refusal> {
        let name = match request.uri.path().starts_with("/documents/") {
            true => Some(path_part(request, "name").await),
            false => None,
        };
        let document = name.as_deref().unwrap_or(ALL_DOCUMENTS);
        let grant = match &server.keys {
            Some(_) => {
                verify(server, token(&request.headers).ok_or(Refusal::Unauthorized("a token is needed"))?, document)?
            }
            None => {
                let claimed = Query::<Claimed>::try_from_uri(&request.uri).ok().and_then(|claimed| claimed.0.person);
                let (document, person) = (document.into(), claimed.unwrap_or_else(|| "anonymous".into()));
                Self { document, person, access: Access::Write, expiry: f64::INFINITY, name: None, issued: None }
            }
        };
        name.as_deref().map_or(Ok(()), check_name)?;
        check_person(&grant.person)?;
        server.requests.spend(&grant.person, Instant::now())?;
        ensure_not_revoked(server, &grant).await?;
        Ok(grant)
    }
}

/// Empty if the path has none, or is not UTF-8.
pub(super) async fn path_part(request: &mut Parts, key: &str) -> String {
    let parts = Path::<HashMap<String, String>>::from_request_parts(request, &()).await;
    parts.ok().and_then(|mut parts| parts.0.remove(key)).unwrap_or_default()
}

/// For a token that comes over a WebSocket.
pub async fn authenticate(server: &Server, token: &str, document: &str) -> Result<Grant, Refusal> {
    let grant = verify(server, token, document)?;
    server.requests.spend(&grant.person, Instant::now())?;
    ensure_not_revoked(server, &grant).await?;
    Ok(grant)
}

/// A token outlasts a revocation only if it says that it was issued later.
pub async fn ensure_not_revoked(server: &Server, grant: &Grant) -> Result<(), Refusal> {
    match server.store.revoked_at(&grant.document, &grant.person).await? {
        Some(revoked) if grant.issued.is_none_or(|issued| issued <= revoked.as_secs_f64()) => Err(REVOKED),
        _ => Ok(()),
    }
}

fn verify(server: &Server, token: &str, document: &str) -> Result<Grant, Refusal> {
    let grant = server.keys.as_ref().ok_or(Refusal::Unauthorized("this server has no key"))?.verify(token)?;
    if grant.document == document { Ok(grant) } else { Err(Refusal::Forbidden("the token is for another document")) }
}

fn check_name(name: &str) -> Result<(), Refusal> {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
    if (1..=NAME_BYTES).contains(&name.len()) && name.bytes().all(is_plain) {
        return Ok(());
    }
    Err(Refusal::Invalid(format!("a name has 1 to {NAME_BYTES} ASCII letters, digits, '-', '_' or '.'")))
}

pub(super) fn check_person(person: &str) -> Result<(), Refusal> {
    if (1..=PERSON_BYTES).contains(&person.len()) && !person.contains(char::is_control) {
        return Ok(());
    }
    Err(Refusal::Invalid(format!("a person has 1 to {PERSON_BYTES} bytes, and no control character")))
}

fn token(headers: &HeaderMap) -> Option<&str> {
    let authorization = headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
    let bearer = authorization.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map(|(_, token)| token);
    bearer.or_else(|| socket::protocols(headers).find_map(|protocol| protocol.strip_prefix("bearer.")))
}
