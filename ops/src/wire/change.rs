//! A change on the wire. Its id is not sent: each member's changes count up by one.

use compact_str::CompactString;
use lychgate_core::{Attributes, Claim, Node, Path, Range};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Insert, Label, Move, Step, Steps};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub(crate) label: Label,
    pub(crate) steps: Steps,
}

/// The two keystrokes have short forms.
#[derive(Serialize, Deserialize)]
enum Packed<P, T, S> {
    Typed(P, T),
    Removed(P),
    Steps(Label, S),
}

#[inline]
fn pack(label: Label, steps: &[Step]) -> Packed<&Path, &str, &[Step]> {
    match (label, steps) {
        (Label::TYPING, [Step::Insert(Insert { at, content })]) => match content.nodes() {
            [Node::Text(text, attributes)] if attributes.is_empty() => Packed::Typed(at, text),
            _ => Packed::Steps(label, steps),
        },
        (Label::REMOVAL, [Step::Move(Move::Bury(Range { start, len: 1 }, Claim::Removal))]) => Packed::Removed(start),
        _ => Packed::Steps(label, steps),
    }
}

#[inline]
pub(crate) fn write_change(bytes: &mut Vec<u8>, label: Label, steps: &[Step]) {
    super::write(bytes, &pack(label, steps));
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
        // A Vec, because a SmallVec would reserve whatever length is claimed.
        Ok(match Packed::<Path, CompactString, Vec<Step>>::deserialize(deserializer)? {
            Packed::Typed(at, text) => single(Label::TYPING, Step::insert(at, Node::Text(text, Attributes::default()))),
            Packed::Removed(start) => single(Label::REMOVAL, Step::remove(Range::new(start, 1))),
            Packed::Steps(label, steps) => Self { label, steps: steps.into() },
        })
    }
}
