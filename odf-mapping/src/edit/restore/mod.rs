//! Giving a document the content of another, with steps that touch only what differs.
//!
//! The two trees need share no history. Each round compares what a reader sees in them and applies the edits that it
//! finds. An edit can have side effects, such as the blank cells of a new row, so rounds go on until nothing differs.

mod blocks;
mod edits;
mod inline;
mod moves;
mod outline;
mod pairing;
mod pictures;
mod records;
mod tables;

use edits::Plan;
use lychgate_core::Tree;
use lychgate_ops::Transaction;
use outline::Part;
pub use pictures::bring_pictures;

use crate::model::{EditError, OdfSchema};

/// In so many rounds blocks are moved, and rows are matched by content. Later rounds only fill in, and so come to rest.
const REARRANGING_ROUNDS: usize = 2;
/// Each table in a table can take one more round.
const MAX_ROUNDS: usize = 64;

/// Pushes the steps after which the transaction's document reads as `wanted` does.
pub fn imitate(transaction: &mut Transaction<'_>, wanted: &Tree) -> Result<(), EditError> {
    transaction.enforce(&OdfSchema);
    let seed = foldhash::quality::RandomState::default();
    let goal = Part::body(wanted, &seed);
    for round in 0..MAX_ROUNDS {
        transaction.settle_places();
        let present = Part::body(transaction.tree(), &seed);
        let mut plan = Plan::new(&seed, round < REARRANGING_ROUNDS);
        records::compare(&mut plan, transaction.tree(), wanted);
        if present.content != goal.content {
            blocks::compare(&mut plan, &present, &goal);
        } else if plan.is_empty() {
            return Ok(());
        }
        plan.apply(transaction)?;
    }
    Err(EditError::Refused("no edit gives exactly the document of that revision".into()))
}
