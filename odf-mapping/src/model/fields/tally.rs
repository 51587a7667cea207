//! The counts that fields read, kept in the tree's memo. Each is first made when a field asks for it.

use foldhash::{HashMap, HashSet};
use lychgate_core::{ElementRef, NodeId, Tree};

use super::counting::{self, Counts, is_counted};
use crate::model::numbering::Counter;
use crate::model::{STYLES, walk};

#[derive(Default)]
pub(crate) struct Tally {
    /// The count of list items and headings.
    counter: Option<Counter>,
    /// The notes and the numbers of captions that are in sight.
    counted: Option<HashSet<NodeId>>,
    counts: Option<Counts>,
    /// What has changed since [`Tally::take_news`]; `None` until that is first called.
    news: Option<News>,
}

/// What has changed in a tally.
#[derive(Default)]
pub(crate) struct News {
    pub(crate) relabelled: HashSet<NodeId>,
    pub(crate) is_recounted: bool,
}

impl Tally {
    /// Lends the tree's tally, up to date. `read` must not ask for it again.
    pub(crate) fn with<R>(tree: &Tree, read: impl FnOnce(&mut Self) -> R) -> R {
        tree.with_memo(|tally: &mut Self, touched| {
            if !touched.is_empty() {
                tally.catch_up(tree, touched);
            }
            read(tally)
        })
    }

    /// `None` if the tally is new since the last call, so that anything may have changed.
    pub(crate) fn take_news(&mut self) -> Option<News> {
        self.news.replace(News::default())
    }

    fn catch_up(&mut self, tree: &Tree, touched: &[NodeId]) {
        if let Some(counter) = &mut self.counter {
            counter.update(tree, touched, |block, _| self.news.iter_mut().for_each(|x| _ = x.relabelled.insert(block)));
        }
        let Some(counted) = &mut self.counted else { return };
        let mut is_stale = self.counts.as_ref().is_some_and(|counts| counts.follow_chapters);
        for id in touched {
            is_stale |= counted.remove(id);
            let Some(element) = tree.element_by_id(*id) else { continue };
            match element.ancestors().last() {
                Some(root) if root == tree.body() => is_stale |= survey(counted, element, element.is_in_sight()),
                root => is_stale |= root == tree.root(STYLES),
            }
            // A note's own mark is an attribute of its citation.
            is_stale |= element.parent().is_some_and(is_counted);
        }
        if is_stale {
            self.counts = None;
            self.news.iter_mut().for_each(|news| news.is_recounted = true);
        }
    }

    pub(super) fn counter(&mut self, tree: &Tree) -> &Counter {
        self.counter.get_or_insert_with(|| Counter::of(tree, tree.body()))
    }

    /// The number of each note and caption that has one which can be worked out.
    pub(super) fn numbers(&mut self, tree: &Tree) -> &HashMap<NodeId, String> {
        let Self { counter, counted, counts, .. } = self;
        let count = || {
            let ids = counted.get_or_insert_with(|| {
                let mut ids = HashSet::default();
                walk(tree.body(), &mut |element| ids.extend(is_counted(element).then(|| element.id())));
                ids
            });
            let is_there = |element: &ElementRef<'_>| is_counted(*element) && element.is_in_sight();
            let mut objects: Vec<_> = ids.iter().filter_map(|id| tree.element_by_id(*id)).filter(is_there).collect();
            objects.sort_by_cached_key(|object| object.path());
            counting::count(tree, &objects, counter)
        };
        &counts.get_or_insert_with(count).numbers
    }
}

/// Lists the counted objects at and below an element, if they are in sight. Returns whether there are any at all.
fn survey(counted: &mut HashSet<NodeId>, element: ElementRef<'_>, is_in_sight: bool) -> bool {
    let mut has_any = is_counted(element);
    if has_any && is_in_sight {
        counted.insert(element.id());
    } else if has_any {
        counted.remove(&element.id());
    }
    for child in element.elements() {
        has_any |= survey(counted, child, is_in_sight && !child.is_hidden());
    }
    has_any
}
