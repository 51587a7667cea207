//! What the sequencer has for each member, and for the host's storage.

use lychgate_core::{MemberId, Varint};

use super::Sequencer;
use super::connection::{Connection, Ending, Prompt};
use super::feed::Feed;
use super::log::Log;
use super::recall::Recall;
use crate::wire::{BATCH_BYTES, Down, Entry, Reader, Receipt, Record, start_message, write};
use crate::{Error, Revision, format2};

impl Sequencer {
    /// The next message for a member. Call it for each member until it gives `None`. Only what the host has confirmed
    /// as stored goes out.
    pub fn poll_message(&mut self, member: MemberId) -> Option<Vec<u8>> {
        if self.format2.contains(member) { format2::poll_message(self, member) } else { self.next_message(member) }
    }

    pub(crate) fn next_message(&mut self, member: MemberId) -> Option<Vec<u8>> {
        let mut connection = self.connections.get_mut(&member)?;
        if connection.sent < self.log.start && connection.ending.is_none() {
            self.ask_for_records(member);
            connection = self.connections.get_mut(&member)?;
        }
        if connection.ending.is_some() {
            return self.farewell(member);
        }
        let (log, last) = match connection.recall.take() {
            None => (None, self.stored),
            Some(Recall::Fetched(log)) => (Some(log), self.log.start),
            asked => {
                connection.recall = asked;
                return None;
            }
        };
        let message = match connection.prompt.take() {
            Some(Prompt::Resend) => Some(start_message(&Down::Resend { revision: self.session.revision })),
            Some(Prompt::Greet) => Some(start_message(&Down::Greet)),
            None => Batch::of(member, connection, log.as_deref().unwrap_or(&self.log), last, &self.feed),
        };
        if let Some(log) = log {
            connection.hash = log.get(connection.sent).map(|record| record.hash_after()).or(connection.hash);
            connection.recall = (connection.sent < log.end().min(last)).then_some(Recall::Fetched(log));
        }
        message
    }

    /// It says which of the member's changes arrived, and so waits until those are stored.
    fn farewell(&mut self, member: MemberId) -> Option<Vec<u8>> {
        let (author, connection) = (self.author(member), self.connections.get(&member)?);
        let arrived = (self.replica().history.next_id(member).serial(), author.lineage);
        let head = match connection.ending.as_ref().filter(|_| author.last_revision <= self.stored)? {
            Ending::Refused(error) => Down::Refused { cause: error.to_string().into(), arrived },
            Ending::TooOld => Down::TooOld { revision: connection.sent, arrived },
            Ending::Unplaced => Down::Greet,
        };
        self.disconnect(member);
        Some(start_message(&head))
    }

    /// The records that the host has not been given yet, to be appended to its log, and the last revision among them.
    pub fn poll_log(&mut self) -> Option<(Vec<u8>, Revision)> {
        let mut records = Vec::new();
        self.log.between(self.handed_to_host, self.session.revision).for_each(|record| record.write(&mut records));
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

/// A message of entries in the making.
struct Batch<'a> {
    member: MemberId,
    connection: &'a mut Connection,
    log: &'a Log,
    first: Revision,
    /// Empty until there is an entry.
    message: Vec<u8>,
}

impl<'a> Batch<'a> {
    /// The records up to `last` that a member lacks, with the news of each revision after it.
    fn of(
        member: MemberId,
        connection: &'a mut Connection,
        log: &'a Log,
        last: Revision,
        feed: &Feed,
    ) -> Option<Vec<u8>> {
        let mut batch = Self { member, first: connection.sent.next(), connection, log, message: Vec::new() };
        if batch.add_welcome(last) {
            batch.add_news(feed, last);
        }
        Some(batch.message).filter(|message| !message.is_empty())
    }

    #[inline]
    fn message(&mut self) -> &mut Vec<u8> {
        if self.message.is_empty() {
            self.message = start_message(&Down::Entries { first: Varint(self.first.0) });
        }
        &mut self.message
    }

    fn has_room(&self) -> bool {
        self.message.len() < BATCH_BYTES
    }

    /// Tells whether all of it has gone out.
    fn add_welcome(&mut self, last: Revision) -> bool {
        let Some(mut welcome) = self.connection.welcome.take() else { return true };
        while self.reach(welcome.revision, last)
            && let Some(entry) = welcome.entries.pop()
        {
            self.message().extend(entry);
        }
        self.connection.welcome = Some(welcome).filter(|welcome| !welcome.entries.is_empty());
        self.connection.welcome.is_none()
    }

    fn add_news(&mut self, feed: &Feed, last: Revision) {
        for (number, news) in feed.from(self.connection.next_news) {
            if news.member != self.member {
                if !self.reach(news.revision, last) {
                    return;
                }
                self.message().extend_from_slice(&news.entry);
            }
            self.connection.next_news = number + 1;
        }
        self.reach(last, last);
    }

    /// Adds records towards `goal`, but none beyond `last`. Tells whether it is reached, with room to spare.
    fn reach(&mut self, goal: Revision, last: Revision) -> bool {
        let mut records = self.log.between(self.connection.sent, goal.min(last)).peekable();
        while self.has_room()
            && let Some(mut record) = records.next()
        {
            if record.author != Some(self.member) {
                record.write_entry(self.message());
            } else {
                let mut count = 1;
                while self.connection.forgotten.is_empty()
                    && record.is_hashed
                    && let Some(next) = records.next_if(|next| next.author == record.author)
                {
                    (record, count) = (next, count + 1);
                }
                self.add_own(&record, count);
            }
            self.connection.sent = record.revision;
        }
        self.connection.sent >= goal && self.has_room()
    }

    /// Adds the entry for `count` of the member's own changes, of which `record` is the last.
    fn add_own(&mut self, record: &Record<'_>, count: u32) {
        let receipt = Receipt { hash: record.hash_after(), lineage: record.lineage };
        let forgotten = &mut self.connection.forgotten;
        let logged = forgotten.contains(&0).then(|| Reader::new("log", record.entry).read());
        *forgotten = forgotten.start.saturating_sub(count)..forgotten.end.saturating_sub(count);
        let entry = match logged {
            Some(Ok(Entry::Change(_, change))) => Entry::Forgotten(change, receipt),
            _ if !record.is_hashed => Entry::UnhashedAcknowledged,
            _ => Entry::Acknowledged(Varint(count), receipt),
        };
        write(self.message(), &entry);
    }
}
