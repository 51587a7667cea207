//! One member of a document that this server owns, from the welcome to the close frame.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::watch;
use tokio::time::{MissedTickBehavior, interval, sleep, timeout};
use tokio_tungstenite::tungstenite::Message;

use super::Returning;
use super::link::{Link, Parting};
use crate::Server;
use crate::allowance::{Allowance, BURST_SECONDS};
use crate::metrics::METRICS;
use crate::refusal::Refusal;
use crate::rooms::{Delivery, Guest, News, Room, Seat, Sequencing};
use crate::tokens::{self, Access, Grant};

/// A larger message may take long to apply.
const QUICK_MESSAGE_BYTES: usize = 4 << 10;
/// A joiner's snapshot comes in messages of this size, so that a slow connection shows progress.
const SNAPSHOT_PART_BYTES: usize = 64 << 10;
/// The share of its room's time that one member may take. One who takes more is made to pause.
const TIME_SHARE: f64 = 0.2;
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// How long a member who is sent away may take to fetch its last messages.
const FAREWELL_TIME: Duration = Duration::from_secs(3);
/// How often within the server's patience a connection is looked at.
const CHECKS: u32 = 3;

struct Member<'a> {
    server: &'a Server,
    room: &'a Arc<Room>,
    grant: Grant,
    seat: Seat,
    link: &'a mut Link,
    news: watch::Receiver<News>,
    messages: Allowance,
    bytes: Allowance,
    time: Allowance,
    pause: Duration,
}

pub(super) async fn serve(server: &Server, room: Guest, grant: Grant, returning: Returning, mut link: Link) {
    let seat = match admit(server, &room, &grant, &returning).await {
        Ok(seat) => seat,
        Err(refusal) => return link.close(refusal).await,
    };
    let (counted, now, settings) = (METRICS.members.count(), Instant::now(), &server.settings);
    tracing::debug!(member = seat.member.0, "joined");
    let mut member = Member {
        server,
        room: &room,
        grant,
        seat,
        link: &mut link,
        news: room.subscribe(),
        messages: Allowance::new(settings.messages_per_second.into(), now),
        bytes: Allowance::new(2.0 * settings.max_upload_bytes as f64 / BURST_SECONDS, now),
        time: Allowance::new(TIME_SHARE, now),
        pause: Duration::ZERO,
    };
    let Err(parting) = member.run(returning).await;
    if matches!(parting, Parting::Refused(Refusal::Invalid(_) | Refusal::Draining)) {
        drop(timeout(FAREWELL_TIME, Box::pin(member.farewell())).await);
    }
    let leave = |sequencing: &mut Sequencing| {
        sequencing.leave(server, &room, seat);
        Ok(())
    };
    drop(member.work(false, leave).await);
    drop((member, counted));
    drop(room);
    match parting {
        Parting::Gone => tracing::debug!(member = seat.member.0, "left"),
        Parting::Refused(refusal) => {
            tracing::info!(member = seat.member.0, reason = %refusal, "closed");
            link.close(refusal).await;
        }
    }
}

async fn admit(server: &Server, room: &Room, grant: &Grant, returning: &Returning) -> Result<Seat, Refusal> {
    room.opened().await?;
    if let Some(member) = returning.member {
        // A member may have seen a newer owner's revisions, which a sequencer that is behind would take for forgery.
        if !server.store.is_current(room.tenure).await? {
            return Err(room.end(Refusal::Moved));
        }
        let is_known = returning.ticket.bytes().all(|digit| digit.is_ascii_hexdigit())
            && server.store.has_member(room.tenure.document, member, &grant.person, &returning.ticket).await?;
        if !is_known {
            return Err(Refusal::UnknownMember);
        }
    }
    let mut turn = room.turn().await?;
    turn.work(false, |sequencing| sequencing.seat(room, returning.member, &grant.person, &server.settings))
}

