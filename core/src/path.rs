//! Addresses.

use std::fmt;
use std::ops::{Deref, DerefMut};

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smallvec::SmallVec;

use crate::{MAX_DEPTH, Varint};

/// A count of an element's children: characters, elements and scars, one each.
pub type Offset = u32;

/// One of a tree's roots. Children of every root but the body can be found by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Root(pub u32);

impl Root {
    /// The document itself.
    pub const BODY: Self = Self(0);
    /// What was removed. It can be read like the others, but steps name its graves by their changes.
    pub const GRAVEYARD: Self = Self(Self::COUNT);
    /// How many roots a tree has beside its graveyard.
    pub const COUNT: u32 = 4;
}

/// Enough for text in a table.
const INLINE_PARTS: usize = 6;

/// A root's number and then offsets. It names a position, and also the node just after that position.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path(SmallVec<[Offset; INLINE_PARTS]>);

impl Path {
    /// The path of these offsets below `root`.
    pub fn new(root: Root, offsets: &[Offset]) -> Self {
        let mut path = Self::default();
        path.push(root.0);
        path.0.extend_from_slice(offsets);
        path
    }

    /// The last offset.
    #[inline]
    pub fn offset(&self) -> Offset {
        self.last().copied().unwrap_or(0)
    }

    /// All but the last offset.
    #[inline]
    pub fn parent(&self) -> &[Offset] {
        &self[..self.len().saturating_sub(1)]
    }

    /// Another position in the same parent.
    #[must_use]
    #[inline]
    pub fn with_offset(&self, offset: Offset) -> Self {
        let mut path = self.clone();
        if let Some(last) = path.last_mut() {
            *last = offset;
        }
        path
    }

    /// A position inside the node that this path names.
    #[must_use]
    #[inline]
    pub fn child(&self, offset: Offset) -> Self {
        let mut path = self.clone();
        path.push(offset);
        path
    }

    /// Goes one level down.
    #[inline]
    pub fn push(&mut self, offset: Offset) {
        self.0.push(offset);
    }
}

impl Clone for Path {
    // SmallVec's own clone goes element by element, which shows in the cost of a transformation.
    #[inline]
    fn clone(&self) -> Self {
        Self::from(&self[..])
    }
}

impl From<&[Offset]> for Path {
    #[inline]
    fn from(parts: &[Offset]) -> Self {
        if parts.len() > INLINE_PARTS {
            return Self(SmallVec::from_slice(parts));
        }
        // A copy of fixed size needs no call.
        Self(SmallVec::from_buf_and_len(
            std::array::from_fn(|index| parts.get(index).copied().unwrap_or(0)),
            parts.len(),
        ))
    }
}

impl FromIterator<Offset> for Path {
    fn from_iter<I: IntoIterator<Item = Offset>>(parts: I) -> Self {
        Self(parts.into_iter().collect())
    }
}

impl Deref for Path {
    type Target = [Offset];

    #[inline]
    fn deref(&self) -> &[Offset] {
        &self.0
    }
}

impl DerefMut for Path {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Offset] {
        &mut self.0
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.first() {
            Some(0) => f.write_str("body")?,
            Some(&Root::COUNT) => f.write_str("graveyard")?,
            Some(root) => write!(f, "root{root}")?,
            None => f.write_str("nowhere")?,
        }
        self.iter().skip(1).try_for_each(|offset| write!(f, "/{offset}"))
    }
}

impl fmt::Debug for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Path {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(|part| Varint(*part)))
    }
}

impl<'de> Deserialize<'de> for Path {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Parts)
    }
}

/// Reads a path without trusting its claimed length. What it lets through cannot overflow in a transformation.
struct Parts;

impl<'de> Visitor<'de> for Parts {
    type Value = Path;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a path")
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Path, A::Error> {
        let mut path = Path::default();
        while let Some(Varint(part)) = parts.next_element()? {
            if path.len() > MAX_DEPTH + 1 || part > MAX_OFFSET {
                return Err(A::Error::custom("a path is out of bounds"));
            }
            path.push(part);
        }
        if path.len() < 2 { Err(A::Error::custom("a path has no offset")) } else { Ok(path) }
    }
}

pub(crate) const MAX_OFFSET: Offset = 1 << 30;

/// Neighbouring children of one element.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Range {
    /// The first of them.
    pub start: Path,
    /// How many.
    #[serde(deserialize_with = "bounded_length")]
    pub len: Offset,
}

fn bounded_length<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Offset, D::Error> {
    match Offset::deserialize(deserializer)? {
        len @ 1..=MAX_OFFSET => Ok(len),
        _ => Err(D::Error::custom("a range is empty or too long")),
    }
}

impl Range {
    /// `len` nodes from `start` on.
    pub fn new(start: Path, len: Offset) -> Self {
        Self { start, len }
    }

    /// The offset after the last node.
    #[inline]
    pub fn end(&self) -> Offset {
        self.start.offset().saturating_add(self.len)
    }

    /// Whether `node` is one of the range's own nodes.
    pub fn contains(&self, node: &Path) -> bool {
        node.len() == self.start.len() && self.encloses(node)
    }

    /// Whether `node` is one of the range's nodes, or lies below one.
    pub fn encloses(&self, node: &[Offset]) -> bool {
        let parent = self.start.parent();
        node.starts_with(parent)
            && node.get(parent.len()).is_some_and(|offset| (self.start.offset()..self.end()).contains(offset))
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.len == 1 { self.start.fmt(f) } else { write!(f, "{}..{}", self.start, self.end()) }
    }
}
