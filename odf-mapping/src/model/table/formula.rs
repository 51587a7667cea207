//! Formulas follow their cells.
//!
//! A formula such as `sum <A1:A3>` is never edited. It names cells as the table was when it was read or pasted. Rows
//! and columns of that time have an XML name, which new ones lack, and removed ones stay as tombstones. So the tree
//! tells which cells are meant and where they are now, after any edits and undos.
//!
//! Writer letters a row's *boxes*, not its columns: a cell that spans three columns is one box, in each of its rows.

use std::cell::OnceCell;
use std::ops::RangeInclusive;

use foldhash::{HashMap, HashSet};
use lychgate_core::{ElementRef, Kind, NodeId, Tree};

use super::{CELL, COLUMNS_SPANNED, COVERED_CELL, Grid, Place, ROWS_SPANNED, Rectangle};
use crate::model::walk;

pub(crate) const FORMULA: &str = "table:formula";

/// What Writer puts for a cell that is gone.
const LOST: &str = "?";
const LETTERS: &[u8; 52] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

/// Gives formulas the present names of their cells. It looks at a table only once a formula names it.
pub(crate) struct Formulas<'a> {
    tree: &'a Tree,
    by_name: OnceCell<HashMap<&'a str, ElementRef<'a>>>,
    tables: HashMap<NodeId, Boxes<'a>>,
}

impl<'a> Formulas<'a> {
    pub(crate) fn new(tree: &'a Tree) -> Self {
        Self { tree, by_name: OnceCell::new(), tables: HashMap::default() }
    }

    /// The formula of a cell in `table`, as it reads now.
    pub(crate) fn current(&mut self, table: ElementRef<'a>, formula: &str) -> String {
        self.rewritten(table, formula, None).0
    }

    /// The same for a copy of a part of the table. `None` if it names a cell that the copy lacks.
    pub(crate) fn in_copy(&mut self, table: ElementRef<'a>, formula: &str, part: Option<Rectangle>) -> Option<String> {
        let (formula, is_whole) = self.rewritten(table, formula, part);
        (is_whole || part.is_none()).then_some(formula)
    }

    /// Also tells whether all its cells are there.
    fn rewritten(&mut self, table: ElementRef<'a>, formula: &str, part: Option<Rectangle>) -> (String, bool) {
        // In the formulas of spreadsheets `<` compares.
        if formula.starts_with("of:") || formula.starts_with("oooc:") {
            return (formula.into(), true);
        }
        let (mut result, mut rest, mut is_whole) = (String::new(), formula, true);
        while let Some((before, (reference, after))) =
            rest.split_once('<').and_then(|(before, tail)| Some((before, tail.split_once('>')?)))
        {
            let followed = self.follow(table, reference, part);
            is_whole &= followed.as_deref() != Some(LOST);
            result.extend([before, "<", followed.as_deref().unwrap_or(reference), ">"]);
            rest = after;
        }
        (result + rest, is_whole)
    }

    /// Follows `A1`, `A1:B2` or `Table.A1:B2`. `None` if that never named a cell.
    fn follow(&mut self, own: ElementRef<'a>, reference: &str, part: Option<Rectangle>) -> Option<String> {
        let (table, cells) = match reference.rsplit_once('.') {
            Some((name, cells)) => (self.table_named(name)?, cells),
            None => (own, reference),
        };
        let boxes = self.tables.entry(table.id()).or_insert_with(|| Boxes::of(table));
        let (first, last) = cells.split_once(':').unwrap_or((cells, cells));
        let named = (parse(first)?, parse(last)?);
        let then = boxes.extent_then(named.0)?.with(boxes.extent_then(named.1)?);
        let part = part.filter(|_| table == own);
        let Some(now) = boxes.now(then).filter(|now| part.is_none_or(|part| part.with(*now) == part)) else {
            return Some(LOST.into());
        };
        let origin = part.map_or((0, 0), Rectangle::corner);
        let ends = match cells.contains(':') {
            true => [now.corner(), (now.bottom, now.right)],
            false => [boxes.grid.area_at(now.corner()).corner(); 2],
        };
        let [first, last] = ends.map(|place| boxes.box_now(place, origin));
        if now == then && origin == (0, 0) && [(first, last), (last, first)].contains(&named) {
            return Some(reference.into());
        }
        let prefix = &reference[..reference.len() - cells.len()];
        Some(match cells.contains(':') {
            true => format!("{prefix}{}:{}", spell(first), spell(last)),
            false => format!("{prefix}{}", spell(first)),
        })
    }

    fn table_named(&self, name: &str) -> Option<ElementRef<'a>> {
        let all = self.by_name.get_or_init(|| {
            let mut all = HashMap::default();
            walk(self.tree.body(), &mut |element| {
                if element.kind() == Kind::Grid
                    && let Some(name) = element.attribute("table:name")
                {
                    all.entry(name).or_insert(element);
                }
            });
            all
        });
        all.get(name).copied()
    }
}