impl Member<'_> {
    async fn run(&mut self, returning: Returning) -> Result<std::convert::Infallible, Parting> {
        Box::pin(self.welcome(returning)).await?;
        let (mut checks, mut silent_checks) = (interval(self.server.settings.patience() / CHECKS), 0);
        checks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        checks.reset();
        self.news.mark_changed();
        loop {
            tokio::select! {
                message = self.link.receive() => self.take(message?).await?,
                _ = self.news.changed() => {
                    self.room.ending().map_or(Ok(()), Err)?;
                    self.deliver().await?;
                }
                _ = checks.tick() => {
                    self.check_token()?;
                    silent_checks = if self.link.has_heard() { 0 } else { silent_checks + 1 };
                    match silent_checks {
                        0 => {}
                        CHECKS.. => return Err(Refusal::Slow("answering a ping").into()),
                        _ => self.link.send(Message::Ping(Default::default())).await?,
                    }
                }
            }
            if !self.pause.is_zero() {
                sleep(std::mem::take(&mut self.pause).min(LONGEST_PAUSE)).await;
            }
        }
    }

    /// Tells the member who they are. A new one gets a ticket to come back with, and a snapshot.
    async fn welcome(&mut self, returning: Returning) -> Result<(), Parting> {
        let (store, tenure, member) = (&self.server.store, self.room.tenure, self.seat.member);
        let (mut ticket, mut snapshot) = (returning.ticket, Vec::new());
        if returning.member.is_none() {
            ticket = format!("{:032x}", tokens::random()?);
            // Read first: if the tenure still lasts afterwards, the snapshot is not a newer owner's.
            snapshot = store.snapshot(tenure.document).await.map_err(Refusal::from)?.unwrap_or_default();
            if !store.add_member(tenure, member, &self.grant.person, &ticket).await.map_err(Refusal::from)? {
                return Err(self.room.end(Refusal::Moved).into());
            }
        }
        let welcome = serde_json::json!({
            "member": member,
            "ticket": ticket,
            "person": self.grant.person,
            "readOnly": self.grant.access == Access::Read,
            "snapshotBytes": snapshot.len(),
        });
        self.link.send(Message::text(welcome.to_string())).await?;
        for part in snapshot.chunks(SNAPSHOT_PART_BYTES) {
            self.link.send_all(vec![part.into()]).await?;
        }
        Ok(())
    }

    async fn take(&mut self, message: Message) -> Result<(), Parting> {
        let (settings, now) = (&self.server.settings, Instant::now());
        if !self.messages.spend(1.0, now) {
            return Err(Refusal::TooMany("messages a second", settings.messages_per_second as usize).into());
        }
        if !self.bytes.spend(message.len() as f64, now) {
            return Err(Refusal::TooMany("bytes in ten seconds", 2 * settings.max_upload_bytes).into());
        }
        self.check_token()?;
        match message {
            Message::Binary(message) => {
                let (server, room, seat, access) = (self.server, self.room, self.seat, self.grant.access);
                let receive = |sequencing: &mut Sequencing| sequencing.receive(server, room, seat, access, &message);
                Ok(self.work(message.len() > QUICK_MESSAGE_BYTES, receive).await?)
            }
            // A page cannot send a ping frame.
            Message::Text(text) if text == "ping" => self.link.send(Message::text("pong")).await,
            Message::Text(_) => Err(Refusal::Invalid("the only text message is \"ping\"".into()).into()),
            _ => Ok(()),
        }
    }

    /// Sends one helping of messages, and comes back for more after the member's own have had their chance.
    async fn deliver(&mut self) -> Result<bool, Parting> {
        self.check_token()?;
        let (room, seat) = (self.room, self.seat);
        let Delivery { messages, has_more, recall } =
            self.work(false, |sequencing| sequencing.deliver(room, seat)).await?;
        self.link.send_all(messages).await?;
        if let Some(after) = recall {
            let start = Instant::now();
            let records = Box::pin(self.server.store.records(room.tenure.document, after));
            let records = records.await.map_err(Refusal::from)?;
            self.charge(start);
            self.work(true, |sequencing| sequencing.recall(room, seat, &records)).await?;
        }
        let has_more = has_more || recall.is_some();
        if has_more {
            self.news.mark_changed();
        }
        Ok(has_more)
    }

    /// Sends the acknowledgements that are still due, and the sequencer's own word on a refusal.
    async fn farewell(&mut self) -> Result<(), Parting> {
        let revision = self.room.turn().await?.revision();
        self.room.stores(revision).await;
        while self.deliver().await? {}
        Ok(())
    }

    async fn work<T>(
        &mut self,
        may_be_long: bool,
        work: impl FnOnce(&mut Sequencing) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        let mut turn = self.room.turn().await?;
        let start = Instant::now();
        let outcome = turn.work(may_be_long, work);
        self.charge(start);
        outcome
    }

    fn charge(&mut self, start: Instant) {
        let now = Instant::now();
        if !self.time.spend((now - start).as_secs_f64(), now) {
            self.pause += (now - start).div_f64(TIME_SHARE);
        }
    }

    fn check_token(&self) -> Result<(), Refusal> {
        if self.grant.has_expired() { Err(tokens::EXPIRED) } else { Ok(()) }
    }
}
