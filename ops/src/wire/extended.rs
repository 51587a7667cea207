//! The steps of an extended change: one that has header fields, a step that format 3 added, or long values.
//!
//! Transformation can cut a write into many pieces. Here they share its value, so the change hardly grows.

use lychgate_core::{Range, read_bounded};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{BATCH_BYTES, Limits};
use crate::{Attribute, Move, Step, Steps, Write};

/// The most that the values of a change come to with every piece counted. It bounds the work that it can ask for.
pub(super) const MAX_VALUE_BYTES: usize = 1 << 30;

/// Whether only an extended change can hold the step. An editor of format 2 is never sent such a change.
fn is_new(step: &Step) -> bool {
    match step {
        Step::Insert(_)
        | Step::InsertLike(_)
        | Step::Split(_)
        | Step::Merge(_)
        | Step::Move(Move::Bury(..) | Move::BuryWhole(_) | Move::Revive(_) | Move::Rebury(_) | Move::Relocate(..))
        | Step::Attribute(Attribute::Write(_) | Attribute::Retract(_) | Attribute::Restore(_)) => false,
        Step::Bid(_) | Step::Move(Move::Vacate(_) | Move::BuryWithin(_) | Move::Stake(..)) => true,
    }
}

#[inline]
pub(super) fn is_needed_for(steps: &[Step]) -> bool {
    steps.iter().any(is_new) || (steps.len() > 1 && repeated_bytes(steps) > BATCH_BYTES)
}

fn write_of(step: &Step) -> Option<&Write> {
    if let Step::Attribute(Attribute::Write(write)) = step { Some(write) } else { None }
}

fn bytes_of(write: &Write) -> usize {
    write.key.len() + write.value.as_ref().map_or(0, |value| value.len())
}

pub(super) fn value_bytes(steps: &[Step]) -> usize {
    steps.iter().filter_map(write_of).map(bytes_of).fold(0, usize::saturating_add)
}

fn repeated_bytes(steps: &[Step]) -> usize {
    steps.windows(2).filter_map(|pair| repetition(&pair[0], &pair[1])).map(bytes_of).fold(0, usize::saturating_add)
}

/// The write in `step`, if it differs from the one `before` only in its range and its depth.
fn repetition<'a>(before: &Step, step: &'a Step) -> Option<&'a Write> {
    let (a, b) = (write_of(before)?, write_of(step)?);
    ((&a.key, &a.value, a.writer, a.follows_merge) == (&b.key, &b.value, b.writer, b.follows_merge)).then_some(b)
}

#[derive(Serialize, Deserialize)]
enum Item<S, R> {
    Step(S),
    /// The write before, on another range and at this depth.
    Again(R, u32),
}

pub(super) struct Shared<S>(pub(super) S);

impl Serialize for Shared<&[Step]> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().enumerate().map(|(index, step)| {
            let repeated = self.0[..index].last().and_then(|before| repetition(before, step));
            repeated.map_or(Item::Step(step), |write| Item::Again(&write.range, write.depth))
        }))
    }
}

impl<'de> Deserialize<'de> for Shared<Steps> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut steps = Steps::new();
        read_bounded(deserializer, ("steps in a change", Limits::TRANSFORMED.steps), |item: Item<Step, Range>| {
            let step = match item {
                Item::Step(step) => step,
                Item::Again(range, depth) => {
                    let before = steps.last().and_then(write_of).ok_or("a repeated write follows no write")?;
                    Step::Attribute(Attribute::Write(Write { range, depth, ..before.clone() }))
                }
            };
            steps.push(step);
            Ok(())
        })?;
        if value_bytes(&steps) > MAX_VALUE_BYTES {
            return Err(serde::de::Error::custom("the values of a change come to more than 1 GiB"));
        }
        Ok(Self(steps))
    }
}
