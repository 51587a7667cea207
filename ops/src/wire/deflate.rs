//! The compressed part of a snapshot: its length when inflated, or 0 if it is stored as it is, and then its bytes.

use std::borrow::Cow;
use std::io::Write;

use flate2::write::DeflateEncoder;
use flate2::{Compression, Decompress, FlushDecompress, Status};

use super::{Bytes, MAX_SNAPSHOT_BYTES, Reader, write};
use crate::Error;

/// Setting the compressor up takes longer than writing so few bytes.
const MIN_DEFLATED_BYTES: usize = 8192;
/// The levels above it take much longer and gain little.
const LEVEL: u32 = 3;
/// Deflate cannot shrink anything further than this.
const MAX_RATIO: usize = 1032;

pub(super) fn write_deflated(snapshot: &mut Vec<u8>, bytes: &[u8]) {
    let deflate = || {
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::new(LEVEL));
        encoder.write_all(bytes).and_then(|()| encoder.finish()).ok()
    };
    match (bytes.len() >= MIN_DEFLATED_BYTES).then(deflate).flatten() {
        Some(deflated) => write(snapshot, &(bytes.len(), Bytes(&deflated))),
        None => write(snapshot, &(0_usize, Bytes(bytes))),
    }
}

pub(super) fn read_deflated<'a>(reader: &mut Reader<'a>) -> Result<Cow<'a, [u8]>, Error> {
    let (length, stored): (usize, &[u8]) = reader.read()?;
    if length == 0 {
        return Ok(stored.into());
    }
    if length > MAX_SNAPSHOT_BYTES {
        return Err(Error::Limit { what: "size of an inflated snapshot in bytes", limit: MAX_SNAPSHOT_BYTES });
    }
    let mut bytes = Vec::with_capacity(length.min(stored.len().saturating_mul(MAX_RATIO)));
    match Decompress::new(false).decompress_vec(stored, &mut bytes, FlushDecompress::Finish) {
        Ok(Status::StreamEnd) if bytes.len() == length => Ok(bytes.into()),
        _ => Err(Error::damaged("snapshot", "it does not inflate to its stated length")),
    }
}
