//! Where a mark, such as a page break or a foreign element, stands among a list's tags.

use lychgate_core::ElementRef;

use crate::model::keys::RIDES;

/// Where a mark stands in a list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Seat {
    /// In the item that is open.
    Within,
    /// At the start of the next item.
    Leading,
    /// Between items.
    Between,
    /// Before a list's first item.
    First,
}

impl Seat {
    const NAMES: [(Self, &str); 4] =
        [(Self::Within, "within"), (Self::Leading, "leading"), (Self::Between, "between"), (Self::First, "first")];

    pub(crate) fn value(self, level: usize) -> String {
        format!("{} {level}", Self::NAMES[self as usize].1)
    }

    /// A mark's seat, and the level that it has it at.
    pub(super) fn of(mark: ElementRef<'_>) -> Option<(Self, usize)> {
        let (name, level) = mark.attribute(RIDES)?.split_once(' ')?;
        Some((Self::NAMES.iter().find(|(_, known)| *known == name)?.0, level.parse::<usize>().ok()?.max(1)))
    }
}
