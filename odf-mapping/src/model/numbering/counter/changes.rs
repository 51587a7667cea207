//! From the elements that a change has touched to the entries that must be made again.

use lychgate_core::{ElementRef, Kind, NodeId, Tree};
use smallvec::SmallVec;

use super::index::{Group, Rank, Topic};
use super::{Counter, RANK_GAP};
use crate::model::keys::XML_ID;
use crate::model::lists::{ListBlock, listed_beside, neighbours};
use crate::model::numbering::catalog::Affected;
use crate::model::{LISTS, STYLES};

type Blocks<'a> = SmallVec<[ElementRef<'a>; 4]>;

impl Counter {
    /// Brings the count up to date with the elements that came, went, moved or changed, and tells each label that is
    /// not as it was.
    pub(crate) fn update(&mut self, tree: &Tree, touched: &[NodeId], mut tell: impl FnMut(NodeId, Option<&str>)) {
        if self.take_in(tree, touched) {
            self.settle(tree, tree);
        } else {
            self.recount(tree);
        }
        self.former_labels.sort_by_key(|(block, _)| *block);
        self.former_labels.dedup_by_key(|(block, _)| *block);
        for (block, former) in self.former_labels.drain(..) {
            let label = self.entries.get(&block).and_then(|entry| entry.label.as_deref());
            if label != former.as_deref() {
                tell(block, label);
            }
        }
    }

    fn recount(&mut self, tree: &Tree) {
        let old = std::mem::replace(self, Self::of(tree, tree.body()));
        self.former_labels = old.former_labels;
        self.former_labels.extend(old.entries.into_iter().map(|(block, entry)| (block, entry.label)));
        self.former_labels.extend(self.entries.keys().map(|block| (*block, None)));
    }

    /// Queues all that the change can have affected. Returns false if that is the whole document.
    fn take_in(&mut self, tree: &Tree, touched: &[NodeId]) -> bool {
        let mut blocks = Blocks::new();
        for id in touched {
            // The id of an erased block can be given to other content.
            self.forget(*id);
            let Some(touched) = tree.element_by_id(*id) else { continue };
            let Some((top, root)) = touched.ancestors().zip(touched.ancestors().skip(1)).last() else { return false };
            if root == tree.body() {
                blocks.push(touched);
            } else if Some(root) == tree.root(LISTS) {
                self.catalog.known(top.name()).into_iter().for_each(|name| self.queue_askers(Topic::Record(name)));
                if top.attribute(XML_ID).is_some() {
                    self.queue_askers(Topic::RecordIds);
                }
            } else if Some(root) == tree.root(STYLES) {
                match self.catalog.refresh(tree, top.name()) {
                    Affected::Nobody => {}
                    Affected::UsersOf(style) => self.queue_askers(Topic::Style(style)),
                    Affected::Anybody => return false,
                }
            }
        }
        blocks.sort_unstable_by_key(|block| block.id());
        blocks.dedup();
        let mut counted = Blocks::new();
        for block in &blocks {
            self.survey(tree, *block, block.is_in_sight(), &mut counted);
        }
        if counted.len() > 1 {
            counted.sort_by_cached_key(|block| block.path());
            counted.dedup();
        }
        for block in counted {
            let rank = self.rank_for(block);
            self.add(block, rank);
        }
        self.queue_neighbours(&blocks);
        true
    }

