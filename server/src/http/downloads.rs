//! A document as a file. It is made for one request at a time, and all who ask for one revision share it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, Weak};

use axum::body::Bytes;
use axum::extract::State;
use axum::http::header::{self, HeaderName};
use axum::response::{IntoResponse, Response};
use lychgate::{Format, Revision};

use super::documents::NO_DOCUMENT;
use crate::metrics::METRICS;
use crate::refusal::Refusal;
use crate::rooms::restore;
use crate::tokens::Grant;
use crate::{Server, lock};

/// A document's newest file, for as long as a request waits for it or is sent it.
type Latest = tokio::sync::Mutex<Option<(Revision, Bytes)>>;

#[derive(Default)]
pub struct Downloads(Mutex<HashMap<i64, Weak<Latest>>>);

/// A file on its way, which later requests can still find.
struct Sending {
    file: Bytes,
    _latest: Arc<Latest>,
}

impl AsRef<[u8]> for Sending {
    fn as_ref(&self) -> &[u8] {
        &self.file
    }
}

impl Downloads {
    fn latest(&self, document: i64) -> Arc<Latest> {
        let mut all = lock(&self.0);
        all.retain(|_, latest| latest.strong_count() > 0);
        let latest = all.get(&document).and_then(Weak::upgrade).unwrap_or_default();
        all.insert(document, Arc::downgrade(&latest));
        latest
    }

    /// After a restore, a revision is no longer what it was.
    pub fn clear(&self) {
        lock(&self.0).clear();
    }
}

pub(super) async fn download(State(server): State<Arc<Server>>, grant: Grant) -> Result<Response, Refusal> {
    let (document, newest) = server.store.newest(&grant.document).await?.ok_or(NO_DOCUMENT)?;
    let latest = server.downloads.latest(document);
    let mut held = latest.clone().lock_owned().await;
    let (revision, file) = match held.clone().filter(|(revision, _)| *revision >= newest) {
        Some(shared) => shared,
        None => {
            let loaded = async { server.store.load(document).await?.ok_or(NO_DOCUMENT) };
            // The work keeps the lock, also if this request is given up.
            let save = move |loaded| {
                let sequencer = restore(&loaded)?;
                drop(loaded);
                METRICS.files.add(1);
                Ok(held.insert((sequencer.revision(), sequencer.save(Format::Odt)?.into())).clone())
            };
            server.file_work.run(loaded, save).await?
        }
    };
    // A name has no character that means anything in a header.
    let disposition = format!("attachment; filename=\"{}.odt\"", grant.document.trim_end_matches(".odt"));
    let headers = [
        (header::CONTENT_TYPE, "application/vnd.oasis.opendocument.text"),
        (header::CONTENT_DISPOSITION, &disposition),
        (HeaderName::from_static("lychgate-revision"), &revision.0.to_string()),
    ];
    Ok((headers, Bytes::from_owner(Sending { file, _latest: latest })).into_response())
}
