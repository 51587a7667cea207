//! From flat lists to nested ones. It is total: whatever attributes concurrent edits leave, the nesting is valid ODF.

use foldhash::HashSet;
use lychgate_core::{ElementRef, Kind, Tree};

use super::keys::{BARE, CONTINUE_LIST, INNER, ITEM, OPENS, RIDES, SUCCESSOR, XML_ID};
use super::lists::{IdNote, Member, Role, is_transparent};
use super::packed::{self, PackedElement};
use super::{shown_blocks, walk};

/// A container's content with its lists nested, one tag at a time.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Nested<'a> {
    /// A top-level list. It `resumes` where only a header, which must come first, has cut it off the list before.
    List {
        first: Member<'a>,
        resumes: bool,
    },
    InnerList {
        attributes: Option<PackedElement<'a>>,
        resumes: bool,
    },
    Item(Item<'a>),
    Block(ElementRef<'a>),
    EndItem,
    EndList,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Item<'a> {
    pub(crate) is_header: bool,
    /// The block that starts it, or else what a deeper block says of it.
    source: Result<ElementRef<'a>, PackedElement<'a>>,
}

impl<'a> Item<'a> {
    pub(crate) fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let own = self.source.into_iter().flat_map(|block| block.attributes().iter());
        let own = own.filter_map(|(key, value)| Some((key.strip_prefix(ITEM)?, &**value)));
        let is_allowed =
            move |name: &str| !self.is_header || !matches!(name, "text:start-value" | "text:style-override");
        own.chain(self.source.err().into_iter().flat_map(PackedElement::attributes))
            .filter(move |(name, _)| is_allowed(name))
    }

    pub(crate) fn attribute(self, name: &str) -> Option<&'a str> {
        self.attributes().find(|(key, _)| *key == name).map(|(_, value)| value)
    }
}

/// Where a mark stands in a list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Seat {
    /// In the item that is open.
    Within,
    /// At the start of the next item.
    Leading,
    /// Between items.
    Between,
    /// Before a list's first item.
    First,
}

impl Seat {
    const NAMES: [(Self, &str); 4] =
        [(Self::Within, "within"), (Self::Leading, "leading"), (Self::Between, "between"), (Self::First, "first")];

    pub(crate) fn value(self, level: usize) -> String {
        format!("{} {level}", Self::NAMES[self as usize].1)
    }

    fn of(mark: ElementRef<'_>) -> Option<(Self, usize)> {
        let (name, level) = mark.attribute(RIDES)?.split_once(' ')?;
        Some((Self::NAMES.iter().find(|(_, known)| *known == name)?.0, level.parse::<usize>().ok()?.max(1)))
    }
}

struct OpenList {
    /// Its index among the tags.
    start: usize,
    has_items: bool,
    item_is_open: bool,
    has_paragraph: bool,
}

#[derive(Default)]
struct Nester<'a> {
    tags: Vec<Nested<'a>>,
    list: &'a str,
    open: Vec<OpenList>,
    /// Marks that wait for the next block to show whether the list goes on.
    waiting: Vec<ElementRef<'a>>,
}

