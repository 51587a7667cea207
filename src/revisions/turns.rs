//! A log as a list that a person can read.

use lychgate_odf::kind_of;
use serde::Serialize;

use crate::{ChangeKind, Error, MemberId, Revision};

/// The changes that one member made in a row. Trims can lie between them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Turn {
    /// Who made them.
    pub author: MemberId,
    /// The revision of the first.
    pub first: Revision,
    /// The revision of the last.
    pub last: Revision,
    /// How many they are.
    pub changes: u32,
    /// Their kinds, each once, in the order in which they first came.
    pub kinds: Vec<ChangeKind>,
}

/// Who made the changes that a log has after a sequencer's snapshot, the oldest first.
pub fn turns(snapshot: &[u8], log: &[u8]) -> Result<Vec<Turn>, Error> {
    let mut turns: Vec<Turn> = Vec::new();
    let add = |revision, change| {
        let Some((author, tag)) = change else { return };
        let kind = kind_of(tag);
        let Some(turn) = turns.last_mut().filter(|turn| turn.author == author) else {
            return turns.push(Turn { author, first: revision, last: revision, changes: 1, kinds: vec![kind] });
        };
        (turn.last, turn.changes) = (revision, turn.changes + 1);
        if !turn.kinds.contains(&kind) {
            turn.kinds.push(kind);
        }
    };
    super::start(snapshot)?.0.look_ahead(log, add).map_err(Error::of_sync)?;
    Ok(turns)
}
