//! Hosts Lychgate documents: WebSockets, storage and access around the sequencer.
//!
//! `http` takes requests, `socket` serves one member, `rooms` holds the open documents, and `store` is the database.

mod allowance;
mod commands;
mod forward;
mod http;
mod metrics;
mod outlet;
mod refusal;
mod rooms;
mod settings;
mod socket;
mod store;
mod tokens;

use std::error::Error;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use clap::Parser;
use tokio::net::TcpListener;
use tokio::sync::watch;

use crate::allowance::Allowances;
use crate::http::{Downloads, Page};
use crate::rooms::{Committer, Rooms, Workshop};
use crate::settings::Settings;
use crate::store::Store;
use crate::tokens::Keys;

/// How long a shutdown waits for requests, members and snapshots.
const DRAIN_TIME: Duration = Duration::from_secs(20);
/// The library recurses over a document's depth, which it bounds for a main thread's stack.
const STACK_BYTES: usize = 8 << 20;

/// What all tasks share.
struct Server {
    settings: Settings,
    keys: Option<Keys>,
    page: Page,
    store: Arc<Store>,
    rooms: Rooms,
    committer: Committer,
    requests: Allowances,
    /// Uploads and downloads. They have one of their own, so that no member waits for them.
    file_work: Workshop,
    /// Loading documents, and checking their snapshots.
    room_work: Workshop,
    downloads: Downloads,
    /// Turns true on shutdown, which then waits until no receiver is left.
    draining: watch::Sender<bool>,
}

fn main() -> ExitCode {
    match run(Settings::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("lychgate-server: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(mut settings: Settings) -> Result<(), Box<dyn Error>> {
    let keys = settings.key.take().map(|key| Keys::new(&key, &settings.old_key, &settings.audience)).transpose()?;
    if let Some(command) = settings.command.take() {
        return commands::run(command, &settings.database, keys);
    }
    if keys.is_none() && !settings.listen.ip().is_loopback() {
        return Err(format!("listening on {} needs a key: set LYCHGATE_KEY", settings.listen).into());
    }
    tracing_subscriber::fmt()
        .json()
        .flatten_event(true)
        .with_span_list(false)
        .with_target(false)
        .with_max_level(settings.log)
        .init();
    std::panic::set_hook(Box::new(|panic| tracing::error!(%panic, "panic")));
    let runtime = tokio::runtime::Builder::new_multi_thread().thread_stack_size(STACK_BYTES).enable_all().build()?;
    let served = runtime.block_on(serve(settings, keys));
    runtime.shutdown_background();
    served
}

async fn serve(settings: Settings, keys: Option<Keys>) -> Result<(), Box<dyn Error>> {
    let stop = stop_signal()?;
    let listener = TcpListener::bind(settings.listen).await.map_err(|error| format!("{}: {error}", settings.listen))?;
    let address = listener.local_addr()?;
    let store = Arc::new(Store::open(&settings, address).await?);
    let server = Arc::new(Server {
        keys,
        page: Page::read(settings.page.as_deref())?,
        rooms: Rooms::default(),
        committer: Committer::start(store.clone(), Duration::from_millis(settings.commit_milliseconds)),
        requests: Allowances::new(settings.requests_per_second),
        file_work: Workshop::default(),
        room_work: Workshop::default(),
        downloads: Downloads::default(),
        draining: watch::Sender::new(false),
        store,
        settings,
    });
    tokio::spawn(rooms::follow_notices(server.clone()));
    let store = server.store.clone();
    tokio::spawn(async move { store.watch().await });

    tracing::info!(%address, url = format!("http://{address}/"), "listening");
    tokio::select! {
        () = http::accept(listener, &server) => {}
        () = stop => {}
    }
    tracing::info!("draining");
    server.draining.send_replace(true);
    let drained = tokio::time::timeout(DRAIN_TIME, server.draining.closed()).await;
    server.store.close().await.map_err(|error| format!("keep the -wal file with the database: {error}"))?;
    drained.map_err(|_| "the drain took too long")?;
    tracing::info!("stopped");
    Ok(())
}

#[cfg(unix)]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    // By default SIGXFSZ ends a process whose file outgrows its limit. Once it is caught, that is a full disk.
    drop(signal(SignalKind::from_raw(libc::SIGXFSZ))?);
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}

fn unix_time() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// Locks a mutex whose holders leave it sound at every point.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
