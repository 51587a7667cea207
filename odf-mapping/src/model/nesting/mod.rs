//! From flat lists to nested ones. It is total: whatever attributes concurrent edits leave, the nesting is valid ODF.

mod opening;
mod seat;

use lychgate_core::{ElementRef, Kind};
pub(crate) use opening::{Forced, Item};
pub(crate) use seat::Seat;

use super::keys::BARE;
use super::lists::{Bond, Joiner, ListBlock, is_transparent};
pub(crate) use super::numbering::Continuations;
use super::packed::PackedElement;
use super::shown_blocks;

/// The label that a producer has cached. It is valid only at the very start of an item.
const CACHED_LABEL: &str = "text:number";

/// A container's content with its lists nested, one tag at a time.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Nested<'a> {
    /// A top-level list. It `resumes` where only a header, which must come first, has cut it off the list before.
    List {
        first: ListBlock<'a>,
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

#[derive(Default)]
struct OpenList {
    /// The index of its start tag.
    start: usize,
    resumes: bool,
    has_items: bool,
    item_is_open: bool,
    has_content: bool,
}

#[derive(Default)]
struct Nester<'a> {
    tags: Vec<Nested<'a>>,
    joiner: Joiner<'a>,
    /// The outermost first.
    open: Vec<OpenList>,
    /// Marks that wait for the next block to show whether the list goes on.
    waiting: Vec<ElementRef<'a>>,
}

pub(crate) fn nest(container: ElementRef<'_>) -> Vec<Nested<'_>> {
    let mut nester = Nester::default();
    for block in shown_blocks(container) {
        match ListBlock::of(block) {
            Some(listed) => nester.listed(listed),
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

impl ListBlock<'_> {
    /// Whether the lists around it are written for its sake. A list that has lost its paragraphs goes; one that was
    /// read without any stays.
    pub(crate) fn is_content(self) -> bool {
        self.block.kind() != Kind::Mark || self.block.attribute(BARE).is_some()
    }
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

    /// Lets out the waiting marks that `is_due` accepts.
    fn release(&mut self, is_due: impl Fn(Option<(Seat, usize)>) -> bool) {
        for mark in self.waiting.extract_if(.., |mark| is_due(Seat::of(*mark))) {
            if &**mark.name() != CACHED_LABEL || matches!(self.tags.last(), Some(Nested::Item(_))) {
                self.tags.push(Nested::Block(mark));
            }
        }
    }

    fn leave_list(&mut self) {
        self.joiner = Joiner::default();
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
                Some(list) if !list.has_content => {
                    let stays = |tag: &Nested<'_>| matches!(tag, Nested::Block(mark) if &**mark.name() != CACHED_LABEL);
                    self.tags.extract_if(list.start.., |tag| !stays(tag)).for_each(drop);
                }
                _ => self.tags.push(Nested::EndList),
            }
        }
    }

    fn listed(&mut self, listed: ListBlock<'a>) {
        if self.joiner.admit(listed).0 == Bond::Apart {
            self.close_to(0);
            self.release(|seat| !matches!(seat, Some((Seat::Leading | Seat::First, _))));
        }
        self.close_to(listed.level);
        for level in 1..=listed.level {
            self.open_level(listed, level);
        }
        self.release(|_| true);
        if listed.block.kind() != Kind::Mark {
            self.tags.push(Nested::Block(listed.block));
        }
        if listed.is_content() {
            self.open.iter_mut().for_each(|list| list.has_content = true);
        }
    }

    /// Sees to it that the list and the item that `list block` wants at `level` are open.
    fn open_level(&mut self, listed: ListBlock<'a>, level: usize) {
        let opening = listed.opening(level);
        let cut_off = self.open.get(level - 1).filter(|list| opening.resumes(list.has_items));
        // A list without content is not written, so nothing can resume it.
        let resumes = cut_off.is_some_and(|list| list.has_content || list.resumes);
        if opening.starts_list || cut_off.is_some() {
            self.close_to(level - 1);
        }
        if self.open.len() < level {
            self.open.push(OpenList { start: self.tags.len(), resumes, ..OpenList::default() });
            self.tags.push(match level {
                1 => Nested::List { first: listed, resumes },
                _ => Nested::InnerList { attributes: None, resumes },
            });
            self.release(|seat| seat == Some((Seat::First, level)));
        }
        // An inner list has the attributes of the first of its list blocks that knows any.
        if let Nested::InnerList { attributes: attributes @ None, .. } = &mut self.tags[self.open[level - 1].start] {
            *attributes = opening.list;
        }
        if opening.needs_item && (opening.item.is_some() || !self.open[level - 1].item_is_open) {
            self.close_to(level);
            self.close_item();
            self.tags.push(Nested::Item(opening.item.unwrap_or_else(|| listed.stand_in(level))));
            (self.open[level - 1].has_items, self.open[level - 1].item_is_open) = (true, true);
            self.release(|seat| seat == Some((Seat::Leading, level)));
        }
    }
}
