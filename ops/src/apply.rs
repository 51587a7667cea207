//! Applying one step to a tree, and taking it back without a trace.

use lychgate_core::{ChangeId, Claim, Kind, Range, Switch, Tree};

use crate::{Attribute, Error, Insert, InsertLike, Merge, Move, Split, Step, format1};

/// Applies a step of `change`. A step that is refused changes nothing.
#[inline]
pub fn apply(tree: &mut Tree, step: &Step, change: ChangeId) -> Result<(), Error> {
    match step {
        Step::Insert(Insert { at, content }) => tree.insert(at, content.nodes())?,
        Step::Move(Move::Bury(range, claim)) => tree.bury(range, change, *claim)?,
        Step::InsertLike(InsertLike { insert, values, .. }) => {
            tree.insert_like(&insert.at, insert.content.nodes(), values)?;
        }
        Step::Move(Move::BuryWhole(range)) => tree.bury_whole(range, change)?,
        Step::Move(Move::Revive(grave)) => tree.switch(Switch::Grave(*grave, true), change),
        Step::Move(Move::Rebury(grave)) => tree.switch(Switch::Grave(*grave, false), change),
        Step::Move(Move::Vacate(range)) => tree.vacate(range, change)?,
        Step::Move(Move::BuryWithin(range)) => tree.bury_within(range, change)?,
        Step::Move(Move::Stake(range, bid)) if bid.change() == change => tree.stake(range, *bid)?,
        Step::Bid(bid) if bid.id.change() == change => tree.bid(bid.id, &bid.lot, &bid.earlier, &bid.later)?,
        Step::Move(Move::Stake(..)) | Step::Bid(_) => return Err(Error::InvalidStep("it names another change's bid")),
        Step::Move(Move::Relocate(range, to)) => format1::apply(tree, range, to)?,
        Step::Attribute(Attribute::Write(write)) => {
            tree.write(&write.range, (&write.key, write.value.as_ref()), write.writer, write.depth)?;
        }
        Step::Attribute(Attribute::Retract(writer)) => tree.switch(Switch::Values(*writer, true), change),
        Step::Attribute(Attribute::Restore(writer)) => tree.switch(Switch::Values(*writer, false), change),
        Step::Split(Split { at, like }) => tree.split(at, like)?,
        Step::Merge(Merge { paragraph, into }) => {
            if tree.kind_at(paragraph)? != Kind::Paragraph || tree.kind_at(into)? != Kind::Paragraph {
                return Err(Error::InvalidStep("only paragraphs can be merged"));
            }
            tree.bury(&Range::new(paragraph.clone(), 1), change, Claim::Removal)?;
        }
    }
    Ok(())
}

/// Takes back the steps of `change`, which must be the last that the tree took, as if they had never been applied.
/// This is for refusals and rebasing; users' undo is [`invert`](crate::invert).
pub fn rewind(tree: &mut Tree, steps: &[Step], change: ChangeId) -> Result<(), Error> {
    rewind_watched(tree, steps, change, |_, _| {})
}

/// Calls `before` for each step, the last first, while the tree still is as that step left it.
pub(crate) fn rewind_watched(
    tree: &mut Tree,
    steps: &[Step],
    change: ChangeId,
    mut before: impl FnMut(&Tree, &Step),
) -> Result<(), Error> {
    tree.erase_bids(change);
    tree.erase_grave(change);
    for step in steps.iter().rev() {
        before(tree, step);
        match step {
            Step::Insert(Insert { at, content })
            | Step::InsertLike(InsertLike { insert: Insert { at, content }, .. }) => {
                tree.erase(&Range::new(at.clone(), content.len()))?
            }
            Step::Split(Split { at, .. }) => tree.unsplit(at.parent())?,
            Step::Attribute(Attribute::Write(write)) => tree.unwrite(&write.range, &write.key, write.depth)?,
            Step::Move(Move::Relocate(range, to)) => format1::rewind(tree, range, to)?,
            _ => step.switch().map_or(Ok(()), |(_, opposite)| apply(tree, &opposite, change))?,
        }
    }
    tree.erase_writer(change);
    Ok(())
}
