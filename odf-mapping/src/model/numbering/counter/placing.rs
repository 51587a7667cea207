//! A block's place in the count: its chain, its style and its tick. All that a place depends on is noted as a topic.

use std::sync::Arc;

use lychgate_core::{ElementRef, Kind, Tree};
use smallvec::SmallVec;

use super::index::{Group, Rank, Topic};
use super::levels::{OpenLevels, start_value};
use super::{Counter, Entry};
use crate::model::keys::{CONTINUE_LIST, OUTLINE_LEVEL, STYLE_NAME, TAG, XML_ID};
use crate::model::lists::{BESIDE, Bond, Joining, List, ListBlock, TAIL_OF, bond, host_of, neighbours};
use crate::model::numbering::catalog::{Catalog, Name};
use crate::model::numbering::numbers::{CountedItem, Tick};
use crate::model::numbering::{LEVELS, ListStyle};

pub(super) type Groups = SmallVec<[Group; 3]>;

/// What the list blocks of one stretch share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::model::numbering) struct Shared {
    pub(in crate::model::numbering) chain: Name,
    /// The list whose attributes it has.
    pub(in crate::model::numbering) host: Name,
    /// The list whose style it has.
    pub(in crate::model::numbering) styled_by: Name,
    pub(in crate::model::numbering) style: Option<Name>,
    /// Whether its style is made with numbers, if the document lacks that.
    wants_numbers: bool,
}

/// What the next list block needs to know of a list block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) list: Name,
    pub(super) shared: Shared,
    pub(super) starts_stretch: bool,
    /// The list that touches its stretch from above, and what the stretch of that list shares.
    above: Option<(Name, Shared)>,
    open: OpenLevels,
}

/// How a paragraph outside a list is counted.
pub(super) enum Single<'a> {
    Heading {
        level: usize,
    },
    /// It stands in this `text:numbered-paragraph`.
    Numbered(ElementRef<'a>),
}

impl<'a> Single<'a> {
    pub(super) fn of(paragraph: ElementRef<'a>, tree: &Tree, catalog: &mut Catalog) -> Option<Self> {
        if paragraph.kind() != Kind::Paragraph {
            return None;
        }
        if let Some(wrapper) = paragraph.parent().filter(|parent| &**parent.name() == "text:numbered-paragraph") {
            return Some(Self::Numbered(wrapper));
        }
        catalog.outline.as_ref()?;
        let style = catalog.style_of(tree, paragraph);
        let own_level = || paragraph.attribute(OUTLINE_LEVEL).and_then(|level| level.parse().ok()).unwrap_or(1);
        let level = style.outline_level.or_else(|| paragraph.attribute(TAG).map(|_| own_level()))?;
        // A paragraph style can take its headings out of the outline's numbering.
        let is_numbered = style.list_style.is_none() || style.list_style == catalog.outline_name;
        is_numbered.then_some(Self::Heading { level: level.max(1) })
    }
}

/// Works out the place of the block at one rank.
pub(super) struct Placing<'a, 'c> {
    pub(super) counter: &'c mut Counter,
    /// The tree with the styles.
    pub(super) tree: &'a Tree,
    pub(super) rank: Rank,
    pub(super) groups: Groups,
}

