//! A server's lease: one advisory lock, in a session that PostgreSQL ends when the server dies or falls silent.
//!
//! The lease only decides when a document may be taken over. That no edit is lost rests on the epochs alone.

use std::future::poll_fn;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use tokio::sync::{broadcast, oneshot, watch};
use tokio::time::{sleep, timeout};
use tokio_postgres::{AsyncMessage, Client};

use super::connector::{Connector, FIND_TABLES};
use super::{LOCK_SPACE, silence};
use crate::store::error::{StoreError, Stored};
use crate::store::{Lease, Notice};

/// Gives a row if the server `$1` holds its lease.
pub(in crate::store) const IS_HELD: &str = "SELECT $1 WHERE NOT pg_try_advisory_xact_lock_shared(1819894632, $1::int4)";

const LEASE_TIME: Duration = Duration::from_secs(3);
const HEARTBEAT_TIME: Duration = Duration::from_millis(500);
const RETRY_TIME: Duration = Duration::from_millis(200);

pub(in crate::store) struct Keeper {
    pub(in crate::store) connector: Connector,
    pub(in crate::store) advertise: Option<String>,
    pub(in crate::store) listening: SocketAddr,
    pub(in crate::store) lease: watch::Sender<Option<Lease>>,
    pub(in crate::store) notices: broadcast::Sender<Notice>,
}

impl Keeper {
    /// Gains the first lease, and keeps one from then on. It has a thread of its own, which no document can hold up.
    pub(in crate::store) async fn start(self) -> Stored<()> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(StoreError::other)?;
        let (mut lease, (fail, failure)) = (self.lease.subscribe(), oneshot::channel());
        std::thread::spawn(move || runtime.block_on(self.keep(fail)));
        tokio::select! {
            _ = lease.changed() => Ok(()),
            // A database that cannot be written gives no lease, and still serves readers.
            Ok(error) = failure => if error.ailment().is_some() { Ok(()) } else { Err(error) },
        }
    }

    async fn keep(self, fail: oneshot::Sender<StoreError>) {
        let mut error = self.hold().await;
        if self.lease.borrow().is_none() {
            let is_fatal = error.ailment().is_none();
            drop(fail.send(error));
            if is_fatal {
                return;
            }
            error = self.hold().await;
        }
        loop {
            if self.lease.send_if_modified(|lease| lease.take().is_some()) {
                tracing::warn!(%error, "lost the lease");
            }
            sleep(RETRY_TIME).await;
            error = self.hold().await;
        }
    }

    /// Holds a new lease until that fails.
    async fn hold(&self) -> StoreError {
        let connecting = self.connector.config.connect(self.connector.tls.clone());
        let (client, mut connection) = match timeout(4 * LEASE_TIME, connecting).await {
            Ok(Ok(connected)) => connected,
            Ok(Err(error)) => return error.into(),
            Err(_) => return silence(),
        };
        let listen = async {
            while let Some(message) = poll_fn(|context| connection.poll_message(context)).await {
                if let AsyncMessage::Notification(notification) = message?
                    && let Ok(notice) = serde_json::from_str(notification.payload())
                {
                    drop(self.notices.send(notice));
                }
            }
            Ok(())
        };
        let beat = async {
            let lease = timeout(4 * LEASE_TIME, self.gain(&client)).await.map_err(|_| silence())??;
            tracing::info!(server = lease.server, address = lease.address, "gained a lease");
            self.lease.send_replace(Some(lease));
            while let Ok(answer) = timeout(LEASE_TIME, client.check_connection()).await {
                answer?;
                sleep(HEARTBEAT_TIME).await;
            }
            Ok(())
        };
        let ended: Stored<()> = tokio::select! {
            ended = listen => ended,
            ended = beat => ended,
        };
        ended.err().unwrap_or_else(silence)
    }

    async fn gain(&self, client: &Client) -> Stored<Lease> {
        let setup = format!("SET idle_session_timeout = {}; {FIND_TABLES}; LISTEN lychgate", LEASE_TIME.as_millis());
        client.batch_execute(&setup).await?;
        const GAIN: &str = "SELECT server, inet_client_addr(), pg_advisory_lock($1, server::int4)
            FROM nextval('servers') AS server";
        let row = client.query_one(GAIN, &[&LOCK_SPACE]).await?;
        let address = match (&self.advertise, row.try_get::<_, Option<IpAddr>>(1)?) {
            (Some(address), _) => address.clone(),
            _ if !self.listening.ip().is_unspecified() => self.listening.to_string(),
            (_, Some(seen)) => {
                if seen.is_loopback() || std::net::UdpSocket::bind((seen, 0)).is_err() {
                    tracing::warn!(%seen, "other machines may not reach this server at the address that PostgreSQL sees, \
                        as behind pgbouncer: set --advertise");
                }
                SocketAddr::new(seen, self.listening.port()).to_string()
            }
            _ => return Err(StoreError::other("this server cannot tell its own address: set --advertise")),
        };
        Ok(Lease { server: row.try_get(0)?, address })
    }
}
