//! Nests flat items in `text:list` elements whose styles give each item the label that it had.

use super::Printer;
use super::styles::ListLevels;
use crate::limits::LIST_LEVELS;
use crate::list::{Item, Label, Marker, Numeral};
use crate::model::Block;

/// A `text:list` and its last `text:list-item`, both still open.
#[derive(Clone)]
pub(super) struct OpenList {
    /// The `xml:id` of a top-level list that a later one may continue.
    pub(super) id: Option<String>,
    pub(super) levels: ListLevels,
    /// `None` while the item only holds a deeper list.
    pub(super) item: Option<Item>,
    /// Whether the item began in an earlier part of the list, where a sublist of it may have counted already.
    pub(super) is_item_resumed: bool,
}

impl Printer {
    /// Closes and opens lists and items until `item`, with which `rest` begins, is the innermost.
    pub(super) fn move_to_item(&mut self, lists: &mut Vec<OpenList>, item: &Item, rest: &[Block]) {
        if lists.is_empty() {
            self.parted.start_run();
            if self.resume(lists, item) {
                return;
            }
        }
        if item.level == 0 {
            self.parted.pause(lists);
        }
        self.close_lists(lists, item.level + 1);
        let item = fitted(item, lists);
        let Label { marker, number, .. } = &item.label;
        if let Some(open) = lists.get_mut(item.level) {
            let last = open.item.as_ref();
            if last.is_some_and(|last| last.id == item.id) {
                return;
            }
            if last.is_none_or(|last| last.list == item.list) && open.levels[item.level].0 == *marker {
                self.xml.end();
                self.open_item(marker, *number, last.map(|last| last.label.number + 1));
                (open.item, open.is_item_resumed) = (Some(item), false);
                return;
            }
            self.close_lists(lists, item.level);
        }
        let mut inherited = lists.last().map(|outer| outer.levels.clone());
        let mut levels = inherited.clone().unwrap_or_else(|| levels_ahead(rest));
        if levels[item.level].0 != *marker {
            levels[item.level] = level_for(&item);
        }
        // A level without an item shows its first number.
        for (level, (shown, _)) in (lists.len()..item.level).rev().zip(item.label.outer.iter().rev()) {
            if levels[level].0.format() != Some(shown.format) {
                levels[level].0 = Marker::number(shown.format);
            }
            levels[level].1 = shown.number;
        }
        for level in lists.len()..=item.level {
            self.xml.start("text:list");
            if inherited.replace(levels.clone()).as_ref() != Some(&levels) {
                self.xml.attribute("text:style-name", &self.styles.list(&levels));
            }
            let id = if level == 0 { self.parted.new_id() } else { None };
            self.attribute("xml:id", id.as_ref());
            if level == item.level {
                let is_fresh = lists.last().is_none_or(|outer| !outer.is_item_resumed);
                self.open_item(marker, *number, is_fresh.then_some(levels[level].1));
            } else {
                self.xml.start("text:list-item");
            }
            lists.push(OpenList {
                id,
                levels: levels.clone(),
                item: (level == item.level).then(|| item.clone()),
                is_item_resumed: false,
            });
        }
    }

    /// `counted` is the number that the item gets unless it states one, where that is certain.
    fn open_item(&mut self, marker: &Marker, number: u32, counted: Option<u32>) {
        let restarts = marker.format().is_some_and(|format| !format.is_empty()) && counted != Some(number);
        self.xml.start("text:list-item");
        self.attribute("text:start-value", restarts.then_some(number));
    }

    pub(super) fn end_run(&mut self, lists: &mut Vec<OpenList>) {
        self.parted.pause(lists);
        self.close_lists(lists, 0);
    }

    fn close_lists(&mut self, lists: &mut Vec<OpenList>, keep: usize) {
        for _ in lists.drain(keep.min(lists.len())..) {
            self.xml.end();
            self.xml.end();
        }
    }
}

/// ODF takes the `2.1` of `2.1.3` from the items around. As far as those have other numbers, it becomes a prefix.
fn fitted(item: &Item, lists: &[OpenList]) -> Item {
    let is_shown = |(level, (shown, _)): &(usize, &(Numeral, String))| {
        let Some(open) = lists.get(*level) else { return shown.number > 0 };
        let (marker, start) = &open.levels[*level];
        let number = open.item.as_ref().map_or(*start, |outer| outer.label.number);
        (marker.format(), number) == (Some(shown.format), shown.number)
    };
    let agreeing = (0..item.level).rev().zip(item.label.outer.iter().rev()).take_while(is_shown).count();
    let mut item = item.clone();
    if let Marker::Number(numbering) = &mut item.label.marker {
        for (_, spelling) in item.label.outer.drain(..item.label.outer.len() - agreeing) {
            numbering.prefix.extend([&spelling, "."]);
            numbering.shown_levels -= 1;
        }
    }
    item
}

pub(super) fn item_of(block: &Block) -> Option<&Item> {
    match block {
        Block::Paragraph(paragraph) => paragraph.kind.item.as_deref(),
        Block::Table(_) => None,
    }
}

/// A list style cannot start at 0; an item can.
fn level_for(item: &Item) -> (Marker, u32) {
    let Label { marker, number, .. } = &item.label;
    (marker.clone(), if marker.format().is_some() { (*number).max(1) } else { 1 })
}

/// The style for the list that begins with `blocks`: each level looks like its first item, or else like the list's.
fn levels_ahead(blocks: &[Block]) -> ListLevels {
    let mut first_items = [None::<&Item>; LIST_LEVELS];
    for item in blocks.iter().map_while(item_of) {
        let first = *first_items[item.level].get_or_insert(item);
        if item.level == 0 && (first.list, &first.label.marker) != (item.list, &item.label.marker) {
            break;
        }
    }
    let is_numbered = first_items.iter().flatten().next().is_some_and(|item| item.label.marker.format().is_some());
    std::array::from_fn(|level| {
        let unused = if is_numbered { Marker::number("1") } else { Marker::bullet_for(level) };
        first_items[level].map_or((unused, 1), level_for)
    })
}
