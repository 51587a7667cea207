//! What the sequencer has for each member, and for the host's storage.

use std::collections::BTreeSet;

use lychgate_core::{MemberId, Varint};

use super::Sequencer;
use super::bridge::Bridge;
use crate::wire::{BATCH_BYTES, Down, Entry, start_message, write, write_record};
use crate::{Error, Revision};

/// A member who is there.
#[derive(Clone, Debug, Default)]
pub(super) struct Connection {
    /// The last revision that they were handed.
    pub(super) sent: Revision,
    pub(super) bridge: Option<Bridge>,
    pub(super) must_resend: bool,
    /// Why the session has ended for them, until they are told.
    pub(super) refusal: Option<Error>,
    /// The members whose selection they have not been handed.
    pub(super) stale_selections: BTreeSet<MemberId>,
}

impl Sequencer {
    /// The next message for a member. Call it for each member until it gives `None`. Only what the host has confirmed
    /// as stored goes out.
    pub fn poll_message(&mut self, member: MemberId) -> Option<Vec<u8>> {
        let connection = self.connections.get_mut(&member)?;
        let ending = match connection.refusal.take() {
            Some(error) => Some(Down::Refused(error.to_string().into())),
            None => (connection.sent < self.log.start).then_some(Down::TooOld { revision: connection.sent }),
        };
        if let Some(ending) = ending {
            self.disconnect(member);
            return Some(start_message(&ending));
        }
        if std::mem::take(&mut connection.must_resend) {
            return Some(start_message(&Down::Resend { revision: self.session.revision }));
        }
        if connection.sent < self.stored {
            let mut message = start_message(&Down::Entries { first: Varint(connection.sent.next().0) });
            for (revision, author, entry) in self.log.between(connection.sent, self.stored) {
                if author == Some(member) {
                    write(&mut message, &Entry::Acknowledged)
                } else {
                    message.extend(entry)
                }
                connection.sent = revision;
                if message.len() >= BATCH_BYTES {
                    break;
                }
            }
            return Some(message);
        }
        // A selection is an address in the newest revision, so it waits until the member has that.
        let other = (connection.sent == self.session.revision).then(|| connection.stale_selections.pop_first())??;
        let selection = self.selections.get(&other).and_then(|selection| selection.paths(&self.session.replica.tree));
        Some(start_message(&Down::Presence { member: other, revision: Varint(connection.sent.0), selection }))
    }

    /// The records that the host has not been given yet, to be appended to its log, and the last revision among them.
    pub fn poll_log(&mut self) -> Option<(Vec<u8>, Revision)> {
        let mut records = Vec::new();
        for (revision, _, entry) in self.log.between(self.handed_to_host, self.session.revision) {
            write_record(&mut records, revision, entry);
        }
        self.handed_to_host = self.session.revision;
        (!records.is_empty()).then_some((records, self.session.revision))
    }

    /// The host has stored all up to `revision` safely, or does not want to. Members now hear of it.
    pub fn confirm_stored(&mut self, revision: Revision) -> Result<(), Error> {
        self.ensure_past(revision)?;
        self.stored = self.stored.max(revision);
        self.handed_to_host = self.handed_to_host.max(revision);
        Ok(())
    }
}
