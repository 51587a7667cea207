//! The three primitives, and the bound pairs of them.

use compact_str::CompactString;
use lychgate_core::{Atom, Attributes, BidId, ChangeId, Claim, Content, Kind, Lot, Node, Path, Range};
use serde::{Deserialize, Deserializer, Serialize};
use smallvec::SmallVec;

/// The steps of a change, or what a transformation made of one step.
pub type Steps = SmallVec<[Step; 1]>;

/// One primitive, or a pair that transformation never takes apart.
///
/// ```
/// use lychgate_core::{Attributes, Node, Path, Root};
/// use lychgate_ops::{Step, transform};
///
/// let typing = |offset, text| Step::insert(Path::new(Root::BODY, &[0, offset]), Node::text(text, Attributes::default()));
/// // Two members type in one paragraph. The step further on moves past the other's text.
/// let (earlier, later) = transform(typing(0, "lych"), typing(4, "s"));
/// assert_eq!((&earlier[0], &later[0]), (&typing(0, "lych"), &typing(8, "s")));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Step {
    /// Makes nodes.
    Insert(Insert),
    /// Moves nodes: within the body, to the graveyard or back.
    Move(Move),
    /// Changes attributes.
    Attribute(Attribute),
    /// `Insert` a paragraph + `Move` the tail of the one before into it.
    Split(Split),
    /// `Move` a paragraph to the graveyard. Its children stay in it, and read as the end of the paragraph before.
    Merge(Merge),
    /// `Insert` nodes + give them the `Attribute` values of a neighbour, each with its writer.
    InsertLike(InsertLike),
    /// Names what its change is about, so that only one of the concurrent changes about that stands.
    Bid(Box<Bid>),
}

/// See [`exclusively`](crate::exclusively).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bid {
    pub(crate) id: BidId,
    pub(crate) lot: Lot<Path>,
    /// The bids for the same lot that come before it in history.
    pub(crate) earlier: Vec<BidId>,
    /// Those that come after it, but that the replica has applied already.
    pub(crate) later: Vec<BidId>,
}

/// Makes nodes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Insert {
    /// Where.
    pub at: Path,
    /// What.
    pub content: Content,
}

/// Makes nodes that are like a neighbour. Undoing what gave the neighbour a value takes it from them too.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct InsertLike {
    pub(crate) insert: Insert,
    #[serde(with = "lychgate_core::layered")]
    pub(crate) values: Attributes,
    pub(crate) follows: Follows,
}

/// Whose concurrent formatting new text takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Follows {
    /// Nobody's.
    Nothing,
    /// That of the node before it.
    Before,
    /// That of the node after it, as at a paragraph's start or in place of a selection.
    After,
}

/// Moves nodes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Move {
    /// To the grave of the change that this step is part of.
    Bury(Range, Claim),
    /// From a change's grave back into sight.
    Revive(ChangeId),
    /// Back into a change's grave, after a revival.
    Rebury(ChangeId),
    /// Blocks to another position in the body, as that is before the move, and to new addresses. Use
    /// [`move_blocks`](crate::move_blocks) instead, which keeps addresses and can be undone in any order.
    Relocate(Range, Path),
    /// Paragraphs to the grave of this change, without merging them into the one before.
    BuryWhole(Range),
    /// Containers to the grave of this change. Each stays in sight while it holds text or an object.
    Vacate(Range),
    /// What the containers hold that this change vacates, unless another change moves it out of them.
    BuryWithin(Range),
    /// New nodes out of sight, for as long as a bid of this change is lost.
    Stake(Range, BidId),
}

/// Changes attributes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Attribute {
    /// Gives a range a value.
    Write(Write),
    /// Takes back the values that a change wrote, wherever they are now.
    Retract(ChangeId),
    /// Brings them back.
    Restore(ChangeId),
}

/// Gives a range a value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Write {
    /// The nodes.
    pub range: Range,
    /// The attribute.
    #[serde(deserialize_with = "atom")]
    pub key: Atom,
    /// Its value; `None` takes the attribute away.
    #[serde(deserialize_with = "optional_atom")]
    pub value: Option<Atom>,
    /// The change whose undo retracts the value.
    pub writer: ChangeId,
    /// How many concurrent values won over it. It goes beneath them, and shows if they are undone.
    pub depth: u32,
    /// Whether it also reaches the paragraph into which its own is merged at the same time.
    pub follows_merge: bool,
}

/// Splits a paragraph.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Split {
    /// Where.
    pub at: Path,
    /// The paragraph whose attributes the new one takes: the one that a reader sees `at` in.
    pub like: Path,
}

/// Merges a paragraph into the one before.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Merge {
    /// The paragraph that goes.
    pub paragraph: Path,
    /// The one that stays.
    pub into: Path,
}

// bincode would allocate the claimed length of an owned string before reading it.
fn atom<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Atom, D::Error> {
    Ok(CompactString::deserialize(deserializer)?.as_str().into())
}

fn optional_atom<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Atom>, D::Error> {
    Ok(Option::<CompactString>::deserialize(deserializer)?.map(|value| value.as_str().into()))
}

impl Insert {
    /// New columns put a cell into every row, and so shift offsets in all of them.
    #[inline]
    pub(crate) fn is_of_columns(&self) -> bool {
        self.content.nodes().first().and_then(Node::kind) == Some(Kind::Column)
    }
}

impl Step {
    /// Inserts nodes.
    #[inline]
    pub fn insert(at: Path, content: impl Into<Content>) -> Self {
        Self::Insert(Insert { at, content: content.into() })
    }

