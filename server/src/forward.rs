//! Passes a member's connection, or a request, on to the document's owner. The owner checks the token again.

use std::error::Error;
use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use axum::body::{Body, Bytes};
use axum::http::request::Parts;
use axum::http::{HeaderValue, Request, StatusCode, header};
use axum::response::Response;
use hyper::client::conn::http1::{SendRequest, handshake};
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, split};
use tokio::net::TcpStream;
use tokio::time::{sleep, timeout};

use crate::Server;
use crate::metrics::METRICS;
use crate::refusal::Refusal;
use crate::rooms::{self, Guest, Owner};

const MARK: &str = "lychgate-forwarded";
/// After this the database is asked again who the owner is.
const ANSWER_TIME: Duration = Duration::from_secs(1);
/// How long an owner that does not answer is waited for. Its lease ends sooner.
const SEARCH_TIME: Duration = Duration::from_secs(5);
const SEARCH_PAUSE: Duration = Duration::from_millis(100);
/// How long the owner may take over a request that it has accepted.
const WORK_TIME: Duration = Duration::from_secs(120);
const BUFFER_BYTES: usize = 4 << 10;

type Failure = Box<dyn Error + Send + Sync>;

pub enum Way<T> {
    Here(Guest),
    Onward(T),
}

pub fn is_forwarded(request: &Parts) -> bool {
    request.headers.contains_key(MARK)
}

/// The way for a member's WebSocket.
pub async fn find_for_socket(
    server: &Arc<Server>,
    name: &str,
    request: &Parts,
) -> Result<Way<TokioIo<Upgraded>>, Refusal> {
    let upgrade = |address: String| async move {
        let response = connect(&address, ANSWER_TIME).await?.send_request(onward(request, Body::empty())).await?;
        if response.status() != StatusCode::SWITCHING_PROTOCOLS {
            return Err(format!("it answers {}", response.status()).into());
        }
        Ok(TokioIo::new(hyper::upgrade::on(response).await?))
    };
    find(server, name, request, upgrade).await
}

/// The way for a request. If that is onward, the request is sent, and never twice.
pub async fn find_for_request(
    server: &Arc<Server>,
    name: &str,
    request: &Parts,
    body: Bytes,
) -> Result<Way<Response>, Refusal> {
    let mut sender =
        match find(server, name, request, |address| async move { connect(&address, WORK_TIME).await }).await? {
            Way::Here(room) => return Ok(Way::Here(room)),
            Way::Onward(sender) => sender,
        };
    let mut onward = onward(request, body.into());
    for name in [header::TRANSFER_ENCODING, header::EXPECT] {
        onward.headers_mut().remove(name);
    }
    let response = sender.send_request(onward).await.map_err(|_| Refusal::Unsure)?;
    Ok(Way::Onward(response.map(Body::new)))
}

async fn find<T, Reaching: Future<Output = Result<T, Failure>>>(
    server: &Arc<Server>,
    name: &str,
    request: &Parts,
    reach: impl Fn(String) -> Reaching,
) -> Result<Way<T>, Refusal> {
    let start = Instant::now();
    loop {
        let address = match rooms::find(server, name).await? {
            Owner::Here(room) => return Ok(Way::Here(room)),
            Owner::Elsewhere(_) if is_forwarded(request) => return Err(Refusal::Moved),
            Owner::Elsewhere(address) => address,
        };
        match timeout(ANSWER_TIME, reach(address.clone())).await.unwrap_or_else(|late| Err(late.into())) {
            Ok(owner) => return Ok(Way::Onward(owner)),
            Err(error) if start.elapsed() > SEARCH_TIME => {
                tracing::warn!(document = name, address, %error, "the owner does not answer; is its --advertise right?");
                return Err(Refusal::Unreachable("document's owner"));
            }
            Err(_) => {}
        }
        sleep(SEARCH_PAUSE).await;
    }
}

/// The connection is given up after `time`, unless it has become a WebSocket.
async fn connect(address: &str, time: Duration) -> Result<SendRequest<Body>, Failure> {
    let stream = TcpStream::connect(address).await?;
    stream.set_nodelay(true)?;
    let (sender, connection) = handshake(TokioIo::new(stream)).await?;
    tokio::spawn(timeout(time, connection.with_upgrades()));
    Ok(sender)
}

fn onward(request: &Parts, body: Body) -> Request<Body> {
    let mut onward = Request::new(body);
    (*onward.method_mut(), *onward.uri_mut()) = (request.method.clone(), request.uri.clone());
    onward.headers_mut().clone_from(&request.headers);
    onward.headers_mut().insert(MARK, HeaderValue::from_static("1"));
    onward
}

/// Copies both ways until either side closes, or nothing moves any more.
pub async fn carry(server: &Server, member: TokioIo<Upgraded>, owner: TokioIo<Upgraded>) {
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
