//! The editor page. Its files are read once, at the start, so no request names a path on the disk.

use std::collections::HashMap;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use axum::body::Bytes;
use axum::extract::State;
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use base64::Engine;
use flate2::Compression;
use flate2::write::GzEncoder;
use sha2::{Digest, Sha256};
use tokio::sync::OnceCell;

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
    /// It is made when it is first asked for, so that a server starts at once.
    gzipped: OnceCell<Bytes>,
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
            files.insert(name, File { media_type, tag, bytes: bytes.into(), gzipped: OnceCell::new() });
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

pub(super) async fn serve(
    State(server): State<Arc<Server>>,
    method: Method,
    uri: Uri,
    asked: HeaderMap,
) -> Result<Response, Refusal> {
    let file = match uri.path().trim_start_matches('/') {
        "" => server.page.0.get(ENTRY).ok_or(Refusal::Missing("page: run web/build, or set --page"))?,
        name => server.page.0.get(name).ok_or(Refusal::Missing("route"))?,
    };
    if method != Method::GET && method != Method::HEAD {
        return Err(Refusal::Method);
    }
    let takes_gzip = listed(&asked, header::ACCEPT_ENCODING).any(|coding| {
        let (name, weight) = coding.split_once(';').unwrap_or((coding, "q=1"));
        let is_refused = weight.trim().strip_prefix("q=").is_some_and(|weight| weight.parse() == Ok(0.0));
        name.trim().eq_ignore_ascii_case("gzip") && !is_refused
    });
    // A weak tag stands for the file in any coding.
    let tag = if takes_gzip { format!("W/{}", file.tag) } else { file.tag.clone() };
    let headers = [
        (header::VARY, "accept-encoding"),
        (header::CONTENT_TYPE, file.media_type),
        (header::CACHE_CONTROL, "no-cache"),
        (header::ETAG, &tag),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::REFERRER_POLICY, "no-referrer"),
    ];
    if listed(&asked, header::IF_NONE_MATCH).any(|tag| tag == "*" || tag.trim_start_matches("W/") == file.tag) {
        return Ok((StatusCode::NOT_MODIFIED, headers).into_response());
    }
    if !takes_gzip {
        return Ok((headers, file.bytes.clone()).into_response());
    }
    let gzipped = file.gzipped.get_or_try_init(|| server.file_work.run(async { Ok(file.bytes.clone()) }, gzip)).await?;
    let mut response = (headers, gzipped.clone()).into_response();
    response.headers_mut().insert(header::CONTENT_ENCODING, HeaderValue::from_static("gzip"));
    Ok(response)
}

/// The items of a header that is a list.
fn listed(headers: &HeaderMap, name: header::HeaderName) -> impl Iterator<Item = &str> {
    let lines = headers.get_all(name).into_iter().filter_map(|line| line.to_str().ok());
    lines.flat_map(|line| line.split(',')).map(str::trim)
}

fn gzip(bytes: Bytes) -> Result<Bytes, Refusal> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(&bytes).and_then(|()| encoder.finish()).map(Bytes::from).map_err(|_| Refusal::Failed)
}
