//! The members' selections and profiles, as the sequencer passes them on.
//!
//! Each is encoded once, on the revision at which it arrived, and goes out just after that revision. A newer one takes
//! the place of the older. So setting one costs the same however many members are there.

use std::collections::BTreeMap;

use compact_str::CompactString;
use lychgate_core::{MemberId, Tree};

use super::Anchors;
use super::presence::replace;
use crate::Revision;
use crate::wire::{Entry, encode};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Topic {
    Selection,
    Profile,
}

#[derive(Clone, Debug)]
pub(crate) struct News {
    pub(crate) member: MemberId,
    pub(crate) revision: Revision,
    pub(crate) entry: Vec<u8>,
    is_removal: bool,
}

/// The entries that tell a newcomer who is there, on one revision.
#[derive(Clone, Debug)]
pub(crate) struct Welcome {
    pub(crate) revision: Revision,
    pub(crate) entries: Vec<Vec<u8>>,
}

#[derive(Debug, Default)]
pub(crate) struct Feed {
    pub(crate) selections: BTreeMap<MemberId, Anchors>,
    pub(super) profiles: BTreeMap<MemberId, CompactString>,
    /// The latest of each member on each topic, numbered in the order of arrival.
    news: BTreeMap<u64, News>,
    numbers: BTreeMap<(MemberId, Topic), u64>,
    pub(crate) next_number: u64,
}

fn selection_entry(member: MemberId, anchors: Option<Anchors>, tree: &Tree) -> Vec<u8> {
    encode(&Entry::Selection(member, anchors.and_then(|anchors| anchors.to_ends(tree))))
}

impl Feed {
    pub(crate) fn select(&mut self, member: MemberId, anchors: Option<Anchors>, tree: &Tree, revision: Revision) {
        if replace(&mut self.selections, member, anchors) {
            let entry = selection_entry(member, anchors, tree);
            self.post(Topic::Selection, News { member, revision, entry, is_removal: anchors.is_none() });
        }
    }

    pub(crate) fn set_profile(&mut self, member: MemberId, profile: Option<CompactString>, revision: Revision) {
        if replace(&mut self.profiles, member, profile.clone()) {
            let is_removal = profile.is_none();
            let entry = encode(&Entry::Profile(member, profile));
            self.post(Topic::Profile, News { member, revision, entry, is_removal });
        }
    }

    fn post(&mut self, topic: Topic, news: News) {
        if let Some(older) = self.numbers.insert((news.member, topic), self.next_number) {
            self.news.remove(&older);
        }
        self.news.insert(self.next_number, news);
        self.next_number += 1;
    }

    #[inline]
    pub(crate) fn from(&self, number: u64) -> impl Iterator<Item = (&u64, &News)> {
        (number < self.next_number).then(|| self.news.range(number..)).into_iter().flatten()
    }

    /// One who greets again is also told who has left in the news from `unread` on.
    pub(crate) fn welcome(&self, newcomer: MemberId, unread: u64, tree: &Tree, revision: Revision) -> Option<Welcome> {
        let departures = self.from(unread).filter(|(_, news)| news.is_removal);
        let selections = self.selections.iter().filter(|(member, _)| **member != newcomer);
        let profiles = self.profiles.iter().filter(|(member, _)| **member != newcomer);
        let entries: Vec<Vec<u8>> = selections
            .map(|(member, anchors)| selection_entry(*member, Some(*anchors), tree))
            .chain(profiles.map(|(member, profile)| encode(&Entry::Profile(*member, Some(profile.clone())))))
            .chain(departures.map(|(_, news)| news.entry.clone()))
            .collect();
        (!entries.is_empty()).then_some(Welcome { revision, entries })
    }

    /// Whether most of it tells of members who have left.
    pub(crate) fn is_cluttered(&self) -> bool {
        self.news.len() > 2 * (self.selections.len() + self.profiles.len()) + 16
    }

    /// Forgets the news before a number, which all have been handed.
    pub(crate) fn drop_before(&mut self, number: u64) {
        self.news = self.news.split_off(&number);
        self.numbers.retain(|_, kept| *kept >= number);
    }
}
