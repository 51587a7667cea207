//! All that the sequencer checks of a step before it applies it.

use lychgate_core::{ChangeId, NodeId, PLACE, Range, Tree};

use super::Schema;
use super::anchors::ids_in;
use super::log::Log;
use super::writers::Writers;
use crate::addresses::{check_addressed, is_of_moves};
use crate::{Attribute, Error, Replica, Step, Write};

/// Checks the steps of one change, in their order.
pub(super) struct Gate<'a> {
    schema: &'a dyn Schema,
    writers: Writers<'a>,
    id: ChangeId,
}

impl<'a> Gate<'a> {
    #[inline]
    pub(super) fn new(schema: &'a dyn Schema, log: &'a Log, _: &Replica, id: ChangeId) -> Self {
        Self { schema, writers: Writers::new(id.author(), log), id }
    }

    #[inline]
    pub(super) fn admit(&mut self, replica: &mut Replica, step: &Step) -> Result<(), Error> {
        self.ask_schema(replica, step)?;
        self.writers.check(replica, step)?;
        match step {
            // A place in another's name is their move, which transformation has carried across a merge.
            Step::Attribute(Attribute::Write(write))
                if &*write.key == PLACE && write.writer.author() == self.id.author() =>
            {
                self.ask_about_move(&replica.tree, write)
            }
            Step::Bid(bid)
                if !bid.later.is_empty() || bid.earlier.iter().any(|x| !replica.history.knows(x.change())) =>
            {
                Err(Error::InvalidStep("a bid names a change that does not come before it"))
            }
            _ => Ok(()),
        }
    }

    #[inline]
    pub(super) fn ask_schema(&self, replica: &mut Replica, step: &Step) -> Result<(), Error> {
        check_addressed(&Transformed(self.schema), &mut replica.tree, step)
    }

    /// A move travels as the name of a place, written on the blocks. The schema is shown the move itself.
    fn ask_about_move(&self, tree: &Tree, write: &Write) -> Result<(), Error> {
        let place = write.value.as_deref().and_then(|name| tree.place_named(name)).map(|place| place.path());
        for blocks in ranges_of(tree, &write.range) {
            let to = place.as_ref().unwrap_or(&blocks.start);
            self.schema.check_transformed_move(tree, &blocks, to).map_err(|cause| Error::Schema(cause.into()))?;
        }
        Ok(())
    }
}

/// Where the nodes at a range of addresses stand now.
fn ranges_of(tree: &Tree, addresses: &Range) -> Vec<Range> {
    let mut ranges: Vec<Range> = Vec::new();
    for ids in ids_in(tree, addresses) {
        let Some(start) = tree.node(NodeId(ids.start)).map(|node| node.path()) else { continue };
        match ranges.last_mut().filter(|last| last.start.with_offset(last.end()) == start) {
            Some(last) => last.len += ids.end - ids.start,
            None => ranges.push(Range::new(start, ids.end - ids.start)),
        }
    }
    ranges
}

/// The rules of a schema that hold wherever transformation takes a step.
struct Transformed<'a>(&'a dyn Schema);

impl Schema for Transformed<'_> {
    #[inline]
    fn check(&self, tree: &Tree, step: &Step) -> Result<(), String> {
        if is_of_moves(step) { Ok(()) } else { self.0.check_transformed(tree, step) }
    }
}
