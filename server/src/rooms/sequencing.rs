//! What happens under a room's lock: members take their seats, and their changes get their order.

use std::sync::Arc;

use lychgate::operations::Operation;
use lychgate::{MemberId, Permit, Revision, Sequencer};

use super::Room;
use super::delivery::LongMessages;
use super::seating::{Arrival, Seat, Seats};
use crate::Server;
use crate::refusal::Refusal;
use crate::settings::Settings;
use crate::store::{Append, Loaded};

/// So much log brings a snapshot forward.
const LOG_BYTES_PER_SNAPSHOT: usize = 16 << 20;

pub struct Sequencing {
    pub(super) sequencer: Sequencer,
    pub seats: Seats,
    pub(super) long_messages: LongMessages,
    /// The last revision that the committer was given.
    submitted: Revision,
    /// That of the last snapshot that was taken, and the log's length since.
    pub(super) snapshot_revision: Revision,
    pub(super) log_bytes: usize,
    /// Up to here the database has no log. What memory has of it is only for those who were connected then.
    pub(super) log_forgotten: Revision,
}

impl Sequencing {
    pub(super) fn restore(
        loaded: &Loaded,
        last_member: MemberId,
        retention: Option<u32>,
        max_bytes: usize,
    ) -> Result<Self, Refusal> {
        let mut sequencer = restore(loaded)?;
        sequencer.set_retention(retention);
        sequencer.set_recall(true);
        sequencer.set_size_limit(Some(max_bytes));
        Ok(Self {
            submitted: sequencer.revision(),
            sequencer,
            seats: Seats::after(last_member),
            long_messages: LongMessages::default(),
            snapshot_revision: loaded.revision,
            log_bytes: loaded.log.len(),
            log_forgotten: Revision::default(),
        })
    }

    pub fn revision(&self) -> Revision {
        self.sequencer.revision()
    }

    pub fn seat(&mut self, arrival: Arrival<'_>, settings: &Settings) -> Result<Seat, Refusal> {
        let seat = self.seats.take(arrival, self.log_forgotten, settings)?;
        self.sequencer.disconnect(seat.member);
        Ok(seat)
    }

    /// Keeps the log up to a revision from a member.
    pub fn withhold_log(&mut self, seat: Seat, through: Revision) -> Result<(), Refusal> {
        let occupant = self.seats.occupant(seat)?;
        occupant.earliest = occupant.earliest.max(through);
        Ok(())
    }

    pub fn leave(&mut self, server: &Server, room: &Arc<Room>, seat: Seat) {
        if self.seats.leave(seat) {
            self.sequencer.disconnect(seat.member);
            self.submit(server, room);
        }
    }

    pub fn receive(
        &mut self,
        server: &Server,
        room: &Arc<Room>,
        seat: Seat,
        permit: &Permit,
        message: &[u8],
    ) -> Result<(), Refusal> {
        room.ending().map_or(Ok(()), Err)?;
        let earliest = self.seats.occupant(seat)?.earliest;
        let received = self.sequencer.receive_as(seat.member, message, permit);
        self.sequencer.withhold_log(seat.member, earliest);
        self.submit(server, room);
        Ok(received?)
    }

    /// Makes a change for a member who is not connected.
    pub fn apply(
        &mut self,
        server: &Server,
        room: &Arc<Room>,
        member: MemberId,
        permit: &Permit,
        operation: Operation,
    ) -> Result<(), Refusal> {
        room.ending().map_or(Ok(()), Err)?;
        let applied = self.sequencer.apply(member, operation, permit);
        self.submit(server, room);
        Ok(applied.map(drop)?)
    }

    pub(super) fn forget_removed(&mut self, server: &Server, room: &Arc<Room>) -> Result<(), Refusal> {
        self.confirm(room)?;
        self.sequencer.forget_removed().map_err(failure)?;
        self.submit(server, room);
        Ok(())
    }

    /// Gives the committer what is new. With nothing to store the members are still served, as a cursor may have moved.
    fn submit(&mut self, server: &Server, room: &Arc<Room>) {
        if room.tenure.is_read_only() {
            return server.committer.submit(room, None);
        }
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

    pub(super) fn needs_snapshot(&self, settings: &Settings) -> bool {
        self.revision().0 - self.snapshot_revision.0 >= settings.snapshot_revisions
            || self.log_bytes >= LOG_BYTES_PER_SNAPSHOT
    }

    /// All must be stored.
    pub(super) fn snapshot(&mut self, room: &Room) -> Result<Vec<u8>, Refusal> {
        self.confirm(room)?;
        (self.snapshot_revision, self.log_bytes) = (self.revision(), 0);
        self.sequencer.snapshot().map_err(failure)
    }

    pub(super) fn confirm(&mut self, room: &Room) -> Result<(), Refusal> {
        self.sequencer.confirm_stored(room.stored()).map_err(failure)
    }
}

pub fn restore(loaded: &Loaded) -> Result<Sequencer, Refusal> {
    match Sequencer::restore(&loaded.snapshot, &loaded.log).map_err(failure)? {
        (sequencer, sound_bytes) if sound_bytes == loaded.log.len() => Ok(sequencer),
        // A database tears no write, so this is damage, and may be to an edit that was acknowledged.
        _ => Err(failure("the last record of the log is damaged")),
    }
}

pub(super) fn failure(error: impl std::fmt::Display) -> Refusal {
    tracing::error!(%error, "the document failed");
    Refusal::Failed
}
