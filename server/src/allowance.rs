//! Rate limits, as token buckets.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::Instant;

use crate::lock;
use crate::refusal::Refusal;

/// How many seconds' worth may be spent at once.
pub const BURST_SECONDS: f64 = 10.0;

pub struct Allowance {
    per_second: f64,
    left: f64,
    counted: Instant,
}

impl Allowance {
    pub fn new(per_second: f64, now: Instant) -> Self {
        Self { per_second, left: per_second * BURST_SECONDS, counted: now }
    }

    /// Takes `amount`, if so much is left.
    pub fn spend(&mut self, amount: f64, now: Instant) -> bool {
        let earned = now.duration_since(self.counted).as_secs_f64() * self.per_second;
        (self.left, self.counted) = ((self.left + earned).min(self.per_second * BURST_SECONDS), now);
        let is_covered = amount <= self.left;
        if is_covered {
            self.left -= amount;
        }
        is_covered
    }
}

/// An allowance of requests for each person.
pub struct Allowances {
    per_second: u32,
    people: Mutex<HashMap<String, Allowance>>,
}

impl Allowances {
    pub fn new(per_second: u32) -> Self {
        Self { per_second, people: Mutex::default() }
    }

    pub fn spend(&self, person: &str, now: Instant) -> Result<(), Refusal> {
        let mut people = lock(&self.people);
        // Before the table grows, forget those whose allowance is full again.
        if people.len() == people.capacity() {
            people.retain(|_, allowance| now.duration_since(allowance.counted).as_secs_f64() < BURST_SECONDS);
            let kept = people.len();
            people.reserve(kept);
        }
        let allowance = people.entry(person.into()).or_insert_with(|| Allowance::new(self.per_second.into(), now));
        if allowance.spend(1.0, now) {
            Ok(())
        } else {
            Err(Refusal::TooMany("requests a second for one person", self.per_second as usize))
        }
    }
}
