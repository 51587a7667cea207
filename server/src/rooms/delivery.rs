//! How messages get from the sequencer to the members.
//!
//! No member has a queue. After a commit the room writes the news straight to the socket of each member who is up to
//! date. The others fetch from the sequencer's one log when their socket has room.

use std::sync::{Arc, Weak};

use axum::body::Bytes;
use lychgate::{MemberId, Revision, Sequencer};

use super::sequencing::failure;
use super::{Room, Seat, Sequencing};
use crate::refusal::Refusal;

/// The most that the room writes to a member's socket itself.
const PUSH_BYTES: usize = 8 << 10;
/// A member fetches no further messages in one turn once it has so many bytes.
const DELIVERY_BYTES: usize = 64 << 10;

pub struct Delivery {
    pub messages: Vec<Bytes>,
    /// The member needs the stored records after this revision.
    pub recall: Option<Revision>,
}

/// The long messages that are being sent. Members who are sent the same, such as a picture, share one copy.
#[derive(Default)]
pub(super) struct LongMessages(Vec<Weak<Vec<u8>>>);

struct Shared(Arc<Vec<u8>>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl LongMessages {
    fn share(&mut self, message: Vec<u8>) -> Bytes {
        if message.len() < DELIVERY_BYTES {
            return message.into();
        }
        self.0.retain(|other| other.strong_count() > 0);
        let shared = self.0.iter().filter_map(Weak::upgrade).find(|other| **other == message).unwrap_or_else(|| {
            let new = Arc::new(message);
            self.0.push(Arc::downgrade(&new));
            new
        });
        Bytes::from_owner(Shared(shared))
    }

    /// Adds a member's messages until they have `enough` bytes. Tells whether they have.
    fn fetch(&mut self, sequencer: &mut Sequencer, member: MemberId, enough: usize, messages: &mut Vec<Bytes>) -> bool {
        let mut bytes = 0;
        while bytes < enough
            && let Some(message) = sequencer.poll_message(member)
        {
            bytes += message.len();
            messages.push(self.share(message));
        }
        bytes >= enough
    }
}

impl Sequencing {
    pub(super) fn fan_out(&mut self, room: &Room) -> Result<(), Refusal> {
        self.confirm(room)?;
        let (mut messages, mut is_long) = (Vec::new(), false);
        for (member, occupant) in self.seats.occupants.iter_mut().filter(|(_, occupant)| occupant.is_idle) {
            // What is long for one member is likely to be so for the next, and is better fetched on other threads.
            is_long = is_long || self.long_messages.fetch(&mut self.sequencer, *member, PUSH_BYTES, &mut messages);
            if is_long {
                occupant.waiting = std::mem::take(&mut messages);
                occupant.call();
            } else if !messages.is_empty() && !occupant.outlet.push(&messages) {
                occupant.call();
            }
            messages.clear();
        }
        self.hand_out_recalls();
        Ok(())
    }

    /// One helping for a member's task. With an empty one the member is idle, and the room serves them again.
    pub fn deliver(&mut self, room: &Room, seat: Seat) -> Result<Delivery, Refusal> {
        let mut messages = std::mem::take(&mut self.seats.occupant(seat)?.waiting);
        self.confirm(room)?;
        self.long_messages.fetch(&mut self.sequencer, seat.member, DELIVERY_BYTES, &mut messages);
        self.hand_out_recalls();
        let occupant = self.seats.occupant(seat)?;
        let recall = occupant.recall.take();
        occupant.is_idle = messages.is_empty() && recall.is_none();
        Ok(Delivery { messages, recall })
    }

    fn hand_out_recalls(&mut self) {
        while let Some((member, after)) = self.sequencer.poll_recall() {
            if let Some(occupant) = self.seats.occupants.get_mut(&member) {
                occupant.recall = Some(after);
                occupant.call();
            }
        }
    }

    pub fn recall(&mut self, room: &Room, seat: Seat, records: &[u8]) -> Result<(), Refusal> {
        self.seats.occupant(seat)?;
        match self.sequencer.recall(seat.member, records) {
            // Damage to old records harms only the members who need them, and they are told as if those were gone.
            Err(error @ lychgate::Error::Unreadable(_)) => {
                tracing::error!(document = room.name, %error, "old log records are damaged");
                self.sequencer.recall(seat.member, &[]).map_err(failure)
            }
            recalled => recalled.map_err(Refusal::from),
        }
    }
}