    /// Inserts nodes with the `values` of a neighbour, which keep their writers.
    #[inline]
    pub fn insert_like(at: Path, content: impl Into<Content>, values: Attributes, follows: Follows) -> Self {
        let insert = Insert { at, content: content.into() };
        match follows {
            Follows::Nothing if values.is_empty() => Self::Insert(insert),
            _ => Self::InsertLike(InsertLike { insert, values, follows }),
        }
    }

    /// What it inserts, if it is an insertion of either kind.
    #[inline]
    pub fn insertion(&self) -> Option<&Insert> {
        match self {
            Self::Insert(insert) | Self::InsertLike(InsertLike { insert, .. }) => Some(insert),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn insertion_mut(&mut self) -> Option<&mut Insert> {
        match self {
            Self::Insert(insert) | Self::InsertLike(InsertLike { insert, .. }) => Some(insert),
            _ => None,
        }
    }

    /// The nodes that it buries or writes on. Such a step can be cut into one for each part of them.
    #[inline]
    pub(crate) fn range(&self) -> Option<&Range> {
        match self {
            Self::Move(Move::Bury(range, _) | Move::BuryWhole(range) | Move::Stake(range, _))
            | Self::Move(Move::Vacate(range) | Move::BuryWithin(range))
            | Self::Attribute(Attribute::Write(Write { range, .. })) => Some(range),
            _ => None,
        }
    }

    /// The same step on other nodes.
    pub(crate) fn on(&self, range: Range) -> Self {
        match self {
            Self::Move(Move::Bury(_, claim)) => Self::Move(Move::Bury(range, *claim)),
            Self::Move(Move::BuryWhole(_)) => Self::Move(Move::BuryWhole(range)),
            Self::Move(Move::Vacate(_)) => Self::Move(Move::Vacate(range)),
            Self::Move(Move::BuryWithin(_)) => Self::Move(Move::BuryWithin(range)),
            Self::Move(Move::Stake(_, bid)) => Self::Move(Move::Stake(range, *bid)),
            Self::Attribute(Attribute::Write(write)) => {
                Self::Attribute(Attribute::Write(Write { range, ..write.clone() }))
            }
            other => other.clone(),
        }
    }

    /// Moves nodes to the graveyard.
    #[inline]
    pub fn remove(range: Range) -> Self {
        Self::Move(Move::Bury(range, Claim::Removal))
    }

    /// Bids for a lot, as if no other change had.
    #[doc(hidden)]
    pub fn bid(id: BidId, lot: Lot<Path>) -> Self {
        Self::Bid(Box::new(Bid { id, lot, earlier: Vec::new(), later: Vec::new() }))
    }

    /// Whether it puts nodes into the grave of its change.
    #[inline]
    pub(crate) fn buries(&self) -> bool {
        matches!(
            self,
            Self::Move(Move::Bury(..) | Move::BuryWhole(_) | Move::Vacate(_) | Move::BuryWithin(_)) | Self::Merge(_)
        )
    }

    /// The change that the step takes back or brings back.
    #[inline]
    pub(crate) fn switched(&self) -> Option<ChangeId> {
        match self {
            Self::Move(Move::Revive(change) | Move::Rebury(change))
            | Self::Attribute(Attribute::Retract(change) | Attribute::Restore(change)) => Some(*change),
            _ => None,
        }
    }

    /// The change that the step takes back or brings back, and the step that does the opposite.
    pub(crate) fn switch(&self) -> Option<(ChangeId, Self)> {
        match *self {
            Self::Move(Move::Revive(change)) => Some((change, Self::Move(Move::Rebury(change)))),
            Self::Move(Move::Rebury(change)) => Some((change, Self::Move(Move::Revive(change)))),
            Self::Attribute(Attribute::Retract(change)) => Some((change, Self::Attribute(Attribute::Restore(change)))),
            Self::Attribute(Attribute::Restore(change)) => Some((change, Self::Attribute(Attribute::Retract(change)))),
            _ => None,
        }
    }

    /// Every path in the step.
    #[inline]
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let paths = match self {
            Self::Move(Move::Relocate(range, to)) => [Some(&range.start), Some(to)],
            Self::Split(Split { at, like }) => [Some(at), Some(like)],
            Self::Merge(Merge { paragraph, into }) => [Some(paragraph), Some(into)],
            Self::Bid(bid) => [bid.lot.ends().first(), bid.lot.ends().get(1)],
            _ => [self.insertion().map(|insert| &insert.at).or(self.range().map(|range| &range.start)), None],
        };
        paths.into_iter().flatten()
    }

    pub(crate) fn paths_mut(&mut self) -> impl Iterator<Item = &mut Path> {
        let paths = match self {
            Self::Insert(insert) | Self::InsertLike(InsertLike { insert, .. }) => [Some(&mut insert.at), None],
            Self::Move(Move::Bury(range, _) | Move::BuryWhole(range) | Move::Stake(range, _))
            | Self::Move(Move::Vacate(range) | Move::BuryWithin(range))
            | Self::Attribute(Attribute::Write(Write { range, .. })) => [Some(&mut range.start), None],
            Self::Bid(bid) => {
                let mut ends = bid.lot.ends_mut().iter_mut();
                [ends.next(), ends.next()]
            }
            Self::Move(Move::Relocate(range, to)) => [Some(&mut range.start), Some(to)],
            Self::Split(Split { at, like }) => [Some(at), Some(like)],
            Self::Merge(Merge { paragraph, into }) => [Some(paragraph), Some(into)],
            Self::Move(_) | Self::Attribute(_) => [None, None],
        };
        paths.into_iter().flatten()
    }
}

impl Split {
    /// Where the new paragraph is after the split.
    pub fn second(&self) -> Path {
        let first = Path::from(self.at.parent());
        first.with_offset(first.offset().saturating_add(1))
    }
}
