//! Why a request is refused or a connection is closed.

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use tokio_tungstenite::tungstenite::protocol::CloseFrame;

use crate::metrics::METRICS;
use crate::store::StoreError;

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
    #[error("the server is shutting down; connect again")]
    Draining,
    #[error("the {0} cannot be reached; try again")]
    Unreachable(&'static str),
}

impl Refusal {
    fn status(&self) -> StatusCode {
        match self {
            Self::Invalid(_) => StatusCode::BAD_REQUEST,
            Self::Unauthorized(_) => StatusCode::UNAUTHORIZED,
            Self::Forbidden(_) => StatusCode::FORBIDDEN,
            Self::Missing(_) => StatusCode::NOT_FOUND,
            Self::Slow(_) => StatusCode::REQUEST_TIMEOUT,
            Self::Exists | Self::Replaced => StatusCode::CONFLICT,
            Self::UnknownMember => StatusCode::GONE,
            Self::TooLarge(..) => StatusCode::PAYLOAD_TOO_LARGE,
            Self::TooMany(..) => StatusCode::TOO_MANY_REQUESTS,
            Self::Failed => StatusCode::INTERNAL_SERVER_ERROR,
            Self::Moved | Self::Idle | Self::Draining | Self::Unreachable(_) => StatusCode::SERVICE_UNAVAILABLE,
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
        response
    }
}

impl From<StoreError> for Refusal {
    fn from(error: StoreError) -> Self {
        tracing::warn!(%error, "the database failed");
        Self::Unreachable("database")
    }
}
