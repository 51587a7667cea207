//! All that exists only for format 2: serving an editor that still speaks it, and carrying on its journal.
//!
//! Format 3 only adds to format 2, so the same code reads both.

use std::collections::BTreeSet;

use lychgate_core::MemberId;

use crate::sync::{Connection, Ending};
use crate::wire::{self, Down, Entry, open_message, read_batch};
use crate::{Error, Sequencer};

/// The number that its messages, logs, snapshots and journals carry.
pub(crate) const VERSION: u8 = 2;

/// The event after which a journal of format 2 goes on in format 3. A reader of format 2 takes it for a change of an
/// unknown kind and refuses the journal. Without it, that reader would skip the newer messages and misplace edits.
pub(crate) const JOURNAL_UPGRADE: [u8; 3] = [u8::MAX, 127, 3];

/// The connected members whose last message was in format 2.
#[derive(Debug, Default)]
pub(crate) struct Speakers(BTreeSet<MemberId>);

impl Speakers {
    #[inline]
    pub(crate) fn hear(&mut self, member: MemberId, version: u8) {
        if version == VERSION {
            self.0.insert(member);
        } else {
            self.forget(member);
        }
    }

    #[inline]
    pub(crate) fn forget(&mut self, member: MemberId) {
        self.0.remove(&member);
    }

    #[inline]
    pub(crate) fn contains(&self, member: MemberId) -> bool {
        self.0.contains(&member)
    }
}

/// The next message for such a member. Where they would need what format 2 cannot say, their session ends with a
/// refusal that they can read, and which tells them what has arrived.
pub(crate) fn poll_message(sequencer: &mut Sequencer, member: MemberId) -> Option<Vec<u8>> {
    let mut message = sequencer.next_message(member)?;
    if !can_say(&message) {
        let error = Error::EditorTooOld { version: VERSION, needed: wire::VERSION };
        sequencer.connections.insert(member, Connection::ended(Ending::Refused(error)));
        message = sequencer.next_message(member)?;
    }
    message[0] = VERSION;
    Some(message)
}

fn can_say(message: &[u8]) -> bool {
    let Ok((_, head, reader)) = open_message(message) else { return false };
    match head {
        Down::Entries { .. } => {
            let mut can_say = true;
            let read = read_batch(reader, |reader, _| reader.read_entry().map(|(entry, _)| can_say &= has(&entry)));
            read.is_ok() && can_say
        }
        Down::Resend { .. } | Down::Greet | Down::TooOld { .. } | Down::Refused { .. } => true,
    }
}

fn has(entry: &Entry) -> bool {
    match entry {
        Entry::Change(_, change) | Entry::UnhashedChange(_, change) | Entry::Forgotten(change, _) => {
            !change.is_extended()
        }
        Entry::Acknowledged(..)
        | Entry::UnhashedAcknowledged
        | Entry::RenumberingTrim(_)
        | Entry::Trim(_)
        | Entry::SparingTrim(_)
        | Entry::Selection(..)
        | Entry::Profile(..) => true,
    }
}
