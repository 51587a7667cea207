//! What the sequencer does with the members' messages.

use lychgate_core::{ChangeId, MemberId};

use super::bridge::Bridge;
use super::connection::{Connection, Ending, Prompt};
use super::presence::ensure_small;
use super::{Anchors, Judge, Sequencer, Trial, Veto};
use crate::header::Header;
use crate::wire::{Change, Check, Ends, Fingerprint, Footing, Hello, Limits, Reader, Up, open_message, read_batch};
use crate::{Error, Revision, Step, Steps, transform_all};

/// Is asked about each new change, once it is transformed.
type Examiner<'a> = &'a mut dyn FnMut(&mut Sequencer, &Header, &[Step]) -> Result<(), String>;

/// The changes of one message: the stamp and the header of each, and its steps.
#[derive(Default)]
struct Delivery {
    heads: Vec<(Fingerprint, Header)>,
    steps: Vec<Steps>,
}

impl Delivery {
    /// Changes that come without stamps were made on a log with the hash `made_on`.
    fn read(reader: Reader<'_>, made_on: Option<Fingerprint>) -> Result<Self, Error> {
        let mut delivery = Self::default();
        read_batch(reader, |reader, expected| {
            delivery.steps.reserve(expected);
            let (stamp, change): (Fingerprint, Change) = match made_on {
                Some(hash) => {
                    let (change, bytes) = reader.read_change()?;
                    Limits::AS_MADE.ensure(&change.steps, bytes.len())?;
                    (hash.then(bytes), change)
                }
                None => (reader.read()?, reader.read_change()?.0),
            };
            delivery.heads.push((stamp, change.header));
            delivery.steps.push(change.steps);
            Ok(())
        })?;
        Ok(delivery)
    }
}

impl Sequencer {
    /// Takes a message from `sender`, whom the host has authenticated. A change that is refused changes no document,
    /// and ends the session for its sender.
    pub fn receive(&mut self, sender: MemberId, message: &[u8]) -> Result<(), Error> {
        self.take_message(sender, message, None)
    }

    /// As [`receive`](Self::receive), but each new change is first put to the veto.
    #[doc(hidden)]
    pub fn receive_with_veto(&mut self, sender: MemberId, message: &[u8], veto: Option<Veto<'_>>) -> Result<(), Error> {
        let Some(veto) = veto else { return self.receive(sender, message) };
        let mut examine = |own: &mut Self, header: &Header, steps: &[Step]| veto(&own.proposal(sender, header, steps));
        self.take_message(sender, message, Some(&mut examine))
    }

    /// As [`receive`](Self::receive), but the judge can first try each new change out.
    #[doc(hidden)]
    pub fn receive_judged(&mut self, sender: MemberId, message: &[u8], judge: Judge<'_>) -> Result<(), Error> {
        let mut examine = |own: &mut Self, header: &Header, steps: &[Step]| {
            let id = own.replica().history.next_id(sender);
            judge(Trial { replica: &mut own.session.replica, id, steps, fields: header.fields.clone() })
        };
        self.take_message(sender, message, Some(&mut examine))
    }

