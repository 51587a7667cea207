//! What happens under a room's lock: members take their seats, send messages and fetch them.
//!
//! No member has a queue. Each fetches from the sequencer's one log when its socket has room.

use std::collections::BTreeMap;
use std::sync::Arc;

use lychgate::{MemberId, Revision, Sequencer};

use super::Room;
use crate::Server;
use crate::refusal::Refusal;
use crate::settings::Settings;
use crate::store::{Append, Loaded};
use crate::tokens::Access;

/// A member fetches no further messages in one turn once it has so many bytes.
const DELIVERY_BYTES: usize = 64 << 10;
/// A document that is over its limit still takes such messages, up to twice the limit, so that it can be shortened.
const SMALL_MESSAGE_BYTES: usize = 1 << 10;
/// So much log brings a snapshot forward.
const LOG_BYTES_PER_SNAPSHOT: usize = 16 << 20;

pub struct Sequencing {
    sequencer: Sequencer,
    occupants: BTreeMap<MemberId, Occupant>,
    last_member: MemberId,
    connections: u64,
    /// The last revision that the committer was given.
    submitted: Revision,
    snapshot_revision: Revision,
    snapshot_bytes: usize,
    log_bytes: usize,
}

/// One connection of a member. A newer one replaces it.
#[derive(Clone, Copy)]
pub struct Seat {
    pub member: MemberId,
    connection: u64,
}

struct Occupant {
    connection: u64,
    person: String,
    recall: Option<Revision>,
}

pub struct Delivery {
    pub messages: Vec<Vec<u8>>,
    pub has_more: bool,
    /// The member needs the stored records after this revision.
    pub recall: Option<Revision>,
}

impl Sequencing {
    pub(super) fn restore(loaded: &Loaded, last_member: MemberId, retention: u32) -> Result<Self, Refusal> {
        let mut sequencer = super::restore(loaded)?;
        sequencer.set_retention(Some(retention));
        sequencer.set_recall(true);
        Ok(Self {
            submitted: sequencer.revision(),
            sequencer,
            occupants: BTreeMap::new(),
            last_member,
            connections: 0,
            snapshot_revision: loaded.revision,
            snapshot_bytes: loaded.snapshot.len(),
            log_bytes: loaded.log.len(),
        })
    }

    pub(super) fn revision(&self) -> Revision {
        self.sequencer.revision()
    }

    /// Seats a member who comes back, or a new one.
    pub fn seat(
        &mut self,
        room: &Room,
        member: Option<MemberId>,
        person: &str,
        settings: &Settings,
    ) -> Result<Seat, Refusal> {
        let others = self.occupants.iter().filter(|(other, _)| Some(**other) != member);
        if others.clone().count() >= settings.max_members {
            return Err(Refusal::TooMany("members of one document", settings.max_members));
        }
        if others.filter(|(_, other)| other.person == person).count() >= settings.max_members_per_person {
            return Err(Refusal::TooMany("members of one document for one person", settings.max_members_per_person));
        }
        let member = member.map_or_else(|| self.new_member(), Ok)?;
        self.connections += 1;
        let occupant = Occupant { connection: self.connections, person: person.into(), recall: None };
        if self.occupants.insert(member, occupant).is_some() {
            self.sequencer.disconnect(member);
            room.wake();
        }
        Ok(Seat { member, connection: self.connections })
    }

    fn new_member(&mut self) -> Result<MemberId, Refusal> {
        let next = self.last_member.0.checked_add(1).ok_or(Refusal::TooMany("member ids", u32::MAX as usize))?;
        self.last_member = MemberId(next);
        Ok(self.last_member)
    }

    pub fn leave(&mut self, server: &Server, room: &Arc<Room>, seat: Seat) {
        if self.occupant(seat).is_ok() {
            self.occupants.remove(&seat.member);
            self.sequencer.disconnect(seat.member);
            self.submit(server, room);
        }
    }

