//! What each removal buried only because it lay in a container that went.
//!
//! A block that another member moves out of the container at the same time is *spared*: while that move stands, its
//! nodes are listed here instead of in the grave.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::ids::{ChangeId, IdRange, MemberId, NodeId};
use crate::state::Hold;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Enclosure {
    pub(crate) containers: BTreeSet<NodeId>,
    /// The nodes that go only with those, spared or not.
    pub(crate) contents: Vec<IdRange>,
    pub(crate) spared: Vec<(IdRange, Hold)>,
}

/// The enclosures of the removals that are not final yet.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Enclosures {
    pub(crate) of: BTreeMap<ChangeId, Enclosure>,
    /// Whether a block in one has named a place that the tree lacked.
    pub(crate) awaits_place: bool,
    #[serde(skip)]
    by_container: BTreeSet<(NodeId, ChangeId)>,
    /// The removals in whose containers a block was moved since they were last settled.
    #[serde(skip)]
    pub(crate) unsettled: BTreeSet<ChangeId>,
}

impl Enclosures {
    /// Whether there is nothing to store.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.of.is_empty()
    }

    pub(crate) fn add_container(&mut self, grave: ChangeId, container: NodeId) {
        self.of.entry(grave).or_default().containers.insert(container);
        self.by_container.insert((container, grave));
    }

    pub(crate) fn add_contents(&mut self, grave: ChangeId, ids: IdRange) {
        let contents = &mut self.of.entry(grave).or_default().contents;
        if !contents.last_mut().is_some_and(|last| last.absorb(ids)) {
            contents.push(ids);
        }
    }

    pub(crate) fn removers_of(&self, container: NodeId) -> impl Iterator<Item = ChangeId> {
        let from = self.by_container.range((container, ChangeId::new(MemberId(0), 0))..);
        from.take_while(move |(other, _)| *other == container).map(|(_, grave)| *grave)
    }

    pub(crate) fn remove(&mut self, grave: ChangeId) {
        for container in self.of.remove(&grave).into_iter().flat_map(|enclosure| enclosure.containers) {
            self.by_container.remove(&(container, grave));
        }
    }

    /// Builds what is not stored.
    pub(crate) fn index(&mut self) {
        for (grave, enclosure) in &self.of {
            self.by_container.extend(enclosure.containers.iter().map(|container| (*container, *grave)));
        }
    }
}
