//! Who is connected to a room.

use std::collections::BTreeMap;
use std::sync::Arc;

use axum::body::Bytes;
use lychgate::{MemberId, Revision};

use crate::outlet::Outlet;
use crate::refusal::Refusal;
use crate::settings::Settings;
use crate::tokens::{self, REVOKED};

/// Ids from here on are not stored. They are for readers who come while the database cannot be written.
const FIRST_PASSING_ID: u32 = 1 << 31;

pub struct Seats {
    pub(super) occupants: BTreeMap<MemberId, Occupant>,
    last_member: MemberId,
    connections: u64,
}

/// One connection of a member. A newer one replaces it.
#[derive(Clone, Copy)]
pub struct Seat {
    pub member: MemberId,
    connection: u64,
}

pub struct Arrival<'a> {
    pub member: MemberId,
    pub person: &'a str,
    pub outlet: Arc<Outlet>,
}

pub(super) struct Occupant {
    connection: u64,
    person: String,
    is_dismissed: bool,
    /// They are sent no record up to this revision.
    pub(super) earliest: Revision,
    pub(super) outlet: Arc<Outlet>,
    /// Their task has sent all that it had, so the room may write to their socket.
    pub(super) is_idle: bool,
    /// Messages that the room fetched, and that were too long for it to send.
    pub(super) waiting: Vec<Bytes>,
    pub(super) recall: Option<Revision>,
}

impl Seat {
    pub fn is_passing(member: MemberId) -> bool {
        member.0 >= FIRST_PASSING_ID
    }

    pub fn passing_id() -> Result<MemberId, Refusal> {
        Ok(MemberId(FIRST_PASSING_ID | (tokens::random()? as u32 >> 2)))
    }
}

impl Occupant {
    /// Has the member's own task carry on.
    pub(super) fn call(&mut self) {
        self.is_idle = false;
        self.outlet.bell.notify_one();
    }
}

impl Seats {
    pub(super) fn after(last_member: MemberId) -> Self {
        Self { occupants: BTreeMap::new(), last_member, connections: 0 }
    }

    pub fn new_member(&mut self) -> Result<MemberId, Refusal> {
        let next = MemberId(self.last_member.0.saturating_add(1));
        if Seat::is_passing(next) {
            return Err(Refusal::TooMany("member ids", FIRST_PASSING_ID as usize));
        }
        self.last_member = next;
        Ok(next)
    }

    /// A member who is seated already takes no further place.
    pub fn ensure_room(&self, member: Option<MemberId>, person: &str, settings: &Settings) -> Result<(), Refusal> {
        let others = self.occupants.iter().filter(|(other, _)| Some(**other) != member);
        if others.clone().count() >= settings.max_members {
            return Err(Refusal::TooMany("members of one document", settings.max_members));
        }
        if others.filter(|(_, other)| other.person == person).count() >= settings.max_members_per_person {
            return Err(Refusal::TooMany("members of one document for one person", settings.max_members_per_person));
        }
        Ok(())
    }

    pub(super) fn take(
        &mut self,
        arrival: Arrival<'_>,
        earliest: Revision,
        settings: &Settings,
    ) -> Result<Seat, Refusal> {
        let Arrival { member, person, outlet } = arrival;
        self.ensure_room(Some(member), person, settings)?;
        // No ticket vouches for a passing id.
        if self.occupants.get(&member).is_some_and(|other| other.person != person) {
            return Err(Refusal::UnknownMember);
        }
        self.connections += 1;
        let (connection, person) = (self.connections, person.into());
        let (is_dismissed, is_idle, waiting, recall) = Default::default();
        let occupant = Occupant { connection, person, is_dismissed, earliest, outlet, is_idle, waiting, recall };
        if let Some(mut replaced) = self.occupants.insert(member, occupant) {
            replaced.call();
        }
        Ok(Seat { member, connection })
    }

    /// Tells whether the seat was still this connection's.
    pub(super) fn leave(&mut self, seat: Seat) -> bool {
        let is_own = self.occupants.get(&seat.member).is_some_and(|occupant| occupant.connection == seat.connection);
        is_own && self.occupants.remove(&seat.member).is_some()
    }

    /// From now on nothing of this person's is taken, and they are sent nothing.
    pub(super) fn dismiss(&mut self, person: &str) {
        for occupant in self.occupants.values_mut().filter(|occupant| occupant.person == person) {
            occupant.is_dismissed = true;
            occupant.call();
        }
    }

    pub(super) fn occupant(&mut self, seat: Seat) -> Result<&mut Occupant, Refusal> {
        let occupant = self.occupants.get_mut(&seat.member).filter(|occupant| occupant.connection == seat.connection);
        let occupant = occupant.ok_or(Refusal::Replaced)?;
        if occupant.is_dismissed { Err(REVOKED) } else { Ok(occupant) }
    }
}
