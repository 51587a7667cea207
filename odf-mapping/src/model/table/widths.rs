//! The widths of columns. They are worked out from what columns state, so concurrent edits need no repair.

use lychgate_core::ElementRef;

use super::columns_of;
use crate::model::keys::{self, COLUMN_PROPERTIES};
use crate::model::length;
use crate::model::resolved::{self, Resolved};

pub(crate) const COLUMN_WIDTH: &str = "style:column-width";
pub(crate) const RELATIVE_WIDTH: &str = "style:rel-column-width";

/// On a table: the width that it had before a column came or went. Its columns are scaled to that.
pub(crate) const KEPT_WIDTH: &str = "~kept-width";
/// On a column: the width that it had been scaled to when another column was given a width. It goes before the
/// column's style, and after a width that is set directly.
pub(crate) const SCALED_WIDTH: &str = "~scaled-width";

/// Between the usual margins of an A4 page.
const USUAL_WIDTH: u32 = 17_000;
/// The least that a column gets which states no width.
const NARROWEST: u64 = 500;

/// What a column asks for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Demand {
    Width(u32),
    /// So many shares of what the other columns leave.
    Shares(u32),
}

impl Demand {
    pub(crate) fn of(column: ElementRef<'_>) -> Self {
        let all = resolved::of_table_part(column, "table-column");
        let set = column.attribute(&direct_width_key()).or(column.attribute(SCALED_WIDTH));
        let shares = all.get(RELATIVE_WIDTH).and_then(|shares| shares.strip_suffix('*')?.parse().ok());
        match set.and_then(length::size).or_else(|| size(&all, COLUMN_WIDTH)) {
            Some(width @ 1..) => Self::Width(width),
            _ => Self::Shares(shares.unwrap_or(1).max(1)),
        }
    }
}

/// The key of a width that an edit has given a column.
pub(crate) fn direct_width_key() -> String {
    keys::of_property(COLUMN_PROPERTIES, COLUMN_WIDTH)
}

pub(crate) fn spelled(width: u32) -> String {
    length::to_millimetres(i32::try_from(width).unwrap_or(i32::MAX))
}

pub(crate) fn total(widths: &[u32]) -> u32 {
    widths.iter().copied().fold(0, u32::saturating_add)
}

/// The width of each column in hundredths of a millimetre.
pub(crate) fn column_widths(table: ElementRef<'_>) -> Vec<u32> {
    let widths = unscaled_widths(table);
    match table.attribute(KEPT_WIDTH).and_then(length::size) {
        Some(whole) => scaled(&widths, whole),
        None => widths,
    }
}

/// Columns that state no width share what the others leave.
pub(crate) fn unscaled_widths(table: ElementRef<'_>) -> Vec<u32> {
    let demands: Vec<Demand> = columns_of(table).map(Demand::of).collect();
    let mut left = size(&resolved::of_table_part(table, "table"), "style:width").unwrap_or(USUAL_WIDTH);
    let mut all_shares = 0;
    for demand in &demands {
        match *demand {
            Demand::Width(width) => left = left.saturating_sub(width),
            Demand::Shares(shares) => all_shares += u64::from(shares),
        }
    }
    let width = |demand: Demand| match demand {
        Demand::Width(width) => width,
        Demand::Shares(shares) => (u64::from(left) * u64::from(shares) / all_shares).max(NARROWEST) as u32,
    };
    demands.into_iter().map(width).collect()
}

/// The edges between columns are rounded, not the widths, so that these add up.
fn scaled(widths: &[u32], whole: u32) -> Vec<u32> {
    let sum = widths.iter().map(|width| u128::from(*width)).sum::<u128>().max(1);
    let (mut passed, mut edge) = (0, 0);
    let scale = |width: &u32| {
        passed += u128::from(*width);
        let next = ((passed * u128::from(whole) + sum / 2) / sum) as u32;
        (next - std::mem::replace(&mut edge, next)).max(1)
    };
    widths.iter().map(scale).collect()
}

fn size(all: &Resolved, name: &str) -> Option<u32> {
    length::size(all.get(name)?).filter(|size| *size > 0)
}
