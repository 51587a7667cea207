//! The revisions of a session, from the log that it keeps as a host would.

use std::fmt;
use std::sync::OnceLock;

use lychgate_odf::Opened;

use super::{Failure, Session};
use crate::revisions::{Past, Signature};
use crate::{Error, Revision, Sequencer};

/// What a session started on. It is opened again only for a script that asks for the past.
pub(super) enum Source {
    File(Vec<u8>),
    Xml(String),
}

impl Source {
    pub(super) fn open(&self) -> Result<Opened, Error> {
        Ok(match self {
            Self::File(bytes) => Opened::file(bytes)?,
            Self::Xml(xml) => Opened::body_xml(xml)?,
        })
    }
}

pub(super) struct Archive {
    source: Source,
    snapshot: OnceLock<Result<Vec<u8>, Error>>,
    pub(super) log: Vec<u8>,
    pub(super) keeps_log: bool,
}

impl Archive {
    pub(super) fn new(source: Source) -> Self {
        Self { source, snapshot: OnceLock::new(), log: Vec::new(), keeps_log: true }
    }

    fn snapshot(&self) -> Result<&[u8], Error> {
        self.snapshot.get_or_init(|| Sequencer::of(self.source.open()?).snapshot()).as_deref().map_err(Error::clone)
    }
}

impl fmt::Debug for Archive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Archive").field("log_bytes", &self.log.len()).finish_non_exhaustive()
    }
}

impl Session {
    /// Keeps no log, like a host that offers no history. Of the past revisions only the first can then be opened.
    #[must_use]
    pub fn without_log(mut self) -> Self {
        (self.archive.log, self.archive.keeps_log) = (Vec::new(), false);
        self
    }

    /// The document at a revision that the sequencer has made.
    pub fn past(&self, revision: Revision) -> Result<Past, Failure> {
        Ok(Past::open(self.archive.snapshot()?, &self.archive.log, revision)?)
    }

    /// A revision in which all that happened after `since` is a suggestion, under the members' names.
    pub fn difference(&self, since: Revision, revision: Revision) -> Result<Past, Failure> {
        let names: Vec<_> = self.members.iter().map(|x| Signature::new(x.editor.member(), &x.name)).collect();
        Ok(Past::difference(self.archive.snapshot()?, &self.archive.log, since, revision, &names)?)
    }

    /// A member restores a revision.
    pub fn restore(&mut self, member: &str, revision: Revision) -> Result<&mut Self, Failure> {
        let past = self.past(revision)?;
        self.editor(member)?.restore_revision(&past)?;
        Ok(self)
    }
}
