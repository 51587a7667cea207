//! What each retained change did, by identity: enough to invert it without looking at anything that came after.

mod lane;
pub(crate) mod suggestions;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use lane::{Lane, Summary, UNORDERED};
use lychgate_core::packing::{Packer, Unpacker};
use lychgate_core::{ChangeId, Clock, IdRange, MemberId, NodeId};
use serde::{Deserialize, Serialize};
use suggestions::Suggestions;

use crate::format1::Bracket;
use crate::{Error, Fields, Step, decode, encode};

/// A place in the order of history: how many entries the sequencer's log has had.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Revision(pub u32);

impl Revision {
    pub(crate) fn next(self) -> Self {
        Self(self.0.saturating_add(1))
    }
}

impl fmt::Display for Revision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// What kind of edit a change is. Beyond these, the numbers mean what the schema on top says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct EditTag(pub u8);

impl EditTag {
    /// Text was typed.
    pub const TYPING: Self = Self(0);
    /// Text was removed.
    pub const REMOVAL: Self = Self(1);
    /// The author undid something.
    pub const UNDO: Self = Self(2);
    /// The author redid something.
    pub const REDO: Self = Self(3);
    /// The author reverted a change, their own or another's.
    pub const REVERT: Self = Self(4);
}

/// A change that can still be inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Retained {
    /// Its id, which names its author.
    pub id: ChangeId,
    /// Its kind.
    pub label: EditTag,
    /// Its place in history; `None` until the sequencer has acknowledged it.
    pub revision: Option<Revision>,
}

/// What only few changes have.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Extra {
    /// The nodes that it made, if they are too many for the record.
    made: IdRange,
    /// The revivals and retractions that it holds, and their opposites.
    pub(crate) switches: Vec<Step>,
    pub(crate) moves: Vec<Bracket>,
}

/// The changes that a replica has applied and not yet trimmed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct History {
    /// Sorted by member. Every keystroke looks here twice, and a map was measurably slower.
    lanes: Vec<(MemberId, Lane)>,
    extras: BTreeMap<ChangeId, Extra>,
    /// Trimmed changes that a retained one takes back or brings back, and can again.
    #[serde(skip)]
    pub(crate) pinned: BTreeSet<ChangeId>,
    /// The header fields of those retained changes that have any which this release only passes on.
    #[serde(skip)]
    pub(crate) fields: BTreeMap<ChangeId, Fields>,
    #[serde(skip)]
    pub(crate) suggestions: Suggestions,
}

impl History {
    /// The id that a member's next change will have.
    #[inline]
    pub fn next_id(&self, member: MemberId) -> ChangeId {
        ChangeId::new(member, self.lane(member).map_or(0, Lane::next_serial))
    }

    /// A change, unless it is unknown or trimmed.
    #[inline]
    pub fn get(&self, id: ChangeId) -> Option<Retained> {
        let record = self.record(id)?;
        Some(Retained {
            id,
            label: record.label,
            revision: Some(record.revision).filter(|revision| *revision != UNORDERED),
        })
    }

    /// A field of a retained change's header.
    #[doc(hidden)]
    pub fn field(&self, id: ChangeId, number: u32) -> Option<&[u8]> {
        self.fields.get(&id)?.get(number)
    }

    /// The changes that are held open.
    #[doc(hidden)]
    #[inline]
    pub fn suggestions(&self) -> &Suggestions {
        &self.suggestions
    }

    /// All retained changes in the order of history, unacknowledged ones last.
    pub fn retained(&self) -> Vec<Retained> {
        let ids =
            self.lanes.iter().flat_map(|(member, lane)| lane.serials().map(|serial| ChangeId::new(*member, serial)));
        let mut changes: Vec<Retained> = ids.filter_map(|id| self.get(id)).collect();
        changes.sort_by_key(|change| (change.revision.is_none(), change.revision));
        changes
    }

    /// Whether the change and all that it took back or brought back are retained.
    pub fn can_invert(&self, id: ChangeId) -> bool {
        let switches = self.extra(id).into_iter().flat_map(|extra| &extra.switches);
        let is_kept = |other: ChangeId| self.record(other).is_some() || self.pinned.contains(&other);
        self.record(id).is_some() && switches.filter_map(Step::switched).all(is_kept)
    }

    /// The retained change that made a node, and the nodes that it made from that one on.
    pub fn maker_of(&self, node: NodeId) -> Option<(ChangeId, IdRange)> {
        self.lanes.iter().find_map(|(member, lane)| {
            let id = ChangeId::new(*member, lane.last_to_start_by(node)?);
            Some((id, IdRange { start: node.0, ..Some(self.made(id)).filter(|made| made.contains(node))? }))
        })
    }

    /// The changes that acknowledged ones take back or bring back.
    pub(crate) fn named_by_acknowledged(&self) -> impl Iterator<Item = ChangeId> {
        let acknowledged = self.extras.iter().filter(|(id, _)| self.get(**id).is_some_and(|x| x.revision.is_some()));
        acknowledged.flat_map(|(_, extra)| &extra.switches).filter_map(Step::switched)
    }

