//! When runs that touch are one list to a reader.
//!
//! These are rules of reading, and no edit writes their outcome. So they hold after concurrent edits, and end when an
//! undo parts the runs again.

use super::{APART_FROM, BESIDE, Joining, List, ListBlock, TAIL_OF};

/// How a run stands to the stretch right before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bond {
    /// It starts a stretch of its own.
    Apart,
    /// It carries the stretch on, and the later runs of its list count on from there.
    Extends,
    /// It stands in the middle of another list, as a moved item does, and counts with that. Its own list does not.
    Visits,
}

/// How the run that starts at `first` stands to a stretch of `host` whose last run is of the list `before`.
/// `list_after` finds the list that touches the run's end.
pub(crate) fn bond<'a>(
    host: List<'a>,
    before: &str,
    first: ListBlock<'a>,
    list_after: impl FnOnce() -> Option<&'a str>,
) -> Bond {
    let own = first.own_list();
    let is_around = |list: Option<&str>| list == Some(host.name) || list == Some(before);
    if own.name == host.name || host.attribute(TAIL_OF) == Some(own.name) {
        return Bond::Extends;
    }
    if is_around(own.attribute(APART_FROM)) {
        return Bond::Apart;
    }
    let joins = own.joins(host);
    let can_visit = joins || (own.joining() == Joining::Never && own.is_of_kind(host, first.level));
    match (can_visit && is_around(list_after()), joins) {
        (true, _) => Bond::Visits,
        (false, true) => Bond::Extends,
        (false, false) => Bond::Apart,
    }
}

/// The list whose attributes the stretch that starts at `first` has.
pub(crate) fn host_of<'a>(first: ListBlock<'a>, list_after: impl FnOnce() -> Option<&'a str>) -> List<'a> {
    let own = first.own_list();
    let below = own.attribute(BESIDE).filter(|below| list_after() == Some(*below));
    below.map(|below| List::named(first.block.tree(), below)).filter(|below| own.joins(*below)).unwrap_or(own)
}

impl<'a> ListBlock<'a> {
    /// The list that touches the end of its run.
    pub(crate) fn list_after(self) -> Option<&'a str> {
        self.rest_of_run(true).last().unwrap_or(self).beside(true).map(|next| next.list)
    }
}

/// Tells, for list blocks that touch and are given in order, where stretches start.
#[derive(Default)]
pub(crate) struct Joiner<'a> {
    /// The host of the stretch, and the list of its last list block.
    open: Option<(List<'a>, &'a str)>,
}

impl<'a> Joiner<'a> {
    /// The list block's bond, and the host of its stretch. Inside a run, each list block extends the one before.
    pub(crate) fn admit(&mut self, listed: ListBlock<'a>) -> (Bond, List<'a>) {
        let joined = self.open.map(|(host, before)| match before == listed.list {
            true => (Bond::Extends, host),
            false => (bond(host, before, listed, || listed.list_after()), host),
        });
        let (bond, host) = joined
            .filter(|(bond, _)| *bond != Bond::Apart)
            .unwrap_or_else(|| (Bond::Apart, host_of(listed, || listed.list_after())));
        self.open = Some((host, listed.list));
        (bond, host)
    }
}

/// One top-level `text:list`.
pub(crate) struct Stretch<'a> {
    /// The list whose attributes it has.
    pub(crate) host: List<'a>,
    /// Never empty.
    pub(crate) list_blocks: Vec<(ListBlock<'a>, Bond)>,
}

impl<'a> Stretch<'a> {
    /// It takes time in proportion to the lists that touch the list block's.
    pub(crate) fn around(listed: ListBlock<'a>) -> Self {
        let row = |from, forward| std::iter::successors(Some(from), move |last: &ListBlock<'a>| last.beside(forward));
        let (mut joiner, mut is_reached) = (Joiner::default(), false);
        let mut stretch = Self { host: listed.own_list(), list_blocks: Vec::new() };
        for next in row(row(listed, false).last().unwrap_or(listed), true) {
            let (bond, host) = joiner.admit(next);
            match bond {
                Bond::Apart if is_reached => break,
                Bond::Apart => stretch = Self { host, list_blocks: Vec::new() },
                Bond::Extends | Bond::Visits => {}
            }
            stretch.list_blocks.push((next, bond));
            is_reached |= next.block == listed.block;
        }
        stretch
    }

    /// Its last list block, or its first.
    pub(crate) fn end(&self, is_last: bool) -> ListBlock<'a> {
        self.list_blocks[if is_last { self.list_blocks.len() - 1 } else { 0 }].0
    }
}
