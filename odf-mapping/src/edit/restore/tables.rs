//! Comparing two tables. One round gives them the same rows and columns, and the next the same cells.

use std::hash::BuildHasher;

use lychgate_core::Node;

use super::blocks::{self, words};
use super::edits::{Plan, Spot};
use super::outline::{Part, name_with};
use super::pairing;

/// A row or a column.
struct Line<'p, 'a> {
    own: &'p Part<'a>,
    cells: Vec<&'p Part<'a>>,
}

struct Table<'p, 'a> {
    holder_of_columns: &'p Part<'a>,
    columns: Vec<Line<'p, 'a>>,
    rows: Vec<Line<'p, 'a>>,
}

impl<'p, 'a> Table<'p, 'a> {
    fn of(grid: &'p Part<'a>) -> Option<Self> {
        let parts = grid.parts();
        let (holder_of_columns, rows) = parts.split_first()?;
        let rows: Vec<_> = rows.iter().map(|own| Line { own, cells: own.parts() }).collect();
        let cells_at = |index: usize| rows.iter().filter_map(|row| row.cells.get(index).copied()).collect();
        let columns = holder_of_columns.parts().into_iter().enumerate();
        let columns = columns.map(|(index, own)| Line { own, cells: cells_at(index) }).collect();
        Some(Self { holder_of_columns, columns, rows })
    }

    fn cells(&self) -> impl Iterator<Item = &'p Part<'a>> {
        self.rows.iter().flat_map(|row| row.cells.iter().copied())
    }
}

pub(super) fn compare(plan: &mut Plan<'_>, grid: &Part<'_>, goal: &Part<'_>) {
    let Some((present, wanted)) = Table::of(grid).zip(Table::of(goal)) else { return replace(plan, grid, goal) };
    let holder = present.holder_of_columns.id();
    let has_new_columns = reshape(plan, Spot::StartOf(holder), &present.columns, &wanted.columns);
    if reshape(plan, Spot::After(holder), &present.rows, &wanted.rows) || has_new_columns {
        return;
    }
    // No step renames a cell.
    let is_misnamed = |(own, other): (&Part<'_>, &Part<'_>)| {
        name_with(own.element, other.element.attributes()) != name_with(other.element, other.element.attributes())
    };
    if present.cells().zip(wanted.cells()).any(is_misnamed) {
        return replace(plan, grid, goal);
    }
    plan.restyle_element(present.holder_of_columns, wanted.holder_of_columns);
    let lines = present.columns.iter().chain(&present.rows).zip(wanted.columns.iter().chain(&wanted.rows));
    lines.for_each(|(own, other)| plan.restyle_element(own.own, other.own));
    present.cells().zip(wanted.cells()).for_each(|(own, other)| blocks::adapt(plan, own, other));
}

fn replace(plan: &mut Plan<'_>, grid: &Part<'_>, goal: &Part<'_>) {
    plan.insert(Spot::After(grid.id()), vec![goal.to_node()]);
    plan.remove(grid);
}

/// Inserts the lines that are missing, blank, and removes those that are spare. Returns whether there are any.
fn reshape(plan: &mut Plan<'_>, mut spot: Spot, present: &[Line<'_, '_>], wanted: &[Line<'_, '_>]) -> bool {
    let (seed, ends) = (plan.seed, (present.len(), wanted.len()));
    if ends.0 == ends.1 && !plan.may_rearrange {
        return false;
    }
    let hash = |line: &Line<'_, '_>| seed.hash_one(line.cells.iter().map(|cell| cell.content).collect::<Vec<_>>());
    let hashes = |lines: &[Line<'_, '_>]| lines.iter().map(hash).collect::<Vec<_>>();
    let equal = pairing::equal(&hashes(present), &hashes(wanted));
    let pairs = pairing::with_alike(
        &equal,
        ends,
        [&|index| words(&present[index].cells, seed), &|index| words(&wanted[index].cells, seed)],
        |_| true,
    );
    for (spare, missing, pair) in pairing::gaps(&pairs, ends) {
        plan.insert(spot, wanted[missing].iter().map(|line| line.own.to_node_with(Vec::<Node>::new())).collect());
        present[spare].iter().for_each(|line| plan.remove(line.own));
        spot = pair.map_or(spot, |(own, _)| Spot::After(present[own].own.id()));
    }
    (pairs.len(), pairs.len()) != ends
}