    fn take_message(&mut self, sender: MemberId, message: &[u8], examine: Option<Examiner<'_>>) -> Result<(), Error> {
        let (version, (author, head), reader): (_, (MemberId, Up), _) = open_message(message)?;
        if author != sender {
            return Err(Error::Impersonation { sender, claimed: author });
        }
        self.format2.hear(sender, version);
        let ending = self.connections.get(&sender).map(|connection| &connection.ending);
        let taken = match (head, ending) {
            (Up::Hello(hello), _) => self.greet(sender, hello),
            (_, Some(Some(_))) => Ok(()),
            (Up::Changes(footing, check), _) => {
                let hash = self.hash_at(Revision(footing.base.0)).unwrap_or_default();
                self.take_changes(sender, (footing, check), Delivery::read(reader, Some(hash))?, examine)
            }
            (Up::StampedChanges(footing, check), _) => {
                self.take_changes(sender, (footing, check), Delivery::read(reader, None)?, examine)
            }
            (_, None) => self.ask_again(sender),
            (Up::Selection(footing, ends), _) => self.take_selection(sender, footing, ends),
            (Up::Seen(revision), _) => self.take_seen(sender, revision),
            (Up::Profile(profile), _) => {
                ensure_small(profile.as_deref()).map(|()| self.feed.set_profile(sender, profile, self.session.revision))
            }
        };
        if let Err(error) = &taken {
            self.connections.insert(sender, Connection::ended(Ending::Refused(error.clone())));
        }
        taken?;
        match self.retain {
            Some(kept) if (self.revision().0 - self.session.horizon.0) / 2 > kept => {
                self.trim(Revision(self.revision().0 - kept))
            }
            _ => self.forget_spared(),
        }
    }

    fn greet(&mut self, member: MemberId, hello: Hello) -> Result<(), Error> {
        let Hello { document, revision, hash, acknowledged, remembered } = hello;
        if document != self.session.document {
            return Err(Error::OtherDocument);
        }
        self.ensure_past(revision)?;
        // Asking again would never end: the member has nothing older to send.
        let due =
            self.replica().history.next_id(member).serial().checked_sub(acknowledged).ok_or(Error::LostHistory)?;
        if self.hash_at(revision).is_some_and(|own| own != hash) {
            return Err(Error::OtherHistory);
        }
        let unread = self.connections.get(&member).map_or(u64::MAX, |connection| connection.next_news);
        let is_behind = revision < self.log.start;
        let connection = Connection {
            ending: self.is_too_old(member, revision).then_some(Ending::TooOld),
            hash: is_behind.then_some(hash),
            bridge: self.connections.remove(&member).and_then(|connection| connection.bridge),
            forgotten: remembered.map_or(0..0, |remembered| remembered..due),
            welcome: self.feed.welcome(member, unread, &self.session.replica.tree, self.session.revision),
            ..self.connection_at(revision, Prompt::Resend)
        };
        self.connections.insert(member, connection);
        if is_behind {
            self.ask_for_records(member);
        }
        Ok(())
    }

    /// Whether a member can come back must not depend on what the log happens to keep for others.
    fn is_too_old(&self, member: MemberId, revision: Revision) -> bool {
        let is_connected = self.connections.get(&member).is_some_and(|connection| connection.ending.is_none());
        revision < self.oldest_for_newcomers && !self.can_recall && !is_connected
    }

    fn connection_at(&self, revision: Revision, prompt: Prompt) -> Connection {
        let next_news = self.feed.next_number;
        Connection { sent: revision, needs: revision, prompt: Some(prompt), next_news, ..Connection::default() }
    }

    /// Passes over a message that cannot be placed, and asks its sender to send again.
    fn ask_again(&mut self, member: MemberId) -> Result<(), Error> {
        let connection = self.connections.entry(member).or_insert_with(|| Connection::ended(Ending::Unplaced));
        connection.prompt.get_or_insert(Prompt::Resend);
        Ok(())
    }

    fn take_seen(&mut self, member: MemberId, revision: Revision) -> Result<(), Error> {
        self.ensure_past(revision)?;
        let has_all_own = self.author(member).last_revision <= revision;
        if let Some(connection) = self.connections.get_mut(&member) {
            connection.confirm(revision);
            connection.bridge.take_if(|_| has_all_own);
        }
        Ok(())
    }