    pub fn receive(
        &mut self,
        server: &Server,
        room: &Arc<Room>,
        seat: Seat,
        access: Access,
        message: &[u8],
    ) -> Result<(), Refusal> {
        room.ending().map_or(Ok(()), Err)?;
        self.occupant(seat)?;
        let (size, limit) = (self.snapshot_bytes + self.log_bytes + message.len(), server.settings.max_document_bytes);
        let received = match access {
            Access::Read => self.sequencer.receive_read_only(seat.member, message),
            Access::Write if size > limit && (message.len() > SMALL_MESSAGE_BYTES || size / 2 > limit) => {
                return Err(Refusal::TooLarge("document", limit));
            }
            Access::Write => self.sequencer.receive(seat.member, message),
        };
        self.submit(server, room);
        received.map_err(|error| match error {
            lychgate::Error::ReadOnly => crate::tokens::READ_ONLY,
            error => Refusal::Invalid(error.to_string()),
        })
    }

    /// Gives the committer what is new. With nothing to store it still wakes the members, as a cursor may have moved.
    fn submit(&mut self, server: &Server, room: &Arc<Room>) {
        let append = self.sequencer.poll_log().map(|(records, last)| {
            let first = Revision(std::mem::replace(&mut self.submitted, last).0 + 1);
            self.log_bytes += records.len();
            Append { tenure: room.tenure, first, last, records }
        });
        server.committer.submit(room, append);
        if self.needs_snapshot(&server.settings) {
            room.snapshot_due.notify_one();
        }
    }

    pub fn deliver(&mut self, room: &Room, seat: Seat) -> Result<Delivery, Refusal> {
        self.occupant(seat)?;
        self.confirm(room)?;
        let (mut messages, mut bytes) = (Vec::new(), 0);
        while bytes < DELIVERY_BYTES
            && let Some(message) = self.sequencer.poll_message(seat.member)
        {
            bytes += message.len();
            messages.push(message);
        }
        while let Some((member, after)) = self.sequencer.poll_recall() {
            self.occupants.entry(member).and_modify(|occupant| occupant.recall = Some(after));
            if member != seat.member {
                room.wake();
            }
        }
        Ok(Delivery { messages, has_more: bytes >= DELIVERY_BYTES, recall: self.occupant(seat)?.recall.take() })
    }

    pub fn recall(&mut self, room: &Room, seat: Seat, records: &[u8]) -> Result<(), Refusal> {
        self.occupant(seat)?;
        // Damage to old records harms only the members who need them, and they are told as if those were gone.
        let recalled = self.sequencer.recall(seat.member, records).or_else(|error| {
            tracing::error!(document = room.name, %error, "old log records are damaged");
            self.sequencer.recall(seat.member, &[])
        });
        recalled.map_err(super::upkeep::failure)
    }

    pub(super) fn needs_snapshot(&self, settings: &Settings) -> bool {
        self.revision().0 - self.snapshot_revision.0 >= settings.snapshot_revisions
            || self.log_bytes >= LOG_BYTES_PER_SNAPSHOT
    }

    /// A snapshot, unless the last one is still the newest. All must be stored.
    pub(super) fn snapshot(&mut self, room: &Room) -> Result<Option<Vec<u8>>, Refusal> {
        if self.snapshot_revision == self.revision() {
            return Ok(None);
        }
        self.confirm(room)?;
        let snapshot = self.sequencer.snapshot().map_err(super::upkeep::failure)?;
        (self.snapshot_revision, self.snapshot_bytes, self.log_bytes) = (self.revision(), snapshot.len(), 0);
        Ok(Some(snapshot))
    }

    fn confirm(&mut self, room: &Room) -> Result<(), Refusal> {
        self.sequencer.confirm_stored(room.stored()).map_err(super::upkeep::failure)
    }

    fn occupant(&mut self, seat: Seat) -> Result<&mut Occupant, Refusal> {
        let occupant = self.occupants.get_mut(&seat.member);
        occupant.filter(|occupant| occupant.connection == seat.connection).ok_or(Refusal::Replaced)
    }
}
