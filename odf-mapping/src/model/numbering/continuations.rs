//! The ids and continuations that the top-level lists need in a file, so that its readers count as we do.
//!
//! A list keeps the attributes that it came with wherever they still say the right thing. A continuation is added only
//! where a label would otherwise change.

use foldhash::{HashMap, HashSet};
use lychgate_core::{ElementRef, NodeId, Tree};

use super::Counter;
use super::catalog::Name;
use super::counter::Shared;
use crate::model::LISTS;
use crate::model::keys::{CONTINUE_LIST, CONTINUE_NUMBERING, INNER, XML_ID};
use crate::model::lists::{IdNote, List, ListBlock, REACH, REACH_OF_WORD};
use crate::model::packed;

/// Which list a written list continues.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Continues<'a> {
    /// What its record says, with this id in `text:continue-list`.
    AsRecorded(Option<&'a str>),
    Nothing,
    ListBefore,
    Id(String),
}

/// How one stretch is written.
#[derive(Clone, Debug)]
pub(crate) struct WrittenList<'a> {
    /// The record with its attributes.
    pub(crate) record: Option<ElementRef<'a>>,
    /// The record with its style.
    pub(crate) style_record: Option<ElementRef<'a>>,
    /// The id that it is given because it has none, and a later list continues it.
    pub(crate) added_id: Option<String>,
    pub(crate) continues: Continues<'a>,
    /// The id of its record, unless an earlier list is written with that.
    own_id: Option<&'a str>,
    style: Option<Name>,
    chain: Name,
    /// The first list of the chain in which a reader of the file finds it.
    read_chain: usize,
}

pub(crate) struct Continuations<'a> {
    body: ElementRef<'a>,
    plan: Option<Plan<'a>>,
}

impl<'a> Continuations<'a> {
    pub(crate) fn new(body: ElementRef<'a>) -> Self {
        Self { body, plan: None }
    }

    /// How the stretch of a list block is written. `tree` has the styles. The first call counts the whole body.
    pub(crate) fn of(&mut self, tree: &Tree, listed: ListBlock<'a>) -> Option<&WrittenList<'a>> {
        let plan = self.plan.get_or_insert_with(|| Plan::of(tree, self.body));
        plan.lists.get(*plan.list_of_block.get(&listed.block.id())?)
    }
}

#[derive(Default)]
struct Plan<'a> {
    lists: Vec<WrittenList<'a>>,
    list_of_block: HashMap<NodeId, usize>,
    /// The ids of all lists that are written, inner ones too.
    ids: HashSet<&'a str>,
    added_ids: usize,
    list_of_id: HashMap<&'a str, usize>,
    last_of_chain: HashMap<Name, usize>,
    last_of_style: HashMap<Option<Name>, usize>,
    written_hosts: HashSet<Name>,
}

impl<'a> Plan<'a> {
    fn of(tree: &Tree, body: ElementRef<'a>) -> Self {
        let (counter, mut plan) = (Counter::of(tree, body), Self::default());
        let record = |name| body.tree().named(LISTS, counter.catalog.text(name));
        let firsts: HashSet<NodeId> = counter.stretches().map(|(first, _)| first).collect();
        let mut stretches = Vec::new();
        for (first, shared) in counter.stretches() {
            let listed = body.tree().element_by_id(first).and_then(ListBlock::of);
            let next = |listed: &ListBlock<'a>| listed.beside(true).filter(|next| !firsts.contains(&next.block.id()));
            let list_blocks: Vec<_> = std::iter::successors(listed, next).collect();
            let content = || list_blocks.iter().filter(|listed| listed.is_content());
            if content().next().is_some() {
                let inner = content().flat_map(|listed| packed::records(listed.block.attribute(INNER)));
                plan.ids.extend(inner.filter_map(|list| list.attribute(XML_ID)));
                plan.ids.extend(record(shared.host).and_then(|record| record.attribute(XML_ID)));
                plan.list_of_block.extend(list_blocks.iter().map(|listed| (listed.block.id(), stretches.len())));
                stretches.push((first, shared));
            }
        }
        for (first, shared) in stretches {
            plan.add(&counter, first, shared, [shared.host, shared.styled_by].map(record));
        }
        plan
    }

