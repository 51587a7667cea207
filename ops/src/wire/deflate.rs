//! The compressed part of a snapshot: its length when inflated, or 0 if it is stored as it is, and then its bytes.
//!
//! The stream starts afresh at cuts that its content decides. So what did not change between two snapshots, such as a
//! picture, gives the same bytes in both, and a host can store it once.

use std::borrow::Cow;

use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};

use super::{Bytes, MAX_SNAPSHOT_BYTES, Reader, write};
use crate::Error;

/// Setting the compressor up takes longer than writing so few bytes.
const MIN_DEFLATED_BYTES: usize = 8192;
/// The levels above it take much longer and gain little.
const LEVEL: u32 = 3;
/// Deflate cannot shrink anything further than this.
const MAX_RATIO: usize = 1032;
/// A piece has at least so many bytes, and on average twice as many.
const PIECE_BYTES: usize = 128 << 10;

/// The length of the first piece. A cut depends only on the 64 bytes before it.
fn first_piece(bytes: &[u8]) -> usize {
    let mut hash = 0_u64;
    let is_cut = |byte: &u8| {
        let mixed = (u64::from(*byte) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        hash = (hash << 1).wrapping_add(mixed ^ (mixed >> 29));
        hash.leading_zeros() >= PIECE_BYTES.ilog2()
    };
    let cut = bytes.get(PIECE_BYTES..).and_then(|rest| rest.iter().position(is_cut));
    cut.map_or(bytes.len(), |cut| PIECE_BYTES + cut + 1)
}

fn deflate(mut bytes: &[u8]) -> Option<Vec<u8>> {
    let (mut compressor, mut deflated) = (Compress::new(Compression::new(LEVEL), false), Vec::new());
    loop {
        let (piece, rest) = bytes.split_at(first_piece(bytes));
        // Room for a piece that does not compress lets one call do it all.
        deflated.reserve(piece.len() + piece.len() / 8 + 1024);
        let flush = if rest.is_empty() { FlushCompress::Finish } else { FlushCompress::Sync };
        let status = compressor.compress_vec(piece, &mut deflated, flush).ok()?;
        if status == Status::StreamEnd {
            return Some(deflated);
        }
        if rest.is_empty() || compressor.total_in() != piece.len() as u64 || deflated.len() == deflated.capacity() {
            return None;
        }
        compressor.reset();
        bytes = rest;
    }
}

pub(super) fn write_deflated(snapshot: &mut Vec<u8>, bytes: &[u8]) {
    match if bytes.len() >= MIN_DEFLATED_BYTES { deflate(bytes) } else { None } {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_follows_an_edit_is_deflated_to_the_same_bytes() {
        let mut state = 1_u64;
        let mut letter = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            b'0' + (state >> 58) as u8
        };
        let picture: Vec<u8> = (0..3_000_000).map(|_| letter()).collect();
        let [before, after] = [&b"gate"[..], b"lychgate"].map(|text| {
            let (bytes, mut snapshot) = ([text, &picture].concat(), Vec::new());
            write_deflated(&mut snapshot, &bytes);
            assert!(*read_deflated(&mut Reader::new("snapshot", &snapshot)).unwrap() == *bytes);
            assert!(snapshot.len() < bytes.len() * 4 / 5);
            snapshot
        });
        let shared = before.iter().rev().zip(after.iter().rev()).take_while(|(a, b)| a == b).count();
        assert!(shared > before.len() / 2, "{shared} of {} bytes", before.len());
    }
}
