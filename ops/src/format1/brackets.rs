//! Undoing the block moves of format 1.
//!
//! Such a move left a mark where the blocks were and put two around them. Undo takes home whatever lies between those two.

use lychgate_core::{Attributes, EXPIRES_WITH, IdRange, Kind, Node, NodeId, Path, Range, Tree};

use serde::{Deserialize, Serialize};

use crate::blocks::is_idle;
use crate::{Error, Move, Step, Transaction};

/// The marks around moved blocks, and the one where they came from.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Bracket {
    home: NodeId,
    open: NodeId,
    close: NodeId,
}

/// The marks of a relocation that is about to be applied, if its own change has `made` them.
pub(crate) fn bracket_of(tree: &Tree, range: &Range, made: IdRange) -> Option<Bracket> {
    let id = |offset: Option<u32>| Some(tree.element(&tree.path_at(&range.start.with_offset(offset?))?).ok()?.id());
    let start = range.start.offset();
    let home = id(start.checked_sub(1)).filter(|home| made.contains(*home))?;
    Some(Bracket { home, open: id(Some(start))?, close: id(range.end().checked_sub(1))? })
}

/// Takes the blocks of a bracket home, unless they are there, or that is no longer possible.
pub(crate) fn move_back(transaction: &mut Transaction<'_>, bracket: Bracket) -> Result<(), Error> {
    let Some((range, _)) = way_home(transaction.tree(), bracket) else { return Ok(()) };
    let attributes: Attributes = [(EXPIRES_WITH, transaction.id().to_string())].into_iter().collect();
    transaction.push_addressed(Step::insert(range.start, Node::element(Kind::Mark, "", attributes, Vec::new())))?;
    way_home(transaction.tree(), bracket)
        .map_or(Ok(()), |(range, home)| transaction.push_addressed(Step::Move(Move::Relocate(range, home))))
}

fn way_home(tree: &Tree, bracket: Bracket) -> Option<(Range, Path)> {
    let address = |mark: NodeId| tree.address(&tree.node(mark)?.path()).ok();
    let (open, close, home) = (address(bracket.open)?, address(bracket.close)?, address(bracket.home)?);
    let range = Range::new(open.clone(), (close.offset() + 1).saturating_sub(open.offset()));
    let home = home.with_offset(home.offset() + 1);
    let is_possible = open.parent() == close.parent() && range.len > 0 && !range.encloses(home.parent());
    (is_possible && !is_idle(&range, &home)).then_some((range, home))
}
