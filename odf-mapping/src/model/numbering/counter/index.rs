//! The counted blocks in document order, and the nearest block before or after another that has to do with a topic.

use std::collections::BTreeMap;
use std::ops::Bound::Excluded;

use lychgate_core::NodeId;

use crate::model::numbering::catalog::Name;

/// A number that orders blocks as the document does. There are gaps, so that a new block changes no other's.
pub(super) type Rank = u64;

/// Something that a block's place in the count can depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    /// The chain of a list.
    List(Name),
    /// The chain of the list with an `xml:id`.
    Id(Name),
    /// The last stretch.
    Stretch,
    /// The last stretch with a style.
    StretchWith(Option<Name>),
    /// The list that decides how a style that the document lacks is made.
    MadeStyle(Name),
    /// That list, if it wants numbers. Lists that want nothing ask only this, so a new bullet list leaves them alone.
    MadeWithNumbers(Name),
    /// The attributes of a list's record, or of a note on an id.
    Record(Name),
    /// Which records have which `xml:id`.
    RecordIds,
    /// The definition of a list style.
    Style(Name),
    /// What stands after the runs of a list.
    RunEnd(Name),
}

/// A subset of the counted blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group {
    All,
    Chain(Name),
    /// Those that answer a topic for the blocks after them.
    Answers(Topic),
    /// Those that depend on a topic.
    Asks(Topic),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Index(BTreeMap<(Group, Rank), NodeId>);

impl Index {
    pub(super) fn insert(&mut self, group: Group, rank: Rank, block: NodeId) {
        self.0.insert((group, rank), block);
    }

    pub(super) fn remove(&mut self, group: Group, rank: Rank) {
        self.0.remove(&(group, rank));
    }

    /// The blocks of a group that come after a rank. No block has the rank 0.
    pub(super) fn after(&self, group: Group, rank: Rank) -> impl Iterator<Item = (Rank, NodeId)> {
        let rest = self.0.range((Excluded((group, rank)), std::ops::Bound::Unbounded));
        rest.map_while(move |((own, rank), block)| (*own == group).then_some((*rank, *block)))
    }

    /// The last block of a group before a rank.
    pub(super) fn before(&self, group: Group, rank: Rank) -> Option<(Rank, NodeId)> {
        let ((own, rank), block) = self.0.range(..(group, rank)).next_back()?;
        (*own == group).then_some((*rank, *block))
    }

    /// The blocks that get their answer on a topic from what stands at a rank.
    pub(super) fn askers(&self, topic: Topic, rank: Rank) -> impl Iterator<Item = NodeId> {
        let end = self.after(Group::Answers(topic), rank).next().map_or(Rank::MAX, |(next, _)| next);
        self.after(Group::Asks(topic), rank).map_while(move |(rank, block)| (rank <= end).then_some(block))
    }

    /// The rank of the last block that `is_before` accepts, or 0. It must accept all blocks up to some rank.
    pub(super) fn partition(&self, is_before: impl Fn(NodeId) -> bool) -> Rank {
        let (mut low, mut high) = (0, self.before(Group::All, Rank::MAX).map_or(0, |(last, _)| last));
        while low < high {
            let middle = low + (high - low) / 2;
            match self.after(Group::All, middle).next() {
                Some((rank, block)) if rank <= high && is_before(block) => low = rank,
                _ => high = self.before(Group::All, middle + 1).map_or(low, |(rank, _)| rank.max(low)),
            }
        }
        low
    }
}
