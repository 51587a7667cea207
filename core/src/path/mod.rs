//! Paths and ranges: how nodes are named from outside.

mod range;

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, DerefMut};

pub(crate) use range::AddressRange;
pub use range::Range;
use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::limits::{MAX_DEPTH, MAX_OFFSET};
use crate::varint::Varint;

/// A count of an element's children: characters and elements, buried or not, one each.
pub type Offset = u32;

/// One of a tree's roots. Children of every root but the body can be found by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Root(pub u32);

impl Root {
    /// The document itself.
    pub const BODY: Self = Self(0);
    /// What was removed. It can be read like the others, but primitives name its graves by their changes.
    pub const GRAVEYARD: Self = Self(Self::COUNT);
    /// How many roots a tree has beside its graveyard.
    pub const COUNT: u32 = 4;
}

/// Enough for text in a table.
const INLINE_PARTS: usize = 6;

/// A root's number and then offsets. It names a position, and also the node just after that position.
///
/// Once blocks were moved, there are two ways to count. A *path* counts a block where it stands, and an *address* where
/// it was made. What a tree gives to a reader is a path, and knows that it is: so do its clones, and the results of
/// [`child`](Self::child) and [`with_offset`](Self::with_offset). What is built from numbers or decoded is an address.
/// The edits of a [`Tree`](crate::Tree) take both. Comparing and encoding look at the numbers only.
#[derive(Clone)]
pub struct Path(Storage);

/// A `SmallVec` has no spare byte for `is_address`, and every primitive would grow by a word for each of its paths.
#[derive(Clone)]
enum Storage {
    Inline { is_address: bool, len: u8, parts: [Offset; INLINE_PARTS] },
    Heap { is_address: bool, parts: Vec<Offset> },
}

impl Path {
    /// The address of these offsets below `root`.
    pub fn new(root: Root, offsets: &[Offset]) -> Self {
        std::iter::once(root.0).chain(offsets.iter().copied()).collect()
    }

    /// Whether it counts moved blocks where they were made. While no block is moved, every path is an address too.
    #[inline]
    pub fn is_address(&self) -> bool {
        let (Storage::Inline { is_address, .. } | Storage::Heap { is_address, .. }) = self.0;
        is_address
    }

    /// The same numbers, as a reader finds them in a tree that has moved blocks, or has none.
    #[inline]
    pub(crate) fn read_among(mut self, moved_blocks: bool) -> Self {
        let (Storage::Inline { is_address, .. } | Storage::Heap { is_address, .. }) = &mut self.0;
        *is_address = !moved_blocks;
        self
    }

    #[inline]
    pub(crate) fn as_address(&self) -> Option<Address<'_>> {
        self.is_address().then(|| Address(self))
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
        match &mut self.0 {
            Storage::Inline { len, parts, .. } if usize::from(*len) < INLINE_PARTS => {
                parts[usize::from(*len)] = offset;
                *len += 1;
            }
            Storage::Inline { is_address, parts, .. } => {
                self.0 = Storage::Heap { is_address: *is_address, parts: [&parts[..], &[offset]].concat() };
            }
            Storage::Heap { parts, .. } => parts.push(offset),
        }
    }
}

impl Default for Path {
    #[inline]
    fn default() -> Self {
        Self(Storage::Inline { is_address: true, len: 0, parts: [0; INLINE_PARTS] })
    }
}

impl From<&[Offset]> for Path {
    #[inline]
    fn from(offsets: &[Offset]) -> Self {
        if offsets.len() > INLINE_PARTS {
            return Self(Storage::Heap { is_address: true, parts: offsets.to_vec() });
        }
        // A copy of fixed size needs no call.
        let parts = std::array::from_fn(|index| offsets.get(index).copied().unwrap_or(0));
        Self(Storage::Inline { is_address: true, len: offsets.len() as u8, parts })
    }
}

impl FromIterator<Offset> for Path {
    fn from_iter<I: IntoIterator<Item = Offset>>(parts: I) -> Self {
        let mut path = Self::default();
        parts.into_iter().for_each(|part| path.push(part));
        path
    }
}

impl Deref for Path {
    type Target = [Offset];

    #[inline]
    fn deref(&self) -> &[Offset] {
        match &self.0 {
            Storage::Inline { len, parts, .. } => &parts[..usize::from(*len).min(INLINE_PARTS)],
            Storage::Heap { parts, .. } => parts,
        }
    }
}

impl DerefMut for Path {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Offset] {
        match &mut self.0 {
            Storage::Inline { len, parts, .. } => &mut parts[..usize::from(*len).min(INLINE_PARTS)],
            Storage::Heap { parts, .. } => parts,
        }
    }
}

impl PartialEq for Path {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Path {}

impl PartialOrd for Path {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Path {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (**self).cmp(other)
    }
}

impl Hash for Path {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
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

/// Numbers that are known to count moved blocks where they were made. Only this type finds the target of an edit.
#[derive(Clone, Copy)]
pub(crate) struct Address<'a>(pub(crate) &'a [Offset]);

impl Address<'_> {
    #[inline]
    pub(crate) fn offset(self) -> Offset {
        self.0.last().copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn parent(self) -> Self {
        Self(&self.0[..self.0.len().saturating_sub(1)])
    }
}
