//! Passing one side's steps through all of the other's at once, in logarithmic time each.
//!
//! A container is read like a text: its blocks are lines, their children columns, and a split is a line feed. The other
//! side's insertions become *foreign* [`Stretches`] of it, which the passing side's addresses do not count.

use lychgate_core::{Offset, Path, Range};
use smallvec::SmallVec;

use super::Turn;
use super::extent::{Extent, LINE_END};
use super::stretches::{Seat, Stretches};
use crate::{Attribute, Step, Steps, format1};

/// Whether a step only inserts, splits or buries among the container's blocks and their children.
#[inline]
pub(super) fn fits(step: &Step, container: &[Offset]) -> bool {
    let depth = |path: &Path| {
        path.len().checked_sub(container.len()).filter(|_| path.iter().zip(container).all(|(a, b)| a == b))
    };
    match step {
        Step::Attribute(Attribute::Write(_)) | Step::Bid(_) => false,
        _ if format1::has_relocation([step]) => false,
        Step::Split(split) => depth(&split.at) == Some(2) && depth(&split.like) == Some(1),
        _ if step.insertion().is_some_and(|insert| insert.is_of_columns() || insert.content.is_empty()) => false,
        _ => step.paths().all(|path| matches!(depth(path), Some(1 | 2))),
    }
}

/// All steps must fit one container, whose path has `level` parts.
pub(super) fn transform(earlier: &mut [Steps], later: &mut [Steps], level: usize) {
    let mut of_earlier = Map::of(earlier, level);
    transform_earlier(earlier, later, level);
    later.iter_mut().for_each(|steps| of_earlier.pass(steps, Turn::Later));
}

pub(super) fn transform_earlier(earlier: &mut [Steps], later: &[Steps], level: usize) {
    let mut of_later = Map::of(later, level);
    earlier.iter_mut().for_each(|steps| of_later.pass(steps, Turn::Earlier));
}

struct Map {
    stretches: Stretches,
    level: usize,
    typing: Option<Typing>,
}

/// Keys that follow each other, or fall among each other. They enter the map as one insertion, and need no search.
#[derive(Clone, Copy)]
struct Typing {
    start: Extent,
    /// Where that is when foreign stretches count.
    image: Extent,
    /// How many columns the first key has put into the map, and how many all have.
    entered: u32,
    len: u32,
    age: Option<u32>,
}

impl Typing {
    /// What becomes of a position after its start and not beyond its end.
    #[inline]
    fn image_of(&self, at: Extent) -> Option<Extent> {
        let within = at.columns.checked_sub(self.start.columns).filter(|within| (1..=self.len).contains(within))?;
        (at.lines == self.start.lines && at.columns != LINE_END)
            .then(|| self.image + Extent { lines: 0, columns: within })
    }
}

/// Where a step adds something, what it adds, and whether that is a split. Block `n` is line `n + 1`.
#[inline]
fn addition(step: &Step, level: usize) -> Option<(Extent, Extent, bool)> {
    let inline = |at: &Path| Extent { lines: at[level].saturating_add(1), columns: at.offset() };
    Some(match (step, step.insertion()) {
        (Step::Split(split), _) => (inline(&split.at), Extent { lines: 1, columns: 0 }, true),
        (_, Some(insert)) if insert.at.len() == level + 1 => {
            let blocks = |lines| Extent { lines, columns: LINE_END };
            (blocks(insert.at.offset()), blocks(insert.content.len()), false)
        }
        (_, insert) => (inline(&insert?.at), Extent { lines: 0, columns: insert?.content.len() }, false),
    })
}

impl Map {
    fn of(changes: &[Steps], level: usize) -> Self {
        let (mut map, mut splits) = (Self { stretches: Stretches::new(), level, typing: None }, 0);
        for (at, extent, is_split) in changes.iter().flatten().filter_map(|step| addition(step, level)) {
            // Only the order of text and splits matters, so all text between two splits has one age.
            let age = Some(2 * splits + u32::from(is_split));
            splits += u32::from(is_split);
            if map.type_on(at, extent).is_none()
                && let Some(seat) = map.stretches.cut(at, true)
            {
                map.enter(seat, (at, extent), age);
            }
        }
        map.end_typing();
        map
    }

    /// Adds text to the open typing and returns where it goes. Anything else ends that typing.
    #[inline]
    fn type_on(&mut self, at: Extent, extent: Extent) -> Option<Extent> {
        let typing = self.typing.as_mut()?;
        let image = typing.image_of(at).filter(|_| extent.lines == 0);
        match image {
            Some(_) => typing.len = typing.len.saturating_add(extent.columns),
            None => self.end_typing(),
        }
        image
    }

    #[inline]
    fn end_typing(&mut self) {
        let Some(Typing { start, entered, len, age, .. }) = self.typing.take() else { return };
        if len > entered
            && let Some(seat) = self.stretches.cut(start + Extent { lines: 0, columns: entered }, age.is_some())
        {
            self.stretches.insert_after(seat, Extent { lines: 0, columns: len - entered }, age);
        }
    }

