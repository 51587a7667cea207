//! The rule that a change cannot name another member's change as the writer of a value.
//!
//! Undoing the writer takes the value away, so such a name would tie the value to an edit that never made it. An honest
//! change names another's only to pass on a value that this other change wrote, in two ways:
//!
//! - New nodes take the values of their neighbour.
//! - Transformation carries a concurrent style or move from one paragraph of a merge to the other.

use std::collections::{BTreeMap, BTreeSet};

use lychgate_core::{Atom, Attributes, ChangeId, IdRange, Kind, MemberId, NodeId, PLACE, Path, Range, Tree};

use super::anchors::{FORGOTTEN, ids_in, nodes_at};
use super::log::Log;
use crate::wire::{Entry, Reader};
use crate::{Attribute, Error, InsertLike, Replica, Step, Write};

/// A key, its value, and the change that is said to have written it.
type Credit<'a> = (&'a Atom, Option<&'a str>, ChangeId);

type Values = BTreeSet<(Atom, Option<Atom>)>;

/// Checks the steps of one change, in their order.
pub(super) struct Writers<'a> {
    author: MemberId,
    log: &'a Log,
    cause: Cause,
    /// What the changes that were looked up have written. `None` if a record is not in memory.
    logged: BTreeMap<ChangeId, Option<Values>>,
}

/// What the last step that changed nodes allows the writes after it.
enum Cause {
    None,
    /// Values on exactly these new nodes.
    Insertion(Range),
    /// A value of one of these two paragraphs.
    Merge([Option<NodeId>; 2]),
}

impl<'a> Writers<'a> {
    #[inline]
    pub(super) fn new(author: MemberId, log: &'a Log) -> Self {
        Self { author, log, cause: Cause::None, logged: BTreeMap::new() }
    }

    #[inline]
    pub(super) fn check(&mut self, replica: &Replica, step: &Step) -> Result<(), Error> {
        match step {
            Step::Attribute(Attribute::Write(write)) if write.writer.author() != self.author => {
                return if self.allows(replica, write) { Ok(()) } else { Err(refusal(write.writer)) };
            }
            Step::Attribute(_) => return Ok(()),
            Step::InsertLike(like) if !like.values.is_empty() => self.check_values(replica, like)?,
            _ => {}
        }
        self.cause = match (step, step.insertion()) {
            (_, Some(insert)) => Cause::Insertion(Range::new(insert.at.clone(), insert.content.len())),
            (Step::Merge(merge), _) => Cause::Merge([&merge.paragraph, &merge.into].map(|x| id_at(&replica.tree, x))),
            _ => Cause::None,
        };
        Ok(())
    }

    fn check_values(&mut self, replica: &Replica, like: &InsertLike) -> Result<(), Error> {
        let author = self.author;
        let mut credits = like.values.written_values().filter(|credit| credit.2.author() != author).peekable();
        if credits.peek().is_none() {
            return Ok(());
        }
        // Typing nearly always repeats the node before it, which spares the look into the log.
        let neighbour = values_before(&replica.tree, &like.insert.at);
        let mut beside = neighbour.into_iter().flat_map(Attributes::written_values);
        match credits.find(|credit| !beside.any(|other| other == *credit) && !self.was_written(replica, *credit)) {
            Some((.., writer)) => Err(refusal(writer)),
            None => Ok(()),
        }
    }

    fn allows(&mut self, replica: &Replica, write: &Write) -> bool {
        let has_cause = match &self.cause {
            Cause::None => false,
            Cause::Insertion(new) => *new == write.range,
            Cause::Merge(both) => crosses_merge(replica, write, *both),
        };
        has_cause && self.was_written(replica, (&write.key, write.value.as_deref(), write.writer))
    }

    /// Whether the log bears the credit out. Without the writer's record it is believed, or an honest member who was
    /// away would be refused.
    fn was_written(&mut self, replica: &Replica, (key, value, writer): Credit<'_>) -> bool {
        let values = self.logged.entry(writer).or_insert_with(|| logged_values(replica, self.log, writer));
        values.as_ref().is_none_or(|values| values.contains(&(key.clone(), value.map(Atom::from))))
    }
}

fn refusal(writer: ChangeId) -> Error {
    Error::Schema(format!("a write names {writer}, another member's change, as its writer").into())
}

fn id_at(tree: &Tree, address: &Path) -> Option<NodeId> {
    Some(nodes_at(tree, &tree.path_at(address)?).next()?.id)
}

fn values_before<'a>(tree: &'a Tree, address: &Path) -> Option<&'a Attributes> {
    let before = tree.path_at(&address.with_offset(address.offset().checked_sub(1)?))?;
    Some(nodes_at(tree, &before).next()?.child.attributes())
}

fn logged_values(replica: &Replica, log: &Log, writer: ChangeId) -> Option<Values> {
    let record = log.get(replica.history.get(writer)?.revision?)?;
    let (Entry::Change(_, change), _) = Reader::new("log", record.entry).read_entry().ok()? else { return None };
    let mut values = Values::new();
    for step in &change.steps {
        match step {
            Step::Attribute(Attribute::Write(write)) if write.writer == writer => {
                values.insert((write.key.clone(), write.value.clone()));
            }
            Step::InsertLike(like) => {
                let own = like.values.written_values().filter(|credit| credit.2 == writer);
                values.extend(own.map(|(key, value, _)| (key.clone(), value.map(Atom::from))));
            }
            _ => {}
        }
    }
    Some(values)
}

/// Whether transformation can have added the write to a merge of `both`.
fn crosses_merge(replica: &Replica, write: &Write, both: [Option<NodeId>; 2]) -> bool {
    let (tree, is_move) = (&replica.tree, &*write.key == PLACE);
    let has_value = |id: &NodeId| {
        let has_layer = |values: &Attributes| values.has_layer(&write.key, write.value.as_deref(), write.writer);
        tree.node(*id).is_some_and(|node| has_layer(node.slot.child.attributes()))
            || tree.may_have_lost_value(write.writer, *id)
    };
    // Once its writer has expired, the value may have been forgotten.
    let has_source = both.iter().flatten().any(has_value) || tree.is_expired(write.writer);

    // Later changes spread the write: a split to the paragraph that it makes, and for a move also an insertion to the
    // blocks that come between, and a merge to the paragraph that goes.
    let first_later = replica.history.made(write.writer).start;
    let is_target = |ids: IdRange| {
        let id = NodeId(ids.start);
        let is_paragraph = tree.element_by_id(id).map_or(id == FORGOTTEN, |x| x.kind() == Kind::Paragraph);
        (is_move || is_paragraph)
            && (both.contains(&Some(id)) || id.0 >= first_later || (is_move && was_buried(tree, id)))
    };
    has_source && !write.follows_merge && ids_in(tree, &write.range).all(is_target)
}

fn was_buried(tree: &Tree, node: NodeId) -> bool {
    let graveyard = tree.graveyard();
    tree.element_by_id(node).is_some_and(|element| !element.is_shown())
        || graveyard.graves().any(|grave| graveyard.nodes(grave).any(|ids| ids.contains(node)))
}
