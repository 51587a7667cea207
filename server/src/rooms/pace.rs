//! How often a room wakes its members. Each of them then costs a write to a socket, so a crowded room rests longer, and
//! what arrives meanwhile goes out together.

use std::time::Duration;

use tokio::time::Instant;

/// The rest for each member: 5 ms for ten, and 150 ms for 300.
const REST_PER_MEMBER: Duration = Duration::from_micros(500);
const LONGEST_REST: Duration = Duration::from_millis(250);

#[derive(Default)]
pub(super) struct Pace {
    /// When the members were last woken, or when they will be.
    last: Option<Instant>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Waking {
    Now,
    At(Instant),
    /// One that is still to come will bring the news.
    Planned,
}

impl Pace {
    pub(super) fn plan(&mut self, now: Instant, members: usize) -> Waking {
        let rest = REST_PER_MEMBER.saturating_mul(members as u32).min(LONGEST_REST);
        let (time, waking) = match self.last {
            Some(last) if last > now => return Waking::Planned,
            Some(last) if last + rest > now => (last + rest, Waking::At(last + rest)),
            _ => (now, Waking::Now),
        };
        self.last = Some(time);
        waking
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_news_goes_out_at_once_and_a_crowd_hears_the_next_together() {
        let (mut pace, start) = (Pace::default(), Instant::now());
        let after = |millis| start + Duration::from_millis(millis);
        assert_eq!(pace.plan(start, 1000), Waking::Now);
        assert_eq!(pace.plan(after(10), 1000), Waking::At(after(250)));
        assert_eq!(pace.plan(after(249), 1000), Waking::Planned);
        assert_eq!(pace.plan(after(260), 1000), Waking::At(after(500)));
        assert_eq!(pace.plan(after(510), 10), Waking::Now);
    }
}
