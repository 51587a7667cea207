//! A change on the wire. Its id is not sent: each member's changes count up by one.

use compact_str::CompactString;
use lychgate_core::{Attributes, Claim, Node, Path, Range, read_bounded};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Limits;
use super::extended::{self, Shared};
use crate::header::Header;
use crate::{EditTag, Fields, Follows, Insert, InsertLike, Move, Step, Steps};

struct BoundedSteps(Steps);

impl<'de> Deserialize<'de> for BoundedSteps {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut steps = Steps::new();
        read_bounded(deserializer, ("steps in a change", Limits::TRANSFORMED.steps), |step| {
            steps.push(step);
            Ok(())
        })?;
        Ok(Self(steps))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub(crate) header: Header,
    pub(crate) steps: Steps,
}

impl Change {
    /// Whether it takes the form that format 3 added.
    pub(crate) fn is_extended(&self) -> bool {
        matches!(pack(self.header.tag, &self.header.fields, &self.steps), Packed::Extended(..))
    }
}

/// Keystrokes have short forms.
#[derive(Serialize, Deserialize)]
pub(super) enum Packed<P, T, S, R, F, E> {
    Typed(P, T),
    Removed(P),
    Steps(EditTag, S),
    TypedOn(P, T),
    RemovedRange(R),
    Extended(EditTag, F, E),
}

type Borrowed<'a> = Packed<&'a Path, &'a str, &'a [Step], &'a Range, &'a Fields, Shared<&'a [Step]>>;

#[inline]
pub(super) fn pack<'a>(label: EditTag, fields: &'a Fields, steps: &'a [Step]) -> Borrowed<'a> {
    match (label, steps) {
        _ if !fields.is_empty() || extended::is_needed_for(steps) => Packed::Extended(label, fields, Shared(steps)),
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
        pack(self.header.tag, &self.header.fields, &self.steps).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Change {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let single = |tag: EditTag, step| Self { header: tag.into(), steps: Steps::from_buf([step]) };
        Ok(
            match Packed::<Path, CompactString, BoundedSteps, Range, Fields, Shared<Steps>>::deserialize(deserializer)?
            {
                Packed::Typed(at, text) => {
                    single(EditTag::TYPING, Step::insert(at, Node::Text(text, Attributes::default())))
                }
                Packed::TypedOn(at, text) => {
                    let text = Node::Text(text, Attributes::default());
                    single(EditTag::TYPING, Step::insert_like(at, text, Attributes::default(), Follows::Before))
                }
                Packed::Removed(start) => single(EditTag::REMOVAL, Step::remove(Range::new(start, 1))),
                Packed::RemovedRange(range) => single(EditTag::REMOVAL, Step::remove(range)),
                Packed::Steps(tag, steps) => Self { header: tag.into(), steps: steps.0 },
                Packed::Extended(tag, fields, steps) => Self { header: Header { tag, fields }, steps: steps.0 },
            },
        )
    }
}
