//! The editor page. Its files are read once, at the start, so no request names a path on the disk.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use axum::body::Bytes;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use base64::Engine;
use sha2::{Digest, Sha256};

use crate::Server;
use crate::refusal::Refusal;

const CHECKOUT_FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../web/site");
const ENTRY: &str = "online.html";
const POLICY: &str = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; img-src * blob: data:; \
    base-uri 'none'; frame-ancestors 'none'";

#[derive(Default)]
pub struct Page(HashMap<String, File>);

struct File {
    media_type: &'static str,
    tag: String,
    bytes: Bytes,
}

impl Page {
    /// A folder that was asked for must be there; the checkout's need not be built.
    pub fn read(folder: Option<&Path>) -> Result<Self, String> {
        match folder {
            Some(folder) => Self::read_folder(folder).map_err(|error| format!("{}: {error}", folder.display())),
            None => Ok(Self::read_folder(CHECKOUT_FOLDER.as_ref()).unwrap_or_default()),
        }
    }

    fn read_folder(folder: &Path) -> io::Result<Self> {
        let mut files = HashMap::new();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let Ok(name) = entry.file_name().into_string() else { continue };
            let Some(media_type) = media_type(&name) else { continue };
            let bytes = fs::read(entry.path())?;
            let tag = format!("\"{}\"", base64::engine::general_purpose::STANDARD.encode(Sha256::digest(&bytes)));
            files.insert(name, File { media_type, tag, bytes: bytes.into() });
        }
        Ok(Self(files))
    }
}

fn media_type(name: &str) -> Option<&'static str> {
    Some(match name.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "wasm" => "application/wasm",
        "svg" => "image/svg+xml",
        "woff2" => "font/woff2",
        _ => return None,
    })
}

pub(super) async fn serve(State(server): State<Arc<Server>>, uri: Uri, asked: HeaderMap) -> Result<Response, Refusal> {
    let file = match uri.path().trim_start_matches('/') {
        "" => server.page.0.get(ENTRY).ok_or(Refusal::Missing("page: run web/build, or set --page"))?,
        name => server.page.0.get(name).ok_or(Refusal::Missing("route"))?,
    };
    let headers = [
        (header::CONTENT_TYPE, file.media_type),
        (header::CACHE_CONTROL, "no-cache"),
        (header::ETAG, &file.tag),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::REFERRER_POLICY, "no-referrer"),
    ];
    if asked.get(header::IF_NONE_MATCH).is_some_and(|tag| *tag == *file.tag) {
        return Ok((StatusCode::NOT_MODIFIED, headers).into_response());
    }
    Ok((headers, file.bytes.clone()).into_response())
}
