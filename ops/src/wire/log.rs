//! Log records. The length has a checksum of its own, so that damage in the middle is never taken for a torn end.

use crc32fast::hash;

use super::{Entry, Reader, write};
use crate::{Error, Revision};

const VERSION: u8 = 1;
const HEAD_BYTES: usize = 12;

/// Appends the record of an encoded [`Entry`].
pub(crate) fn write_record(log: &mut Vec<u8>, revision: Revision, entry: &[u8]) {
    let start = log.len();
    log.extend([0; HEAD_BYTES]);
    write(log, &(VERSION, revision));
    log.extend(entry);
    let (head, body) = log[start..].split_at_mut(HEAD_BYTES);
    let length = (body.len() as u32).to_le_bytes();
    head.copy_from_slice([length, hash(&length).to_le_bytes(), hash(body).to_le_bytes()].as_flattened());
}

/// Calls `each` for every whole record, and returns how many bytes those take.
pub(crate) fn read_records(
    log: &[u8],
    mut each: impl FnMut(Revision, Entry) -> Result<(), Error>,
) -> Result<usize, Error> {
    let mut rest = log;
    while let Some((head, after)) = rest.split_first_chunk::<HEAD_BYTES>() {
        let [length, length_sum, body_sum] =
            std::array::from_fn(|word| u32::from_le_bytes(std::array::from_fn(|byte| head[4 * word + byte])));
        let sound_head = hash(&length.to_le_bytes()) == length_sum;
        let (body, next) = after.split_at(if sound_head { after.len().min(length as usize) } else { 0 });
        if !sound_head || body.len() < length as usize || hash(body) != body_sum {
            // A file system may leave zeros where a write did not finish.
            if next.iter().all(|byte| *byte == 0) {
                break;
            }
            return Err(Error::damaged(
                "log",
                format!("the record at byte {} fails its checksum", log.len() - rest.len()),
            ));
        }
        let mut reader = Reader::new("log", body);
        reader.expect_version(VERSION)?;
        let (revision, entry) = reader.read_last()?;
        each(revision, entry)?;
        rest = next;
    }
    Ok(log.len() - rest.len())
}
