//! The host's say in who may do what.

use lychgate_odf::kind_of;
use serde::Serialize;

use super::Sequencer;
use crate::{ChangeId, ChangeKind, Error, MemberId};

/// A change that is put to the host's veto, just before it gets its place in history.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Proposal {
    /// The id that it will have, which names its author.
    #[cfg_attr(feature = "typescript", ts(type = "{ author: number, serial: number }"))]
    pub id: ChangeId,
    /// What kind of edit it is. The author's editor declares this, so a forged one can be wrong.
    pub kind: ChangeKind,
    /// The changes that it takes back or brings back, whose ids name their authors. They are read from its steps.
    #[cfg_attr(feature = "typescript", ts(type = "Array<{ author: number, serial: number }>"))]
    pub reverts: Vec<ChangeId>,
}

impl Sequencer {
    /// As [`receive`](Self::receive), but `veto` sees each new change first, and can give a reason to refuse it.
    ///
    /// That is [`Error::Vetoed`], and ends the session for the sender, whose editor tells them the reason.
    pub fn receive_with_veto(
        &mut self,
        sender: MemberId,
        message: &[u8],
        mut veto: impl FnMut(&Proposal) -> Result<(), String>,
    ) -> Result<(), Error> {
        let mut ask = |change: &lychgate_ops::Proposal| {
            veto(&Proposal { id: change.id, kind: kind_of(change.tag), reverts: change.reverts.clone() })
        };
        self.inner.receive_with_veto(sender, message, Some(&mut ask)).map_err(Error::of_sync)
    }

    /// As [`receive`](Self::receive), for a member who may read, select and be seen. A change of theirs is
    /// [`Error::ReadOnly`], and ends their session.
    pub fn receive_read_only(&mut self, sender: MemberId, message: &[u8]) -> Result<(), Error> {
        match self.receive_with_veto(sender, message, |_| Err(Error::ReadOnly.to_string())) {
            Err(Error::Vetoed(_)) => Err(Error::ReadOnly),
            received => received,
        }
    }
}
