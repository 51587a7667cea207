//! The command line. Every flag can also be set in the environment.

use std::net::SocketAddr;
use std::path::PathBuf;

use clap::{Parser, Subcommand, value_parser};

use crate::tokens::Access;

/// Hosts Lychgate documents for people who write together.
#[derive(Parser)]
#[command(version)]
pub struct Settings {
    /// Where to listen. Any address but a loopback one needs a key.
    #[arg(long, env = "LYCHGATE_LISTEN", default_value = "127.0.0.1:7380")]
    pub listen: SocketAddr,
    /// A SQLite file, or a postgres:// URL that any number of servers may share.
    #[arg(long, env = "LYCHGATE_DATABASE", hide_env_values = true, default_value = "lychgate.sqlite", global = true)]
    pub database: String,
    /// The secret that signs tokens, of at least 32 bytes. Prefer the variable: other users can see flags.
    #[arg(long, env = "LYCHGATE_KEY", hide_env_values = true, global = true)]
    pub key: Option<String>,
    /// A further key whose tokens are accepted, while one key takes over from another. The flag can be repeated.
    #[arg(long, env = "LYCHGATE_OLD_KEY", hide_env_values = true)]
    pub old_key: Vec<String>,
    /// What a token's `aud` must name, if it has one.
    #[arg(long, env = "LYCHGATE_AUDIENCE", default_value = "lychgate")]
    pub audience: String,
    /// The least access that lists all people of a document. With less, a person sees only themselves.
    #[arg(long, env = "LYCHGATE_LIST_MEMBERS", default_value = "read")]
    pub list_members: Access,
    /// The host and port at which the other servers reach this one. It is needed behind pgbouncer [default: this
    /// server's address as PostgreSQL sees it].
    #[arg(long, env = "LYCHGATE_ADVERTISE")]
    pub advertise: Option<String>,
    /// The host names that requests may be addressed to, besides localhost and IP addresses.
    #[arg(long, env = "LYCHGATE_HOSTS", value_delimiter = ',')]
    pub hosts: Vec<String>,
    /// The origins whose pages may call this server, besides its own.
    #[arg(long, env = "LYCHGATE_ORIGINS", value_delimiter = ',')]
    pub origins: Vec<String>,
    /// The folder with the built editor page [default: the one in the checkout that this was built from].
    #[arg(long, env = "LYCHGATE_PAGE")]
    pub page: Option<PathBuf>,
    /// The least level that is logged.
    #[arg(long, env = "LYCHGATE_LOG", default_value = "info")]
    pub log: tracing::Level,

    /// How many revisions stay undoable at least. A keystroke is one.
    #[arg(long, env = "LYCHGATE_RETENTION", default_value_t = 20_000, value_parser = value_parser!(u32).range(1..))]
    pub retention: u32,
    /// How many revisions lie between two snapshots.
    #[arg(long, env = "LYCHGATE_SNAPSHOT_REVISIONS", default_value_t = 5000, value_parser = value_parser!(u32).range(1..))]
    pub snapshot_revisions: u32,
    /// Gives a new member nothing that was removed before they came. Earlier edits can then no longer be undone.
    #[arg(long, env = "LYCHGATE_HIDE_REMOVED")]
    pub hide_removed: bool,
    /// How long the log is kept for members who are away. With 0, removed text is forgotten on unloading.
    #[arg(long, env = "LYCHGATE_LOG_DAYS", default_value_t = 90)]
    pub log_days: u32,
    /// How long a document without members stays in memory.
    #[arg(long, env = "LYCHGATE_IDLE_SECONDS", default_value_t = 60, value_parser = value_parser!(u32).range(1..))]
    pub idle_seconds: u32,
    /// The least time between two commits. A longer one saves processor time, and adds to the delay.
    #[arg(long, env = "LYCHGATE_COMMIT_MILLISECONDS", default_value_t = 0)]
    pub commit_milliseconds: u64,

    /// The most connections to this server.
    #[arg(long, env = "LYCHGATE_MAX_CONNECTIONS", default_value_t = 10_000)]
    pub max_connections: u32,
    /// The most members connected to one document.
    #[arg(long, env = "LYCHGATE_MAX_MEMBERS", default_value_t = 1000)]
    pub max_members: usize,
    /// The most of those that are one person.
    #[arg(long, env = "LYCHGATE_MAX_MEMBERS_PER_PERSON", default_value_t = 32)]
    pub max_members_per_person: usize,
    /// The largest uploaded file, and the largest message.
    #[arg(long, env = "LYCHGATE_MAX_UPLOAD_BYTES", default_value_t = 32 << 20)]
    pub max_upload_bytes: usize,
    /// How much a document may hold, in text, formats and pictures. Beyond that it takes only small changes.
    #[arg(long, env = "LYCHGATE_MAX_DOCUMENT_BYTES", default_value_t = 128 << 20)]
    pub max_document_bytes: usize,
    /// The most requests and new connections of one person. Ten seconds' worth may come at once.
    #[arg(long, env = "LYCHGATE_REQUESTS_PER_SECOND", default_value_t = 20)]
    pub requests_per_second: u32,
    /// The most messages on one connection. Ten seconds' worth may come at once.
    #[arg(long, env = "LYCHGATE_MESSAGES_PER_SECOND", default_value_t = 250)]
    pub messages_per_second: u32,
    /// How long a connection may be silent, or take no data, before it is closed.
    #[arg(long, env = "LYCHGATE_PATIENCE_SECONDS", default_value_t = 30, value_parser = value_parser!(u32).range(1..))]
    pub patience_seconds: u32,

    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Prints a signed token.
    Token {
        /// The document's name, or * for the routes that concern all documents.
        document: String,
        /// Whom it is for.
        person: String,
        /// What it allows.
        access: Access,
        /// How long it is valid.
        #[arg(long, default_value_t = 86_400)]
        seconds: u32,
        /// The name on this person's cursor and comments.
        #[arg(long)]
        name: Option<String>,
    },
    /// Copies the SQLite database to a new file. A server may be running.
    Backup {
        /// The file to write.
        file: PathBuf,
    },
    /// Replaces the SQLite database with a backup, and keeps the old one beside it. A server may be running.
    Restore {
        /// The backup.
        file: PathBuf,
    },
}

impl Settings {
    pub fn patience(&self) -> std::time::Duration {
        std::time::Duration::from_secs(self.patience_seconds.into())
    }
}
