//! A stretch of steps, and the children of an element that lie in it.

use lychgate_core::{ElementRef, Kind, Slot};

/// Two steps, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// From the first step in a paragraph or a container to the last, if it has any.
    pub(crate) fn inside(element: ElementRef<'_>) -> Option<Self> {
        let first = element.content_start()?;
        if element.kind() == Kind::Paragraph {
            let start = first.checked_sub(1)?;
            return Some(Self { start, end: start + element.segments().map(ElementRef::inner_steps).sum::<u32>() });
        }
        Some(Self { start: first, end: first + element.inner_steps().checked_sub(1)? })
    }

    /// The units between its ends.
    pub(crate) fn units(self) -> std::ops::Range<u32> {
        self.start + 1..self.end + 1
    }

    pub(crate) fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub(crate) fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// The children of `parent`, whose content starts at unit `start`, from the first that gives one of `units` to the
/// last. Each comes with its first unit.
#[inline]
pub(crate) fn overlapping<'a>(
    parent: ElementRef<'a>,
    start: u32,
    units: &std::ops::Range<u32>,
) -> impl Iterator<Item = (u32, Slot<'a>)> + use<'a> {
    let (offset, before) = match units.start.checked_sub(start) {
        Some(unit) => parent.offset_of_unit(unit).unwrap_or((parent.len(), parent.inner_steps())),
        None => (0, 0),
    };
    let (mut next, end) = (start + before, if units.is_empty() { 0 } else { units.end });
    let mut children = parent.children_from(offset);
    std::iter::from_fn(move || {
        let slot = (next < end).then(|| children.next())??;
        next += slot.steps;
        Some((next - slot.steps, slot))
    })
}

/// How many characters of a run of text that starts at unit `first` lie before the end of `units`.
#[inline]
pub(crate) fn chars_within(text: &Slot<'_>, first: u32, units: &std::ops::Range<u32>) -> u32 {
    let kept = text.steps.min(units.end - first);
    if text.steps > text.len { kept / 2 } else { kept }
}
