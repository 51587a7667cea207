//! HTTP: connections, the checks that every request passes, and the routes.

mod documents;
mod downloads;
mod gate;
mod grants;
mod host;
mod page;
mod routes;

use std::io::Write;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::Request;
use axum::http::StatusCode;
pub use downloads::Downloads;
pub use grants::{authenticate, ensure_not_revoked};
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
pub use page::Page;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;

use crate::Server;
use crate::metrics::{Counted, METRICS};

/// The most that a request's line and headers may have.
const HEAD_BYTES: usize = 32 << 10;
/// How long a connection may take over a request's headers, or be idle between requests.
const HEAD_TIME: Duration = Duration::from_secs(10);
/// How long a connection that is no WebSocket may last, so that no stalled download keeps its place.
const CONNECTION_TIME: Duration = Duration::from_secs(600);
const FULL: &[u8] = b"HTTP/1.1 503 Service Unavailable\r\nretry-after: 1\r\ncontent-type: application/json\r\n\
    connection: close\r\ncontent-length: 47\r\n\r\n{\"error\":\"the server has too many connections\"}";

/// A connection's place among the limited number. A shutdown waits until it is given up.
pub struct Place {
    _counted: Counted,
    draining: watch::Receiver<bool>,
}

pub async fn accept(listener: TcpListener, server: &Arc<Server>) {
    let router = routes::router(server.clone());
    loop {
        match listener.accept().await {
            Ok((stream, _)) if METRICS.connections.get() >= server.settings.max_connections.into() => turn_away(stream),
            Ok((stream, _)) => {
                let place = Place { _counted: METRICS.connections.count(), draining: server.draining.subscribe() };
                let head_time = HEAD_TIME.min(server.settings.patience());
                tokio::spawn(tokio::time::timeout(CONNECTION_TIME, serve(stream, router.clone(), place, head_time)));
            }
            Err(error) => {
                // Most likely out of file descriptors, which lasts a while.
                tracing::warn!(%error, "cannot accept a connection");
                tokio::time::sleep(Duration::from_millis(100)).await;
            }
        }
    }
}

fn turn_away(stream: TcpStream) {
    METRICS.count_refusal(StatusCode::SERVICE_UNAVAILABLE);
    drop(stream.into_std().and_then(|mut stream| stream.write(FULL)));
}

async fn serve(stream: TcpStream, router: Router, place: Place, head_time: Duration) {
    drop(stream.set_nodelay(true));
    let (mut draining, place, router) = (place.draining.clone(), Arc::new(place), TowerToHyperService::new(router));
    let service = service_fn(move |mut request: Request<_>| {
        request.extensions_mut().insert(place.clone());
        router.call(request)
    });
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(head_time).max_buf_size(HEAD_BYTES);
    let mut connection = pin!(builder.serve_connection(TokioIo::new(stream), service).with_upgrades());
    tokio::select! {
        _ = &mut connection => return,
        _ = draining.wait_for(|is_draining| *is_draining) => {}
    }
    connection.as_mut().graceful_shutdown();
    drop(connection.await);
}
