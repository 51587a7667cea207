//! Counters, in Prometheus's text format. They name no document and no person.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{LazyLock, Mutex};
use std::time::Duration;

use axum::http::StatusCode;

use crate::lock;

const COMMIT_BUCKETS: [f64; 7] = [0.001, 0.004, 0.016, 0.064, 0.256, 1.024, f64::INFINITY];

pub static METRICS: LazyLock<Metrics> = LazyLock::new(Metrics::default);

#[derive(Default)]
pub struct Metrics {
    pub connections: Number,
    pub members: Number,
    pub forwarded: Number,
    pub documents: Number,
    pub revisions: Number,
    pub snapshots: Number,
    pub files: Number,
    pub fenced: Number,
    commits: [Number; COMMIT_BUCKETS.len()],
    commit_microseconds: Number,
    refusals: Mutex<BTreeMap<u16, u64>>,
}

#[derive(Default)]
pub struct Number(AtomicU64);

/// Counts in a gauge for as long as it lives.
pub struct Counted(&'static Number);

impl Number {
    pub fn add(&self, amount: u64) {
        self.0.fetch_add(amount, Relaxed);
    }

    pub fn count(&'static self) -> Counted {
        self.add(1);
        Counted(self)
    }

    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        self.0.0.fetch_sub(1, Relaxed);
    }
}

impl Metrics {
    pub fn count_refusal(&self, status: StatusCode) {
        *lock(&self.refusals).entry(status.as_u16()).or_default() += 1;
    }

    pub fn count_commit(&self, time: Duration) {
        self.commit_microseconds.add(time.as_micros() as u64);
        self.commits[COMMIT_BUCKETS.partition_point(|bound| *bound < time.as_secs_f64())].add(1);
    }
}

impl fmt::Display for Metrics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let head = |f: &mut fmt::Formatter<'_>, name, kind, help| {
            writeln!(f, "# HELP lychgate_{name} {help}\n# TYPE lychgate_{name} {kind}")
        };
        for (name, kind, help, number) in [
            ("connections", "gauge", "Open connections.", &self.connections),
            ("members", "gauge", "Members of the documents that this server owns.", &self.members),
            ("forwarded", "gauge", "Members who are passed on to another server.", &self.forwarded),
            ("documents", "gauge", "Documents that this server owns.", &self.documents),
            ("revisions_total", "counter", "Revisions stored.", &self.revisions),
            ("snapshots_total", "counter", "Snapshots stored.", &self.snapshots),
            ("files_total", "counter", "Files made for downloads.", &self.files),
            ("fenced_total", "counter", "Writes turned down because the document had moved or gone.", &self.fenced),
        ] {
            head(f, name, kind, help)?;
            writeln!(f, "lychgate_{name} {}", number.get())?;
        }
        head(f, "refusals_total", "counter", "Refused requests and connections that the server closed.")?;
        for (status, count) in lock(&self.refusals).iter() {
            writeln!(f, "lychgate_refusals_total{{status=\"{status}\"}} {count}")?;
        }
        head(f, "commit_seconds", "histogram", "How long commits take.")?;
        let mut count = 0;
        for (bound, commits) in COMMIT_BUCKETS.iter().zip(&self.commits) {
            count += commits.get();
            let bound = if bound.is_finite() { bound.to_string() } else { "+Inf".into() };
            writeln!(f, "lychgate_commit_seconds_bucket{{le=\"{bound}\"}} {count}")?;
        }
        writeln!(f, "lychgate_commit_seconds_sum {}", self.commit_microseconds.get() as f64 / 1e6)?;
        writeln!(f, "lychgate_commit_seconds_count {count}")
    }
}
