//! Sequences from outside, taken one item at a time so that few bytes cannot claim much memory.

use std::marker::PhantomData;

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// Gives each item of a sequence to `take`, which can refuse it. More than `limit` items are refused unread.
#[inline]
pub fn read_bounded<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
    (what, limit): (&'static str, usize),
    take: impl FnMut(T) -> Result<(), String>,
) -> Result<(), D::Error> {
    deserializer.deserialize_seq(Items { what, limit, take, item: PhantomData })
}

struct Items<T, F> {
    what: &'static str,
    limit: usize,
    take: F,
    item: PhantomData<T>,
}

impl<'de, T: Deserialize<'de>, F: FnMut(T) -> Result<(), String>> Visitor<'de> for Items<T, F> {
    type Value = ();

    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.what)
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        if items.size_hint().is_none_or(|count| count > self.limit) {
            return Err(A::Error::custom(format_args!("over the limit of {} for {}", self.limit, self.what)));
        }
        while let Some(item) = items.next_element()? {
            (self.take)(item).map_err(A::Error::custom)?;
        }
        Ok(())
    }
}
