//! What a client sends.

use lychgate_core::Varint;

use super::client::{Client, Link};
use crate::wire::{Check, Footing, Hello, Up, start_message};

impl Client {
    /// Starts the exchange afresh. Call it on every new connection, and when an answer is overdue.
    pub fn reconnect(&mut self) {
        if !matches!(self.link, Link::Ended(..) | Link::Spoilt(_)) {
            self.link = Link::MustGreet;
        }
    }

    /// The next message for the sequencer. Call it until it gives `None`.
    pub fn poll_message(&mut self) -> Option<Vec<u8>> {
        let head = match self.link {
            Link::MustGreet => self.greeting(),
            Link::Live if self.pending.unsent() > 0 => return self.next_changes(),
            Link::Live => self.news()?,
            _ => return None,
        };
        Some(start_message(&(self.member, head)))
    }

    fn greeting(&mut self) -> Up {
        self.link = Link::Greeted;
        Up::Hello(Hello {
            document: self.session.document,
            revision: self.session.revision,
            hash: self.session.hash,
            acknowledged: self.oldest_pending().serial(),
            remembered: self.may_have_forgotten.then_some(self.pending.len() as u32),
        })
    }

    /// A message that has a footing tells the sequencer this client's revision.
    fn footing(&mut self) -> Footing {
        self.must_confirm_trim = false;
        let serial = self.next_serial() - self.pending.unsent() as u32;
        Footing { base: Varint(self.session.revision.0), serial: Varint(serial) }
    }

    fn next_changes(&mut self) -> Option<Vec<u8>> {
        let kind = if self.pending.sends_stamps() { Up::StampedChanges } else { Up::Changes };
        let mut message = start_message(&(self.member, kind(self.footing(), Check::default())));
        // The check ends the head, and is known only once the batch is.
        let check = message.len() - size_of::<Check>()..message.len();
        match self.pending.send(self.session.hash, &mut message) {
            Ok(lineage) => message[check].copy_from_slice(&self.session.hash.check_with(lineage)),
            Err(error) => {
                self.spoil(&error);
                return None;
            }
        }
        Some(message)
    }

    fn news(&mut self) -> Option<Up> {
        if std::mem::take(&mut self.presences.profile_is_unsent) {
            self.presences.has_sent_profile = true;
            Some(Up::Profile(self.presences.profiles.get(&self.member).cloned()))
        } else if std::mem::take(&mut self.presences.selection_is_unsent) {
            self.presences.has_sent_selection = true;
            Some(Up::Selection(self.footing(), self.presences.own.and_then(|own| own.to_ends(self.tree()))))
        } else {
            std::mem::take(&mut self.must_confirm_trim).then_some(Up::Seen(self.session.revision))
        }
    }

    /// Has all sent again that the sequencer may lack.
    pub(super) fn resend(&mut self) {
        self.pending.rewind();
        self.must_confirm_trim |= !self.tree().pinned().is_empty();
        self.presences.selection_is_unsent |= self.presences.has_sent_selection;
        self.presences.profile_is_unsent |= self.presences.has_sent_profile;
    }
}
