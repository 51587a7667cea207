//! Serving a member from the host's log, when they need records that the sequencer has let go.
//!
//! The records belong to that member's connection, and are dropped once they have gone out.

use lychgate_core::MemberId;

use super::Sequencer;
use super::connection::{Connection, Ending};
use super::log::Log;
use crate::wire::Records;
use crate::{Error, Revision};

#[derive(Clone, Debug)]
pub(crate) enum Recall {
    /// The host has been asked, or is about to be.
    Asked,
    Fetched(Box<Log>),
}

impl Sequencer {
    /// Says whether the host keeps old log records, and answers [`poll_recall`](Self::poll_recall).
    pub fn set_recall(&mut self, is_on: bool) {
        self.can_recall = is_on;
    }

    /// A member who needs the records after a revision. Each request is given once.
    pub fn poll_recall(&mut self) -> Option<(MemberId, Revision)> {
        std::iter::from_fn(|| self.recalls.pop_first()).find_map(|member| {
            let connection = self.connections.get(&member)?;
            matches!(connection.recall, Some(Recall::Asked)).then_some((member, connection.sent))
        })
    }

    /// Takes whole records for a member. With none, the member is too old. An answer to an outdated request is passed
    /// over, or asked for again.
    pub fn recall(&mut self, member: MemberId, records: &[u8]) -> Result<(), Error> {
        let is_waiting = |connection: &&mut Connection| matches!(connection.recall, Some(Recall::Asked));
        let Some(connection) = self.connections.get_mut(&member).filter(is_waiting) else { return Ok(()) };
        let (mut records, mut log) = (Records::new(records, self.session.document), Log::new(connection.sent));
        let is_outdated = self.recalls.contains(&member);
        while let Some(record) = records.read()? {
            if record.revision == log.end().next() && record.revision <= self.log.start {
                log.push(record);
            }
        }
        match log.get(connection.sent.next()).map(|first| first.hash) {
            None if is_outdated => {}
            None => (connection.recall, connection.ending) = (None, Some(Ending::TooOld)),
            Some(hash) if connection.hash.is_some_and(|own| own != hash) => {
                *connection = Connection::ended(Ending::Refused(Error::OtherHistory));
                return Err(Error::OtherHistory);
            }
            Some(_) => connection.recall = Some(Recall::Fetched(Box::new(log))),
        }
        Ok(())
    }

    /// For a member who is behind the log in memory.
    pub(crate) fn ask_for_records(&mut self, member: MemberId) {
        match self.connections.get_mut(&member).filter(|connection| connection.recall.is_none()) {
            Some(connection) if self.can_recall => {
                connection.recall = Some(Recall::Asked);
                self.recalls.insert(member);
            }
            Some(connection) => connection.ending = Some(Ending::TooOld),
            None => {}
        }
    }
}
