//! Neighbouring children.

use std::fmt;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::{Address, Offset, Path};
use crate::limits::MAX_OFFSET;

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

    #[inline]
    pub(crate) fn as_addresses(&self) -> Option<AddressRange<'_>> {
        Some(AddressRange { start: self.start.as_address()?, len: self.len })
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

/// A [`Range`] whose start is an address.
#[derive(Clone, Copy)]
pub(crate) struct AddressRange<'a> {
    pub(crate) start: Address<'a>,
    pub(crate) len: Offset,
}

impl AddressRange<'_> {
    #[inline]
    pub(crate) fn end(self) -> Offset {
        self.start.offset().saturating_add(self.len)
    }
}
