//! Hosts Lychgate documents: WebSockets, storage and access around the sequencer.
//!
//! `http` takes requests, `socket` serves one member, `rooms` holds the open documents, and `store` is the database.

mod allowance;
mod http;
mod metrics;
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
use tokio::sync::{Semaphore, watch};

use crate::allowance::Allowances;
use crate::http::Page;
use crate::rooms::{Committer, Rooms};
use crate::settings::{Command, Settings};
use crate::store::Store;
use crate::tokens::{Grant, Key};

/// How long a shutdown waits for requests, members and snapshots.
const DRAIN_TIME: Duration = Duration::from_secs(20);
/// The library recurses over a document's depth, which it bounds for a main thread's stack.
const STACK_BYTES: usize = 8 << 20;

/// What all tasks share.
struct Server {
    settings: Settings,
    key: Option<Key>,
    page: Page,
    store: Arc<Store>,
    rooms: Rooms,
    committer: Committer,
    requests: Allowances,
    /// Bounds the memory and the processors that whole files take at once.
    file_work: Arc<Semaphore>,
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
    let key = settings.key.take().map(|key| Key::new(key.as_bytes())).transpose()?;
    if let Some(Command::Token { document, person, access, seconds }) = settings.command.take() {
        let key = key.ok_or("a token needs a key: set LYCHGATE_KEY")?;
        let expiry = unix_time().as_secs_f64().floor() + f64::from(seconds);
        println!("{}", key.sign(&Grant { document, person, access, expiry, start: None }));
        return Ok(());
    }
    if key.is_none() && !settings.listen.ip().is_loopback() {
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
    let served = runtime.block_on(serve(settings, key));
    runtime.shutdown_background();
    served
}

async fn serve(settings: Settings, key: Option<Key>) -> Result<(), Box<dyn Error>> {
    let listener = TcpListener::bind(settings.listen).await.map_err(|error| format!("{}: {error}", settings.listen))?;
    let address = listener.local_addr()?;
    let store = Arc::new(Store::open(&settings, address).await?);
    let server = Arc::new(Server {
        key,
        page: Page::read(settings.page.as_deref())?,
        rooms: Rooms::default(),
        committer: Committer::start(store.clone(), Duration::from_millis(settings.commit_milliseconds)),
        requests: Allowances::new(settings.requests_per_second),
        file_work: Arc::new(Semaphore::new(std::thread::available_parallelism().map_or(2, |cores| cores.get().max(2)))),
        draining: watch::Sender::new(false),
        store,
        settings,
    });
    tokio::spawn(rooms::close_deleted(server.clone()));

    let stop = stop_signal()?;
    tracing::info!(%address, url = format!("http://{address}/"), "listening");
    tokio::select! {
        () = http::accept(listener, &server) => {}
        () = stop => {}
    }
    tracing::info!("draining");
    server.draining.send_replace(true);
    tokio::time::timeout(DRAIN_TIME, server.draining.closed()).await.map_err(|_| "the drain took too long")?;
    tracing::info!("stopped");
    Ok(())
}

#[cfg(unix)]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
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
