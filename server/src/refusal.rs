//! Why a request is refused or a connection is closed.

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use tokio_tungstenite::tungstenite::protocol::CloseFrame;

use crate::metrics::METRICS;
use crate::store::{Ailment, StoreError};

/// The most that a WebSocket's close frame can say.
const REASON_BYTES: usize = 123;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("{0}")]
    Invalid(String),
    #[error("{0}")]
    Unauthorized(&'static str),
    #[error("{0}")]
    Forbidden(&'static str),
    #[error("the change is not allowed: {0}")]
    NotAllowed(String),
    /// The request's `Host` or `Origin` is not among those that the flags name.
    #[error("{0}")]
    OtherSite(&'static str),
    #[error("this route does not take that method")]
    Method,
    #[error("there is no such document")]
    Deleted,
    #[error("the document was deleted, and another has its name")]
    Superseded,
    #[error("the document is at revision {0}")]
    OtherRevision(u32),
    #[error("{0}")]
    Unwritable(Ailment),
    #[error("whether the change was stored is not known")]
    Unsure,
    #[error("there is no such {0}")]
    Missing(&'static str),
    #[error("{0} took too long")]
    Slow(&'static str),
    #[error("a document of this name exists")]
    Exists,
    #[error("this member has connected again")]
    Replaced,
    #[error("the document has no such member, or it is another person's")]
    UnknownMember,
    #[error("the {0} is over the limit of {1} bytes")]
    TooLarge(&'static str, usize),
    #[error("over the limit of {1} {0}")]
    TooMany(&'static str, usize),
    #[error("the server failed on this document; its log tells why")]
    Failed,
    #[error("the document has moved; connect again")]
    Moved,
    #[error("the document had no members; connect again")]
    Idle,
    #[error("the new token gives other access; connect again")]
    OtherAccess,
    #[error("the server is shutting down; connect again")]
    Draining,
    #[error("the {0} cannot be reached; try again")]
    Unreachable(&'static str),
}

/// Why a response is a refusal, for the log.
#[derive(Clone)]
pub struct Reason(pub String);

impl Refusal {
    fn status(&self) -> StatusCode {
        match self {
            Self::Invalid(_) => StatusCode::BAD_REQUEST,
            Self::Unauthorized(_) => StatusCode::UNAUTHORIZED,
            Self::Forbidden(_) | Self::NotAllowed(_) | Self::OtherSite(_) => StatusCode::FORBIDDEN,
            Self::Method => StatusCode::METHOD_NOT_ALLOWED,
            Self::Unsure => StatusCode::GATEWAY_TIMEOUT,
            Self::Missing(_) | Self::Deleted => StatusCode::NOT_FOUND,
            Self::Slow(_) => StatusCode::REQUEST_TIMEOUT,
            Self::Exists | Self::Replaced | Self::OtherRevision(_) => StatusCode::CONFLICT,
            Self::UnknownMember | Self::Superseded => StatusCode::GONE,
            Self::TooLarge(..) => StatusCode::PAYLOAD_TOO_LARGE,
            Self::TooMany(..) => StatusCode::TOO_MANY_REQUESTS,
            Self::Failed => StatusCode::INTERNAL_SERVER_ERROR,
            Self::Moved
            | Self::OtherAccess
            | Self::Idle
            | Self::Draining
            | Self::Unreachable(_)
            | Self::Unwritable(_) => StatusCode::SERVICE_UNAVAILABLE,
        }
    }

    /// A word for a refusal that a provider must tell from others of its status.
    pub fn cause(&self) -> Option<&'static str> {
        match self {
            Self::Deleted | Self::Superseded => Some("deleted"),
            Self::OtherSite(_) => Some("otherSite"),
            _ => None,
        }
    }

    /// A browser hides the status of a failed handshake from the page, so sockets are told in a close frame.
    pub fn into_close_frame(self) -> CloseFrame {
        METRICS.count_refusal(self.status());
        let mut reason = self.to_string();
        reason.truncate(reason.floor_char_boundary(REASON_BYTES));
        CloseFrame { code: (4000 + self.status().as_u16()).into(), reason: reason.into() }
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        METRICS.count_refusal(self.status());
        let mut response = (self.status(), Json(serde_json::json!({ "error": self.to_string() }))).into_response();
        let hint = match self.status() {
            StatusCode::UNAUTHORIZED => Some((header::WWW_AUTHENTICATE, "Bearer")),
            StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => Some((header::RETRY_AFTER, "1")),
            _ => None,
        };
        response.headers_mut().extend(hint.map(|(name, value)| (name, HeaderValue::from_static(value))));
        response.extensions_mut().insert(Reason(self.to_string()));
        response
    }
}

impl From<StoreError> for Refusal {
    fn from(error: StoreError) -> Self {
        if !matches!(error, StoreError::Ailing(_)) {
            tracing::warn!(%error, "the database failed");
        }
        error.ailment().map_or(Self::Unreachable("database"), Self::Unwritable)
    }
}

impl From<lychgate::Error> for Refusal {
    fn from(error: lychgate::Error) -> Self {
        match error {
            lychgate::Error::ReadOnly => crate::tokens::READ_ONLY,
            lychgate::Error::NotPermitted(cause) => Self::NotAllowed(cause),
            lychgate::Error::Full(limit) => Self::TooLarge("document", limit),
            error => Self::Invalid(error.to_string()),
        }
    }
}
