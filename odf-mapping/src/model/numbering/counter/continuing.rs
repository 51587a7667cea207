//! Which earlier stretch a stretch counts on from.

use foldhash::HashMap;
use lychgate_core::{ElementRef, NodeId, Tree};
use smallvec::SmallVec;

use super::Counter;
use super::index::{Group, Topic};
use super::placing::{Placing, Shared};
use crate::model::keys::{CONTINUE_LIST, CONTINUE_NUMBERING, XML_ID};
use crate::model::lists::{BESIDE, FOLLOWS, IdNote, List, ListBlock, REACH};
use crate::model::numbering::catalog::Name;
use crate::model::{LISTS, root_children};

impl Counter {
    /// The list with which the count of a block starts, unless that is the count of the headings.
    pub(crate) fn first_list_of_count(&self, block: NodeId) -> Option<&str> {
        let chain = self.entries.get(&block)?.chain.filter(|chain| *chain != Name::OUTLINE)?;
        Some(self.catalog.text(chain))
    }
}

impl<'a> Placing<'a, '_> {
    /// Whether one of two lists was made to extend the other. Such lists count on across a list of another kind, which
    /// comes between them when another member gives the item at their seam a bullet at the same time.
    pub(super) fn were_made_one(&mut self, upper: Name, first: ListBlock<'a>) -> bool {
        let name = self.counter.catalog.text(upper).clone();
        let (upper, lower) = (self.read(List::named(first.block.tree(), &name)), first.own_list());
        let extends = |list: List<'_>, other: List<'_>| {
            let beside = list.attribute(BESIDE);
            beside.is_some() && (beside == Some(other.name) || beside == other.attribute(BESIDE)) && list.joins(other)
        };
        extends(lower, upper) || extends(upper, lower)
    }

    /// The last run of one of these lists, or else of one that they follow.
    pub(super) fn earlier_run(&mut self, lists: [List<'a>; 2], records: &'a Tree) -> Option<Shared> {
        // The bound ends a cycle.
        const MAX_HOPS: usize = 64;
        let mut known: SmallVec<[List<'a>; 4]> = SmallVec::from_slice(&lists);
        known.dedup_by_key(|list| list.name);
        for index in 0..MAX_HOPS {
            let list = self.read(*known.get(index)?);
            let topic = Topic::List(self.name(list.name));
            if let Some(earlier) = self.ask(topic) {
                return Some(earlier);
            }
            let followed = list.attribute(FOLLOWS).filter(|name| known.iter().all(|list| list.name != *name));
            known.extend(followed.map(|name| List::named(records, name)));
        }
        None
    }

    /// The stretch that a list continues by its ODF attributes.
    pub(super) fn continued(&mut self, list: List<'a>, style: Option<Name>) -> Option<Shared> {
        if let Some(named) = list.attribute(CONTINUE_LIST) {
            let records = list.record?.tree();
            return self.with_id(records, named).or_else(|| self.past_removed(records, named));
        }
        list.attribute(CONTINUE_NUMBERING).filter(|continues| *continues == "true")?;
        let topic = if list.attribute(REACH).is_some() { Topic::StretchWith(style) } else { Topic::Stretch };
        self.ask(topic).filter(|before| before.style == style)
    }

    /// The last stretch with an `xml:id`, or with one that has taken its place.
    fn with_id(&mut self, records: &'a Tree, id: &'a str) -> Option<Shared> {
        IdNote::succession(records, id).find_map(|id| {
            let (note, id) = (self.name(&IdNote::Replaced.name(id)), self.name(id));
            self.join(Group::Asks(Topic::Record(note)));
            self.ask(Topic::Id(id))
        })
    }

    /// The list with this id is gone, as when its row was removed. So this one takes its place: it continues what that
    /// continued, and the other lists that named that one count on from here.
    fn past_removed(&mut self, records: &'a Tree, mut id: &'a str) -> Option<Shared> {
        if IdNote::Dangling.find(records, id).is_some() {
            return None;
        }
        self.join(Group::Asks(Topic::RecordIds));
        let with_id = |record: ElementRef<'a>| Some((record.attribute(XML_ID)?, record));
        let mut unseen: HashMap<&str, ElementRef<'a>> =
            root_children(records, LISTS).filter(|record| record.is_shown()).filter_map(with_id).collect();
        loop {
            let topic = Topic::Id(self.name(id));
            self.join(Group::Answers(topic));
            let record = unseen.remove(id)?;
            id = self.read(List { name: record.name(), record: Some(record) }).attribute(CONTINUE_LIST)?;
            if let Some(earlier) = self.with_id(records, id) {
                return Some(earlier);
            }
        }
    }
}