/// A table as it was read, and as it is.
struct Boxes<'a> {
    grid: Grid<'a>,
    rows: Lines,
    columns: Lines,
    /// The places that continued the box to their left when it was read.
    continued: HashSet<Place>,
}

impl<'a> Boxes<'a> {
    fn of(table: ElementRef<'a>) -> Self {
        let rows: Vec<_> = table.elements().filter(|row| row.kind() == Kind::Row).collect();
        let columns: Vec<_> = table.child(0).into_iter().flat_map(ElementRef::elements).collect();
        let was_read = |element: &ElementRef<'_>| !element.name().is_empty();
        let cells: Vec<Vec<_>> =
            rows.iter().copied().filter(was_read).map(|row| row.elements().filter(was_read).collect()).collect();
        let is_covered = |(row, column): &Place| {
            cells.get(*row).and_then(|line| line.get(*column)).is_some_and(|cell| &**cell.name() == COVERED_CELL)
        };
        let mut continued = HashSet::default();
        for (top, line) in cells.iter().enumerate() {
            for (left, cell) in line.iter().enumerate().filter(|(_, cell)| &**cell.name() == CELL) {
                let span = |key| cell.attribute(key).and_then(|span| span.trim().parse::<u16>().ok()).unwrap_or(1);
                let [height, width] = [ROWS_SPANNED, COLUMNS_SPANNED].map(|key| usize::from(span(key).max(1)));
                let beside = Rectangle { top, left: left + 1, bottom: top + height - 1, right: left + width - 1 };
                continued.extend(beside.places().take_while(is_covered));
            }
        }
        Self { grid: Grid::of(table), rows: Lines::of(&rows), columns: Lines::of(&columns), continued }
    }

    /// The places that a box took when the table was read.
    fn extent_then(&self, (row, number): Place) -> Option<Rectangle> {
        self.rows.0.get(row)?;
        let width = self.columns.0.len();
        let mut starts = (0..width).filter(|column| !self.continued.contains(&(row, *column))).skip(number);
        let left = starts.next()?;
        Some(Rectangle { top: row, left, bottom: row, right: starts.next().unwrap_or(width) - 1 })
    }

    /// What is left of a rectangle, with the rows and columns that came into it.
    fn now(&self, then: Rectangle) -> Option<Rectangle> {
        let (top, bottom) = self.rows.now(then.top..=then.bottom)?;
        let (left, right) = self.columns.now(then.left..=then.right)?;
        Some(Rectangle { top, left, bottom, right })
    }

    /// The row and the number of the box at a place, both counted from `origin`.
    fn box_now(&self, (row, column): Place, origin: Place) -> Place {
        let starts = (origin.1 + 1..=column).filter(|column| self.grid.area_at((row, *column)).left == *column);
        (row.saturating_sub(origin.0), starts.count())
    }
}

/// For each row or column that was read, how many are in sight before it, and whether it is.
struct Lines(Vec<(usize, bool)>);

impl Lines {
    fn of(all: &[ElementRef<'_>]) -> Self {
        let (mut read, mut shown) = (Vec::new(), 0);
        for line in all {
            if !line.name().is_empty() {
                read.push((shown, line.is_shown()));
            }
            shown += usize::from(line.is_shown());
        }
        Self(read)
    }

    /// The first and the last that are in sight between two that were read.
    fn now(&self, then: RangeInclusive<usize>) -> Option<(usize, usize)> {
        let ((first, _), (before_last, is_last_shown)) = (*self.0.get(*then.start())?, *self.0.get(*then.end())?);
        let end = before_last + usize::from(is_last_shown);
        (first < end).then(|| (first, end - 1))
    }
}

/// From `B3` to its row and the number of its box. After `Z` comes `a`, and after `z` comes `AA`.
fn parse(name: &str) -> Option<Place> {
    let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let number = letters.bytes().try_fold(0_usize, |number, letter| {
        number.checked_mul(LETTERS.len())?.checked_add(LETTERS.iter().position(|known| *known == letter)? + 1)
    })?;
    Some((digits.parse::<usize>().ok()?.checked_sub(1)?, number.checked_sub(1)?))
}

fn spell((row, number): Place) -> String {
    let numbers = std::iter::successors(Some(number), |number| (number / LETTERS.len()).checked_sub(1));
    let letters: Vec<char> = numbers.map(|number| char::from(LETTERS[number % LETTERS.len()])).collect();
    format!("{}{}", letters.iter().rev().collect::<String>(), row + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_named_as_writer_names_them() {
        for (name, place) in [("A1", (0, 0)), ("Z2", (1, 25)), ("a3", (2, 26)), ("z1", (0, 51)), ("AA10", (9, 52))] {
            assert_eq!((parse(name), &*spell(place)), (Some(place), name));
        }
        for bad in ["", "A", "1", "A0", "É1", "A1x", "zzzzzzzzzzzzzzzzzzzz1"] {
            assert_eq!(parse(bad), None, "{bad}");
        }
    }
}
