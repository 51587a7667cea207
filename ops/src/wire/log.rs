//! Log records. The length has a checksum of its own, so that damage in the middle is never taken for a torn end.

use crc32fast::hash;
use lychgate_core::MemberId;

use super::{Fingerprint, Reader, VERSION, write};
use crate::{Error, Revision, format1};

const HEAD_BYTES: usize = 12;

/// The tags of the entries that a log can hold.
pub(crate) const CHANGE: u8 = 0;
const TRIM: u8 = 3;
const SPARING_TRIM: u8 = 9;

/// One revision of the log.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record<'a> {
    pub(crate) revision: Revision,
    /// The log's hash before it.
    pub(crate) hash: Fingerprint,
    /// A change's author, and their lineage after it.
    pub(crate) author: Option<MemberId>,
    pub(crate) lineage: Fingerprint,
    /// Whether the log's hash and its author's lineage run on over it.
    pub(crate) is_hashed: bool,
    /// The encoded [`Entry`](super::Entry), as it was logged.
    pub(crate) entry: &'a [u8],
}

impl Record<'_> {
    #[inline]
    pub(crate) fn hash_after(&self) -> Fingerprint {
        if self.is_hashed { self.hash.then(self.entry) } else { self.hash }
    }

    /// Appends its entry to a message.
    #[inline]
    pub(crate) fn write_entry(&self, message: &mut Vec<u8>) {
        if self.is_hashed { message.extend_from_slice(self.entry) } else { format1::write_entry(self, message) }
    }

    /// Appends it to a log.
    pub(crate) fn write(&self, log: &mut Vec<u8>) {
        let start = log.len();
        log.extend([0; HEAD_BYTES]);
        write(log, &(VERSION, self.revision, self.hash, self.lineage));
        log.extend_from_slice(self.entry);
        let (head, body) = log[start..].split_at_mut(HEAD_BYTES);
        let length = (body.len() as u32).to_le_bytes();
        head.copy_from_slice([length, hash(&length).to_le_bytes(), hash(body).to_le_bytes()].as_flattened());
    }
}

/// Reads the whole records of a log, each of which must carry on from the one before.
pub(crate) struct Records<'a> {
    log: &'a [u8],
    document: u32,
    /// How many bytes the records so far take.
    pub(crate) sound_bytes: usize,
    /// The last revision so far, and the log's hash there.
    end: Option<(Revision, Fingerprint)>,
}

impl<'a> Records<'a> {
    pub(crate) fn new(log: &'a [u8], document: u32) -> Self {
        Self { log, document, sound_bytes: 0, end: None }
    }

    pub(crate) fn read(&mut self) -> Result<Option<Record<'a>>, Error> {
        let Some(body) = self.next_body()? else { return Ok(None) };
        let record = self.parse(body)?;
        let revision = record.revision;
        match self.end.replace((revision, record.hash_after())) {
            Some((last, _)) if last.next() != revision => Err(Self::gap_before(revision)),
            Some((_, hash)) if hash != record.hash => Err(Self::other_history(revision)),
            _ if revision.0 == 0 => Err(Self::gap_before(revision)),
            _ => Ok(Some(record)),
        }
    }

    pub(crate) fn gap_before(revision: Revision) -> Error {
        Error::damaged("log", format!("the record before revision {revision} is missing"))
    }

    pub(crate) fn other_history(revision: Revision) -> Error {
        Error::damaged("log", format!("revision {revision} belongs to another history"))
    }

    fn next_body(&mut self) -> Result<Option<&'a [u8]>, Error> {
        let Some((head, after)) = self.log[self.sound_bytes..].split_first_chunk::<HEAD_BYTES>() else {
            return Ok(None);
        };
        let [length, length_sum, body_sum] =
            std::array::from_fn(|word| u32::from_le_bytes(std::array::from_fn(|byte| head[4 * word + byte])));
        let sound_head = hash(&length.to_le_bytes()) == length_sum;
        let (body, next) = after.split_at(if sound_head { after.len().min(length as usize) } else { 0 });
        if sound_head && body.len() == length as usize && hash(body) == body_sum {
            self.sound_bytes += HEAD_BYTES + body.len();
            Ok(Some(body))
        } else if next.iter().all(|byte| *byte == 0) {
            // A file system may leave zeros where a write did not finish.
            Ok(None)
        } else {
            Err(Error::damaged("log", format!("the record at byte {} fails its checksum", self.sound_bytes)))
        }
    }

    fn parse(&self, body: &'a [u8]) -> Result<Record<'a>, Error> {
        let mut reader = Reader::new("log", body);
        let (version, revision) = (reader.read_version(format1::VERSION)?, reader.read()?);
        if version == format1::VERSION {
            return format1::read_record(reader, revision, self.document);
        }
        let (hash, lineage) = reader.read()?;
        let entry = reader.rest;
        let author = match reader.read()? {
            CHANGE => Some(reader.read()?),
            TRIM | SPARING_TRIM => None,
            _ => return Err(Error::damaged("log", "it holds an entry that is neither a change nor a trim")),
        };
        Ok(Record { revision, hash, author, lineage, is_hashed: true, entry })
    }
}
