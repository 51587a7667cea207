//! What a member may do: the host's veto, and the rule that nobody writes in another's name.

use std::sync::{Mutex, PoisonError};

use lychgate_core::{ChangeId, Claim, IdRange, Kind, Located, MemberId, NodeId, PLACE, Range, Slot, Tree};

use super::anchors::{FORGOTTEN, ids_in, nodes_at};
use super::{Schema, Sequencer};
use crate::addresses::is_of_moves;
use crate::{Attribute, EditTag, History, Move, Step, Write};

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
}

/// Says why a change may not be made, if it may not.
pub type Veto<'a> = &'a mut dyn FnMut(&Proposal) -> Result<(), String>;

impl Sequencer {
    pub(super) fn proposal(&self, author: MemberId, tag: EditTag, steps: &[Step]) -> Proposal {
        let mut reverts = Vec::new();
        for step in steps {
            match step {
                Step::Move(Move::Bury(range, Claim::Withdrawal)) => self.add_makers(author, range, &mut reverts),
                _ => reverts.extend(step.switched()),
            }
        }
        reverts.sort_unstable();
        reverts.dedup();
        Proposal { id: self.replica().history.next_id(author), tag, reverts }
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

/// All that the sequencer checks of each step before it is applied.
pub(super) struct Gate<'a> {
    schema: &'a dyn Schema,
    /// For a change with a write in another's name: its author, and the last of its steps that wrote no value.
    suspect: Option<(MemberId, Mutex<Lead>)>,
}

/// What can give a member cause to write in another's name.
#[derive(Default)]
enum Lead {
    #[default]
    Nothing,
    /// These new nodes take their neighbour's values, with their writers. A schema is shown those as writes.
    Insertion(Range),
    /// Transformation gives one of these two paragraphs a value that another member gave the other.
    Merge([Option<NodeId>; 2]),
}

impl Lead {
    fn of(tree: &Tree, step: &Step) -> Self {
        match step {
            Step::Insert(insert) => Self::Insertion(Range::new(insert.at.clone(), insert.content.len())),
            Step::Merge(merge) => {
                Self::Merge([&merge.paragraph, &merge.into].map(|path| Some(nodes_at(tree, path).next()?.id)))
            }
            _ => Self::Nothing,
        }
    }

    fn allows(&self, tree: &Tree, write: &Write) -> bool {
        let has_value = |found: Located<'_>| {
            found.slot.child.attributes().has_layer(&write.key, write.value.as_deref(), write.writer)
                || tree.may_have_lost_value(write.writer, found.slot.id)
        };
        let is_paragraph =
            |slot: Slot<'_>| slot.element().map_or(slot.id == FORGOTTEN, |x| x.kind() == Kind::Paragraph);
        match self {
            Self::Nothing => false,
            Self::Insertion(new) => *new == write.range,
            // Once its writer has expired, the value may have been forgotten.
            Self::Merge(both) => {
                (both.iter().filter_map(|id| tree.node((*id)?)).any(has_value) || tree.is_expired(write.writer))
                    // A place also reaches the blocks that came between the halves of a split.
                    && (&*write.key == PLACE || nodes_at(tree, &write.range.start).take(1).all(is_paragraph))
                    && !write.follows_merge
            }
        }
    }
}

fn foreign_write(step: &Step, author: MemberId) -> Option<&Write> {
    match step {
        Step::Attribute(Attribute::Write(write)) if write.writer.author() != author => Some(write),
        _ => None,
    }
}

impl<'a> Gate<'a> {
    /// For what is in the log, and so has been let in already.
    pub(super) fn open(schema: &'a dyn Schema) -> Self {
        Self { schema, suspect: None }
    }

    #[inline]
    pub(super) fn guarding(schema: &'a dyn Schema, author: MemberId, steps: &[Step]) -> Self {
        let is_suspect = steps.iter().any(|step| foreign_write(step, author).is_some());
        Self { schema, suspect: is_suspect.then(|| (author, Mutex::default())) }
    }
}

impl Schema for Gate<'_> {
    #[inline]
    fn check(&self, tree: &Tree, step: &Step) -> Result<(), String> {
        if let Some((author, lead)) = &self.suspect {
            let mut lead = lead.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(write) = foreign_write(step, *author).filter(|write| !lead.allows(tree, write)) {
                return Err(format!("a write names {}, another member's change, as its writer", write.writer));
            }
            if !matches!(step, Step::Attribute(_)) {
                *lead = Lead::of(tree, step);
            }
        }
        if is_of_moves(step) { Ok(()) } else { self.schema.check_transformed(tree, step) }
    }
}
