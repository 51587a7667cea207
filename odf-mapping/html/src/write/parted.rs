//! Lists that a paragraph or a table parts. ODF has a `text:list` for each part, and the later ones continue the first.

use std::collections::{HashMap, HashSet};

use super::Printer;
use super::lists::{OpenList, item_of};
use crate::dom::NodeId;
use crate::list::{Item, ListId};
use crate::model::Block;
use crate::table::GridCell;

type Key = (Option<NodeId>, u32);

fn key(list: ListId) -> Key {
    match list {
        ListId::Element(node) => (Some(node), 0),
        ListId::Word(number) => (None, number),
    }
}

/// A run is items that touch. Runs are numbered from 1 in document order.
#[derive(Default)]
pub(super) struct Parted {
    /// The runs with a list that has items in a later run too.
    continued_runs: HashSet<usize>,
    run: usize,
    ids: usize,
    /// The id of the top-level list in which each list was last seen.
    homes: HashMap<Key, String>,
    /// What was open when the top-level list with an id was last closed.
    paused: HashMap<String, Vec<OpenList>>,
}

impl Parted {
    pub(super) fn of(blocks: &[Block]) -> Self {
        let mut parted = Self::default();
        parted.survey(blocks, &mut HashMap::new());
        Self { run: 0, ..parted }
    }

    fn survey(&mut self, blocks: &[Block], last_runs: &mut HashMap<Key, usize>) {
        let mut is_in_run = false;
        for block in blocks {
            if let Some(item) = item_of(block) {
                self.run += usize::from(!is_in_run);
                let earlier = last_runs.insert(key(item.list), self.run);
                self.continued_runs.extend(earlier.filter(|earlier| *earlier != self.run));
            }
            is_in_run = item_of(block).is_some();
            let Block::Table(table) = block else { continue };
            for cell in table.rows.iter().flatten() {
                if let GridCell::Cell(cell) = cell {
                    self.survey(&cell.blocks, last_runs);
                }
            }
        }
    }

    pub(super) fn start_run(&mut self) {
        self.run += 1;
    }

    /// The `xml:id` for a top-level list that starts now, if a later part may continue it.
    pub(super) fn new_id(&mut self) -> Option<String> {
        if !self.continued_runs.contains(&self.run) {
            return None;
        }
        self.ids += 1;
        Some(format!("pasted{}", self.ids))
    }

    /// Remembers the lists that may be closed next, the outermost first.
    pub(super) fn pause(&mut self, lists: &[OpenList]) {
        let Some(id) = lists.first().and_then(|top| top.id.as_ref()) else { return };
        self.homes.extend(lists.iter().filter_map(|list| Some((key(list.item.as_ref()?.list), id.clone()))));
        self.paused.insert(id.clone(), lists.to_vec());
    }
}

impl Printer {
    /// Opens the lists around `item` as a later part of those that were paused, if it counts on from them. Returns
    /// whether the item itself is open then.
    pub(super) fn resume(&mut self, lists: &mut Vec<OpenList>, item: &Item) -> bool {
        let home = self.parted.homes.get(&key(item.list));
        let Some(mut paused) = home.and_then(|id| self.parted.paused.get(id)).cloned() else { return false };
        paused.truncate(item.level + 1);
        let last = paused.get(item.level).map(|list| (&list.levels[item.level].0, list.item.as_ref()));
        let is_same_item = matches!(last, Some((_, Some(last))) if last.id == item.id);
        let counts_on = last.is_none_or(|(marker, last)| {
            let is_next = |last: &Item| marker.format().is_none() || last.label.number + 1 == item.label.number;
            *marker == item.label.marker && last.is_some_and(|last| last.list == item.list && is_next(last))
        });
        if !is_same_item && !counts_on {
            return false;
        }
        for (level, list) in paused.iter().enumerate() {
            self.xml.start("text:list");
            if level == 0 || paused[level - 1].levels != list.levels {
                self.xml.attribute("text:style-name", &self.styles.list(&list.levels));
            }
            self.attribute("text:continue-list", list.id.as_ref());
            // The rest of an item has no label.
            self.xml.start(if is_same_item && level == item.level { "text:list-header" } else { "text:list-item" });
        }
        *lists = paused;
        lists.iter_mut().for_each(|list| list.is_item_resumed = true);
        let Some(own) = lists.get_mut(item.level) else { return false };
        (own.item, own.is_item_resumed) = (Some(item.clone()), is_same_item);
        true
    }
}
