//! What the host's veto is told about a change.

use lychgate_core::{ChangeId, Claim, IdRange, MemberId, NodeId, Range};

use super::Sequencer;
use super::anchors::ids_in;
use crate::header::Header;
use crate::{EditTag, Fields, History, Move, Step};

/// A change that is about to be ordered.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proposal {
    /// The id that it will have.
    pub id: ChangeId,
    /// Its kind, as its author declares it.
    pub tag: EditTag,
    /// The changes that its steps take back or bring back, in the order of their ids.
    pub reverts: Vec<ChangeId>,
    /// The optional fields of its header.
    pub fields: Fields,
}

/// Says why a change may not be made, if it may not.
pub type Veto<'a> = &'a mut dyn FnMut(&Proposal) -> Result<(), String>;

impl Sequencer {
    pub(super) fn proposal(&self, author: MemberId, header: &Header, steps: &[Step]) -> Proposal {
        let mut reverts = Vec::new();
        for step in steps {
            match step {
                Step::Move(Move::Bury(range, Claim::Withdrawal)) => self.add_makers(author, range, &mut reverts),
                _ => reverts.extend(step.switched()),
            }
        }
        reverts.sort_unstable();
        reverts.dedup();
        Proposal { id: self.replica().history.next_id(author), tag: header.tag, reverts, fields: header.fields.clone() }
    }

    /// Taking back an insertion names no change, so the changes are found by the nodes that they made.
    fn add_makers(&self, mut likely: MemberId, range: &Range, makers: &mut Vec<ChangeId>) {
        let history = &self.replica().history;
        for mut ids in ids_in(&self.replica().tree, range) {
            while !ids.is_empty() {
                let mut members = std::iter::once(likely).chain(self.authors.keys().copied());
                let Some(maker) = members.find_map(|member| next_maker(history, member, ids, true)).or_else(|| {
                    let candidates = self.authors.keys().filter_map(|member| next_maker(history, *member, ids, false));
                    candidates.min_by_key(|change| history.made(*change).start)
                }) else {
                    break;
                };
                makers.push(maker);
                (likely, ids.start) = (maker.author(), history.made(maker).end);
            }
        }
    }
}

/// A member's first retained change that made the first of `ids`, or else any of them.
fn next_maker(history: &History, member: MemberId, ids: IdRange, of_first: bool) -> Option<ChangeId> {
    // Later changes make later ids, and a trimmed change reads as having made none.
    let (mut low, mut high) = (0, history.next_id(member).serial());
    while low < high {
        let middle = low + (high - low) / 2;
        if history.made(ChangeId::new(member, middle)).end <= ids.start { low = middle + 1 } else { high = middle }
    }
    let change = ChangeId::new(member, low);
    let made = history.made(change);
    let is_found =
        if of_first { made.contains(NodeId(ids.start)) } else { made.end > ids.start && made.start < ids.end };
    is_found.then_some(change)
}
