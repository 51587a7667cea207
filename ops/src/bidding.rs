//! Changes that exclude each other. Of those that bid for one subject at the same time, the first in history stands.

use lychgate_core::{BidId, Lot, NodeId};

use crate::invert::withdrawals;
use crate::{Bid, Error, Move, Step, Transaction};

/// What an edit is about, and what it loses to an earlier edit about the same.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Subject<'a> {
    /// Any of these nodes. The whole change loses: what it removed, wrote, made and took back.
    Nodes(&'a [NodeId]),
    /// Any of these names. The whole change loses.
    Names(&'a [String]),
    /// The nodes from a first to a last, which the edit replaces. Only the nodes that it makes lose.
    Replaced([NodeId; 2]),
    /// The same for characters that a search has found. The new nodes also go if another change removes those.
    Match([NodeId; 2]),
}

/// Makes an edit that has no effect while a concurrent, earlier one with the same subject stands.
pub fn exclusively<'a, T, E: From<Error>>(
    transaction: &mut Transaction<'a>,
    subject: Subject<'_>,
    edit: impl FnOnce(&mut Transaction<'a>) -> Result<T, E>,
) -> Result<T, E> {
    let (whole, part) =
        (BidId::whole(transaction.id()), BidId::part(transaction.id(), transaction.steps().len() as u32));
    let (id, lots) = match subject {
        Subject::Nodes(nodes) => (whole, nodes.iter().map(|node| Lot::Nodes([*node; 2])).collect()),
        Subject::Names(names) => (whole, names.iter().map(|name| Lot::Name(name.into())).collect()),
        Subject::Replaced(ends) => (part, vec![Lot::Nodes(ends)]),
        Subject::Match(ends) => (part, vec![Lot::Match(ends)]),
    };
    for lot in lots {
        // A redo of those would meet this edit as if they had been made at the same time.
        let mut earlier = transaction.tree().undone_bids(&lot);
        earlier.retain(|rival| rival.change() != id.change());
        let lot = lot.try_map(|node| transaction.path_of(*node))?;
        transaction.push(Step::Bid(Box::new(Bid { id, lot, earlier, later: Vec::new() })))?;
    }
    let start = transaction.tree().checkpoint();
    let result = edit(transaction)?;
    for range in withdrawals(transaction.tree(), &[transaction.tree().made_since(start)]) {
        transaction.push(Step::Move(Move::Stake(range, id)))?;
    }
    Ok(result)
}
