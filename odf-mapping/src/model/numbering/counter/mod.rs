//! Counts the items and headings of a document, and keeps the count through edits.
//!
//! Each counted block has an entry, which is worked out in two passes in document order. *Placing* finds its chain and
//! its tick from the list block before it and from the topics that it asks about. *Counting* finds its numbers from the
//! block before it in its chain. An entry that comes out as it was ends the pass, so an edit costs what it changes.

mod changes;
mod citing;
mod continuing;
mod index;
mod levels;
mod placing;
mod queue;

use foldhash::HashMap;
use index::{Group, Index, Rank, Topic};
use lychgate_core::{ElementRef, NodeId, Tree};
pub(super) use placing::Shared;
use placing::{Groups, Place, Placing, Single};
use queue::Queue;

use super::catalog::{Catalog, Name};
use super::numbers::{Levels, Numbers, Tick};
use crate::model::keys::{CONTINUE_NUMBERING, INNER, STYLE_NAME};
use crate::model::lists::ListBlock;
use crate::model::walk;

/// The gap between the ranks of neighbours where there is room.
const RANK_GAP: Rank = 1 << 36;

#[derive(Clone, Debug, Default)]
struct Entry {
    rank: Rank,
    /// The list blocks that touch it.
    before: Option<NodeId>,
    after: Option<NodeId>,
    /// The list of the list block after it.
    next_list: Option<Name>,
    /// `None` outside a list, and until it is placed.
    place: Option<Place>,
    chain: Option<Name>,
    tick: Tick,
    /// Where the index has it, apart from [`Group::All`].
    groups: Groups,
    /// The count after it; `None` until it is counted.
    numbers: Option<Numbers>,
    label: Option<String>,
}

