//! Going through a stored log, for the revisions that lie in it.

mod held;

use lychgate_core::{ChangeId, MemberId};

use crate::wire::{Entry, Reader, Records};
use crate::{Client, EditTag, Error, Replica, Revision, Sequencer};

impl Sequencer {
    /// Applies a log's records up to `last`, or to its end if that comes first.
    #[doc(hidden)]
    pub fn replay_until(&mut self, log: &[u8], last: Revision) -> Result<(), Error> {
        let mut records = Records::new(log, self.session.document);
        while self.revision() < last
            && let Some(record) = records.read()?
        {
            self.replay(&record)?;
        }
        Ok(())
    }

    /// Tells of each record that follows the present revision: of a change its author and its kind, of a trim nothing.
    #[doc(hidden)]
    pub fn look_ahead(
        &self,
        log: &[u8],
        mut visit: impl FnMut(Revision, Option<(MemberId, EditTag)>),
    ) -> Result<(), Error> {
        let mut records = Records::new(log, self.session.document);
        let mut is_first = true;
        while let Some(record) = records.read()? {
            if record.revision <= self.revision() {
                continue;
            }
            if std::mem::take(&mut is_first) {
                if record.revision != self.revision().next() {
                    return Err(Records::gap_before(record.revision));
                }
                if record.hash != self.session.hash {
                    return Err(Records::other_history(record.revision));
                }
            }
            match Reader::new("log", record.entry).read_last()? {
                Entry::Change(author, change) => visit(record.revision, Some((author, change.header.tag))),
                _ => visit(record.revision, None),
            }
        }
        Ok(())
    }

    /// Gives up all but the document and its history.
    #[doc(hidden)]
    pub fn into_replica(self) -> Replica {
        self.session.replica
    }
}

impl Client {
    /// All changes after a revision, unacknowledged ones too, the newest first. `None` unless all can be inverted.
    #[doc(hidden)]
    pub fn changes_since(&self, revision: Revision) -> Option<Vec<ChangeId>> {
        if !(self.session.horizon..=self.session.revision).contains(&revision) {
            return None;
        }
        let history = self.replica().history();
        let later = history.retained().into_iter().rev().take_while(|x| x.revision.is_none_or(|own| own > revision));
        later.map(|change| history.can_invert(change.id).then_some(change.id)).collect()
    }
}