    /// Adds a stretch, and returns where it went.
    #[inline]
    fn enter(&mut self, seat: Seat, (start, extent): (Extent, Extent), age: Option<u32>) -> Extent {
        let (image, len) = (self.stretches.insert_after(seat, extent, age), extent.columns);
        self.typing = (extent.lines == 0).then_some(Typing { start, image, entered: len, len, age });
        image
    }

    #[inline]
    fn pass(&mut self, steps: &mut Steps, turn: Turn) {
        let mut index = 0;
        while let Some(step) = steps.get_mut(index) {
            index += 1;
            if let Some(range) = step.range().filter(|range| range.len > 1) {
                let mut ranges = SmallVec::<[Range; 2]>::new();
                self.pass_range(range, &mut ranges);
                if let ([whole], Some(start)) = (&mut ranges[..], step.paths_mut().next()) {
                    std::mem::swap(start, &mut whole.start);
                    continue;
                }
                let parts: Steps = ranges.into_iter().map(|range| step.on(range)).collect();
                steps.remove(index - 1);
                let added = parts.len();
                steps.insert_many(index - 1, parts);
                index += added - 1;
                continue;
            }
            let added = addition(step, self.level);
            // The position of an addition comes first among a step's paths.
            step.paths_mut().skip(added.is_some().into()).for_each(|node| self.pass_node(node));
            if let Some((at, position)) = step.paths_mut().next().zip(added.and_then(|added| self.add(added, turn))) {
                match at.len() - self.level {
                    1 => at[self.level] = position.lines,
                    _ => at[self.level..].copy_from_slice(&[position.lines.saturating_sub(1), position.columns]),
                }
            }
        }
    }

    fn pass_node(&mut self, node: &mut Path) {
        let is_block = node.len() == self.level + 1;
        let columns = if is_block { 0 } else { node.offset().saturating_add(1) };
        let end = Extent { lines: node[self.level].saturating_add(1), columns };
        let typed = self.typing.and_then(|typing| typing.image_of(end));
        if typed.is_none() {
            self.end_typing();
        }
        if let Some(after) = typed.or_else(|| self.stretches.with_foreign(end)) {
            node[self.level] = after.lines.saturating_sub(1);
            if !is_block {
                node[self.level + 1] = after.columns.saturating_sub(1);
            }
        }
    }

    /// A range is whole if its ends are as far apart as they were. Otherwise each half is tried.
    fn pass_range(&mut self, range: &Range, ranges: &mut SmallVec<[Range; 2]>) {
        let (mut first, mut last) = (range.start.clone(), range.start.with_offset(range.end() - 1));
        self.pass_node(&mut first);
        self.pass_node(&mut last);
        let is_whole = first.parent() == last.parent() && last.offset().saturating_sub(first.offset()) < range.len;
        match ranges.last_mut() {
            _ if !is_whole => {
                let half = range.len / 2;
                self.pass_range(&Range::new(range.start.clone(), half), ranges);
                self.pass_range(
                    &Range::new(range.start.with_offset(range.start.offset() + half), range.len - half),
                    ranges,
                );
            }
            Some(before) if before.start.parent() == first.parent() && before.end() == first.offset() => {
                before.len += range.len
            }
            _ => ranges.push(Range::new(first, range.len)),
        }
    }

    /// Adds a stretch of the passing side's, and returns where it went. Foreign stretches at the same position tie with it.
    #[inline]
    fn add(&mut self, (at, extent, is_split): (Extent, Extent, bool), turn: Turn) -> Option<Extent> {
        if let Some(image) = self.type_on(at, extent) {
            return Some(image);
        }
        let seat = self.stretches.cut(at, false)?;
        let seat = match (turn, is_split) {
            (Turn::Later, false) => seat,
            (Turn::Later, true) | (Turn::Earlier, false) => self.past_text(seat),
            (Turn::Earlier, true) => self.stretches.last_foreign_after(seat),
        };
        Some(self.enter(seat, (at, extent), None))
    }

    /// Where a position ends up that yields to foreign text but not to a foreign split: before the last split that was
    /// made exactly there. A split was, if all between it and the one before it in that sense is younger.
    #[inline]
    fn past_text(&mut self, seat: Seat) -> Seat {
        if self.stretches.foreign_after(seat).next().is_none_or(|first| self.stretches[first].is_stop) {
            return seat;
        }
        let gap: SmallVec<[(Seat, u32); 8]> =
            self.stretches.foreign_after(seat).filter_map(|x| Some((x, self.stretches[x].age?))).collect();
        let (mut stop, mut since) = (gap.len(), 0);
        loop {
            let (mut oldest, mut found) = (u32::MAX, None);
            for (index, (_, age)) in gap[..stop].iter().enumerate().rev().take_while(|(_, stretch)| stretch.1 >= since)
            {
                found = (*age < oldest && age % 2 == 1).then_some(index).or(found);
                oldest = oldest.min(*age);
            }
            let Some(index) = found else { break };
            (stop, since) = (index, gap[index].1);
        }
        gap.get(stop).into_iter().for_each(|(split, _)| self.stretches[*split].is_stop = true);
        stop.checked_sub(1).map_or(seat, |last| gap[last].0)
    }
}
