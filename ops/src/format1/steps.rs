//! Applying a relocation, and taking it back.

use lychgate_core::{NodeId, Path, Range, Tree};

use super::relocation::opposite;
use crate::blocks::is_idle;
use crate::{Error, Move, Step};

/// A block move in the form in which schemas have always been shown one.
pub(crate) fn as_step(blocks: &Range, to: &Path) -> Step {
    Step::Move(Move::Relocate(blocks.clone(), to.clone()))
}

#[inline]
pub(crate) fn has_relocation<'a>(steps: impl IntoIterator<Item = &'a Step>) -> bool {
    steps.into_iter().any(|step| matches!(step, Step::Move(Move::Relocate(..))))
}

pub(crate) fn apply(tree: &mut Tree, blocks: &Range, to: &Path) -> Result<(), Error> {
    if is_idle(blocks, to) {
        return Err(Error::InvalidStep("a move leaves its blocks where they are"));
    }
    Ok(tree.relocate(blocks, to)?)
}

pub(crate) fn rewind(tree: &mut Tree, blocks: &Range, to: &Path) -> Result<(), Error> {
    let (blocks, home) = opposite(blocks, to);
    Ok(tree.relocate(&blocks, &home)?)
}

/// A relocation is never cut, so its range spans all addresses from its first block to its last.
pub(crate) fn span_addresses(tree: &Tree, step: &mut Step) -> Result<(), Error> {
    if let Step::Move(Move::Relocate(range, _)) = step {
        let last = tree.address(&range.start.with_offset(range.end().saturating_sub(1)))?;
        range.len = (last.offset() + 1).saturating_sub(tree.address(&range.start)?.offset());
    }
    Ok(())
}

/// The first node that a step has just made.
pub(super) fn first_made(tree: &Tree, step: &Step) -> Option<NodeId> {
    let path =
        tree.path_at(&if let Step::Split(split) = step { split.second() } else { step.insertion()?.at.clone() })?;
    Some(tree.element(path.parent()).ok()?.slots_from(path.offset()).next()?.id)
}
