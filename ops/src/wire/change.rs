//! A change on the wire. Its id is not sent: each member's changes count up by one.

use compact_str::CompactString;
use lychgate_core::{Attributes, Claim, Node, Path, Range, read_bounded};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::MAX_CHANGE_BYTES;
use crate::{EditTag, Error, Follows, Insert, InsertLike, Move, Step, Steps};

/// The most steps in a change.
const MAX_STEPS: usize = 2_000_000;

/// Refuses a change of `bytes` that another replica would not take.
#[inline]
pub(crate) fn ensure_sendable(steps: &[Step], bytes: usize) -> Result<(), Error> {
    // Each step and each node takes a byte at least, so a short change has few of either.
    let is_crowded = || steps.iter().any(|step| step.insertion().is_some_and(|insert| !insert.content.can_travel()));
    match bytes {
        ..=MAX_STEPS => Ok(()),
        _ if bytes > MAX_CHANGE_BYTES => {
            Err(Error::Limit { what: "size of a change in bytes", limit: MAX_CHANGE_BYTES })
        }
        _ if steps.len() > MAX_STEPS || is_crowded() => {
            Err(Error::Limit { what: "number of steps or new nodes in a change", limit: MAX_STEPS })
        }
        _ => Ok(()),
    }
}

struct BoundedSteps(Steps);

impl<'de> Deserialize<'de> for BoundedSteps {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut steps = Steps::new();
        read_bounded(deserializer, ("steps in a change", MAX_STEPS), |step| {
            steps.push(step);
            Ok(())
        })?;
        Ok(Self(steps))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub(crate) label: EditTag,
    pub(crate) steps: Steps,
}

/// Keystrokes have short forms.
#[derive(Serialize, Deserialize)]
pub(super) enum Packed<P, T, S, R> {
    Typed(P, T),
    Removed(P),
    Steps(EditTag, S),
    TypedOn(P, T),
    RemovedRange(R),
}

#[inline]
pub(super) fn pack(label: EditTag, steps: &[Step]) -> Packed<&Path, &str, &[Step], &Range> {
    match (label, steps) {
        (EditTag::TYPING, [Step::Insert(Insert { at, content })]) => match content.nodes() {
            [Node::Text(text, attributes)] if attributes.is_empty() => Packed::Typed(at, text),
            _ => Packed::Steps(label, steps),
        },
        (EditTag::TYPING, [Step::InsertLike(InsertLike { insert, values, follows: Follows::Before })]) => {
            match insert.content.nodes() {
                [Node::Text(text, own)] if own.is_empty() && values.is_empty() => Packed::TypedOn(&insert.at, text),
                _ => Packed::Steps(label, steps),
            }
        }
        (EditTag::REMOVAL, [Step::Move(Move::Bury(Range { start, len: 1 }, Claim::Removal))]) => Packed::Removed(start),
        (EditTag::REMOVAL, [Step::Move(Move::Bury(range, Claim::Removal))]) => Packed::RemovedRange(range),
        _ => Packed::Steps(label, steps),
    }
}

impl Serialize for Change {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        pack(self.label, &self.steps).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Change {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let single = |label, step| Self { label, steps: Steps::from_buf([step]) };
        Ok(match Packed::<Path, CompactString, BoundedSteps, Range>::deserialize(deserializer)? {
            Packed::Typed(at, text) => {
                single(EditTag::TYPING, Step::insert(at, Node::Text(text, Attributes::default())))
            }
            Packed::TypedOn(at, text) => {
                let text = Node::Text(text, Attributes::default());
                single(EditTag::TYPING, Step::insert_like(at, text, Attributes::default(), Follows::Before))
            }
            Packed::Removed(start) => single(EditTag::REMOVAL, Step::remove(Range::new(start, 1))),
            Packed::RemovedRange(range) => single(EditTag::REMOVAL, Step::remove(range)),
            Packed::Steps(label, steps) => Self { label, steps: steps.0 },
        })
    }
}