    /// The changes that suggestions keep from becoming final.
    pub(crate) fn held_open(&self) -> Vec<ChangeId> {
        self.suggestions.pins(|id| self.get(id).is_none_or(|change| change.revision.is_some()))
    }

    /// Takes a change's revivals and retractions out of the history, if they meet a condition.
    pub(crate) fn take_switches_if(&mut self, id: ChangeId, holds: impl Fn(&[Step]) -> bool) -> Vec<Step> {
        let extra = self.extras.get_mut(&id).filter(|extra| holds(&extra.switches));
        extra.map(|extra| std::mem::take(&mut extra.switches)).unwrap_or_default()
    }

    /// Whether the change has been applied here, trimmed since or not.
    pub(crate) fn knows(&self, id: ChangeId) -> bool {
        id.serial() < self.next_id(id.author()).serial()
    }

    /// The revision of a member's last change, if that is retained.
    pub(crate) fn last_revision(&self, member: MemberId) -> Option<Revision> {
        let lane = self.lane(member)?;
        Some(lane.get(lane.serials().next_back()?)?.revision)
    }

    #[inline]
    fn lane(&self, member: MemberId) -> Option<&Lane> {
        self.lanes.binary_search_by_key(&member, |lane| lane.0).ok().map(|index| &self.lanes[index].1)
    }

    #[inline]
    fn lane_mut(&mut self, member: MemberId) -> &mut Lane {
        let index = self.lanes.binary_search_by_key(&member, |lane| lane.0).unwrap_or_else(|index| {
            self.lanes.insert(index, (member, Lane::default()));
            index
        });
        &mut self.lanes[index].1
    }

    #[inline]
    fn record(&self, id: ChangeId) -> Option<Summary> {
        self.lane(id.author())?.get(id.serial())
    }

    pub(crate) fn extra(&self, id: ChangeId) -> Option<&Extra> {
        self.extras.get(&id).filter(|_| self.record(id).is_some_and(|record| record.has_extra))
    }

    /// The nodes that a change made.
    pub(crate) fn made(&self, id: ChangeId) -> IdRange {
        match (self.extra(id), self.record(id)) {
            (Some(extra), _) => extra.made,
            (None, Some(record)) => IdRange::new(NodeId(record.first_made), record.made.into()),
            (None, None) => IdRange::default(),
        }
    }

    /// Adds the author's next change.
    #[inline]
    pub(crate) fn push(&mut self, change: Retained, made: IdRange, extra: Option<Box<Extra>>) {
        let count = u16::try_from(made.end - made.start).ok().filter(|_| extra.is_none());
        if count.is_none() {
            self.extras.insert(change.id, Extra { made, ..extra.map_or_else(Extra::default, |extra| *extra) });
        }
        self.lane_mut(change.id.author()).push(Summary {
            first_made: made.start,
            revision: change.revision.unwrap_or(UNORDERED),
            made: count.unwrap_or(0),
            label: change.label,
            has_extra: count.is_none(),
        });
    }

    /// Gives `count` changes from `first` on the revisions from `revision` on.
    pub(crate) fn acknowledge(&mut self, first: ChangeId, count: u32, revision: Revision) {
        self.lane_mut(first.author()).acknowledge(first.serial()..first.serial() + count, revision);
    }

    /// The changes up to and including `horizon`.
    pub(crate) fn up_to(&self, horizon: Revision) -> Clock {
        self.lanes.iter().map(|(member, lane)| (*member, lane.count_up_to(horizon))).collect()
    }

    pub(crate) fn retained_among(&self, changes: &Clock) -> impl Iterator<Item = ChangeId> {
        self.lanes.iter().flat_map(move |(member, lane)| {
            let ids = lane.serials().map(move |serial| ChangeId::new(*member, serial));
            ids.take_while(move |id| changes.contains(*id))
        })
    }

    pub(crate) fn forget(&mut self, expired: &Clock) {
        for (member, lane) in &mut self.lanes {
            lane.forget(expired.count(*member));
        }
        self.extras.retain(|id, _| !expired.contains(*id));
        self.fields.retain(|id, _| !expired.contains(*id));
    }

    pub(crate) fn pack(&self, out: &mut Packer) {
        out.count(self.lanes.len());
        for (member, lane) in &self.lanes {
            out.number(member.0);
            lane.pack(out);
        }
        out.bytes(&encode(&self.extras));
    }

    pub(crate) fn unpack(bytes: &mut Unpacker<'_>, pinned: BTreeSet<ChangeId>) -> Result<Self, Error> {
        let lanes = bytes.list(|bytes| Ok((MemberId(bytes.number()?), Lane::unpack(bytes)?)))?;
        let history = Self { lanes, extras: decode(bytes.bytes()?)?, pinned, ..Self::default() };
        history.validate().map(|()| history)
    }

    /// Refuses a stored history that is not sorted, or whose counts could overflow.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let sound = self.lanes.is_sorted_by(|a, b| a.0 < b.0)
            && self.lanes.iter().all(|(_, lane)| lane.next_serial() < u32::MAX);
        if sound { Ok(()) } else { Err(Error::damaged("snapshot", "its history is out of order or too long")) }
    }
}
