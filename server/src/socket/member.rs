//! One member of a document that this server owns, from their admission to the close frame.

use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use lychgate::Permit;
use serde::Deserialize;
use serde_json::json;
use tokio::time::{MissedTickBehavior, interval, sleep, timeout};
use tokio_tungstenite::tungstenite::Message;

use super::admission::{Returning, admit};
use super::link::{Link, Parting};
use crate::Server;
use crate::allowance::{Allowance, BURST_SECONDS};
use crate::http::authenticate;
use crate::metrics::METRICS;
use crate::refusal::Refusal;
use crate::rooms::{Delivery, Guest, Room, Seat, Sequencing};
use crate::tokens::{self, Grant};

/// A larger message may take long to apply.
const QUICK_MESSAGE_BYTES: usize = 4 << 10;
/// The share of its room's time that one member may take. One who takes more is made to pause.
const TIME_SHARE: f64 = 0.2;
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// How long a member who is sent away may take to fetch its last messages.
const FAREWELL_TIME: Duration = Duration::from_secs(3);
/// How often within the server's patience a connection is looked at.
const CHECKS: u32 = 3;
/// A member is asked for a new token when half of their token's time is left, but no sooner than this before its end.
const RENEWAL_TIME: Duration = Duration::from_secs(60);
/// With less time left than this they are not asked again.
const LEAST_RENEWAL_TIME: Duration = Duration::from_millis(500);

#[derive(Deserialize)]
struct Renewal {
    token: String,
}

struct Member<'a> {
    server: &'a Server,
    room: &'a Arc<Room>,
    grant: Grant,
    permit: Permit,
    seat: Seat,
    link: &'a mut Link,
    messages: Allowance,
    bytes: Allowance,
    time: Allowance,
    pause: Duration,
}

pub(super) async fn serve(server: &Server, room: Guest, grant: Grant, returning: Returning, mut link: Link) {
    let admitted = match Box::pin(admit(server, &room, &grant, returning, link.outlet())).await {
        Ok(admitted) => admitted,
        Err(refusal) => {
            tracing::info!(reason = %refusal, "refused");
            return link.close(refusal).await;
        }
    };
    let (seat, counted, now, settings) = (admitted.seat, METRICS.members.count(), Instant::now(), &server.settings);
    tracing::debug!(member = seat.member.0, "joined");
    let mut member = Member {
        server,
        room: &room,
        permit: grant.permit(),
        grant,
        seat,
        link: &mut link,
        messages: Allowance::new(settings.messages_per_second.into(), now),
        bytes: Allowance::new(2.0 * settings.max_upload_bytes as f64 / BURST_SECONDS, now),
        time: Allowance::new(TIME_SHARE, now),
        pause: Duration::ZERO,
    };
    let Err(parting) = match Box::pin(admitted.welcome(server, &room, &member.grant, member.link)).await {
        Ok(()) => member.run().await,
        Err(parting) => Err(parting),
    };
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

impl Member<'_> {
    async fn run(&mut self) -> Result<std::convert::Infallible, Parting> {
        let (mut checks, mut silent_checks) = (interval(self.server.settings.patience() / CHECKS), 0);
        checks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        checks.reset();
        let (room, outlet) = (self.room, self.link.outlet());
        let (mut ended, mut token_alarm) = (pin!(room.ended()), pin!(sleep(self.time_until_renewal())));
        outlet.bell.notify_one();
        loop {
            tokio::select! {
                message = self.link.receive() => match message? {
                    Some(Message::Text(text)) if text != "ping" => {
                        self.spend(text.len())?;
                        Box::pin(self.renew(&text)).await?;
                        token_alarm.set(sleep(self.time_until_renewal()));
                    }
                    Some(message) => self.take(message).await?,
                    None => self.link.send(Message::text("pong")).await?,
                },
                () = outlet.bell.notified() => {
                    // The member's own messages have their chance between two helpings.
                    if self.deliver().await? {
                        outlet.bell.notify_one();
                    }
                }
                ending = &mut ended => return Err(ending.into()),
                () = &mut token_alarm => {
                    self.check_token()?;
                    self.link.tell(json!({ "type": "renew" })).await?;
                    token_alarm.set(sleep(self.time_until_renewal()));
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

    /// Or until the token expires, once that is near.
    fn time_until_renewal(&self) -> Duration {
        let left = self.grant.time_left();
        if left < LEAST_RENEWAL_TIME { left } else { left - RENEWAL_TIME.min(left / 2) }
    }

    /// A token that will not do is passed over, as the present one still holds.
    async fn renew(&mut self, text: &str) -> Result<(), Refusal> {
        let unknown = |_| Refusal::Invalid("the only text messages are \"ping\" and a new token".into());
        let Renewal { token } = serde_json::from_str(text).map_err(unknown)?;
        match authenticate(self.server, &token, &self.grant.document).await {
            Ok(new) if new.person != self.grant.person => tracing::info!("a new token is another person's"),
            Ok(new) if new.permit() != self.permit => return Err(Refusal::OtherAccess),
            Ok(new) => self.grant = new,
            Err(refusal) => tracing::info!(reason = %refusal, "a new token is refused"),
        }
        Ok(())
    }

    fn spend(&mut self, bytes: usize) -> Result<(), Refusal> {
        let (settings, now) = (&self.server.settings, Instant::now());
        if !self.messages.spend(1.0, now) {
            return Err(Refusal::TooMany("messages a second", settings.messages_per_second as usize));
        }
        if !self.bytes.spend(bytes as f64, now) {
            return Err(Refusal::TooMany("bytes in ten seconds", 2 * settings.max_upload_bytes));
        }
        self.check_token()
    }

    async fn take(&mut self, message: Message) -> Result<(), Parting> {
        self.spend(message.len())?;
        match message {
            Message::Binary(message) => {
                let mut turn = self.room.turn().await?;
                let (start, is_long) = (Instant::now(), message.len() > QUICK_MESSAGE_BYTES);
                let received =
                    turn.work(is_long, |room| room.receive(self.server, self.room, self.seat, &self.permit, &message));
                self.charge(start);
                Ok(received?)
            }
            // A page cannot send a ping frame.
            Message::Text(_) => self.link.send(Message::text("pong")).await,
            _ => Ok(()),
        }
    }

    /// Sends one helping of messages, and tells whether there may be more.
    async fn deliver(&mut self) -> Result<bool, Parting> {
        self.check_token()?;
        let (room, seat) = (self.room, self.seat);
        // Once the member is idle, nothing that the room has left in the outlet may wait for this task.
        self.link.send_all(Vec::new()).await?;
        let Delivery { messages, recall } = self.work(false, |sequencing| sequencing.deliver(room, seat)).await?;
        if messages.is_empty() && recall.is_none() {
            return Ok(false);
        }
        self.link.send_all(messages).await?;
        if let Some(after) = recall {
            let start = Instant::now();
            let records = Box::pin(self.server.store.records(room.tenure.document, after));
            let records = records.await.map_err(Refusal::from)?;
            self.charge(start);
            self.work(true, |sequencing| sequencing.recall(room, seat, &records)).await?;
        }
        Ok(true)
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