pub(crate) fn nest(container: ElementRef<'_>) -> Vec<Nested<'_>> {
    let mut nester = Nester::default();
    for block in shown_blocks(container) {
        match Member::of(block) {
            Some(member) => nester.member(member),
            None if is_transparent(block) => nester.mark(block),
            None => {
                nester.leave_list();
                nester.tags.push(Nested::Block(block));
            }
        }
    }
    nester.leave_list();
    nester.tags
}

impl<'a> Nester<'a> {
    fn mark(&mut self, mark: ElementRef<'a>) {
        match Seat::of(mark).filter(|_| !self.open.is_empty() && self.waiting.is_empty()) {
            Some((seat @ (Seat::Within | Seat::Between), level)) => {
                self.close_to(level);
                if seat == Seat::Between {
                    self.close_item();
                }
                self.tags.push(Nested::Block(mark));
            }
            _ => self.waiting.push(mark),
        }
    }

    /// Lets out the waiting marks that `is_due` accepts. A cached label is valid only at the very start of an item.
    fn release(&mut self, is_due: impl Fn(Option<(Seat, usize)>) -> bool) {
        for mark in self.waiting.extract_if(.., |mark| is_due(Seat::of(*mark))) {
            if &**mark.name() != "text:number" || matches!(self.tags.last(), Some(Nested::Item(_))) {
                self.tags.push(Nested::Block(mark));
            }
        }
    }

    fn leave_list(&mut self) {
        self.close_to(0);
        self.release(|_| true);
    }

    fn close_item(&mut self) {
        if self.open.last_mut().is_some_and(|list| std::mem::take(&mut list.item_is_open)) {
            self.tags.push(Nested::EndItem);
        }
    }

    fn close_to(&mut self, level: usize) {
        while self.open.len() > level {
            self.close_item();
            match self.open.pop() {
                // A list that has lost its paragraphs goes, and leaves its foreign elements behind.
                Some(list) if !list.has_paragraph => {
                    let stays =
                        |tag: &Nested<'_>| matches!(tag, Nested::Block(mark) if &**mark.name() != "text:number");
                    self.tags.extract_if(list.start.., |tag| !stays(tag)).for_each(drop);
                }
                _ => self.tags.push(Nested::EndList),
            }
        }
    }

    fn member(&mut self, member: Member<'a>) {
        if member.list != self.list || self.open.is_empty() {
            self.close_to(0);
            self.release(|seat| !matches!(seat, Some((Seat::Leading | Seat::First, _))));
        }
        self.list = member.list;
        self.close_to(member.level);
        for level in 1..=member.level {
            self.open_level(member, level);
        }
        self.release(|_| true);
        if member.block.kind() != Kind::Mark {
            self.tags.push(Nested::Block(member.block));
        }
        if member.block.kind() != Kind::Mark || member.block.attribute(BARE).is_some() {
            self.open.iter_mut().for_each(|list| list.has_paragraph = true);
        }
    }

    /// Sees to it that the list and the item that `member` wants at `level` are open.
    fn open_level(&mut self, member: Member<'a>, level: usize) {
        let at_level = |key, what: &str| {
            let is_wanted = |record: &PackedElement<'_>| {
                record.head().strip_prefix(what).and_then(|x| x.parse().ok()) == Some(level)
            };
            packed::records(member.block.attribute(key)).find(is_wanted)
        };
        let role = (level == member.level).then(|| member.role());
        let item = match role {
            Some(Role::Further | Role::Nothing) => None,
            Some(role) => Some(Item { is_header: role == Role::Header, source: Ok(member.block) }),
            None => [("item ", false), ("header ", true)]
                .into_iter()
                .find_map(|(what, is_header)| Some(Item { is_header, source: Err(at_level(OPENS, what)?) })),
        };
        let is_new_list = level > 1 && at_level(OPENS, "list ").is_some();
        let has_items = self.open.get(level - 1).is_some_and(|list| list.has_items);
        let resumes = !is_new_list && has_items && item.is_some_and(|item| item.is_header);
        if is_new_list || resumes {
            self.close_to(level - 1);
        }
        if self.open.len() < level {
            self.open.push(OpenList {
                start: self.tags.len(),
                has_items: false,
                item_is_open: false,
                has_paragraph: false,
            });
            self.tags.push(match level {
                1 => Nested::List { first: member, resumes },
                _ => Nested::InnerList { attributes: None, resumes },
            });
            self.release(|seat| seat == Some((Seat::First, level)));
        }
        if let Nested::InnerList { attributes: attributes @ None, .. } = &mut self.tags[self.open[level - 1].start] {
            *attributes = at_level(INNER, "");
        }
        if role != Some(Role::Nothing) && (item.is_some() || !self.open[level - 1].item_is_open) {
            self.close_to(level);
            self.close_item();
            self.tags
                .push(Nested::Item(item.unwrap_or(Item { is_header: false, source: Err(PackedElement::default()) })));
            (self.open[level - 1].has_items, self.open[level - 1].item_is_open) = (true, true);
            self.release(|seat| seat == Some((Seat::Leading, level)));
        }
    }
}

/// Resolves `text:continue-list` among the lists that are in sight.
pub(crate) struct Continuations<'a> {
    body: ElementRef<'a>,
    ids: Option<HashSet<&'a str>>,
}

impl<'a> Continuations<'a> {
    pub(crate) fn new(body: ElementRef<'a>) -> Self {
        Self { body, ids: None }
    }

    /// The `xml:id` that a list continues: the one it names, or what took that one's place.
    pub(crate) fn target(&mut self, record: ElementRef<'a>) -> Option<&'a str> {
        const MAX_HOPS: usize = 64;
        let (named, tree): (&str, &Tree) = (record.attribute(CONTINUE_LIST)?, record.tree());
        let ids = self.ids.get_or_insert_with(|| list_ids(self.body));
        let successor = |id: &&str| IdNote::Replaced.find(tree, id)?.attribute(SUCCESSOR);
        let target = std::iter::successors(Some(named), successor).take(MAX_HOPS).find(|id| ids.contains(id));
        let target = target.filter(|id| *id == named || record.attribute(XML_ID) != Some(id));
        target.or_else(|| IdNote::Dangling.find(tree, named).map(|_| named))
    }
}

fn list_ids(body: ElementRef<'_>) -> HashSet<&str> {
    let mut ids = HashSet::default();
    walk(body, &mut |block| {
        let Some(member) = Member::of(block).filter(|x| x.is_paragraph() || block.attribute(BARE).is_some()) else {
            return;
        };
        ids.extend(member.record().and_then(|record| record.attribute(XML_ID)));
        ids.extend(packed::records(block.attribute(INNER)).filter_map(|inner| inner.attribute(XML_ID)));
    });
    ids
}
