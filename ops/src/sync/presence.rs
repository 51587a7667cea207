//! What a client knows of each member's selection and profile. Neither is part of history.
//!
//! Only its owner moves a selection off buried nodes, and then sends it anew. The others hold the nodes that they were
//! told, so all agree once all is delivered, in whatever order each saw the changes.

use std::collections::BTreeMap;

use compact_str::CompactString;
use lychgate_core::MemberId;

use super::{Anchors, Client, Observer, Selection};
use crate::Error;
use crate::wire::Ends;

/// The largest profile.
const MAX_PROFILE_BYTES: usize = 2048;

pub(crate) fn ensure_small(profile: Option<&str>) -> Result<(), Error> {
    let limit = Error::Limit { what: "size of a profile in bytes", limit: MAX_PROFILE_BYTES };
    if profile.is_some_and(|profile| profile.len() > MAX_PROFILE_BYTES) { Err(limit) } else { Ok(()) }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Presences {
    pub(crate) own: Option<Anchors>,
    pub(crate) others: BTreeMap<MemberId, Anchors>,
    /// This member's too.
    pub(crate) profiles: BTreeMap<MemberId, CompactString>,
    pub(crate) selection_is_unsent: bool,
    pub(crate) profile_is_unsent: bool,
    /// Whether each has ever been sent. Then the message that took it away may be the one that was lost.
    pub(crate) has_sent_selection: bool,
    pub(crate) has_sent_profile: bool,
}

/// Sets or removes a member's value, and tells whether that changed it.
pub(crate) fn replace<T: PartialEq + Clone>(map: &mut BTreeMap<MemberId, T>, member: MemberId, new: Option<T>) -> bool {
    match new {
        Some(new) => map.insert(member, new.clone()) != Some(new),
        None => map.remove(&member).is_some(),
    }
}

impl Client {
    /// A member's selection, this one's included.
    #[inline]
    pub fn selection(&self, member: MemberId) -> Option<Selection> {
        self.anchors(member)?.to_selection(self.tree())
    }

    /// The members who have a selection.
    pub fn selections(&self) -> impl Iterator<Item = (MemberId, Selection)> {
        let mut members: Vec<MemberId> = self.presences.others.keys().copied().collect();
        members.insert(members.partition_point(|other| *other < self.member), self.member);
        members.into_iter().filter_map(|member| Some((member, self.selection(member)?)))
    }

    /// Sets this member's selection, which is shared as presence and is no part of history.
    pub fn select(&mut self, selection: Option<Selection>) {
        self.set_anchors(selection.and_then(|selection| Anchors::from(selection).settled(self.tree())));
    }

    /// A member's selection as it is held.
    #[doc(hidden)]
    #[inline]
    pub fn anchors(&self, member: MemberId) -> Option<Anchors> {
        if member == self.member { self.presences.own } else { self.presences.others.get(&member).copied() }
    }

    /// Sets this member's selection to nodes that are in sight.
    #[doc(hidden)]
    #[inline]
    pub fn set_anchors(&mut self, anchors: Option<Anchors>) {
        self.presences.selection_is_unsent |= std::mem::replace(&mut self.presences.own, anchors) != anchors;
    }

    #[inline]
    pub(crate) fn settle_selection(&mut self) {
        if let Some(own) = self.presences.own {
            self.set_anchors(own.settled(self.tree()));
        }
    }

    /// Sets a short text about this member, such as their name, which the others are sent. It is not saved.
    pub fn set_profile(&mut self, profile: Option<&str>) -> Result<(), Error> {
        ensure_small(profile)?;
        self.presences.profile_is_unsent |= replace(&mut self.presences.profiles, self.member, profile.map(Into::into));
        Ok(())
    }

    /// A member's profile, this one's included.
    pub fn profile(&self, member: MemberId) -> Option<&str> {
        self.presences.profiles.get(&member).map(CompactString::as_str)
    }

    /// The members who have a profile.
    pub fn profiles(&self) -> impl Iterator<Item = (MemberId, &str)> {
        self.presences.profiles.iter().map(|(member, profile)| (*member, profile.as_str()))
    }

    pub(crate) fn take_selection(&mut self, member: MemberId, ends: Option<Ends>, observer: &mut impl Observer) {
        let (tree, pending) = (&self.session.replica.tree, &*self.pending.steps());
        let anchors = ends.and_then(|ends| Anchors::find(tree, ends, pending.iter().flatten()));
        if member != self.member && replace(&mut self.presences.others, member, anchors) {
            observer.presence_changed(member);
        }
    }

    pub(crate) fn take_profile(&mut self, member: MemberId, new: Option<CompactString>, observer: &mut impl Observer) {
        if member != self.member && replace(&mut self.presences.profiles, member, new) {
            observer.presence_changed(member);
        }
    }

    /// After a greeting the sequencer tells anew who is there.
    pub(crate) fn forget_others(&mut self, observer: &mut impl Observer) {
        let (selections, mut profiles) = (std::mem::take(&mut self.presences.others), BTreeMap::new());
        profiles.extend(self.presences.profiles.remove_entry(&self.member));
        let profiles = std::mem::replace(&mut self.presences.profiles, profiles);
        let without_selection = profiles.keys().filter(|member| !selections.contains_key(member));
        selections.keys().chain(without_selection).for_each(|member| observer.presence_changed(*member));
    }
}
