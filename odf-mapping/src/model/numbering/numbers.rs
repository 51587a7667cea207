//! The running count of a chain: of the lists that continue each other, or of the headings.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{LEVELS, ListStyle};

/// A set of levels, and whether the count through all levels belongs to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Levels(u16);

impl Levels {
    pub(super) const ALL: Self = Self(u16::MAX);

    pub(super) fn with(self, level: usize) -> Self {
        Self(self.0 | 1 << level.min(LEVELS))
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn has(self, level: usize) -> bool {
        self.with(level) == self
    }
}

/// What one block does to the count of its chain.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Tick {
    /// The level from which on the count starts again, because a second sublist starts in an item.
    pub(super) restarts_from: Option<usize>,
    pub(super) item: Option<CountedItem>,
}

/// An item or a heading that takes a number.
#[derive(Clone, Debug)]
pub(super) struct CountedItem {
    /// At most [`LEVELS`].
    pub(super) level: usize,
    pub(super) style: Arc<ListStyle>,
    pub(super) start_value: Option<u32>,
}

impl PartialEq for CountedItem {
    fn eq(&self, other: &Self) -> bool {
        (self.level, self.start_value) == (other.level, other.start_value) && Arc::ptr_eq(&self.style, &other.style)
    }
}

impl Tick {
    /// The levels whose numbers its label shows.
    pub(super) fn shown_levels(&self) -> Levels {
        self.item.as_ref().map_or(Levels::default(), |item| item.style.shown_levels(item.level))
    }

    /// Its label, given the count after it.
    pub(super) fn label(&self, numbers: &Numbers) -> Option<String> {
        self.item.as_ref()?.style.label(&numbers.by_level)
    }
}

/// The count of a chain after some block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Numbers {
    /// The last number at each level down to that of the last item.
    by_level: SmallVec<[u32; 4]>,
    /// The last number at any level.
    last: Option<u32>,
}

impl Numbers {
    pub(super) fn by_level(&self) -> &[u32] {
        &self.by_level
    }

    /// The count after one more block. Levels that no label of the chain shows stay at 0, so that a new bullet changes
    /// nothing for the items after it.
    pub(super) fn after(&self, tick: &Tick, shown: Levels) -> Self {
        let mut next = self.clone();
        if let Some(level) = tick.restarts_from {
            next.by_level.truncate(level - 1);
        }
        let Some(CountedItem { level, style, start_value }) = &tick.item else { return next };
        let if_shown = |level, number| if shown.has(level) { number } else { 0 };
        let before = self.last.filter(|_| style.is_consecutive()).or(next.by_level.get(level - 1).copied());
        let number =
            start_value.unwrap_or_else(|| before.map_or(style.start_value(*level), |last| last.saturating_add(1)));
        next.by_level.truncate(level - 1);
        // A level that is skipped takes its start value, and uses it up.
        let skipped = next.by_level.len() + 1..*level;
        next.by_level.extend(skipped.map(|level| if_shown(level, style.start_value(level))));
        next.by_level.push(if_shown(*level, number));
        next.last = (shown == Levels::ALL).then_some(number);
        next
    }
}
