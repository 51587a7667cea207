//! Passes a member's connection on to the document's owner, byte for byte. The owner checks the token again.

use std::error::Error;
use std::io;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use axum::body::Body;
use axum::http::request::Parts;
use axum::http::{HeaderValue, Request, StatusCode};
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, split};
use tokio::net::TcpStream;
use tokio::time::{sleep, timeout};

use crate::Server;
use crate::metrics::METRICS;

const MARK: &str = "lychgate-forwarded";
/// After this the database is asked again who the owner is.
const ANSWER_TIME: Duration = Duration::from_secs(1);
const BUFFER_BYTES: usize = 4 << 10;

pub(super) fn is_forwarded(request: &Parts) -> bool {
    request.headers.contains_key(MARK)
}

pub(super) async fn connect(address: &str, request: &Parts) -> Result<TokioIo<Upgraded>, Box<dyn Error + Send + Sync>> {
    let mut onward = Request::new(Body::empty());
    (*onward.uri_mut(), *onward.headers_mut()) = (request.uri.clone(), request.headers.clone());
    onward.headers_mut().insert(MARK, HeaderValue::from_static("1"));
    let connecting = async {
        let stream = TcpStream::connect(address).await?;
        stream.set_nodelay(true)?;
        let (mut sender, connection) = hyper::client::conn::http1::handshake(TokioIo::new(stream)).await?;
        tokio::spawn(timeout(ANSWER_TIME, connection.with_upgrades()));
        let response = sender.send_request(onward).await?;
        if response.status() != StatusCode::SWITCHING_PROTOCOLS {
            return Err(format!("it answers {}", response.status()).into());
        }
        Ok(TokioIo::new(hyper::upgrade::on(response).await?))
    };
    timeout(ANSWER_TIME, connecting).await?
}

/// Copies both ways until either side closes, or nothing moves any more.
pub(super) async fn carry(server: &Server, member: TokioIo<Upgraded>, owner: TokioIo<Upgraded>) {
    let _counted = METRICS.forwarded.count();
    let ((from_member, to_member), (from_owner, to_owner)) = (split(member), split(owner));
    let (has_moved, mut draining) = (AtomicBool::new(true), server.draining.subscribe());
    let upward = async {
        // If the owner takes no more, its last words are still on their way down.
        if copy(from_member, to_owner, &has_moved).await.is_err() {
            sleep(ANSWER_TIME).await;
        }
    };
    let standstill = async {
        while has_moved.swap(false, Relaxed) {
            sleep(2 * server.settings.patience()).await;
        }
    };
    tokio::select! {
        () = upward => {}
        _ = copy(from_owner, to_member, &has_moved) => {}
        () = standstill => {}
        _ = draining.wait_for(|is_draining| *is_draining) => {}
    }
}

async fn copy(
    mut from: impl AsyncRead + Unpin,
    mut to: impl AsyncWrite + Unpin,
    has_moved: &AtomicBool,
) -> io::Result<()> {
    let mut buffer = vec![0; BUFFER_BYTES];
    while let length @ 1.. = from.read(&mut buffer).await? {
        to.write_all(&buffer[..length]).await?;
        has_moved.store(true, Relaxed);
    }
    Ok(())
}
