//! A client's journal: a head that names a snapshot, then frames of the events since.
//!
//! Each frame's checksum runs on from the one before, so a frame that is missing, doubled or out of place is noticed.

use lychgate_core::Varint;

use super::{Bytes, Change, Fingerprint, Reader, VERSION, write};
use crate::{Error, format2};

const MAGIC: &[u8; 8] = b"LychJrnl";
const HEAD_BYTES: usize = MAGIC.len() + 1 + size_of::<Fingerprint>();

/// An event's tag. That of a local change is `MADE` plus its note.
const RECEIVED: u8 = 0;
const MADE: u8 = 1;

pub(crate) enum Event<'a> {
    /// A message that brought new revisions.
    Received(&'a [u8]),
    /// A local change and its bytes, with a note from the layer on top.
    Made((Change, &'a [u8]), u8),
}

#[derive(Clone, Debug)]
pub(crate) struct JournalWriter {
    /// The snapshot that the journal starts from.
    pub(crate) snapshot: Fingerprint,
    has_head: bool,
    /// Whether the stored journal is in format 2 so far.
    must_upgrade: bool,
    checksum: Fingerprint,
    events: Vec<u8>,
    /// Where in `events` the tag of the last local change is.
    last_made: Option<usize>,
}

impl JournalWriter {
    pub(crate) fn new(snapshot: Fingerprint) -> Self {
        Self { snapshot, has_head: false, must_upgrade: false, checksum: snapshot, events: Vec::new(), last_made: None }
    }

    pub(crate) fn received(&mut self, message: &[u8]) {
        write(&mut self.events, &(RECEIVED, Bytes(message)));
    }

    pub(crate) fn made(&mut self, encoded_change: &[u8]) {
        self.last_made = Some(self.events.len());
        self.events.push(MADE);
        self.events.extend_from_slice(encoded_change);
    }

    pub(crate) fn annotate(&mut self, note: u8) {
        if let Some(tag) = self.last_made.take() {
            self.events[tag] = MADE.saturating_add(note);
        }
    }

    /// The events since the last call, as one frame.
    pub(crate) fn take_frame(&mut self) -> Option<Vec<u8>> {
        if self.events.is_empty() {
            return None;
        }
        let mut events = std::mem::take(&mut self.events);
        if std::mem::take(&mut self.must_upgrade) {
            events.splice(..0, format2::JOURNAL_UPGRADE);
        }
        let mut bytes = Vec::with_capacity(events.len() + 2 * HEAD_BYTES);
        if !std::mem::replace(&mut self.has_head, true) {
            write(&mut bytes, &(MAGIC, VERSION, self.snapshot));
        }
        (self.checksum, self.last_made) = (self.checksum.then(&events), None);
        write(&mut bytes, &Varint(events.len() as u32));
        bytes.extend(events);
        bytes.extend(self.checksum.0);
        Some(bytes)
    }
}

/// Reads the whole frames of a journal.
pub(crate) struct Frames<'a> {
    journal: &'a [u8],
    /// What is left of the present frame.
    events: Reader<'a>,
    pub(crate) sound_bytes: usize,
    /// Writes on after the frames that have been read.
    pub(crate) writer: JournalWriter,
}

impl<'a> Frames<'a> {
    /// Returns `None` for a journal that ends within its head.
    pub(crate) fn open(journal: &'a [u8]) -> Result<Option<Self>, Error> {
        let written = journal.iter().rposition(|byte| *byte != 0).map_or(0, |last| last + 1);
        if !journal.starts_with(&MAGIC[..written.min(MAGIC.len())]) {
            return Err(Error::damaged("journal", "it does not start like one"));
        }
        if written <= HEAD_BYTES {
            return Ok(None);
        }
        let mut head = Reader::new("journal", &journal[MAGIC.len()..]);
        let must_upgrade = head.read_version(format2::VERSION)? == format2::VERSION;
        let writer = JournalWriter { has_head: true, must_upgrade, ..JournalWriter::new(head.read()?) };
        Ok(Some(Self { journal, events: Reader::new("journal", &[]), sound_bytes: HEAD_BYTES, writer }))
    }

    /// Refuses a journal that is older than its snapshot. No checksum covers its version, so this notices damage to it.
    pub(crate) fn ensure_as_new_as(&self, snapshot: &[u8]) -> Result<(), Error> {
        if self.writer.must_upgrade && snapshot.get(MAGIC.len()) != Some(&format2::VERSION) {
            return Err(Error::damaged("journal", "its version is not that of its snapshot"));
        }
        Ok(())
    }

    pub(crate) fn read(&mut self) -> Result<Option<Event<'a>>, Error> {
        if self.events.rest.is_empty() && !self.open_frame()? {
            return Ok(None);
        }
        if let Some(rest) = self.events.rest.strip_prefix(&format2::JOURNAL_UPGRADE) {
            (self.events.rest, self.writer.must_upgrade) = (rest, false);
        }
        Ok(Some(match self.events.read()? {
            RECEIVED => Event::Received(self.events.read()?),
            tag => Event::Made(self.events.read_with_bytes()?, tag - MADE),
        }))
    }

    fn open_frame(&mut self) -> Result<bool, Error> {
        let mut reader = Reader::new("journal", &self.journal[self.sound_bytes..]);
        let parts = reader.read().ok().and_then(|Varint(length)| reader.rest.split_at_checked(length as usize));
        let Some((events, (checksum, next))) = parts.and_then(|(x, after)| Some((x, after.split_first_chunk()?)))
        else {
            return Ok(false);
        };
        if self.writer.checksum.then(events).0 == *checksum {
            (self.events.rest, self.writer.checksum) = (events, Fingerprint(*checksum));
            self.sound_bytes = self.journal.len() - next.len();
            Ok(true)
        } else if next.iter().all(|byte| *byte == 0) {
            Ok(false)
        } else {
            Err(Error::damaged("journal", format!("the frame at byte {} fails its checksum", self.sound_bytes)))
        }
    }
}
