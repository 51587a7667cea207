//! The parts of a snapshot that format 1 laid out in another way.

use std::sync::Arc;

use lychgate_core::{MemberId, StoredTree, Tree};

use super::Unstamped;
use crate::sync::{Authors, Own};
use crate::wire::{Change, Fingerprint, Reader, Session, Tail, encode};
use crate::{Anchors, Error, History, Replica, Selection};

pub(crate) fn read_replica(reader: &mut Reader<'_>) -> Result<Replica, Error> {
    let (stored, history): (StoredTree, History) = reader.read()?;
    history.validate()?;
    Ok(Replica { tree: Tree::from_stored(stored)?, history })
}

/// A sequencer stored no authors, so they are worked out from its history.
pub(crate) fn read_authors(tail: Tail<'_>, session: &Session) -> Result<(Authors, Arc<[u8]>), Error> {
    let (history, mut authors) = (&session.replica.history, Authors::new());
    for member in history.retained().iter().map(|change| change.id.author()) {
        authors.entry(member).or_default().last_revision = history.last_revision(member).unwrap_or_default();
    }
    tail.read().map(|((), attachment)| (authors, attachment))
}

/// A client's unacknowledged changes had no stamps, and get theirs now.
pub(crate) fn read_own(tail: Tail<'_>, session: &Session) -> Result<(Own, Arc<[u8]>), Error> {
    let ((member, changes, selection), attachment): ((MemberId, Vec<Change>, Option<Selection>), _) = tail.read()?;
    let stamped = |change: Change| (session.hash.then(&encode(&change)), change);
    let own = Own {
        member,
        pending: changes.into_iter().map(stamped).collect(),
        lineage: Fingerprint::default(),
        unstamped: Unstamped(session.replica.history.next_id(member).serial()),
        selection: selection.map(Anchors::from),
        replaces: None,
    };
    Ok((own, attachment))
}
