//! The document as it was. The host keeps older snapshots of the sequencer and the log, and hands them in.
//!
//! ```
//! use lychgate::operations::RemoveText;
//! use lychgate::revisions::Past;
//! use lychgate::{Editor, MemberId, Revision, Sequencer};
//!
//! let snapshot = Sequencer::from_xml("<text:p>tea and cake</text:p>")?.snapshot()?;
//! let mut editor = Editor::join(&snapshot, MemberId(1))?;
//! editor.apply(RemoveText::new(3, 9))?;
//!
//! let past = Past::open(&snapshot, &[], Revision(0))?;
//! editor.restore_revision(&past)?;
//! assert_eq!(editor.document().text(), "tea and cake");
//! # Ok::<(), lychgate::Error>(())
//! ```

mod difference;
mod turns;

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

pub use difference::Signature;
use lychgate_odf::view::{Document, document_of};
use lychgate_odf::{OdfSchema, Shell};
use lychgate_ops::{Replica, Sequencer};
pub use turns::{Turn, turns};

use crate::{Error, Format, Revision, files};

/// A document at one revision. It can be read and saved, and nothing changes it.
#[derive(Clone, Debug)]
pub struct Past {
    pub(crate) replica: Replica,
    pub(crate) shell: Shell,
    revision: Revision,
}

impl Past {
    /// Opens a revision from a [sequencer's snapshot](crate::Sequencer::snapshot) that is no newer, and the log between
    /// the two. The log may start earlier and end later. The nearer the snapshot, the less there is to replay.
    pub fn open(snapshot: &[u8], log: &[u8], revision: Revision) -> Result<Self, Error> {
        let (mut sequencer, shell) = start(snapshot)?;
        replay(&mut sequencer, log, revision)?;
        Ok(Self { replica: sequencer.into_replica(), shell, revision })
    }

    /// Which revision it is.
    pub fn revision(&self) -> Revision {
        self.revision
    }

    /// The document, to be read.
    pub fn document(&self) -> Document<'_> {
        document_of(&self.replica)
    }

    /// The document as a file.
    pub fn save(&self, format: Format) -> Result<Vec<u8>, Error> {
        Ok(self.shell.save(&*self.document().tree_to_save()?, format)?)
    }

    /// Saves in the format that the extension names. The file is replaced whole or not at all.
    pub fn save_file(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        files::save(path.as_ref(), |format| self.save(format))
    }

    /// The paths of the parts that [`save`](Self::save) leaves out because the format has no place for them.
    pub fn omitted_parts(&self, format: Format) -> Result<Vec<String>, Error> {
        Ok(self.shell.omitted_parts(self.replica.tree(), format)?)
    }

    /// The bytes of a picture or another part, by the path that the document refers to it with.
    pub fn part(&self, path: &str) -> Option<Vec<u8>> {
        self.shell.part(self.replica.tree(), path)
    }
}

/// The revisions that can be opened from a sequencer's snapshot and a log.
pub fn kept(snapshot: &[u8], log: &[u8]) -> Result<RangeInclusive<Revision>, Error> {
    let (sequencer, _) = start(snapshot)?;
    Ok(sequencer.revision()..=newest(&sequencer, log)?)
}

fn newest(sequencer: &Sequencer, log: &[u8]) -> Result<Revision, Error> {
    let mut newest = sequencer.revision();
    sequencer.look_ahead(log, |revision, _| newest = revision).map_err(Error::of_sync)?;
    Ok(newest)
}

fn start(snapshot: &[u8]) -> Result<(Sequencer, Shell), Error> {
    let read_shell = |tree: &_, attachment: &[u8]| Shell::from_snapshot(attachment, tree);
    let (restored, shell) =
        Sequencer::restore_with(snapshot, &[], Arc::new(OdfSchema), read_shell).map_err(Error::of_sync)?;
    Ok((restored.sequencer, shell?))
}

/// Takes a sequencer from its snapshot to a revision.
fn replay(sequencer: &mut Sequencer, log: &[u8], asked: Revision) -> Result<(), Error> {
    let oldest = sequencer.revision();
    sequencer.replay_until(log, asked).map_err(Error::of_sync)?;
    if sequencer.revision() == asked {
        return Ok(());
    }
    Err(Error::NoSuchRevision { asked, oldest, newest: newest(sequencer, log)? })
}
