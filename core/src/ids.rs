//! Names for members, changes and nodes.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

/// One member of a session. The host chooses the number, a different one for each editor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct MemberId(pub u32);

impl fmt::Display for MemberId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A change, named by its author and by how many changes they had made before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ChangeId {
    author: MemberId,
    serial: u32,
}

impl ChangeId {
    /// The author's change with this serial number, counted from 0.
    pub const fn new(author: MemberId, serial: u32) -> Self {
        Self { author, serial }
    }

    /// Who made the change.
    pub const fn author(self) -> MemberId {
        self.author
    }

    /// How many changes the author had made before it.
    pub const fn serial(self) -> u32 {
        self.serial
    }

    /// Reads the form that `Display` writes.
    pub fn parse(text: &str) -> Option<Self> {
        let (author, serial) = text.split_once('.')?;
        Some(Self::new(MemberId(author.parse().ok()?), serial.parse().ok()?))
    }
}

impl fmt::Display for ChangeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.author, self.serial)
    }
}

/// A set of changes that holds each member's first so many.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clock(BTreeMap<MemberId, u32>);

impl Clock {
    /// Whether the change is in the set.
    pub fn contains(&self, change: ChangeId) -> bool {
        change.serial < self.count(change.author)
    }

    /// How many of a member's changes are in the set.
    #[doc(hidden)]
    pub fn count(&self, member: MemberId) -> u32 {
        self.0.get(&member).copied().unwrap_or(0)
    }

    /// Each member with the number of their changes in the set.
    pub(crate) fn counts(&self) -> impl ExactSizeIterator<Item = (MemberId, u32)> {
        self.0.iter().map(|(member, count)| (*member, *count))
    }
}

impl FromIterator<(MemberId, u32)> for Clock {
    fn from_iter<I: IntoIterator<Item = (MemberId, u32)>>(counts: I) -> Self {
        Self(counts.into_iter().collect())
    }
}

/// An element or a character, wherever it goes. It means nothing on another replica.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct NodeId(pub u32);

impl NodeId {
    /// What a stub has in place of an id.
    pub(crate) const FORGOTTEN: Self = Self(u32::MAX);
}

/// Nodes that were made one after another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct IdRange {
    /// The first id.
    pub start: u32,
    /// The id after the last.
    pub end: u32,
}

impl IdRange {
    /// `len` ids from `first` on.
    pub fn new(first: NodeId, len: u32) -> Self {
        Self { start: first.0, end: first.0.saturating_add(len) }
    }

    /// Whether the node is one of them.
    pub fn contains(self, id: NodeId) -> bool {
        (self.start..self.end).contains(&id.0)
    }

    /// Whether there are none.
    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// The same nodes in as few ranges as can be, in order.
    #[doc(hidden)]
    pub fn united(mut ranges: Vec<Self>) -> Vec<Self> {
        ranges.sort_unstable_by_key(|ids| ids.start);
        ranges.dedup_by(|next, last| {
            let touches = next.start <= last.end;
            last.end = if touches { last.end.max(next.end) } else { last.end };
            touches
        });
        ranges
    }

    /// Its parts inside and outside `ranges`, which are united.
    pub(crate) fn parted_by(mut self, ranges: &[Self]) -> (Vec<Self>, Vec<Self>) {
        let (mut inside, mut outside) = (Vec::new(), Vec::new());
        let met = ranges[ranges.partition_point(|other| other.end <= self.start)..].iter();
        for other in met.take_while(move |other| other.start < self.end) {
            outside.push(Self { start: self.start, end: other.start });
            inside.push(Self { start: self.start.max(other.start), end: self.end.min(other.end) });
            self.start = other.end;
        }
        outside.push(self);
        outside.retain(|ids| !ids.is_empty());
        (inside, outside)
    }

    /// Takes `next` in if it follows without a gap.
    pub fn absorb(&mut self, next: Self) -> bool {
        let follows = self.end == next.start;
        if follows {
            self.end = next.end;
        }
        follows
    }
}
