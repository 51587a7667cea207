//! The steps that take a change back, worked out from where its nodes are now.

use std::cmp::Reverse;

use lychgate_core::{ChangeId, Claim, IdRange, Kind, PLACE, Range, Slot, Tree};

use crate::format1::move_back;
use crate::history::Extra;
use crate::{Attribute, Error, Move, Step, Transaction};

/// Pushes the steps that take `changes` back, and leave all other changes in place. Give the newest first.
/// The cost depends on what those changes touched, not on what has happened since.
pub fn invert(transaction: &mut Transaction<'_>, changes: impl IntoIterator<Item = ChangeId>) -> Result<(), Error> {
    let history = transaction.history();
    let changes: Vec<_> = changes.into_iter().map(|x| (x, history.made(x), history.extra(x).cloned())).collect();
    take_back(transaction, changes)
}

/// The same for changes that come with the nodes that they made, and with what else history knows of them.
pub(crate) fn take_back(
    transaction: &mut Transaction<'_>,
    changes: impl IntoIterator<Item = (ChangeId, IdRange, Option<Extra>)>,
) -> Result<(), Error> {
    let mut made: Vec<IdRange> = Vec::new();
    for (change, mut ids, extra) in changes {
        if made.last().is_some_and(|newer| ids.absorb(*newer)) {
            made.pop();
        }
        made.push(ids);

        if transaction.tree().graveyard().nodes(change).next().is_some() {
            transaction.push(Step::Move(Move::Revive(change)))?;
        }
        if transaction.tree().has_values_of(change) || transaction.tree().has_bid_of(change) {
            transaction.push(Step::Attribute(Attribute::Retract(change)))?;
        }
        if let Some(extra) = extra {
            extra.switches.iter().filter_map(Step::switch).try_for_each(|(_, opposite)| transaction.push(opposite))?;
            extra.moves.into_iter().rev().try_for_each(|bracket| move_back(transaction, bracket))?;
        }
    }
    let ranges = withdrawals(transaction.tree(), &made);
    ranges.into_iter().try_for_each(|range| transaction.push(Step::Move(Move::Bury(range, Claim::Withdrawal))))
}

/// The ranges to bury, the deepest first, so that a container is empty by the time it is asked for its content.
///
/// The inner structure of a container is left alone: if others have written in it, it stays whole around their text.
pub(crate) fn withdrawals(tree: &Tree, made: &[IdRange]) -> Vec<Range> {
    let mut ranges = Vec::new();
    for ids in made {
        let is_structure = |parent: lychgate_core::ElementRef<'_>| match parent.kind() {
            Kind::Paragraph => false,
            Kind::Row => true,
            _ => ids.contains(parent.id()),
        };
        let is_place = |slot: Slot<'_>| slot.element().is_some_and(|element| element.kind() == Kind::Place);
        // A block that was moved into such a container is no part of it, and outlives it if that move is undone.
        let is_moved = |slot: Slot<'_>| slot.element().is_some_and(|element| element.attribute(PLACE).is_some());
        let pieces = tree.pieces(*ids).filter(|x| (!is_structure(x.parent) || is_moved(x.slot)) && !is_place(x.slot));
        ranges.extend(pieces.map(|piece| Range::new(piece.path(), piece.slot.len)));
    }
    ranges.sort_unstable_by(|a, b| (Reverse(a.start.len()), &a.start).cmp(&(Reverse(b.start.len()), &b.start)));
    ranges.dedup_by(|next, last| {
        let follows = next.start.parent() == last.start.parent() && next.start.offset() == last.end();
        last.len += if follows { next.len } else { 0 };
        follows
    });
    ranges
}
