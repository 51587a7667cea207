//! What the sequencer knows of a member who is there.

use std::ops::Range;

use super::bridge::Bridge;
use super::feed::Welcome;
use super::recall::Recall;
use crate::wire::Fingerprint;
use crate::{Error, Revision};

#[derive(Clone, Debug, Default)]
pub(crate) struct Connection {
    /// The last revision that they were handed.
    pub(crate) sent: Revision,
    /// The log's hash there, while they are behind the log in memory and that is known.
    pub(crate) hash: Option<Fingerprint>,
    /// The newest revision that they are known to have. Their next message may be made on it.
    pub(crate) needs: Revision,
    /// The newest revision on which they have sent all that they had.
    pub(crate) confirmed: Revision,
    pub(crate) bridge: Option<Bridge>,
    pub(crate) prompt: Option<Prompt>,
    pub(crate) ending: Option<Ending>,
    pub(crate) recall: Option<Recall>,
    /// Which of their own changes that are still to be handed to them they have forgotten, counted from the next.
    pub(crate) forgotten: Range<u32>,
    /// Who was there when they greeted, until they have been told.
    pub(crate) welcome: Option<Welcome>,
    /// The first item of the feed that they have not been handed.
    pub(crate) next_news: u64,
}

/// What a member is to be asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Prompt {
    Resend,
    Greet,
}

/// Why a connection ends. It is kept until the member is told.
#[derive(Clone, Debug)]
pub(crate) enum Ending {
    Refused(Error),
    TooOld,
    /// They have not greeted, and their message does not show where they are.
    Unplaced,
}

impl Connection {
    pub(crate) fn ended(ending: Ending) -> Self {
        Self { ending: Some(ending), needs: Revision(u32::MAX), next_news: u64::MAX, ..Self::default() }
    }

    pub(crate) fn confirm(&mut self, revision: Revision) {
        (self.needs, self.confirmed) = (self.needs.max(revision), self.confirmed.max(revision));
    }
}