impl Entry {
    fn shared(&self) -> Option<Shared> {
        self.place.as_ref().map(|place| place.shared)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Counter {
    entries: HashMap<NodeId, Entry>,
    index: Index,
    pub(super) catalog: Catalog,
    /// For each chain, the levels whose numbers a label shows or has shown.
    shown_levels: HashMap<Name, Levels>,
    /// Whether an inner list has, or has had, a style or a continuation of its own.
    has_inner_attributes: bool,
    to_place: Queue,
    to_count: Queue,
    /// The labels that blocks had before the change at hand, the oldest first.
    former_labels: Vec<(NodeId, Option<String>)>,
}

impl Counter {
    /// Counts the blocks below `body`, which is the tree's own or a cutting of it.
    pub(crate) fn of(tree: &Tree, body: ElementRef<'_>) -> Self {
        let mut counter = Self {
            entries: HashMap::default(),
            index: Index::default(),
            catalog: Catalog::of(tree),
            shown_levels: HashMap::default(),
            has_inner_attributes: false,
            to_place: Queue::default(),
            to_count: Queue::default(),
            former_labels: Vec::new(),
        };
        let mut rank: Rank = 0;
        walk(body, &mut |block| {
            if counter.is_counted(tree, block) {
                rank += RANK_GAP;
                counter.add(block, rank);
            }
        });
        counter.settle(tree, body.tree());
        (counter.to_place, counter.to_count, counter.former_labels) = Default::default();
        counter
    }

    pub(crate) fn label(&self, paragraph: NodeId) -> Option<&str> {
        self.entries.get(&paragraph)?.label.as_deref()
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = (NodeId, &str)> {
        self.entries.iter().filter_map(|(block, entry)| Some((*block, entry.label.as_deref()?)))
    }

    /// Whether one of two blocks counts on from the other.
    pub(crate) fn count_together(&self, one: NodeId, other: NodeId) -> bool {
        let chain = |block| self.entries.get(&block)?.chain;
        chain(one).is_some() && chain(one) == chain(other)
    }

    /// The first list block of each stretch, in document order.
    pub(super) fn stretches(&self) -> impl Iterator<Item = (NodeId, Shared)> {
        let firsts = self.index.after(Group::Answers(Topic::Stretch), 0);
        firsts.filter_map(|(_, first)| Some((first, self.entries.get(&first)?.shared()?)))
    }

    /// Whether a label would change if the chain started anew at a block.
    pub(super) fn counts_on(&self, block: NodeId) -> bool {
        // Beyond this it is cheaper to say yes, which is never wrong.
        const MAX_COMPARED: usize = 1000;
        let Some((chain, rank)) = self.entries.get(&block).and_then(|entry| Some((entry.chain?, entry.rank))) else {
            return false;
        };
        let (mut numbers, shown) = (Numbers::default(), self.shown_levels(chain));
        for (compared, (_, block)) in self.index.after(Group::Chain(chain), rank - 1).enumerate() {
            let entry = &self.entries[&block];
            numbers = numbers.after(&entry.tick, shown);
            if Some(&numbers) == entry.numbers.as_ref() {
                break;
            }
            if compared == MAX_COMPARED || entry.tick.label(&numbers) != entry.label {
                return true;
            }
        }
        false
    }

    pub(super) fn shows_numbers(&self, chain: Name) -> bool {
        self.shown_levels(chain) != Levels::default()
    }

    fn shown_levels(&self, chain: Name) -> Levels {
        self.shown_levels.get(&chain).copied().unwrap_or_default()
    }

    fn is_counted(&mut self, tree: &Tree, block: ElementRef<'_>) -> bool {
        ListBlock::of(block).is_some() || Single::of(block, tree, &mut self.catalog).is_some()
    }

    fn add(&mut self, block: ElementRef<'_>, rank: Rank) {
        let matters = |inner: &str| inner.contains(STYLE_NAME) || inner.contains(CONTINUE_NUMBERING);
        self.has_inner_attributes |= block.attribute(INNER).is_some_and(matters);
        self.entries.insert(block.id(), Entry { rank, ..Entry::default() });
        self.index.insert(Group::All, rank, block.id());
        self.to_place.push(block.id());
    }

    fn settle(&mut self, tree: &Tree, blocks: &Tree) {
        while let Some(id) = self.to_place.pop(&self.entries) {
            if let Some(block) = blocks.element_by_id(id) {
                self.place(tree, block);
            }
        }
        while let Some(id) = self.to_count.pop(&self.entries) {
            self.count(id);
        }
    }

    fn place(&mut self, tree: &Tree, block: ElementRef<'_>) {
        let (id, listed) = (block.id(), ListBlock::of(block));
        let [before, after] = [false, true].map(|forward| listed.and_then(|listed| listed.beside(forward)));
        let next_list = after.map(|after| self.catalog.name(after.list));
        let [before, after] = [before, after].map(|listed| listed.map(|listed| listed.block.id()));
        let place_before = before.and_then(|before| self.entries.get(&before)?.place.clone());
        let rank = self.entries[&id].rank;
        let mut placing = Placing { counter: self, tree, rank, groups: Groups::new() };
        let (place, chain, tick) = match listed {
            Some(listed) => {
                let (place, tick) = placing.listed(listed, place_before);
                (Some(place.clone()), place.shared.chain, tick)
            }
            None => {
                let (chain, tick) = placing.single(block);
                (None, chain, tick)
            }
        };
        let groups = placing.groups;
        self.show_levels(chain, tick.shown_levels());

        let Some(entry) = self.entries.get_mut(&id) else { return };
        let is_shared_anew = entry.shared() != place.as_ref().map(|place| place.shared);
        let has_new_end = entry.place.is_none() || entry.next_list != next_list;
        if let Some(list) = place.as_ref().map(|place| place.list)
            && has_new_end
            && (entry.place.is_some() || next_list != Some(list))
        {
            self.to_place.extend(self.index.after(Group::Asks(Topic::RunEnd(list)), 0).map(|(_, asker)| asker));
        }
        if entry.place != place {
            self.to_place.extend(after);
        }
        if entry.chain != Some(chain) || entry.tick != tick {
            entry.numbers = None;
            self.to_count.push(id);
        }
        (entry.before, entry.after, entry.next_list) = (before, after, next_list);
        (entry.place, entry.chain, entry.tick) = (place, Some(chain), tick);
        let former = std::mem::replace(&mut entry.groups, groups.clone());
        former.iter().filter(|group| !groups.contains(group)).for_each(|group| self.leave(*group, rank));
        for group in groups {
            let is_new = !former.contains(&group);
            if is_new {
                self.index.insert(group, rank, id);
            }
            if let Group::Answers(topic) = group
                && (is_new || is_shared_anew)
            {
                self.to_place.extend(self.index.askers(topic, rank));
            }
        }
    }

    /// Takes the block at a rank out of a group, and queues those that relied on it there.
    fn leave(&mut self, group: Group, rank: Rank) {
        self.index.remove(group, rank);
        match group {
            Group::Chain(_) => self.to_count.extend(self.index.after(group, rank).next().map(|(_, next)| next)),
            Group::Answers(topic) => self.to_place.extend(self.index.askers(topic, rank)),
            Group::All | Group::Asks(_) => {}
        }
    }

    /// A level that is shown for the first time has not been counted so far.
    fn show_levels(&mut self, chain: Name, levels: Levels) {
        let shown = self.shown_levels(chain);
        if shown.union(levels) != shown {
            self.shown_levels.insert(chain, shown.union(levels));
            self.to_count.extend(self.index.after(Group::Chain(chain), 0).map(|(_, block)| block));
        }
    }

    fn count(&mut self, id: NodeId) {
        let entry = &self.entries[&id];
        let Some(chain) = entry.chain else { return };
        let before = self.index.before(Group::Chain(chain), entry.rank);
        let before = before.and_then(|(_, before)| self.entries[&before].numbers.as_ref());
        let numbers = before.unwrap_or(&Numbers::default()).after(&entry.tick, self.shown_levels(chain));
        if entry.numbers.as_ref() == Some(&numbers) {
            return;
        }
        self.to_count.extend(self.index.after(Group::Chain(chain), entry.rank).next().map(|(_, next)| next));
        let label = entry.tick.label(&numbers);
        let Some(entry) = self.entries.get_mut(&id) else { return };
        entry.numbers = Some(numbers);
        if entry.label != label {
            self.former_labels.push((id, std::mem::replace(&mut entry.label, label)));
        }
    }
}