    /// Forgets an element and all below it, and collects those among them that are counted now.
    fn survey<'a>(&mut self, tree: &Tree, element: ElementRef<'a>, is_in_sight: bool, counted: &mut Blocks<'a>) {
        self.forget(element.id());
        if is_in_sight && element.is_shown() && self.is_counted(tree, element) {
            counted.push(element);
        }
        for child in element.elements() {
            self.survey(tree, child, is_in_sight && !child.is_hidden(), counted);
        }
    }

    fn forget(&mut self, block: NodeId) {
        let Some(entry) = self.entries.remove(&block) else { return };
        self.index.remove(Group::All, entry.rank);
        entry.groups.iter().for_each(|group| self.leave(*group, entry.rank));
        self.to_place.extend(entry.before.into_iter().chain(entry.after));
        if let Some(place) = entry.place.filter(|place| entry.next_list != Some(place.list)) {
            self.queue_askers(Topic::RunEnd(place.list));
        }
        self.former_labels.push((block, entry.label));
    }

    fn queue_askers(&mut self, topic: Topic) {
        self.to_place.extend(self.index.after(Group::Asks(topic), 0).map(|(_, asker)| asker));
    }

    /// Queues the blocks that touch these, and those that look ahead to them for the attributes of an inner list.
    fn queue_neighbours(&mut self, blocks: &[ElementRef<'_>]) {
        if self.entries.is_empty() {
            return;
        }
        for block in blocks {
            let beside = [false, true].map(|forward| neighbours(*block, forward).next());
            self.to_place.extend(beside.into_iter().flatten().map(ElementRef::id));
        }
        if !self.has_inner_attributes {
            return;
        }
        let mut seen = foldhash::HashSet::default();
        for block in blocks {
            let earlier = std::iter::successors(listed_beside(*block, false), |listed| listed.beside(false));
            let is_inner = |listed: &ListBlock<'_>| listed.level > 1 && seen.insert(listed.block.id());
            self.to_place.extend(earlier.take_while(is_inner).map(|listed| listed.block.id()));
        }
    }

    /// A free rank between those of the counted blocks around a block.
    fn rank_for(&mut self, block: ElementRef<'_>) -> Rank {
        let before =
            block.unhidden_siblings(false).find(|before| before.is_shown()).filter(|before| holds_no_blocks(*before));
        let low =
            before.and_then(|before| self.entries.get(&before.id())).map(|entry| entry.rank).unwrap_or_else(|| {
                let path = block.path();
                self.index.partition(|other| block.tree().element_by_id(other).is_some_and(|other| other.path() < path))
            });
        let mut high = self.index.after(Group::All, low).next().map_or(Rank::MAX, |(rank, _)| rank);
        if high - low < 2 {
            high = self.spread_after(low);
        }
        // Blocks mostly come after the newest, so more room is left there.
        low + ((high - low) / 8).clamp(1, RANK_GAP)
    }

    /// Spreads out the blocks that crowd after a rank, and returns the new rank of the first.
    fn spread_after(&mut self, low: Rank) -> Rank {
        const MIN_GAP: Rank = 1 << 20;
        let (mut crowd, mut end) = (Vec::new(), Rank::MAX);
        for (rank, block) in self.index.after(Group::All, low) {
            // Asking a larger crowd for wider gaps keeps the work per insertion small.
            let len = crowd.len() as Rank + 1;
            if (rank - low) / len >= MIN_GAP.saturating_mul(len).min(RANK_GAP / 2) {
                end = rank;
                break;
            }
            crowd.push(block);
        }
        let gap = ((end - low) / (crowd.len() as Rank + 1)).min(RANK_GAP);
        let groups = |entry: &super::Entry| entry.groups.clone().into_iter().chain([Group::All]);
        for entry in crowd.iter().map(|block| &self.entries[block]) {
            groups(entry).for_each(|group| self.index.remove(group, entry.rank));
        }
        for (block, position) in crowd.iter().zip(1..) {
            let Some(entry) = self.entries.get_mut(block) else { continue };
            entry.rank = low + position * gap;
            groups(entry).for_each(|group| self.index.insert(group, entry.rank, *block));
        }
        low + gap
    }
}

/// Whether a paragraph, with those merged into it, holds nothing that could be counted.
fn holds_no_blocks(paragraph: ElementRef<'_>) -> bool {
    paragraph.kind() == Kind::Paragraph
        && paragraph.segments().flat_map(ElementRef::elements).all(|inner| inner.elements().next().is_none())
}
