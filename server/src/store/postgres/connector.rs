//! From a URL, with the TLS settings that psql takes, to connections.

use std::time::Duration;

use deadpool_postgres::{Hook, HookError, Manager, Pool};
use native_tls::{Certificate, Identity, TlsConnector};
use percent_encoding::percent_decode_str;
use postgres_native_tls::MakeTlsConnector;
use tokio_postgres::Config;
use tokio_postgres::config::SslMode;

use crate::store::error::{StoreError, Stored};

const CONNECT_TIME: Duration = Duration::from_secs(5);

/// Turns a session to our own schema, if that is where the tables are.
pub(super) const FIND_TABLES: &str = "SELECT set_config('search_path', 'lychgate_server', false)
    WHERE to_regclass('lychgate_schema') IS NULL AND to_regclass('lychgate_server.lychgate_schema') IS NOT NULL";

#[derive(Clone)]
pub(in crate::store) struct Connector {
    pub(super) config: Config,
    pub(super) tls: MakeTlsConnector,
}

/// The parameters of a URL that the driver does not know.
#[derive(Default)]
struct Tls {
    mode: Option<String>,
    roots: Option<String>,
    certificate: Option<String>,
    key: Option<String>,
}

impl Connector {
    pub(super) fn new(url: &str) -> Stored<Self> {
        let (url, tls) = Tls::take_from(url);
        let mut config: Config = url.parse()?;
        let (mode, connector) = tls.connector()?;
        config.connect_timeout(CONNECT_TIME).ssl_mode(mode);
        if config.get_application_name().is_none() {
            config.application_name("lychgate-server");
        }
        Ok(Self { config, tls: MakeTlsConnector::new(connector) })
    }

    pub(super) fn pool(&self, size: usize) -> Stored<Pool> {
        // Stricter settings, which wait for a standby, stay. A server that freezes in a transaction loses its locks.
        const DURABLE: &str = "SET default_transaction_isolation = 'read committed';
            SET idle_in_transaction_session_timeout = 10000;
            SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";
        let prepare = Hook::async_fn(|client, _| {
            Box::pin(async {
                client.batch_execute(&[DURABLE, FIND_TABLES].join(";")).await.map_err(HookError::Backend)
            })
        });
        let manager = Manager::new(self.config.clone(), self.tls.clone());
        Pool::builder(manager).max_size(size).post_create(prepare).build().map_err(StoreError::other)
    }
}

impl Tls {
    /// Also gives the URL without them.
    fn take_from(url: &str) -> (String, Self) {
        // A password may hold a question mark.
        let host = url.find('@').unwrap_or(0);
        let Some(mark) = url[host..].find('?').map(|mark| host + mark) else { return (url.into(), Self::default()) };
        let (mut tls, mut others) = (Self::default(), Vec::new());
        for pair in url[mark + 1..].split('&') {
            let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
            let value = Some(percent_decode_str(value).decode_utf8_lossy().into_owned());
            match name {
                "sslmode" => tls.mode = value,
                "sslrootcert" => tls.roots = value,
                "sslcert" => tls.certificate = value,
                "sslkey" => tls.key = value,
                _ => others.push(pair),
            }
        }
        (format!("{}?{}", &url[..mark], others.join("&")), tls)
    }

    fn connector(&self) -> Stored<(SslMode, TlsConnector)> {
        let trusts_system = self.roots.as_deref() == Some("system");
        let root_file = self.roots.as_deref().filter(|roots| *roots != "system");
        let name = self.mode.as_deref().unwrap_or(if trusts_system { "verify-full" } else { "prefer" });
        let mode = match name {
            "disable" => SslMode::Disable,
            "allow" | "prefer" => SslMode::Prefer,
            "require" | "verify-ca" | "verify-full" => SslMode::Require,
            _ => return Err(StoreError::other(format!("sslmode={name} is not known"))),
        };
        let mut builder = TlsConnector::builder();
        // One who can forge a certificate can also deny that there is TLS, so only `Require` gains by checking it.
        builder.danger_accept_invalid_certs(mode != SslMode::Require);
        builder.danger_accept_invalid_hostnames(name == "verify-ca" || (name == "require" && root_file.is_some()));
        if let Some(path) = root_file {
            builder.disable_built_in_roots(true);
            for root in Certificate::stack_from_pem(&read(path)?).map_err(StoreError::other)? {
                builder.add_root_certificate(root);
            }
        }
        match (&self.certificate, &self.key) {
            (Some(certificate), Some(key)) => {
                builder.identity(Identity::from_pkcs8(&read(certificate)?, &read(key)?).map_err(StoreError::other)?);
            }
            (None, None) => {}
            _ => return Err(StoreError::other("sslcert and sslkey go together")),
        }
        Ok((mode, builder.build().map_err(StoreError::other)?))
    }
}

fn read(path: &str) -> Stored<Vec<u8>> {
    std::fs::read(path).map_err(|error| StoreError::other(format!("{path}: {error}")))
}