    fn add(&mut self, counter: &Counter, first: NodeId, shared: Shared, records: [Option<ElementRef<'a>>; 2]) {
        let [record, style_record] = records;
        let host = List { name: "", record };
        let (index, is_first_run) = (self.lists.len(), self.written_hosts.insert(shared.host));
        let target = self.target(host);
        let recorded = is_first_run.then(|| self.continued_by(host, target, shared.style)).flatten();
        let wanted = self.last_of_chain.insert(shared.chain, index);
        let chain_of = |list: Option<usize>| list.map(|list| self.lists[list].read_chain);
        let is_outline = shared.style.is_some() && shared.style == counter.catalog.outline_name;
        let is_own_chain = recorded.is_some_and(|list| self.lists[list].chain == shared.chain);
        let is_right = chain_of(recorded) == chain_of(wanted)
            || is_outline
            || (is_own_chain && !counter.shows_numbers(shared.chain));
        let as_recorded = if is_first_run { Continues::AsRecorded(target) } else { Continues::Nothing };
        let (continues, continued) = match wanted {
            _ if is_right => (as_recorded, wanted),
            Some(list) if recorded.is_some() || counter.counts_on(first) => (self.link_to(list, shared.style), wanted),
            _ if recorded.is_some() => (Continues::Nothing, None),
            _ => (as_recorded, None),
        };
        let own_id = host.attribute(XML_ID).filter(|id| *self.list_of_id.entry(id).or_insert(index) == index);
        let read_chain = continued.map_or(index, |list| self.lists[list].read_chain);
        self.last_of_style.insert(shared.style, index);
        let Shared { style, chain, .. } = shared;
        self.lists.push(WrittenList {
            record,
            style_record,
            added_id: None,
            continues,
            own_id,
            style,
            chain,
            read_chain,
        });
    }

    /// The id for a list's `text:continue-list`: the one that it names, or what took that one's place.
    fn target(&self, list: List<'a>) -> Option<&'a str> {
        let (named, tree) = (list.attribute(CONTINUE_LIST)?, list.record?.tree());
        let target = IdNote::succession(tree, named).find(|id| self.ids.contains(id));
        let target = target.filter(|id| *id == named || list.attribute(XML_ID) != Some(id));
        target.or_else(|| IdNote::Dangling.find(tree, named).map(|_| named))
    }

    /// The earlier list that a reader takes the recorded attributes to continue.
    fn continued_by(&self, list: List<'a>, target: Option<&str>, style: Option<Name>) -> Option<usize> {
        if let Some(id) = target {
            return self.list_of_id.get(id).copied();
        }
        list.attribute(CONTINUE_NUMBERING).filter(|continues| *continues == "true")?;
        let reaches_far = list.attribute(REACH) == Some(REACH_OF_WORD);
        self.last_of_style.get(&style).copied().filter(|last| reaches_far || last + 1 == self.lists.len())
    }

    fn link_to(&mut self, list: usize, style: Option<Name>) -> Continues<'a> {
        // A list without a style has nothing by which LibreOffice would know it as the one before.
        if list + 1 == self.lists.len() && style.is_some() && self.lists[list].style == style {
            return Continues::ListBefore;
        }
        if let Some(id) = self.lists[list].own_id {
            return Continues::Id(id.into());
        }
        let id = loop {
            self.added_ids += 1;
            let id = format!("continued{}", self.added_ids);
            if !self.ids.contains(&*id) {
                break id;
            }
        };
        self.lists[list].added_id = Some(id.clone());
        Continues::Id(id)
    }
}