impl<'a> Placing<'a, '_> {
    pub(super) fn listed(&mut self, listed: ListBlock<'a>, before: Option<Place>) -> (Place, Tick) {
        let list = self.name(listed.list);
        let mut place = match before {
            Some(before) if before.list == list => Place { starts_stretch: false, ..before },
            before => self.start_run(listed, before),
        };
        let entered = place.open.enter(listed, &mut self.counter.catalog, self.counter.has_inner_attributes);
        let item = entered.item.and_then(|item| {
            let wants_numbers =
                place.shared.wants_numbers && (item.style.is_none() || item.style == place.shared.style);
            let style = self.style(item.style.or(place.shared.style), wants_numbers);
            counted(listed.block, listed.level, style, item.value)
        });
        self.join(Group::Chain(place.shared.chain));
        (place, Tick { restarts_from: entered.restarts_from, item })
    }

    /// Returns the chain, and the paragraph's tick in it.
    pub(super) fn single(&mut self, paragraph: ElementRef<'a>) -> (Name, Tick) {
        let (chain, item) = match Single::of(paragraph, self.tree, &mut self.counter.catalog) {
            Some(Single::Heading { level }) => {
                let outline = self.counter.catalog.outline.clone();
                (Name::OUTLINE, outline.and_then(|style| counted(paragraph, level, style, None)))
            }
            Some(Single::Numbered(wrapper)) => {
                let id = wrapper.attribute("text:list-id").unwrap_or_default();
                let (topic, own) = (Topic::Id(self.name(id)), self.name(&format!("#{id}")));
                let style = wrapper.attribute(STYLE_NAME).map(|style| self.name(style));
                let level = wrapper.attribute("text:level").and_then(|level| level.trim().parse().ok()).unwrap_or(1);
                let is_first = neighbours(paragraph, false).all(|block| block.kind() != Kind::Paragraph);
                let start = start_value(wrapper.attribute("text:start-value")).filter(|_| is_first);
                let chain = self.ask(topic).map_or(own, |list| list.chain);
                (chain, counted(paragraph, level, self.style(style, false), start))
            }
            None => (Name::OUTLINE, None),
        };
        self.join(Group::Chain(chain));
        (chain, Tick { restarts_from: None, item })
    }

    fn start_run(&mut self, first: ListBlock<'a>, before: Option<Place>) -> Place {
        let (own, list) = (self.read(first.own_list()), self.name(first.list));
        let above = before.as_ref().map(|before| (before.list, before.shared));
        let further_above = before.as_ref().and_then(|before| before.above);
        if let Some(before) = before {
            let (host, before_list) = (self.counter.catalog.text(before.shared.host).clone(), before.list);
            let host = self.read(List::named(first.block.tree(), &host));
            let before_list = self.counter.catalog.text(before_list).clone();
            let bond = bond(host, &before_list, first, || self.list_after(first));
            if bond == Bond::Extends && self.ask(Topic::List(list)).is_none() {
                self.answer_for(own);
            }
            if bond != Bond::Apart {
                return Place { list, starts_stretch: false, ..before };
            }
        }
        let host = host_of(first, || self.list_after(first));
        if let Some(below) = own.attribute(BESIDE) {
            self.read(List::named(first.block.tree(), below));
        }
        let interrupted =
            further_above.filter(|(upper, _)| self.were_made_one(*upper, first)).map(|(_, shared)| shared);
        let shared = self.start_stretch(first, host, interrupted);
        Place { list, shared, starts_stretch: true, above, open: OpenLevels::default() }
    }

    fn start_stretch(&mut self, first: ListBlock<'a>, host: List<'a>, interrupted: Option<Shared>) -> Shared {
        let (own, host_name) = (first.own_list(), self.name(host.name));
        let earlier = self.earlier_run([host, own], first.block.tree());
        let earlier = earlier.or(interrupted.filter(|_| host.attribute(CONTINUE_LIST).is_none()));
        let mut shared = match earlier.filter(|_| matches!(host.joining(), Joining::ByKind { .. })) {
            Some(earlier) => Shared { host: host_name, ..earlier },
            None => {
                let named = host.style().map(|style| self.name(style));
                let style = named.or_else(|| self.counter.catalog.style_of(self.tree, first.block).list_style);
                let wants_numbers = self.wants_numbers(named, host);
                Shared { chain: host_name, host: host_name, styled_by: host_name, style, wants_numbers }
            }
        };
        shared.chain = match earlier {
            // A list in the outline's style counts along with the headings.
            _ if shared.style.is_some() && shared.style == self.counter.catalog.outline_name => Name::OUTLINE,
            Some(earlier) => earlier.chain,
            None => self.continued(host, shared.style).map_or(host_name, |continued| continued.chain),
        };
        self.answer_for(host);
        self.answer_for(own);
        self.join(Group::Answers(Topic::Stretch));
        self.join(Group::Answers(Topic::StretchWith(shared.style)));
        shared
    }

    /// Saving makes a missing style once, so the first list that says what it wants decides for all.
    fn wants_numbers(&mut self, style: Option<Name>, host: List<'a>) -> bool {
        let Some(style) = style.filter(|style| self.counter.catalog.list_style(self.tree, *style).is_none()) else {
            return false;
        };
        let Some(wanted) = host.wants_numbers() else { return self.ask(Topic::MadeWithNumbers(style)).is_some() };
        if let Some(first) = self.ask(Topic::MadeStyle(style)) {
            return first.wants_numbers;
        }
        self.join(Group::Answers(Topic::MadeStyle(style)));
        if wanted {
            self.join(Group::Answers(Topic::MadeWithNumbers(style)));
        }
        wanted
    }

    fn style(&mut self, name: Option<Name>, wants_numbers: bool) -> Arc<ListStyle> {
        let defined = name.and_then(|name| {
            self.join(Group::Asks(Topic::Style(name)));
            self.counter.catalog.list_style(self.tree, name)
        });
        defined.unwrap_or_else(|| Catalog::default_style(wants_numbers))
    }

    pub(super) fn name(&mut self, text: &str) -> Name {
        self.counter.catalog.name(text)
    }

    pub(super) fn join(&mut self, group: Group) {
        if !self.groups.contains(&group) {
            self.groups.push(group);
        }
    }

    /// The last stretch before this block that answers a topic.
    pub(super) fn ask(&mut self, topic: Topic) -> Option<Shared> {
        self.join(Group::Asks(topic));
        let (_, block) = self.counter.index.before(Group::Answers(topic), self.rank)?;
        self.counter.entries.get(&block).and_then(Entry::shared)
    }

    /// Lets the later runs of a list, and the lists that continue it, count on from here.
    fn answer_for(&mut self, list: List<'_>) {
        for name in [Some(list.name), list.attribute(TAIL_OF)].into_iter().flatten() {
            let topic = Topic::List(self.name(name));
            self.join(Group::Answers(topic));
        }
        if let Some(id) = list.attribute(XML_ID) {
            let topic = Topic::Id(self.name(id));
            self.join(Group::Answers(topic));
        }
    }

    /// Notes that the place depends on a list's record and on its style.
    pub(super) fn read<'l>(&mut self, list: List<'l>) -> List<'l> {
        let (record, style) = (self.name(list.name), list.style().map(|style| self.name(style)));
        self.join(Group::Asks(Topic::Record(record)));
        style.into_iter().for_each(|style| self.join(Group::Asks(Topic::Style(style))));
        list
    }

    fn list_after(&mut self, first: ListBlock<'a>) -> Option<&'a str> {
        let topic = Topic::RunEnd(self.name(first.list));
        self.join(Group::Asks(topic));
        first.list_after()
    }
}

fn counted(paragraph: ElementRef<'_>, level: usize, style: Arc<ListStyle>, start: Option<u32>) -> Option<CountedItem> {
    let is_set = |key| paragraph.attribute(key) == Some("true");
    let level = level.clamp(1, LEVELS);
    // Of a heading's start value, LibreOffice keeps the low 16 bits.
    let own = || u32::try_from(paragraph.attribute("!text:start-value")?.trim().parse::<i32>().ok()? as i16).ok();
    let restart = || own().unwrap_or(style.start_value(level));
    let start_value = start.or_else(|| is_set("!text:restart-numbering").then(restart));
    (!is_set("text:is-list-header")).then_some(CountedItem { level, style, start_value })
}
