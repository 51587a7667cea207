//! Moving blocks: a place is inserted where they are to stand, and its name is written on them.

use lychgate_core::reserved::{IN_VACATED, SEAM};
use lychgate_core::{Attributes, Kind, Node, NodeId, PLACE, Path, Range, Root, Tree, TreeError, Visibility};

use crate::{Attribute, Error, Step, Transaction, Write};

/// Moves the blocks of `range` to the position `to`, as that is before the move.
pub fn move_blocks(transaction: &mut Transaction<'_>, range: &Range, to: &Path) -> Result<(), Error> {
    if is_idle(range, to) {
        return Ok(());
    }
    if range.encloses(to.parent()) {
        return Err(Error::InvalidStep("blocks cannot be moved into themselves"));
    }
    let tree = transaction.tree();
    let source = tree.element(range.start.parent())?;
    let in_body = range.start[0] == Root::BODY.0 && to[0] == Root::BODY.0;
    if !in_body || !source.kind().holds_blocks() || !tree.element(to.parent())?.kind().holds_blocks() {
        return Err(TreeError::Structure("only blocks of the body can be moved, and only among blocks").into());
    }
    if let Some(schema) = transaction.schema {
        schema.check_move(tree, range, to).map_err(|cause| Error::Schema(cause.into()))?;
    }
    let moved = source.slots_from(range.start.offset()).take_while(|slot| slot.offset < range.end());
    let is_joined =
        |slot: &lychgate_core::Slot<'_>| slot.element().is_some_and(|x| x.visibility() == Visibility::Joined);
    let joined: Vec<NodeId> = moved.filter(is_joined).map(|slot| slot.id).collect();

    // A place shows its blocks in the order of their addresses. Where earlier moves have changed that order, each
    // ascending stretch needs a place of its own.
    let stretches = |tree: &Tree, range: &Range| -> Result<Vec<Vec<Range>>, Error> {
        Ok(tree.addresses(range)?.chunk_by(|a, b| a.start < b.start).map(<[_]>::to_vec).collect())
    };
    let (id, first) = (transaction.id(), transaction.steps().len());
    let end = if tree.element(to.parent())?.ancestors().any(|above| above.is_vacated()) { IN_VACATED } else { "" };
    let name = |n: usize| format!("place{id}.{}{end}", first + n);
    let names: Vec<String> = (0..stretches(tree, range)?.len()).map(name).collect();
    let Some(start) = source.slots_from(range.start.offset()).find(|slot| slot.element().is_some()) else {
        return Ok(());
    };
    let (anchor, before) = (start.id, start.offset - range.start.offset());
    if names.is_empty() {
        return Ok(());
    }
    let place = |name: &String| Node::element(Kind::Place, name.as_str(), Attributes::default(), Vec::new());
    transaction.push(Step::insert(to.clone(), names.iter().map(place).collect::<Vec<_>>()))?;

    let start = transaction.path_of(anchor)?;
    let range = Range::new(start.with_offset(start.offset() - before), range.len);
    for (stretch, name) in stretches(transaction.tree(), &range)?.into_iter().zip(names) {
        for range in stretch {
            let (key, value) = (PLACE.into(), Some(name.as_str().into()));
            let write = Write { range, key, value, writer: id, depth: 0, follows_merge: false };
            transaction.push_addressed(Step::Attribute(Attribute::Write(write)))?;
        }
    }
    joined.into_iter().try_for_each(|paragraph| keep_joined(transaction, paragraph))
}

/// Lets a merged paragraph continue the one before it, though the edge of a move lies between them.
#[doc(hidden)]
pub fn keep_joined(transaction: &mut Transaction<'_>, paragraph: NodeId) -> Result<(), Error> {
    let tree = transaction.tree();
    let paragraph = tree.element_by_id(paragraph);
    match paragraph.and_then(|paragraph| Some((paragraph.path(), tree.seam(paragraph)?))) {
        Some((path, seam)) => transaction.write(Range::new(path, 1), SEAM, Some(&seam)),
        None => Ok(()),
    }
}

/// Whether a move would leave its blocks where they are.
pub(crate) fn is_idle(range: &Range, to: &Path) -> bool {
    to.parent() == range.start.parent() && (range.start.offset()..=range.end()).contains(&to.offset())
}