    /// The bridge from what a connected member had when they wrote to the newest revision, if there is one.
    fn bridge(&mut self, member: MemberId, Footing { base, serial }: Footing) -> Result<Option<Bridge>, Error> {
        let (base, last_own) = (Revision(base.0), self.author(member).last_revision);
        let is_placed = base >= self.log.start.max(self.session.renumbered)
            && serial.0 <= self.replica().history.next_id(member).serial();
        let Some(connection) = self.connections.get_mut(&member).filter(|_| is_placed) else { return Ok(None) };
        connection.confirm(base);
        let mut bridge = connection.bridge.take_if(|bridge| bridge.reaches(base));
        if last_own <= base {
            bridge = Some(Bridge::starting_at(base));
        }
        bridge.iter_mut().try_for_each(|bridge| bridge.span(member, base, self.session.revision, &self.log))?;
        Ok(bridge)
    }

    fn keep_bridge(&mut self, member: MemberId, bridge: Bridge) {
        if let Some(connection) = self.connections.get_mut(&member) {
            connection.bridge = Some(bridge);
        }
    }

    /// A member's lineage after their changes before serial number `end`, with `new` ones beyond those in the log.
    fn lineage(&self, member: MemberId, end: u32, new: &[(Fingerprint, Header)]) -> Option<Fingerprint> {
        let (history, newest) = (&self.replica().history, self.author(member).lineage);
        match end.cmp(&history.next_id(member).serial()) {
            std::cmp::Ordering::Less => {
                let revision = history.get(ChangeId::new(member, end.checked_sub(1)?))?.revision?;
                self.log.get(revision).filter(|record| record.is_hashed).map(|record| record.lineage)
            }
            _ => Some(new.iter().fold(newest, |lineage, (stamp, _)| lineage.then(&stamp.0))),
        }
    }

    fn take_changes(
        &mut self,
        author: MemberId,
        (footing, check): (Footing, Check),
        Delivery { mut heads, mut steps }: Delivery,
        mut examine: Option<Examiner<'_>>,
    ) -> Result<(), Error> {
        let (base, end) = (Revision(footing.base.0), footing.serial.0.saturating_add(heads.len() as u32));
        self.ensure_past(base)?;
        let doubled = self.replica().history.next_id(author).serial().checked_sub(footing.serial.0);
        let Some((doubled, hash)) = doubled.zip(self.hash_at(base)) else { return self.ask_again(author) };
        let doubled = heads.len().min(doubled as usize);
        heads.drain(..doubled);
        steps.drain(..doubled);
        if self.lineage(author, end, &heads).is_some_and(|lineage| hash.check_with(lineage) != check) {
            // The check cannot say which of its two hashes differs.
            return Err(if doubled > 0 { Error::SharedId } else { Error::OtherHistory });
        }
        if !self.connections.contains_key(&author) {
            if heads.is_empty() || self.is_too_old(author, base) {
                return self.ask_again(author);
            }
            self.connections.insert(author, self.connection_at(base, Prompt::Greet));
        }
        if heads.is_empty() {
            return Ok(());
        }
        let Some(mut bridge) = self.bridge(author, footing)? else { return self.ask_again(author) };
        transform_all(&mut bridge.steps, &mut steps);
        let mut lineage = self.author(author).lineage;
        for ((stamp, header), steps) in heads.into_iter().zip(steps) {
            if let Some(examine) = &mut examine {
                examine(self, &header, &steps).map_err(|cause| Error::Vetoed(cause.into()))?;
            }
            lineage = lineage.then(&stamp.0);
            self.append(author, Change { header, steps }, lineage)?;
        }
        self.keep_bridge(author, bridge);
        Ok(())
    }

    fn take_selection(&mut self, member: MemberId, footing: Footing, ends: Option<Ends>) -> Result<(), Error> {
        self.ensure_past(Revision(footing.base.0))?;
        if footing.serial.0 < self.replica().history.next_id(member).serial() {
            return Ok(());
        }
        let Some(bridge) = self.bridge(member, footing)? else { return self.ask_again(member) };
        let tree = &self.session.replica.tree;
        let anchors = ends.and_then(|ends| Anchors::find(tree, ends, bridge.steps.iter().flatten()));
        self.feed.select(member, anchors, tree, self.session.revision);
        self.keep_bridge(member, bridge);
        Ok(())
    }
}
