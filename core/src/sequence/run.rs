//! Runs and their weights.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};

use super::ElementKey;
use crate::attributes::Attributes;
use crate::ids::{IdRange, NodeId};
use crate::path::Offset;
use crate::state::Holds;

/// A number of units in sight: paragraph starts, UTF-16 units and objects. It has a type of its own, so that it is never taken for an offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct UnitCount(pub(crate) u32);

impl UnitCount {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ONE: Self = Self(1);

    pub(crate) fn of(runs: &[Run]) -> Self {
        runs.iter().map(|run| run.weight).sum::<Weight>().units
    }
}

impl Add for UnitCount {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

/// The three ways to count children. A difference of weights wraps, so it can be negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Weight {
    /// Offsets: every child, buried or not.
    pub(crate) slots: Offset,
    /// Units in sight, at any depth.
    pub(crate) units: UnitCount,
    /// Visible components.
    pub(crate) parts: u32,
}

impl Weight {
    pub(crate) const ZERO: Self = Self { slots: 0, units: UnitCount::NONE, parts: 0 };
}

impl AddAssign for Weight {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.slots = self.slots.wrapping_add(other.slots);
        self.units = self.units + other.units;
        self.parts = self.parts.wrapping_add(other.parts);
    }
}

impl Sub for Weight {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self {
            slots: self.slots.wrapping_sub(other.slots),
            units: UnitCount(self.units.0.wrapping_sub(other.units.0)),
            parts: self.parts.wrapping_sub(other.parts),
        }
    }
}

impl Sum for Weight {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(weights: I) -> Self {
        let mut total = Self::ZERO;
        weights.for_each(|weight| total += weight);
        total
    }
}

/// One element, a stub, or characters with consecutive ids that are alike in all else.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) id: NodeId,
    pub(crate) weight: Weight,
    pub(crate) body: Body,
}

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Text(Text),
    Element(ElementKey),
    Stub(Stub),
}

/// What a trim leaves of neighbouring tombstones: their number, as the weight of a run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stub {
    /// Why they are gone, if they were paragraphs. A late edit can then bring one back, empty.
    pub(crate) holds: Holds,
    pub(crate) attributes: Attributes,
}

#[derive(Clone, Debug)]
pub(crate) struct Text {
    /// Where its UTF-16 units start in the tree's buffer.
    pub(crate) start: u32,
    /// How many graves hold it.
    pub(crate) claims: u16,
    /// Every character takes two units. Runs never mix widths, so cutting one reads no text.
    pub(crate) wide: bool,
    pub(crate) attributes: Attributes,
}

impl Text {
    #[inline]
    pub(crate) fn units(&self, chars: Offset) -> u32 {
        chars << u32::from(self.wide)
    }

    /// Text counts only in a paragraph: elsewhere it is data of an opaque element.
    #[inline]
    pub(crate) fn weight(&self, chars: Offset, in_paragraph: bool) -> Weight {
        let counted = if in_paragraph && self.claims == 0 { chars } else { 0 };
        Weight { slots: chars, units: UnitCount(self.units(counted)), parts: counted }
    }
}

impl Run {
    pub(crate) fn stub(stub: Stub, len: Offset) -> Self {
        Self { id: NodeId::FORGOTTEN, weight: Weight { slots: len, ..Weight::ZERO }, body: Body::Stub(stub) }
    }

    /// The holds of the paragraphs that it stands for, if it is a stub of paragraphs.
    #[inline]
    pub(crate) fn forgotten_paragraphs(&self) -> Option<Holds> {
        if let Body::Stub(stub) = &self.body { Some(stub.holds).filter(|holds| !holds.is_empty()) } else { None }
    }

    #[inline]
    pub(crate) fn ids(&self) -> IdRange {
        IdRange::new(self.id, self.weight.slots)
    }

    #[inline]
    pub(crate) fn element(&self) -> Option<ElementKey> {
        match self.body {
            Body::Element(key) => Some(key),
            Body::Text(_) | Body::Stub(_) => None,
        }
    }

    /// Keeps the first `chars` characters and returns the rest, if there is a rest.
    pub(crate) fn split_off(&mut self, chars: Offset) -> Option<Self> {
        let text = match &self.body {
            _ if chars >= self.weight.slots => return None,
            Body::Element(_) => return None,
            Body::Text(text) => text,
            Body::Stub(stub) => {
                return Some(Self::stub(stub.clone(), std::mem::replace(&mut self.weight.slots, chars) - chars));
            }
        };
        let kept = text.weight(chars, self.weight.parts > 0);
        let body = Body::Text(Text { start: text.start + text.units(chars), ..text.clone() });
        let rest = Self { id: NodeId(self.id.0 + chars), weight: self.weight - kept, body };
        self.weight = kept;
        Some(rest)
    }
}
